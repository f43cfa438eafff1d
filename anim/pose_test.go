package anim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"vkview/mgl"
)

func TestWorld(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 6))
		root, shear := mgl.Affine{{0, 1, 0, 0.5}, {1, 0, 0, 0}, {0, 0, 1, -1}}, mgl.Affine{{1, 0.5, 0, 0}, {0, 1, 0, 1}, {0, 0, 1, 0}}
		for count := range 27 {
			nodes := slices.Clone(randomSkeleton(r, count).Nodes())
			if count > 2 {
				nodes[count/2].Matrix = &shear
			}
			world := make([]mgl.Affine, count+1)
			NewPose(must(NewSkeleton(nodes, nil))).World(root, world)
			for i, node := range nodes {
				above, local := root, node.Rest.Affine()
				if node.Parent >= 0 {
					above = world[node.Parent]
				}
				if node.Matrix != nil {
					local = shear
				}
				if got, want := world[i].Mat4(), above.Mul(local).Mat4(); !slices.EqualFunc(got[:], want[:], near) {
					t.Fatalf("node %d of %d is %v, want %v", i, count, got, want)
				}
			}
			if world[count] != (mgl.Affine{}) {
				t.Fatalf("wrote past %d nodes", count)
			}
		}
	})
}

func TestLongChain(t *testing.T) {
	const count = 100000
	nodes, channels := make([]Node, count), make([]Channel, count)
	for i := range nodes {
		nodes[i] = Node{Parent: i - 1, Rest: mgl.IdentTransform()}
		channels[i] = Channel{Target: i, Times: []float32{-float32(i / 3), 1}, Values: []float32{0, 0, 0, 1, 0, 0}}
	}
	s := must(NewSkeleton(nodes, nil))
	pose, world := NewPose(s), make([]mgl.Affine, count)
	must(NewClip("", s, channels)).Sample(pose, 1)
	pose.World(mgl.IdentAffine(), world)
	if got := world[count-1].Col(3); got != (mgl.Vec3{count, 0, 0}) {
		t.Errorf("the tip is at %v", got)
	}
}

func arm() *Skeleton {
	rest := mgl.IdentTransform()
	return must(NewSkeleton([]Node{
		{Name: "body", Parent: -1, Rest: rest},
		{Name: "arm", Parent: 0, Rest: rest},
		{Name: "leg", Parent: 0, Rest: rest},
		{Name: "hand", Parent: 1, Rest: rest, Weights: make([]float32, 3)},
	}, []float32{0}))
}

// uniform sets every node of arm to a shift along X, a turn about Z and a scale.
func uniform(s *Skeleton, shift, angle, scale float32, weights ...float32) *Pose {
	p := NewPose(s)
	for node := range s.Nodes() {
		p.SetLocal(node, mgl.Transform{Translation: mgl.Vec3{shift}, Rotation: mgl.QuatRotate(angle, mgl.Vec3{0, 0, 1}), Scale: mgl.Vec3{scale, 1, 1}})
	}
	for target, weight := range weights {
		p.SetWeight(3, target, weight)
	}
	p.Values()[0] = shift
	return p
}

func TestBlend(t *testing.T) {
	s := arm()
	from, to := uniform(s, 1, 0, 1, 1, 0, 0), uniform(s, 5, 2-2*math.Pi, 3, 0, 0, 1)
	got, want := NewPose(s), uniform(s, 2, 0.5, 1.5, 0.75, 0, 0.25)
	got.CopyFrom(from)
	got.Blend(to, 0.25, nil)
	checkPose(t, got, want)
	got.Blend(got, 0.5, nil)
	checkPose(t, got, want)

	got.CopyFrom(from)
	got.Blend(to, 0.25, s.Mask(s.Find("arm")))
	want.SetLocal(0, from.Local(0))
	want.SetLocal(2, from.Local(2))
	want.Values()[0] = 1
	checkPose(t, got, want)

	got.Blend(to, 1, nil)
	checkPose(t, got, to)
	got.Reset()
	checkPose(t, got, uniform(s, 0, 0, 1))
}

func TestBlendIsSlerp(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	s := randomSkeleton(r, 200)
	got, want, other, mask := NewPose(s), NewPose(s), NewPose(s), randomFloats(r, 200)
	for node := range mask {
		from, to := got.Local(node), got.Local(r.IntN(200))
		other.SetLocal(node, to)
		t := max(0, min(1.5*mask[node], 1))
		want.SetLocal(node, mgl.Transform{
			Translation: from.Translation.Lerp(to.Translation, t), Rotation: from.Rotation.Slerp(to.Rotation, t), Scale: from.Scale.Lerp(to.Scale, t),
		})
	}
	got.Blend(other, 1.5, mask)
	checkPose(t, got, want)
}

func TestAdd(t *testing.T) {
	s := arm()
	got := uniform(s, 1, 0.2, 3, 0.5, 0, 0.25)
	got.Add(uniform(s, 4, 1.5, 4, 0, 1, 0), uniform(s, 2, 0.5, 2, 0, 0, 0.5), 0.5, nil)
	checkPose(t, got, uniform(s, 2, 0.7, 4.5, 0.5, 0.5, 0))

	// On top of its own reference, a whole layer gives the layer.
	r := rand.New(rand.NewPCG(7, 8))
	s = randomSkeleton(r, 12)
	layer, reference := expectedPose(s, randomChannels(r, s), 0.3), NewPose(s)
	reference.SetLocal(0, mgl.Transform{Rotation: mgl.QuatIdent()})
	got = NewPose(s)
	got.CopyFrom(reference)
	got.Add(layer, reference, 1, nil)
	checkPose(t, got, layer)
}

func TestSetWeight(t *testing.T) {
	p := uniform(arm(), 0, 0, 1)
	for _, w := range []Weight{{2, 1}, {0, 2}, {1, 3}, {0, 4}, {1, 0}, {1, 0}} {
		p.SetWeight(3, w.Target, w.Value)
	}
	if want := []Weight{{0, 4}, {2, 1}}; !slices.Equal(p.Weights(3), want) || p.Weights(0) != nil {
		t.Errorf("got %v and %v, want %v and none", p.Weights(3), p.Weights(0), want)
	}
}

func TestAFrameDoesNotAllocate(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	s := randomSkeleton(r, 21)
	clip, a, b, world := must(NewClip("", s, randomChannels(r, s))), NewPose(s), NewPose(s), make([]mgl.Affine, 21)
	if n := testing.AllocsPerRun(5, func() {
		clip.Sample(a, 0.3)
		a.Blend(b, 0.5, nil)
		a.Add(a, b, 0.5, nil)
		a.World(mgl.IdentAffine(), world)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestBadSkeletons(t *testing.T) {
	inf := float32(math.Inf(1))
	for want, node := range map[string]Node{
		"parent, 0,":   {},
		"parent, -2,":  {Parent: -2},
		"rotation":     {Parent: -1, Rest: mgl.Transform{Rotation: mgl.Quat{W: inf}}},
		"matrix":       {Parent: -1, Matrix: &mgl.Affine{{inf}}},
		"morph weight": {Parent: -1, Weights: []float32{inf}},
	} {
		if _, err := NewSkeleton([]Node{node}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := NewSkeleton(nil, []float32{inf}); err == nil {
		t.Error("an infinite value was accepted")
	}
}

func TestMisusePanics(t *testing.T) {
	p := NewPose(arm())
	for name, misuse := range map[string]func(){
		"short world":      func() { p.World(mgl.Affine{}, make([]mgl.Affine, 3, 9)) },
		"missing node":     func() { p.Local(4) },
		"missing target":   func() { p.SetWeight(3, 3, 1) },
		"another skeleton": func() { must(NewClip("", arm(), nil)).Sample(p, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse()
		})
	}
}
