package scene

import (
	"math"
	"slices"
	"sync"

	"vkview/anim"
	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// Reach returns a box in world space that holds the instance at any time of the clips
// that it is playing, under linear skinning. It poses nothing, so a crowd can be culled
// first. It reports false if there is no such box, or if the pose matters even out of
// sight, as it does for a model with lights.
func (inst *Instance) Reach() (mgl.Box, bool) {
	if inst.reach == nil || inst.BindPose || len(inst.overrides) > 0 || inst.face.holding() {
		return mgl.Box{}, false
	}
	return inst.reach().Transform(inst.Transform), true
}

// reaches holds a model's boxes, each measured when it is first asked for.
type reaches struct {
	ofClip map[*anim.Clip]func() mgl.Box // the rest pose's is under nil
	ofMix  func() mgl.Box
}

func (m *Model) prepareReaches(clips [][]anim.Channel) {
	if len(m.Parts) == 0 || len(m.lights) > 0 {
		return
	}
	lazily := func(channels []anim.Channel) func() mgl.Box {
		return sync.OnceValue(func() mgl.Box { return m.measureReach(channels) })
	}
	m.reaches = reaches{map[*anim.Clip]func() mgl.Box{nil: lazily(nil)}, lazily(m.channels)}
	for i, clip := range m.Clips {
		m.reaches.ofClip[clip] = lazily(clips[i])
	}
}

// choose returns nil for a clip that is not the model's own, and for additive layers, which go past their keys.
func (r *reaches) choose(layers []playing) func() mgl.Box {
	switch {
	case slices.ContainsFunc(layers, func(p playing) bool { return p.Additive || r.ofClip[p.Clip] == nil }):
		return nil
	case len(layers) == 0:
		return r.ofClip[nil]
	case len(layers) == 1:
		return r.ofClip[layers[0].Clip]
	}
	return r.ofMix
}

// freedom is how far channels can take one node from its rest. A blend is an average of
// poses, so it stays within the same ranges, but for rotation, which is taken to be free.
type freedom struct {
	moves        bool
	translations mgl.Box
	scale        float32 // the most along any axis
	weights      float32 // the largest sum of the morph weights' sizes
}

// sweep is everywhere that a node can be: at one place, or within a radius of a box.
type sweep struct {
	fixed   bool
	world   mgl.Affine
	anchor  mgl.Box
	radius  float32
	stretch float32 // the most that it lengthens a vector
}

// holding bounds a box of the node's own space.
func (s *sweep) holding(box mgl.Box) mgl.Box {
	if s.fixed {
		return box.Transform(s.world)
	}
	return s.anchor.Grow(s.radius + s.stretch*farthest(box))
}

func (m *Model) measureReach(channels []anim.Channel) mgl.Box {
	nodes, free := m.Skeleton.Nodes(), freedoms(m.Skeleton.Nodes(), channels)
	for _, node := range m.avatar.loose {
		free[node].moves = true
	}
	root, sweeps := sweep{fixed: true, world: mgl.IdentAffine(), stretch: 1}, make([]sweep, len(nodes))
	for i, node := range nodes {
		parent, s, own := &root, &sweeps[i], &free[i]
		if node.Parent >= 0 {
			parent = &sweeps[node.Parent]
		}
		switch s.stretch = parent.stretch * own.scale; {
		case parent.fixed && !own.moves:
			s.fixed, s.world = true, parent.world.Mul(restMatrix(&node))
		case parent.fixed:
			s.anchor = own.translations.Transform(parent.world)
		default:
			s.anchor, s.radius = parent.anchor, parent.radius+parent.stretch*farthest(own.translations)
		}
	}
	reach := mgl.EmptyBox()
	for _, part := range m.Parts {
		p, rig := m.Primitives[part.Primitive], &m.Rigs[part.Rig]
		morphed := free[part.Node].weights * slices.Max(append([]float32{0}, p.morphReach...))
		for _, j := range p.jointBoxes {
			box, carrier := mgl.Box{Min: j.center.Sub(j.half), Max: j.center.Add(j.half)}.Grow(morphed), &root
			switch {
			case rig.Skin == nil && rig.offset != nil:
				box, carrier = box.Transform(*rig.offset), &sweeps[rig.node]
			case rig.Skin == nil:
				carrier = &sweeps[rig.node]
			case j.joint < len(rig.Skin.Joints):
				box, carrier = box.Transform(rig.Skin.InverseBind[j.joint]), &sweeps[rig.Skin.Joints[j.joint]]
			}
			reach = reach.Union(carrier.holding(box))
		}
	}
	return reach.Grow(1e-5 * farthest(reach)) // for rounding
}

func restMatrix(node *anim.Node) mgl.Affine {
	if node.Matrix != nil {
		return *node.Matrix
	}
	return node.Rest.Affine()
}

func freedoms(nodes []anim.Node, channels []anim.Channel) []freedom {
	free := make([]freedom, len(nodes))
	for i := range nodes {
		rest := restMatrix(&nodes[i])
		free[i] = freedom{translations: mgl.EmptyBox().Extend(rest.Col(3)), scale: mostStretch(rest)}
		for _, weight := range nodes[i].Weights {
			free[i].weights += numeric.Abs(weight)
		}
	}
	for i := range channels {
		c := &channels[i]
		if c.Path == anim.Value || len(c.Times) == 0 {
			continue
		}
		f := &free[c.Target]
		f.moves = f.moves || c.Path != anim.Weights
		switch c.Path {
		case anim.Translation:
			f.translations = f.translations.Union(vectorRange(c))
		case anim.Scale:
			scales := vectorRange(c)
			f.scale = max(f.scale, slices.Max(scales.Max[:]), -slices.Min(scales.Min[:]))
		case anim.Weights:
			f.weights = max(f.weights, mostWeight(c, len(nodes[c.Target].Weights)))
		}
	}
	return free
}

// handles returns how long a cubic key's tangents act. The curve stays within the hull of its Bézier handles.
func handles(times []float32, key int) (in, out float32) {
	return (times[key] - times[max(key-1, 0)]) / 3, (times[min(key+1, len(times)-1)] - times[key]) / 3
}

func vectorRange(c *anim.Channel) mgl.Box {
	box := mgl.EmptyBox()
	vector := func(i int) mgl.Vec3 { return mgl.Vec3(c.Values[3*i:]) }
	for key := range c.Times {
		if c.Interpolation != anim.CubicSpline {
			box = box.Extend(vector(key))
			continue
		}
		in, out := handles(c.Times, key)
		value := vector(3*key + 1)
		box = box.Extend(value).Extend(value.Sub(vector(3 * key).Mul(in))).Extend(value.Add(vector(3*key + 2).Mul(out)))
	}
	return box
}

func mostWeight(c *anim.Channel, targets int) float32 {
	sums := make([]float32, len(c.Times))
	for i, value := range c.Values {
		if c.Sparse != nil {
			i = int(c.Sparse[i])
		}
		key, share := i/targets, float32(1)
		if c.Interpolation == anim.CubicSpline {
			in, out := handles(c.Times, key/3)
			key, share = key/3, [...]float32{in, 1, out}[key%3]
		}
		sums[key] += share * numeric.Abs(value)
	}
	return slices.Max(sums)
}

// farthest returns the distance from the origin to a box's farthest corner.
func farthest(box mgl.Box) float32 {
	var corner mgl.Vec3
	for axis := range corner {
		corner[axis] = max(-box.Min[axis], box.Max[axis])
	}
	return corner.Len()
}

// mostStretch bounds how much a matrix lengthens a vector, by Gershgorin's circles. With no shear it is exact.
func mostStretch(a mgl.Affine) float32 {
	var most float32
	for i := range 3 {
		column := a.Col(i)
		most = max(most, numeric.Abs(column.Dot(a.Col(0)))+numeric.Abs(column.Dot(a.Col(1)))+numeric.Abs(column.Dot(a.Col(2))))
	}
	return float32(math.Sqrt(float64(most)))
}
