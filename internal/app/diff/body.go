package diff

import (
	"fmt"
	"math"
	"slices"

	"vkview/anim"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// body is a shape in a pose. Each goroutine has its own.
type body struct {
	*shape
	inst   *scene.Instance
	time   float32
	points []mgl.Vec3
	hidden []bool // for each vertex; nil until some part is hidden
	boxes  []mgl.Box
}

func newBody(s *shape) *body {
	return &body{shape: s, inst: scene.NewInstance(s.Model), points: make([]mgl.Vec3, s.vertices), boxes: make([]mgl.Box, len(s.branches))}
}

// pose poses the joints alone. A nil clip is the rest pose.
func (b *body) pose(clip *anim.Clip, time float32, place mgl.Affine) {
	if b.inst.Clip() != clip {
		b.inst.Play(clip)
	}
	b.time, b.inst.Transform = time, place
	b.inst.Seek(time)
	b.inst.Update()
}

// deform poses the points. Call [body.settle] before measuring.
func (b *body) deform(clip *anim.Clip, time float32, place mgl.Affine) {
	b.pose(clip, time, place)
	for i, node := range b.joints {
		b.points[i] = b.inst.World(node).Col(3)
	}
	for i, p := range b.parts {
		if p.count == 0 {
			continue
		}
		placed, bounds := b.Model.Parts[i], b.inst.PartBounds(i)
		// A format with no visibility hides a mesh by scaling it to nothing.
		hidden := bounds.Empty() || bounds.Min == bounds.Max && b.Model.Primitives[placed.Primitive].Topology == scene.Triangles
		if hidden != b.hides(int32(p.first)) {
			if b.hidden == nil {
				b.hidden = make([]bool, b.vertices)
			}
			copy(b.hidden[p.first:], slices.Repeat([]bool{hidden}, p.count))
		}
		pose := skin.Pose{Joints: reinterpret.Cast[mgl.Vec4](b.inst.Joints(placed.Rig)), Morphs: b.inst.Morphs(i)}
		p.deformer.Deform(reinterpret.Cast[float32](b.points[p.first:][:p.count]), pose, 0, p.count)
	}
}

func (b *body) hides(vertex int32) bool { return b.hidden != nil && b.hidden[vertex] }

func (b *body) move(by mgl.Vec3) {
	for i := range b.points {
		b.points[i] = b.points[i].Add(by)
	}
}

// settle readies the points for measuring.
func (b *body) settle() error {
	b.refit()
	if b.visible() && !numeric.Finite(b.boxes[0].Size()) {
		return fmt.Errorf("%s: the pose at %g s overflows to infinity", b.Name, b.time)
	}
	return nil
}

func (b *body) visible() bool { return len(b.boxes) > 0 && b.boxes[0] != emptyBox }

// size returns the diagonal of the box round the pose.
func (b *body) size() float64 {
	if !b.visible() {
		return 0
	}
	return distance(b.boxes[0].Min, b.boxes[0].Max)
}

// centre returns the middle of the visible surface, by area.
func (b *body) centre() mgl.Vec3 {
	var sum offset
	var total float64
	for _, vertex := range b.used {
		if !b.hides(vertex) {
			area := float64(b.areas[vertex])
			sum, total = sum.less(area, between(&b.points[vertex], &mgl.Vec3{})), total+area
		}
	}
	if total == 0 {
		return mgl.Vec3{}
	}
	return mgl.Vec3{float32(sum.x / total), float32(sum.y / total), float32(sum.z / total)}
}

// jointNear returns the joint nearest a vertex, of those that move it and their children: one that merely passes by tells nothing.
func (b *body) jointNear(vertex int32) (node int) {
	nodes := b.Model.Skeleton.Nodes()
	if b.joints != nil {
		return b.joints[vertex]
	}
	index := b.partOf(vertex)
	placed := b.Model.Parts[index]
	mesh, rig := &b.Model.Primitives[placed.Primitive].Mesh, b.Model.Rigs[placed.Rig].Skin
	var movers []int
	for i := range mesh.Influences {
		slot := (int(vertex)-b.parts[index].first)*mesh.Influences + i
		if joint := int(mesh.Joints[slot]); mesh.Weights[slot] > 0 && joint < len(rig.Joints) {
			movers = append(movers, int(rig.Joints[joint]))
		}
	}
	nearest, least := placed.Node, math.Inf(1)
	for _, node := range b.Model.Joints() {
		if d := distance(b.inst.World(node).Col(3), b.points[vertex]); d < least && (slices.Contains(movers, node) || slices.Contains(movers, nodes[node].Parent)) {
			nearest, least = node, d
		}
	}
	return nearest
}

func distance(a, b mgl.Vec3) float64 {
	d := between(&a, &b)
	return math.Sqrt(d.dot(d))
}

// root is a square root that forgives rounding below zero.
func root(x float64) float64 { return math.Sqrt(max(x, 0)) }
