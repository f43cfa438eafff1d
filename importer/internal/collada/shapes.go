package collada

import (
	"cmp"
	"math"
	"slices"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/origin"
	"vkview/importer/internal/polymesh"
	"vkview/internal/base/limit"
)

// shape is a geometry with the controllers that deform it. Any number of nodes may show it.
type shape struct {
	*polymesh.Geometry
	slots  []slot
	backed bool // each face has another behind it, so neither may be drawn from both sides
	// Its vertices are in metres, measured from anchor, and lie between low and high.
	anchor, low, high affine.Vec

	skin        *skin    // may be nil
	weights     *element // the <source> of the morph weights, if there are any
	restWeights []float64
}

// skin is a <skin>, whose joints each instance finds for itself.
type skin struct {
	name         string
	joints       []string
	areIDs       bool
	inverseBinds []affine.Matrix
	// needsStill says that some vertices follow a joint after the last, which never moves.
	needsStill bool
}

// shapeOf builds a <geometry> or a <controller>. It returns nil if there is nothing to draw.
func (r *reader) shapeOf(e *element) (*shape, error) {
	if known, ok := r.shapes[e]; ok || e == nil {
		return known, nil
	}
	r.shapes[e] = nil
	geometry, skinned, morph, err := r.controllers(e)
	if geometry == nil {
		return nil, err
	}
	r.warnOfOwnFrame(geometry)
	positions, err := r.positionsOf(geometry)
	if err != nil {
		return nil, err
	}
	mesh, slots, err := r.readMesh(geometry, positions)
	if err != nil || len(mesh.Sizes) == 0 {
		return nil, err
	}
	s, transform := &shape{slots: slots}, affine.Scaling(affine.One.Mul(r.unit))
	if bind := skinned.child("bind_shape_matrix"); bind.word() != "" {
		values, err := exactly(bind, 16)
		if err != nil {
			return nil, err
		}
		transform = transform.Mul(rowMajor(values))
	}
	if err := cmp.Or(r.readMorph(s, mesh, morph), r.readSkin(s, mesh, skinned)); err != nil {
		return nil, err
	}
	s.measure(mesh, transform)
	s.backed = r.isFrom("sketchup") && isBacked(mesh)
	mesh.Transform = new(affine.Translation(s.anchor.Mul(-1)).Mul(transform))
	if s.Geometry, err = r.builder.Build(mesh); err != nil || s.Empty() {
		return nil, geometry.fault(err)
	}
	r.shapes[e] = s
	return s, nil
}

func (s *shape) measure(mesh *polymesh.Mesh, transform affine.Matrix) {
	s.low, s.high = origin.Bounds(func(yield func(affine.Vec) bool) {
		for _, corner := range mesh.Corners {
			if !yield(transform.Point(mesh.Positions[corner])) {
				return
			}
		}
	})
	s.anchor = origin.Of(slices.Values([]affine.Vec{s.low, s.high}))
}

// controllers follows a chain of controllers down to its geometry, which is nil if the chain is broken.
func (r *reader) controllers(e *element) (geometry, skin, morph *element, err error) {
	const longestChain = 8
	geometry = e
	for steps := 0; geometry != nil && geometry.tag == "controller"; steps++ {
		if steps == longestChain {
			return nil, nil, nil, e.errorf("its sources form a cycle")
		}
		ownSkin, ownMorph := geometry.child("skin"), geometry.child("morph")
		if ownSkin != nil && skin != nil || ownMorph != nil && morph != nil {
			r.src.Warn("%v is ignored: a mesh can have one skin and one morph", geometry)
		}
		skin, morph = cmp.Or(skin, ownSkin), cmp.Or(morph, ownMorph)
		geometry = r.follow(cmp.Or(ownSkin, ownMorph), "source", "geometry", "controller")
	}
	return geometry, skin, cmp.Or(morph, r.strayMorphs[geometry]), nil
}

// findStrayMorphs notes each geometry's morph controller. Blender writes one for
// a mesh's shape keys, but then points the node or the skin straight at the mesh.
func (r *reader) findStrayMorphs() {
	r.strayMorphs = map[*element]*element{}
	if !r.isFrom("blender") {
		return
	}
	for _, controller := range r.library("controllers", "controller") {
		if morph := controller.child("morph"); morph != nil {
			r.strayMorphs[r.lookUp(nil, morph.attr("source"), "geometry")] = morph
		}
	}
}

func (r *reader) readMorph(s *shape, mesh *polymesh.Mesh, morph *element) error {
	targets := morph.child("targets")
	ids, _, err := r.namesOf(targets.input("MORPH_TARGET"))
	if err != nil || len(ids) == 0 {
		return err
	}
	s.weights = r.follow(targets.input("MORPH_WEIGHT"), "source", "source")
	weights, err := r.table(s.weights)
	if err != nil {
		return err
	}
	if !weights.finite() {
		return s.weights.errorf("a weight is NaN or infinite")
	}
	s.restWeights = make([]float64, len(ids))
	copy(s.restWeights, weights.values)
	for _, id := range ids {
		geometry := r.lookUp(nil, id, "geometry")
		offsets, err := r.positionsOf(geometry)
		if err != nil {
			return err
		}
		if len(offsets) != len(mesh.Positions) {
			r.src.Warn("morph target %.80q is ignored: it has %d vertices, but its mesh has %d", id, len(offsets), len(mesh.Positions))
			offsets = nil
		}
		if morph.attr("method") != "RELATIVE" {
			for i := range offsets {
				offsets[i] = offsets[i].Sub(mesh.Positions[i])
			}
		}
		mesh.Targets = append(mesh.Targets, polymesh.Target{Name: cmp.Or(geometry.name(), id), Offsets: offsets})
	}
	return nil
}

func (r *reader) readSkin(s *shape, mesh *polymesh.Mesh, e *element) error {
	if e == nil {
		return nil
	}
	joints := e.child("joints")
	names, areIDs, err := r.namesOf(joints.input("JOINT"))
	matrices, matricesErr := r.tableOf(joints.input("INV_BIND_MATRIX"))
	if err := cmp.Or(err, matricesErr, e.fault(limit.Check("the number of joints", len(names)+1, r.src.Limits.Joints()))); err != nil {
		return err
	}
	if len(matrices.values) < 16*len(names) {
		return e.errorf("has %d joints, but %d inverse bind matrices", len(names), len(matrices.values)/16)
	}
	if !matrices.finite() {
		return e.errorf("an inverse bind matrix is NaN or infinite")
	}
	k := &skin{name: e.parent.name(), joints: names, areIDs: areIDs}
	for i := range names {
		k.inverseBinds = append(k.inverseBinds, r.inMetres(rowMajor(matrices.values[16*i:])))
	}
	if mesh.Influences, err = r.readInfluences(e.child("vertex_weights"), len(names), len(mesh.Positions)); err != nil {
		return err
	}
	if len(mesh.Influences) == 0 {
		r.src.Warn("%v has no weights, so its mesh is not skinned", e.parent)
		return nil
	}
	s.skin, mesh.Unweighted = k, uint16(len(names))
	k.needsStill = r.checkWeights(mesh)
	return nil
}

// readInfluences gives joint -1, which is the bind shape, the number after the last joint's.
func (r *reader) readInfluences(e *element, joints, vertices int) (influences []polymesh.Influence, err error) {
	weights, err := r.tableOf(e.input("WEIGHT"))
	jointAt, jointErr := e.input("JOINT").whole("offset", 0)
	weightAt, weightErr := e.input("WEIGHT").whole("offset", 1)
	counts, countsErr := r.integers(e.child("vcount"))
	pairs, pairsErr := r.integers(e.child("v"))
	if err := cmp.Or(err, jointErr, weightErr, countsErr, pairsErr); err != nil || joints == 0 || len(weights.values) == 0 {
		return nil, err
	}
	stride := max(jointAt, weightAt) + 1
	for vertex, count := range counts[:min(len(counts), vertices)] {
		if count < 0 || int(count) > len(pairs)/stride {
			return nil, e.errorf("<v> ends before the %d weights of vertex %d", count, vertex)
		}
		for range count {
			joint, index := int(pairs[jointAt]), int(pairs[weightAt])
			pairs = pairs[stride:]
			if index < 0 || index >= len(weights.values) {
				return nil, e.errorf("vertex %d has weight number %d, but there are %d", vertex, index, len(weights.values))
			}
			switch weight := float32(weights.values[index]); {
			case math.IsNaN(float64(weight)):
				return nil, e.errorf("a weight of vertex %d is NaN or infinite", vertex)
			case weight <= 0:
			case joint < -1 || joint >= joints:
				return nil, e.errorf("vertex %d is weighted to joint %d, but the skin has %d", vertex, joint, joints)
			default:
				influences = append(influences, polymesh.Influence{Position: int32(vertex), Joint: uint16((joint + joints + 1) % (joints + 1)), Weight: weight})
			}
		}
	}
	return influences, nil
}

// checkWeights warns of the weights that building mends, and reports whether any vertex stays with the bind shape.
func (r *reader) checkWeights(mesh *polymesh.Mesh) (still bool) {
	sums := make([]float64, len(mesh.Positions))
	for _, in := range mesh.Influences {
		sums[in.Position] += float64(in.Weight)
		still = still || in.Joint == mesh.Unweighted
	}
	var unweighted, unnormalised bool
	for _, position := range mesh.Corners {
		const rounding = 0.01
		unweighted = unweighted || sums[position] == 0
		unnormalised = unnormalised || sums[position] > 0 && math.Abs(sums[position]-1) > rounding
	}
	if unweighted {
		r.src.Warn("mesh %.80q: vertices with no weight will stay at the bind position", mesh.Name)
	}
	if unnormalised {
		r.src.Warn("mesh %.80q: weights that do not sum to one were renormalised", mesh.Name)
	}
	return still || unweighted
}
