package anim

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"vkview/mgl"
)

// eachKernel runs a test with the assembly, where there is any, and without.
func eachKernel(t *testing.T, test func(t *testing.T)) {
	defer func(was bool) { useSIMD = was }(useSIMD)
	for _, useSIMD = range slices.Compact([]bool{useSIMD, false}) {
		t.Run(map[bool]string{true: "simd", false: "portable"}[useSIMD], test)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomFloats(r *rand.Rand, count int) []float32 {
	list := make([]float32, count)
	for i := range list {
		list[i] = 2*r.Float32() - 1
	}
	return list
}

func randomSkeleton(r *rand.Rand, count int) *Skeleton {
	nodes := make([]Node, count)
	for i := range nodes {
		f := randomFloats(r, 10)
		rest := mgl.Transform{Translation: mgl.Vec3(f), Rotation: mgl.QuatXYZW(mgl.Vec4(f[3:])), Scale: mgl.Vec3(f[7:])}
		nodes[i] = Node{Parent: r.IntN(i+1) - 1, Rest: rest, Weights: randomFloats(r, r.IntN(4))}
	}
	return must(NewSkeleton(nodes, randomFloats(r, 6)))
}

func randomChannels(r *rand.Rand, s *Skeleton) (channels []Channel) {
	timelines := [][]float32{nil, {0.5}, {-1, 1}, {0, 0.25, 0.5, 0.75, 1}, {0, 0, 0.1, 0.5, 0.5, 0.5, 0.6, 2, 2}}
	usual := Channel{Times: timelines[r.IntN(len(timelines))], Interpolation: Interpolation(r.IntN(3))}
	for range 5 * len(s.nodes) {
		c := usual
		if r.IntN(3) == 0 {
			c = Channel{Times: timelines[r.IntN(len(timelines))], Interpolation: Interpolation(r.IntN(3))}
		}
		if c.Path, c.Target = Path(r.IntN(5)), r.IntN(len(s.nodes)); c.Path == Value {
			c.Target, c.Width = r.IntN(4), 1+r.IntN(3)
		}
		rows := len(c.Times) * c.Interpolation.valuesPerKey()
		c.Values = randomFloats(r, rows*c.width(s))
		if r.IntN(5) == 0 {
			c.Values = slices.Repeat(randomFloats(r, c.width(s)), rows)
		}
		channels = append(channels, c)
	}
	return channels
}

// evaluate is glTF's appendix on interpolation, written out plainly.
func evaluate(c *Channel, time float32) []float32 {
	rows := slices.Collect(slices.Chunk(c.Values, len(c.Values)/len(c.Times)/c.Interpolation.valuesPerKey()))
	from := 0
	for from+1 < len(c.Times) && c.Times[from+1] <= time {
		from++
	}
	to, t, seconds := from, 0.0, 0.0
	if from+1 < len(c.Times) && time > c.Times[from] && c.Interpolation != Step {
		to, seconds = from+1, float64(c.Times[from+1]-c.Times[from])
		t = float64(time-c.Times[from]) / seconds
	}
	terms, factors := [][]float32{rows[from], rows[to]}, []float64{1 - t, t}
	if c.Interpolation == CubicSpline {
		terms = [][]float32{rows[3*from+1], rows[3*from+2], rows[3*to+1], rows[3*to]}
		factors = []float64{2*t*t*t - 3*t*t + 1, seconds * (t*t*t - 2*t*t + t), -2*t*t*t + 3*t*t, seconds * (t*t*t - t*t)}
	} else if c.Path == Rotation {
		q := mgl.QuatXYZW(mgl.Vec4(rows[from])).Normalize().Slerp(mgl.QuatXYZW(mgl.Vec4(rows[to])).Normalize(), float32(t)).XYZW()
		return q[:]
	}
	sum := make([]float32, len(rows[0]))
	for i, term := range terms {
		for k := range sum {
			sum[k] += float32(factors[i] * float64(term[k]))
		}
	}
	return sum
}

func expectedPose(s *Skeleton, channels []Channel, time float32) *Pose {
	pose := NewPose(s)
	for _, c := range channels {
		if len(c.Values) == 0 {
			continue
		}
		value := evaluate(&c, time)
		if c.Path == Value {
			copy(pose.Values()[c.Target:], value)
			continue
		}
		local := pose.Local(c.Target)
		switch c.Path {
		case Translation:
			local.Translation = mgl.Vec3(value)
		case Rotation:
			local.Rotation = mgl.QuatXYZW(mgl.Vec4(value)).Normalize()
		case Scale:
			local.Scale = mgl.Vec3(value)
		default:
			for target, weight := range value {
				pose.SetWeight(c.Target, target, weight)
			}
		}
		pose.SetLocal(c.Target, local)
	}
	return pose
}

func near(a, b float32) bool { return math.Abs(float64(a-b)) < 5e-6 }

func checkPose(t *testing.T, got, want *Pose) {
	t.Helper()
	for node := range got.skeleton.nodes {
		a, b := got.Local(node), want.Local(node)
		qa, qb := a.Rotation.XYZW(), b.Rotation.XYZW()
		if qa.Dot(qb) < 0 {
			qb = qb.Mul(-1)
		}
		if !slices.EqualFunc(slices.Concat(a.Translation[:], qa[:], a.Scale[:]), slices.Concat(b.Translation[:], qb[:], b.Scale[:]), near) {
			t.Fatalf("node %d is %v, want %v", node, a, b)
		}
		if !slices.EqualFunc(got.Weights(node), want.Weights(node), func(a, b Weight) bool { return a.Target == b.Target && near(a.Value, b.Value) }) {
			t.Fatalf("node %d has weights %v, want %v", node, got.Weights(node), want.Weights(node))
		}
	}
	if !slices.EqualFunc(got.Values(), want.Values(), near) {
		t.Fatalf("values are %v, want %v", got.Values(), want.Values())
	}
}

func TestSampleFollowsTheSpecification(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for round := range 100 {
			s := randomSkeleton(r, 1+round%25)
			channels := [][]Channel{randomChannels(r, s), randomChannels(r, s)}
			clips := []*Clip{must(NewClip("a", s, channels[0])), must(NewClip("b", s, channels[1]))}
			pose := NewPose(s)
			for _, time := range append(randomFloats(r, 10), 0, 0.5, 9, 0.25, -9, 1, 2, 1.7, float32(math.Inf(1)), float32(math.NaN())) {
				which := r.IntN(2)
				clips[which].Sample(pose, time)
				checkPose(t, pose, expectedPose(s, channels[which], time))
			}
		}
	})
}

func TestSlerpTurnsAtConstantSpeed(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rest := Node{Parent: -1, Rest: mgl.IdentTransform()}
		s, axis := must(NewSkeleton([]Node{rest, rest}, nil)), mgl.Vec3{0.6, 0, 0.8}
		for _, angle := range []float32{1e-4, 0.02, 1, 3.14159} {
			end := mgl.QuatRotate(angle, axis).XYZW().Mul(-3)
			first := Channel{Path: Rotation, Times: []float32{0, 1}, Values: append([]float32{0, 0, 0, 1}, end[:]...)}
			second := first
			second.Target = 1
			clip, got, want := must(NewClip("", s, []Channel{first, second})), NewPose(s), NewPose(s)
			for time := float32(0); time <= 1; time += 1.0 / 32 {
				clip.Sample(got, time)
				for node := range 2 {
					want.SetLocal(node, mgl.Transform{Rotation: mgl.QuatRotate(angle*time, axis), Scale: rest.Rest.Scale})
				}
				checkPose(t, got, want)
			}
		}
	})
}

func TestClipTimes(t *testing.T) {
	s := randomSkeleton(rand.New(rand.NewPCG(3, 4)), 2)
	early := Channel{Times: []float32{-2, -1}, Values: make([]float32, 6)}
	clip := must(NewClip("walk", s, []Channel{{Path: Scale, Times: []float32{-1, 3, 3}, Values: make([]float32, 9)}, early}))
	if clip.Name() != "walk" || clip.Duration() != 3 || !slices.Equal(clip.KeyTimes(), []float32{-2, -1, 3}) {
		t.Errorf("got %q, %v, %v", clip.Name(), clip.Duration(), clip.KeyTimes())
	}
	if got := must(NewClip("", s, []Channel{early})).Duration(); got != 0 {
		t.Errorf("a clip that ends before 0 lasts %v", got)
	}
}

func TestPointBakeStaysSparse(t *testing.T) {
	const frames = 60000
	s := must(NewSkeleton([]Node{{Parent: -1, Weights: make([]float32, frames)}}, nil))
	c := Channel{Path: Weights}
	for i := range uint32(frames) {
		c.Times, c.Values, c.Sparse = append(c.Times, float32(i)), append(c.Values, 1), append(c.Sparse, i*frames+i)
	}
	clip := must(NewClip("bake", s, []Channel{c}))

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	a, b := NewPose(s), NewPose(s)
	clip.Sample(a, frames-1.75)
	clip.Sample(b, 7)
	a.Blend(b, 0.5, nil)
	runtime.ReadMemStats(&after)
	if want := []Weight{{7, 0.5}, {frames - 2, 0.375}, {frames - 1, 0.125}}; !slices.Equal(a.Weights(0), want) {
		t.Errorf("got %v, want %v", a.Weights(0), want)
	}
	if used := after.TotalAlloc - before.TotalAlloc; used > frames {
		t.Errorf("two poses took %d bytes", used)
	}
}

func TestBadChannels(t *testing.T) {
	s := must(NewSkeleton([]Node{{Name: "hip", Parent: -1, Weights: []float32{0, 0}}}, []float32{0}))
	one, nan := []float32{0}, float32(math.NaN())
	for want, c := range map[string]Channel{
		"unknown path":                 {Path: 9},
		"unknown interpolation":        {Interpolation: -1},
		"node 1 is out of range":       {Target: 1},
		"2 values from slot 0":         {Path: Value, Width: 2},
		"only weights":                 {Sparse: []uint32{}},
		"time of key 0 is not finite":  {Times: []float32{nan}},
		"times decrease":               {Times: []float32{1, 0}},
		"number 1 of the key values":   {Times: one, Values: []float32{0, nan, 0}},
		`(rotation of "hip"): 1 key`:   {Path: Rotation, Times: one, Values: make([]float32, 3)},
		"need 9 numbers":               {Interpolation: CubicSpline, Times: one, Values: make([]float32, 3)},
		"1 sparse indices for 0":       {Path: Weights, Times: one, Sparse: []uint32{0}},
		"sparse index 2 is out":        {Path: Weights, Times: one, Values: one, Sparse: []uint32{2}},
		"sparse indices do not ascend": {Path: Weights, Times: one, Values: []float32{1, 1}, Sparse: []uint32{1, 1}},
	} {
		if _, err := NewClip("", s, []Channel{{}, c}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "channel 1") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
