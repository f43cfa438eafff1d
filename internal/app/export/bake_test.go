package export_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/importer"
	"vkview/internal/app/export"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/scenetest"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

func roundTrip(t *testing.T, inst *scene.Instance, name string, fps float64) *scene.Instance {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(export.Bake(t.Context(), path, inst, export.BakeOptions{FPS: 0.5})) // a bake can replace another
	paths := must(export.Bake(t.Context(), path, inst, export.BakeOptions{FPS: fps}))
	doc := must(importer.Open(t.Context(), paths[1], importer.Options{Bake: paths[0]}))
	if len(doc.Warnings) > 0 || len(doc.Files) != len(paths) {
		t.Errorf("read %q of %q, with the warnings %q", doc.Files, paths, doc.Warnings)
	}
	return scenetest.Playing(t, doc)
}

func TestBakePlaysBackTheSame(t *testing.T) {
	inst := scenetest.Playing(t, fixture.Arm())
	baked := roundTrip(t, inst, "a <b> & #c.xml", 10)
	if baked.Duration() != 1 {
		t.Errorf("the bake lasts %g s, want 1", baked.Duration())
	}
	scenetest.CheckSamePose(t, "arm", baked, inst, 0, 0.3, 0.9, 1)
}

func TestBakeKeepsMapCoordinatesAndColours(t *testing.T) {
	doc := fixture.Arm()
	for _, p := range doc.Meshes[0].Primitives {
		p.Attributes["COLOR_0"] = gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec3{{0.2, 0.2, 0.2}}, doc.Accessors[p.Attributes["POSITION"]].Count))
	}
	inst, origin := scenetest.Playing(t, doc), mgl.Vec3{512341, 5401230, 0}
	paths := must(export.Bake(t.Context(), filepath.Join(t.TempDir(), "a.xml"), inst, export.BakeOptions{FPS: 2, Origin: origin}))
	baked := scenetest.Playing(t, must(importer.Open(t.Context(), paths[1], importer.Options{Bake: paths[0]})))
	for axis, x := range origin {
		baked.Transform[axis][3] = -x
	}
	scenetest.CheckSamePose(t, "arm", baked, inst, 0, 0.5, 1)
	if grey := baked.Model().Primitives[0].Colors[0][0]; grey < 0.195 || grey > 0.205 {
		t.Errorf("the colour is %g, want 0.2", grey)
	}
}

func TestBakeOfTheCorpus(t *testing.T) {
	for _, name := range []string{"CesiumMilkTruck.glb", "Fox.glb", "AnimatedMorphCube.glb"} {
		inst := scenetest.Playing(t, must(importer.Open(t.Context(), testenv.Corpus(t, "models/"+name), importer.Options{})))
		scenetest.CheckSamePose(t, name, roundTrip(t, inst, "out.xml", 4), inst, 0, 0.25, 1, 100)
	}
}

func TestBakeKeepsUVsAndShading(t *testing.T) {
	inst := scenetest.Playing(t, must(importer.Open(t.Context(), testenv.Corpus(t, "models/CesiumMan.glb"), importer.Options{})))
	baked := roundTrip(t, inst, "man.xml", 2)
	got, want := scenetest.SurfacesAt(baked, 1)[0], scenetest.SurfacesAt(inst, 1)[0]
	var agreement float32
	for i, a := range got.Indices {
		b := want.Indices[i]
		uv, wantUV := got.Primitive.UVs[0][a], want.Primitive.UVs[0][b]
		if got.Positions[a].Sub(want.Positions[b]).Len() > 1e-5 || uv[0] != wantUV[0] || max(uv[1]-wantUV[1], wantUV[1]-uv[1]) > 1e-6 {
			t.Fatalf("corner %d is at %v with UV %v, want %v and %v", i, got.Positions[a], uv, want.Positions[b], wantUV)
		}
		agreement += got.Normals[a].Dot(want.Normals[b]) / float32(len(got.Indices))
	}
	if agreement < 0.97 {
		t.Errorf("the mean cosine between normals is %g", agreement)
	}
	if textures := baked.Model().Materials[got.Primitive.Material].Textures; len(textures) != 1 {
		t.Errorf("the material has %d textures, want 1", len(textures))
	}
}

func TestBakeFailsWithoutATrace(t *testing.T) {
	dir := t.TempDir()
	input, path := filepath.Join(dir, "arm.obj"), filepath.Join(dir, "arm.xml")
	if err := os.WriteFile(input, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := export.Bake(t.Context(), path, scenetest.Playing(t, fixture.Arm()), export.BakeOptions{Inputs: []string{input}})
	if err == nil || !strings.Contains(err.Error(), "own files") {
		t.Errorf("over its own input: got %v", err)
	}
	if _, err = export.Bake(t.Context(), path, scenetest.Playing(t, fixture.Arm()), export.BakeOptions{}); err == nil || !strings.Contains(err.Error(), "did not write") {
		t.Errorf("over another OBJ: got %v", err)
	}
	path = filepath.Join(dir, "other.xml")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = export.Bake(ctx, path, scenetest.Playing(t, fixture.Arm()), export.BakeOptions{Progress: func(done, total int64) {
		if done > total*3/4 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("when interrupted: got %v", err)
	}
	still := fixture.Arm()
	still.Animations = nil
	if _, err = export.Bake(t.Context(), path, scenetest.Playing(t, still), export.BakeOptions{}); err == nil {
		t.Error("a model with no clip was baked")
	}
	if left := must(os.ReadDir(dir)); len(left) != 1 || string(must(os.ReadFile(input))) != "mine" {
		t.Errorf("the folder holds %v", left)
	}
}
