package importer_test

import (
	"path/filepath"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/scenetest"
)

// fuzz saves each input as name, beside some fixed files, and takes whatever try opens through to a pose.
func fuzz(f *testing.F, name string, seeds []string, try func(load func(path, morph, bake string))) {
	dir := f.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	folder{in("a.obj"): painted, in("red.png"): red}.write(f)
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		t.Setenv("PATH", dir) // an input that looks like another format must not start assimp
		folder{in(name): string(data)}.write(t)
		try(func(path, morph, bake string) {
			o := importer.Options{Options: gltf.Options{Confine: true, Limits: gltf.Limits{Scale: 1.0 / 1024}}}
			if morph != "" {
				o.Morphs = []string{in(morph)}
			}
			if bake != "" {
				o.Bake = in(bake)
			}
			for _, o.Range = range []*[2]float64{nil, {1, 7.5}} {
				doc, err := importer.Open(t.Context(), in(path), o)
				if err != nil {
					return
				}
				scenetest.Exercise(t, doc)
				if len(doc.Animations) == 0 {
					return
				}
			}
		})
	})
}

// fuzzAlone is fuzz for a format that needs no other file.
func fuzzAlone(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		t.Setenv("PATH", "") // an input that looks like another format must not start assimp
		o := importer.Options{Options: gltf.Options{Limits: gltf.Limits{Scale: 1.0 / 1024}}}
		if doc, err := openBytes(t, name, string(data), o); err == nil {
			scenetest.Exercise(t, doc)
		}
	})
}

func FuzzMS3D(f *testing.F) {
	weighted, static := limb(), limb()
	weighted.texture, weighted.alphaMap = "red.png", "red.bmp"
	weighted.trailer = weightBlocks(2, littleEndian(int32(1), int32(2), []byte("hi")), [3]int8{0, 1, -1}, [3]uint8{20, 30, 50})
	weighted.vertexJoints[0], static.joints = 0, nil
	fuzz(f, "a.ms3d", []string{limb().String(), weighted.String(), static.String()}, func(load func(_, _, _ string)) { load("a.ms3d", "", "") })
}

func FuzzOBJ(f *testing.F) {
	seeds := []string{
		painted, corners,
		roof + "vn 0 1 0\ns 1\nf 1/1/1 2/2 -2//1\no b\ns off\nusemtl m\nf 2 1 \\\n4\nl 1 2 3\np 4",
		"v 0 0 0 1 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nv 1 2e0 0\nf 1 2 3 4 5 5 # concave",
	}
	fuzz(f, "b.obj", seeds, func(load func(_, _, _ string)) {
		load("b.obj", "", "")
		load("b.obj", "b.obj", "")
		load("a.obj", "b.obj", "")
	})
}

func FuzzMTL(f *testing.F) {
	const start = "newmtl crème brûlée\n"
	seeds := []string{
		start + "Kd 1 0 0\nKs 0.5\nKe 2 2 2\nNs 10\nd -halo 0.5\nTr 0.1\nillum 2",
		start + "Pr 0.5\nPm 1\nPs 1\nPc 1\nNi 1.4\nmap_Pr red.png\nmap_Pm red.tga\nnorm red.png",
		start + "map_Kd -s 2 2 -o 1 0 0 -clamp on red.png\nmap_d -imfchan m RED.PNG\nbump red.png -bm 2\nmap_Ks \"red.png\"",
	}
	fuzz(f, "my library.mtl", seeds, func(load func(_, _, _ string)) { load("a.obj", "", "") })
}

func FuzzPointBake(f *testing.F) {
	whole := bakeOf("absolute", 1, 4, "0 0 0;1 0 0;0 1 0", "1 2 3", "1e3 -2 .5")
	seeds := []string{whole, whole[:len(whole)-60], "<!-- a > b -->" + bakeOf("x</TranslateMode><FrameRate>30</FrameRate>", -1, 1, "0 0 1", "0 0 2")}
	fuzz(f, "a.xml", seeds, func(load func(_, _, _ string)) { load("a.obj", "", "a.xml") })
}
