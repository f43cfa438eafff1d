package compare

import (
	"math"

	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

const (
	// roundoff bounds the error of a short float32 sum, as a share of the sizes of its terms:
	// 16 roundings, all the same way. Paths differ by order of summing and by fused multiplies.
	roundoff = 16.0 / (1 << 24)
	// underflow is a little above the smallest normal float32, below which a GPU may use zero.
	underflow = 1e-36
	// vaguest is the uncertainty, in radians, past which a vector is held to have no direction.
	vaguest = DefaultNormalTolerance * math.Pi / 180
	// rotationRow is where a joint's rotation is, for dual quaternions: see [skin.Pose].
	rotationRow = 3
)

// doubt marks what about a vertex has no one right answer in float32.
type doubt uint8

const (
	noNormal  doubt = 1 << iota // a scale of zero, or joints that cancel, left only rounding error
	noTangent                   // likewise
	noSide                      // the surface is squashed flat, so its normal and handedness may go either way
	noPlace                     // two joints are half a turn apart, so dual quaternions may go either way round
)

// expected is the reference's result for one part, and how far it can be trusted.
type expected struct {
	scene.Surface
	node      string
	primitive int     // within its mesh
	rounding  float64 // the most that float32 may cost any position
	doubts    []doubt
}

// expect deforms an instance's visible parts with the reference.
func expect(inst *scene.Instance, method skin.Method) (parts []expected) {
	model, surfaces := inst.Model(), inst.Surfaces(method)
	firstPrimitive := 0
	for i, part := range model.Parts {
		if i == 0 || model.Parts[i-1].Node != part.Node {
			firstPrimitive = part.Primitive
		}
		if inst.PartBounds(i).Empty() {
			continue
		}
		e := expected{Surface: surfaces[len(parts)], node: model.Skeleton.Nodes()[part.Node].Name, primitive: part.Primitive - firstPrimitive}
		e.weigh(inst.SkinPose(i, method), inst.Joints(part.Rig))
		parts = append(parts, e)
	}
	return parts
}

// locate fills in where a vertex is in the file.
func (e *expected) locate(at Place, vertex int) *Place {
	if e.Primitive.Source != nil {
		vertex = int(e.Primitive.Source[vertex])
	}
	at.Node, at.Mesh, at.Primitive, at.Vertex = e.node, e.Name, e.primitive, vertex
	return &at
}

// term is a vector that came from a sum, with the summed sizes of what went into each component.
// The first over the second tells how many digits cancelled.
type term struct{ value, size vector }

func (t *term) add(v mgl.Vec3, weight float32) {
	for i, x := range v {
		t.value[i] += float64(x) * float64(weight)
		t.size[i] += math.Abs(float64(x) * float64(weight))
	}
}

// weigh works out the doubts and the rounding from the inputs alone, so that no path can excuse itself.
func (e *expected) weigh(pose skin.Pose, palette []mgl.Affine) {
	mesh, rows := &e.Primitive.Mesh, pose.Method.Rows()
	e.doubts = make([]doubt, len(mesh.Positions))
	joints, weights := []uint16{0}, []float32{1}
	for v := range e.doubts {
		if n := mesh.Influences; n > 0 {
			joints, weights = mesh.Joints[v*n:][:n], mesh.Weights[v*n:][:n]
		}
		var axes [3]term
		var shift term
		for i, weight := range weights {
			if weight == 0 {
				break
			}
			joint := pose.Joints[int(joints[i])*rows:]
			for axis := range axes {
				axes[axis].add(mgl.Vec3{joint[0][axis], joint[1][axis], joint[2][axis]}, weight)
			}
			shift.add(palette[joints[i]].Col(3), weight)
			if pose.Method == skin.DualQuaternion {
				shift.add(mgl.Vec3{joint[0][3], joint[1][3], joint[2][3]}, weight)
				if halfTurnApart(joint[rotationRow], pose.Joints[int(joints[0])*rows+rotationRow]) {
					e.doubts[v] = noPlace
				}
			}
		}
		position, normal, tangent := morphed(mesh, pose, v)
		lengths := vector{axes[0].size.length(), axes[1].size.length(), axes[2].size.length()}
		if rounding := roundoff * (lengths.dot(position.size) + shift.size.length()); rounding > e.rounding && rounding <= math.MaxFloat32 {
			e.rounding = rounding
		}
		e.doubts[v] |= directionDoubts(&axes, lengths, &normal, &tangent)
	}
}

func morphed(mesh *skin.Mesh, pose skin.Pose, v int) (position, normal, tangent term) {
	add := func(t *term, values []mgl.Vec3, weight float32) {
		if values != nil {
			t.add(values[v], weight)
		}
	}
	add(&position, mesh.Positions, 1)
	add(&normal, mesh.Normals, 1)
	if mesh.Tangents != nil {
		tangent.add(mesh.Tangents[v].Vec3(), 1)
	}
	for _, morph := range pose.Morphs {
		target := &mesh.Targets[morph.Target]
		add(&position, target.Positions, morph.Value)
		add(&normal, target.Normals, morph.Value)
		add(&tangent, target.Tangents, morph.Value)
	}
	return position, normal, tangent
}

// directionDoubts follows a normal through a blended matrix's cofactors, and a tangent through the matrix itself.
func directionDoubts(axes *[3]term, lengths vector, normal, tangent *term) (d doubt) {
	x, y, z := axes[0].value, axes[1].value, axes[2].value
	areas := vector{lengths[1] * lengths[2], lengths[2] * lengths[0], lengths[0] * lengths[1]}
	if vaguest*normal.value.mix(y.cross(z), z.cross(x), x.cross(y)).length() < roundoff*areas.dot(normal.size)+underflow {
		d |= noNormal
	}
	if vaguest*tangent.value.mix(x, y, z).length() < roundoff*lengths.dot(tangent.size)+underflow {
		d |= noTangent
	}
	if math.Abs(x.dot(y.cross(z))) < roundoff*lengths[0]*areas[0]+underflow {
		d |= noSide
	}
	return d
}

// halfTurnApart reports whether rounding could change the sign of two quaternions' dot product.
func halfTurnApart(a, b mgl.Vec4) bool {
	var sum, size float64
	for i := range a {
		product := float64(a[i]) * float64(b[i])
		sum, size = sum+product, size+math.Abs(product)
	}
	return math.Abs(sum) < roundoff*size
}
