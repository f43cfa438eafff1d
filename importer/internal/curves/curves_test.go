package curves

import (
	"math"
	"testing"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/scenetest"
)

// bakeValue returns the baked function, of time from the clip's start, and its number of keys.
func bakeValue(t *testing.T, timeline Timeline, f func(float64) float64) (func(float64) float64, int) {
	t.Helper()
	src := source.New("test", gltf.Options{})
	var clip gltf.Animation
	expect.NoError(t, NewBaker(t.Context(), src, 1).Values(&clip, Weights(0), 1, timeline, func(at float64, out []float64) { out[0] = f(at) }))
	track, err := gltfedit.ReadTrack(src.Doc, &clip, clip.Channels[0])
	expect.NoError(t, err)
	for i := 1; i < len(track.Times); i++ {
		if track.Times[i] <= track.Times[i-1] {
			t.Fatalf("key %d at %v is not after %v", i, track.Times[i], track.Times[i-1])
		}
	}
	return func(at float64) float64 {
		_, values := track.Between(float32(at), float32(at))
		return float64(values[len(values)-1])
	}, len(track.Times)
}

func TestBakeIsExactOnFramesAndCloseBetween(t *testing.T) {
	wave := func(at float64) float64 { return math.Sin(9 * at) }
	baked, _ := bakeValue(t, Timeline{Start: 2, End: 4, FPS: 24}, wave)
	for i := range 48 * 17 {
		at, allowed := float64(i)/24/17, Ratio
		if i%17 == 0 {
			allowed = 1e-6
		}
		if off := math.Abs(baked(at) - wave(2+at)); off > allowed {
			t.Fatalf("at %g the bake is off by %g, over %g", at, off, allowed)
		}
	}
}

func TestLinesNeedNoFrames(t *testing.T) {
	_, keys := bakeValue(t, Timeline{End: 1e4, FPS: 24, Keys: []float64{5}}, func(at float64) float64 { return min(at, 5) })
	if keys != 3 {
		t.Errorf("a ramp and a hold have %d keys, want 3", keys)
	}
}

func TestStepsStaySharp(t *testing.T) {
	const frame = 11.0 / 24
	stairs := func(at float64) float64 {
		switch {
		case at < frame:
			return 0
		case at == frame:
			return 1
		}
		return 2
	}
	baked, _ := bakeValue(t, Timeline{End: 1, FPS: 24, Steps: []float64{frame}}, stairs)
	for at, want := range map[float64]float64{0.458: 0, 0.458333: 1, 0.458334: 1, 0.4585: 2} {
		if got := baked(at); got != want {
			t.Errorf("at %g the value is %g, want %g", at, got, want)
		}
	}
	unannounced, _ := bakeValue(t, Timeline{End: 1, FPS: 10}, stairs)
	if before, after := unannounced(0.458), unannounced(0.459); before != 0 || after != 2 {
		t.Errorf("a step that was not listed goes from %g to %g, want 0 to 2", before, after)
	}
}

func TestShearTakesTwoNodes(t *testing.T) {
	src := source.New("test", gltf.Options{})
	src.Doc = fixture.Quad(fixture.Matte(1, 1, 1))
	corners := scenetest.SurfacesAt(fixture.Instance(t, src.Doc), 0)[0].Positions
	at := func(seconds float64) affine.Matrix {
		return affine.Scaling(affine.Vec{3, 1, 1}).Mul(affine.Turn(affine.Vec{0, 0, 1}, 6*seconds).Matrix())
	}
	var clip gltf.Animation
	expect.NoError(t, NewBaker(t.Context(), src, 1).Matrices(0, affine.Identity, []Motion{{&clip, Timeline{End: 1, FPS: 24, Keys: []float64{0.5}}, at}}))
	src.Doc.Animations = append(src.Doc.Animations, clip)
	playing := scenetest.Playing(t, src.Doc)
	for i := range 50 {
		seconds := float64(i) / 50
		for v, got := range scenetest.SurfacesAt(playing, float32(seconds))[0].Positions {
			from := corners[v]
			fixture.Near(t, "a corner", got, at(seconds).Point(affine.Vec{float64(from[0]), float64(from[1]), float64(from[2])}).Float32(), 5e-3)
		}
	}
}

func TestBakedKeysAreLimited(t *testing.T) {
	src := source.New("test", gltf.Options{Limits: gltf.Limits{Scale: 1e-4}})
	err := NewBaker(t.Context(), src, 1).Values(&gltf.Animation{}, Weights(0), 1, Timeline{End: 1e9, FPS: 24}, func(at float64, out []float64) { out[0] = math.Sin(at) })
	expect.Error(t, err, "the number of baked keys")
}
