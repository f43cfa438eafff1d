package importer_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// sliding returns a GLB of one point, whose translation has keys at 0.5, 1 and 2 seconds.
func sliding(t *testing.T, interpolation string, values ...mgl.Vec3) string {
	t.Helper()
	doc := gltfedit.New()
	point := gltf.Primitive{Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(doc, []mgl.Vec3{{}})}, Mode: new(gltf.Points)}
	doc.Meshes, doc.Animations = []gltf.Mesh{{Primitives: []gltf.Primitive{point}}}, make([]gltf.Animation, 1)
	node := gltfedit.Root(doc, gltf.Node{Mesh: new(0)})
	gltfedit.Channel(&doc.Animations[0], node, "translation", gltfedit.Accessor(doc, []float32{0.5, 1, 2}), gltfedit.Accessor(doc, values))
	doc.Animations[0].Samplers[0].Interpolation = interpolation
	var out bytes.Buffer
	if err := doc.WriteGLB(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFormatComesFromTheContent(t *testing.T) {
	folder{
		"obj.glb": "# comment\n\no thing\n" + triangle, "ms3d.obj": limb().String(),
		"glb.ms3d": sliding(t, "", mgl.Vec3{}, mgl.Vec3{}, mgl.Vec3{}), "late.obj": strings.Repeat("# licence\n", 10000) + triangle,
	}.enter(t)
	for name, corners := range map[string]int{"obj.glb": 3, "ms3d.obj": 3, "glb.ms3d": 1, "late.obj": 3} {
		near(t, name, len(posed(t, open(t, name, importer.Options{}), 0).Positions), corners)
	}
}

func TestWhatIsNoModel(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"a.fbx", "", "empty"},
		{"a.obj", "version https://git-lfs.github.com/spec/v1\n", "LFS"},
		{"a.dae", "<!DOCTYPE html>\n<html></html>", "web page"},
		{"a.png", red, "image"},
		{"a.xml", bakeOf("absolute", 0, 1), "--bake"},
		{"a.mtl", "# mine\nnewmtl a\n", "material library"},
		{"a.obj", "\x64\x86\x00\x00\x01\x02\x03\x04\x05\x06", "binary"},
		{"a.ms3d", "MS3D", "truncated"},
	} {
		folder{c.name: c.content}.enter(t)
		refused(t, c.name, importer.Options{}, c.name, c.want)
	}
	refused(t, "gone.obj", importer.Options{}, "gone.obj", "no such file")
	refused(t, ".", importer.Options{}, ".", "directory")
	if _, err := importer.Open(t.Context(), "gone.obj", importer.Options{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%v does not wrap ErrNotExist", err)
	}
}

func TestBadOptions(t *testing.T) {
	folder{"a.obj": triangle, "a.ms3d": limb().String()}.enter(t)
	refused(t, "a.obj", importer.Options{FPS: math.NaN()}, "a.obj", "frame rate")
	refused(t, "a.obj", importer.Options{FPS: -1}, "a.obj", "frame rate")
	refused(t, "a.obj", importer.Options{Range: &[2]float64{1, 2}}, "a.obj", "no animation")
	refused(t, "a.obj", importer.Options{Bake: "gone.xml"}, "gone.xml", "no such file")
	refused(t, "a.ms3d", importer.Options{Range: &[2]float64{2, 1}}, "a.ms3d", "the earlier first")
	refused(t, "a.ms3d", importer.Options{Range: &[2]float64{50, 60}}, "a.ms3d", "frames 0 to 10")
	refused(t, "a.ms3d", importer.Options{Morphs: []string{"a.obj"}}, "a.ms3d", "need an OBJ")
}

func TestRangeKeepsTheCurve(t *testing.T) {
	plain := []mgl.Vec3{{1}, {4, 2}, {-3}}
	for interpolation, values := range map[string][]mgl.Vec3{
		"LINEAR": plain, "STEP": plain, "CUBICSPLINE": {{9}, {1}, {2}, {-5}, {4, 2}, {7}, {1, 1}, {-3}, {8}},
	} {
		folder{"a.glb": sliding(t, interpolation, values...)}.enter(t)
		whole := open(t, "a.glb", importer.Options{})
		for _, frames := range [][2]float64{{2, 17}, {7, 9}, {10, 20}, {13, 13}} {
			part := open(t, "a.glb", importer.Options{FPS: 10, Range: &frames})
			start, length := float32(frames[0]/10), float32(frames[1]-frames[0])/10
			near(t, "duration", flatten(t, part).Clips[0].Duration(), length)
			for _, time := range []float32{0, 0.1 * length, 0.45 * length, 0.9 * length, length} {
				near(t, interpolation, posed(t, part, time), posed(t, whole, start+time))
			}
		}
	}
}

func TestLimits(t *testing.T) {
	frames := make([]string, 100)
	for i := range frames {
		frames[i] = "0 0 0"
	}
	folder{
		"many.obj": strings.Repeat(triangle, 1000), "long.obj": "v 0 0 0" + strings.Repeat(" ", 5000), "a.obj": triangle,
		"a.xml": bakeOf("absolute", 0, 100, frames...), "a.ms3d": limb().String() + strings.Repeat("\x00", 20000),
	}.enter(t)
	small := gltf.Options{Limits: gltf.Limits{Scale: 6e-6}}
	open(t, "a.obj", importer.Options{Options: small})
	for path, bake := range map[string]string{"many.obj": "", "long.obj": "", "a.ms3d": "", "a.obj": "a.xml"} {
		_, err := importer.Open(t.Context(), path, importer.Options{Options: small, Bake: bake})
		if _, ok := errors.AsType[*gltf.LimitError](err); !ok {
			t.Errorf("%s: got %v, want a limit", path, err)
		}
	}
}

func TestProgressAndCancelling(t *testing.T) {
	content := strings.Repeat(triangle, 20000)
	folder{"a.obj": content, "b.obj": content}.enter(t)
	var last [2]int64
	open(t, "a.obj", importer.Options{Morphs: []string{"b.obj"}, Progress: func(done, total int64) { last = [2]int64{done, total} }})
	near(t, "the last progress", last, [2]int64{2 * int64(len(content)), 2 * int64(len(content))})

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := importer.Open(ctx, "a.obj", importer.Options{Progress: func(_, _ int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
