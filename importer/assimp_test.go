package importer_test

import (
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
)

const (
	md5Mesh = `MD5Version 10
commandline ""
numJoints 1
numMeshes 1
joints {
 "root" -1 ( 0 0 0 ) ( 0 0 0 )
}
mesh {
 shader "models/paint"
 numverts 3
 vert 0 ( 0 0 ) 0 1
 vert 1 ( 1 0 ) 1 1
 vert 2 ( 0 1 ) 2 1
 numtris 1
 tri 0 0 1 2
 numweights 3
 weight 0 0 1 ( 0 0 0 )
 weight 1 0 1 ( 1 0 0 )
 weight 2 0 1 ( 0 0 3 )
}
`
	md5Anim = `MD5Version 10
commandline ""
numFrames 2
numJoints 1
frameRate 1
numAnimatedComponents 6
hierarchy {
 "root" -1 63 0
}
baseframe {
 ( 0 0 0 ) ( 0 0 0 )
}
frame 0 {
 0 0 0 0 0 0
}
frame 1 {
 0 0 10 0 0 0
}
`
	ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"
)

func bounds(p pose) mgl.Box {
	box := mgl.EmptyBox()
	for _, position := range p.Positions {
		box = box.Extend(position)
	}
	return box
}

func clipNames(doc *gltf.Document) (names []string) {
	for _, clip := range doc.Animations {
		names = append(names, clip.Name)
	}
	return names
}

func TestMD5FindsItsOtherHalf(t *testing.T) {
	testenv.Tool(t, "assimp")
	folder{
		"-a.md5mesh": md5Mesh, "-A.MD5ANIM": md5Anim, "paint.png": red, "b.txt": md5Mesh,
		"jump.md5anim": strings.Replace(md5Anim, " 10 0", " 20 0", 1), "other.md5anim": strings.Replace(md5Anim, "root", "tail", 1),
	}.enter(t)
	for _, path := range []string{"-a.md5mesh", "-A.MD5ANIM"} {
		doc := open(t, path, importer.Options{})
		warned(t, doc)
		p := posed(t, doc, 0.5)
		near(t, "upright and risen", bounds(p), mgl.Box{Min: mgl.Vec3{0, 5}, Max: mgl.Vec3{1, 8}})
		near(t, "normals", len(p.Normals), 3)
		near(t, "texture", pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 255})
		near(t, "files", slices.Sorted(slices.Values(doc.Files)), []string{"-A.MD5ANIM", "-a.md5mesh", "paint.png"})
	}
	doc := open(t, "b.txt", importer.Options{})
	near(t, "clips with the same joints", clipNames(doc), []string{"-A", "jump"})
	doc.Animations = doc.Animations[1:]
	near(t, "the second clip", bounds(posed(t, doc, 1)).Min, mgl.Vec3{0, 20})
}

func TestAssimpTextureAlpha(t *testing.T) {
	testenv.Tool(t, "assimp")
	for alphas, want := range map[[3]uint8]scene.AlphaMode{{0, 255, 255}: scene.Mask, {0, 120, 255}: scene.Opaque, {0, 0, 0}: scene.Opaque} {
		image := pngOf(color.NRGBA{A: alphas[0]}, color.NRGBA{A: alphas[1]}, color.NRGBA{A: alphas[2]})
		folder{"a.md5mesh": md5Mesh, "paint.png": image}.enter(t)
		near(t, fmt.Sprint(alphas), flatten(t, open(t, "a.md5mesh", importer.Options{})).Materials[0].Alpha, want)
	}
}

func TestAssimpTextHoweverSaved(t *testing.T) {
	testenv.Tool(t, "assimp")
	sameHoweverSaved(t, folder{"a.ply": ply}, "a.ply", importer.Options{})
	sameHoweverSaved(t, folder{"a.md5mesh": strings.Replace(md5Mesh, "models/paint", "", 1), "a.md5anim": md5Anim}, "a.md5mesh", importer.Options{})
}

func TestAssimpsOwnModels(t *testing.T) {
	testenv.Tool(t, "assimp")
	dir := testenv.Path(t, "/usr/share/assimp/models") + "/"
	for _, name := range []string{
		"Collada/cube_UTF16LE.dae", "ASE/ThreeCubesGreen_UTF16BE.ASE", "AC/SphereWithLight_UTF16LE.ac", "Q3D/earth.q3o",
		"LWS/move_y_pre_ofrep_post_osc.lws", "Ogre/TheThing/Mesh.mesh.xml", "3D/box.uc", "3DS/testFormatDetection",
	} {
		if len(posed(t, open(t, dir+name, importer.Options{}), 0).Positions) == 0 {
			t.Errorf("%s shows nothing", name)
		}
	}
	cube := open(t, dir+"3DS/RotatingCube.3DS", importer.Options{})
	near(t, "a clip with no frame rate", flatten(t, cube).Clips[0].Duration(), 181.0/30)
	if pixelsOf(t, open(t, dir+"Collada/duck.dae", importer.Options{}), scene.BaseColorSlot) == nil {
		t.Error("the duck has lost its TGA texture")
	}
}

func TestAssimpReadsNothingOutsideTheFolder(t *testing.T) {
	testenv.Tool(t, "assimp")
	folder{"elsewhere/part.ply": ply, "scene/beside.ply": ply}.enter(t)
	outside, _ := filepath.Abs("elsewhere/part.ply")
	for part, want := range map[string]bool{"beside.ply": true, outside: false, "../elsewhere/part.ply": false} {
		folder{"scene/a.lws": "LWSC\n3\n\nLoadObjectLayer 1 " + part + "\n"}.write(t)
		doc, err := importer.Open(t.Context(), "scene/a.lws", importer.Options{Options: gltf.Options{Confine: true}})
		if err != nil && strings.Contains(err.Error(), "cannot confine") {
			continue // the promise is kept by refusing
		}
		if got := err == nil && len(posed(t, doc, 0).Positions) == 3; got != want {
			t.Errorf("%s was read: %v, want %v (%v)", part, got, want, err)
		}
	}
}

func TestAssimpFailures(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for assimp is a shell script")
	}
	folder{"a.ply": ply}.enter(t)
	bin, scratch := t.TempDir(), t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("TMPDIR", scratch)
	refused(t, "a.ply", importer.Options{}, "a.ply", "apt install assimp-utils")
	for script, want := range map[string]string{
		"kill -SEGV $$":        "crashed",
		"exec /bin/sleep 1000": "timed out",
		`printf 'ERROR: Failed to load file: %s is \033bad\n' "$2"; exit 10`: `cannot read this file: a.ply is \x1bbad`,
		`echo rubbish > "$3"`: "unusable",
		"exit 0":              "assimp's result",
	} {
		if err := os.WriteFile(filepath.Join(bin, "assimp"), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
		var o importer.Options
		if want == "timed out" {
			o.Timeout = 50 * time.Millisecond
		}
		refused(t, "a.ply", o, "a.ply", want)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

// directX returns a triangle with more lines in its mesh, and after it.
func directX(within, after string) string {
	return "xof 0303txt 0032\nFrame root {\nMesh { 3; 0;0;0;, 1;0;0;, 0;1;0;; 1; 3;0,1,2;;\n" + within + "}\n" + after + "}\n"
}

const glassAC = "AC3Db\nMATERIAL \"m\" rgb 1 0 0  amb 0 0 0  emis 0 0 0  spec 0.5 0.5 0.5  shi 10  trans 0.6\nOBJECT world\nkids 1\n" +
	"OBJECT poly\nnumvert 3\n0 0 0\n1 0 0\n0 1 0\nnumsurf 1\nSURF 0x20\nmat 0\nrefs 3\n0 0 0\n1 0 0\n2 0 0\nkids 0\n"

func TestAssimpOpacity(t *testing.T) {
	testenv.Tool(t, "assimp")
	for name, content := range map[string]string{
		"a.ac": glassAC, "a.x": directX("MeshMaterialList { 1; 1; 0;; Material m { 1.0;0.0;0.0;0.4;; 10.0; 0.5;0.5;0.5;; 0;0;0;; } }", ""),
	} {
		m := flatten(t, openText(t, name, content)).Materials[0]
		near(t, name, []float32{m.BaseColor[3], m.Specular}, []float32{0.4, 0.5})
		near(t, name, m.Alpha, scene.Blend)
	}
}

// The stand-in exports as assimp 5.4 and 6.0 do, and leaves the rest to the real one.
func TestNewerAssimpsMaterials(t *testing.T) {
	installed := testenv.Tool(t, "assimp")
	testenv.Path(t, "/bin/sh")
	doc := openText(t, "a.obj", triangle)
	doc.Materials[0] = gltf.Material{AlphaMode: "BLEND", Extensions: gltf.MaterialExtensions{IOR: &gltf.IOR{IOR: new(float32(0))}}}
	var glb strings.Builder
	if err := doc.WriteGLB(&glb); err != nil {
		t.Fatal(err)
	}
	here, _ := os.Getwd()
	folder{"a.ac": glassAC, "newer.glb": glb.String()}.write(t)
	script := fmt.Sprintf("#!/bin/sh\n[ $1 = export ] && exec /bin/cp '%s/newer.glb' \"$3\"\nexec '%s' \"$@\"", here, installed)
	if err := os.WriteFile("assimp", []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", here)
	m := flatten(t, open(t, "a.ac", importer.Options{})).Materials[0]
	near(t, "opacity and index of refraction", []float32{m.BaseColor[3], m.IOR}, []float32{0.4, 1.5})
}

func TestAssimpsLossesAreWarnings(t *testing.T) {
	testenv.Tool(t, "assimp")
	for joints, want := range map[int][]string{4: nil, 5: {"up to 5 weights"}} {
		var weights, frames string
		for joint := range joints {
			weights += fmt.Sprintf("SkinWeights { \"j%d\"; 3; 0,1,2; %[2]g, %[2]g, %[2]g; 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1;; }\n", joint, 1/float32(joints))
			frames += fmt.Sprintf("Frame j%d { }\n", joint)
		}
		warned(t, openText(t, "a.x", directX(weights, frames)), want...)
	}
	dir := testenv.Path(t, "/usr/share/assimp/models") + "/"
	for name, want := range map[string]string{
		"MD2/sydney.md2": "198 frames", "3DS/CameraRollAnim.3ds": "cameras are left out", "AC/SphereWithLight.ac": "lights are left out",
	} {
		warned(t, open(t, dir+name, importer.Options{}), want)
	}
}

func TestPLYColoursAreSRGB(t *testing.T) {
	testenv.Tool(t, "assimp")
	colored := strings.NewReplacer(
		"float z\n", "float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n", " 0\n", " 0 255 51 0\n").Replace(ply)
	near(t, "colour", flatten(t, openText(t, "a.ply", colored)).Primitives[0].Colors[0], mgl.Vec4{1, 0.033105, 0, 1})
}
