package importer_test

import (
	"image/color"
	"math"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
)

const painted = "mtllib my library.mtl\nusemtl crème brûlée\n" + corners + "vt 0 0\nf 1/1 2/1 3/1\n"

func openMaterial(t *testing.T, statements string) *gltf.Document {
	t.Helper()
	folder{
		"a.obj": painted, "my library.mtl": "newmtl crème brûlée\n" + statements, "textures/Red Paint.png": red,
		"grey.png":   pngOf(color.NRGBA{50, 50, 50, 255}, color.NRGBA{200, 200, 200, 255}),
		"normal.png": pngOf(color.NRGBA{100, 140, 250, 255}),
		"ramp.png":   pngOf(color.NRGBA{0, 0, 0, 255}, color.NRGBA{128, 128, 128, 255}, color.NRGBA{255, 255, 255, 255}),
	}.enter(t)
	return open(t, "a.obj", importer.Options{})
}

func TestMTLFactors(t *testing.T) {
	doc := openMaterial(t, "Kd 0.1 0.2 0.3\nKs 0.5 0.25 0\nKe 4 2 0\nNs 30\nd 0.5\nTr 0.9\nKa spectral a.rfl")
	m := flatten(t, doc).Materials[0]
	warned(t, doc)
	near(t, "base colour", m.BaseColor, mgl.Vec4{0.1, 0.2, 0.3, 0.5})
	near(t, "specular", m.SpecularColor.Mul(m.Specular), mgl.Vec3{0.5, 0.25, 0})
	near(t, "emission", m.Emissive.Mul(m.EmissiveStrength), mgl.Vec3{4, 2, 0})
	near(t, "exponent", 2/math.Pow(float64(m.Roughness), 4)-2, 30)
	if m.Metallic != 0 || m.Alpha != scene.Blend || m.Name != "crème brûlée" {
		t.Errorf("got %+v", m)
	}
	for statements, want := range map[string]mgl.Vec4{
		"Kd 0.5\nTr 0.25": {0.5, 0.5, 0.5, 0.75}, "Kd 2 -1 0\nTr 1": {1, 0, 0, 1}, "Kd nan 0 0": {0.8, 0.8, 0.8, 1},
		"map_Kd grey.png": {1, 1, 1, 1}, "Kd 0 0 0\nmap_Kd grey.png": {1, 1, 1, 1},
	} {
		near(t, statements, flatten(t, openMaterial(t, statements)).Materials[0].BaseColor, want)
	}
	m = flatten(t, openMaterial(t, "Ns 900\nPr 0.3\nPm 0.6\nPc 0.7\nPcr 0.1\nNi 1.3")).Materials[0]
	near(t, "PBR", []float32{m.Roughness, m.Metallic, m.Clearcoat, m.ClearcoatRoughness, m.IOR}, []float32{0.3, 0.6, 0.7, 0.1, 1.3})
}

func TestMTLTextures(t *testing.T) {
	for _, c := range []struct {
		statements string
		slot       scene.Slot
		want       []byte
	}{
		{`map_Kd -blendu on -mm 0 1 C:\work\red paint.dds`, scene.BaseColorSlot, []byte{255, 0, 0, 255}},
		{"map_Kd \"textures/Red Paint.png\"\nmap_d grey.png", scene.BaseColorSlot, []byte{255, 0, 0, 50, 255, 0, 0, 200}},
		{"map_Kd normal.png\nmap_d normal.png", scene.BaseColorSlot, []byte{100, 140, 250, 255}},
		{"map_Kd normal.png\nmap_d gone.png", scene.BaseColorSlot, []byte{100, 140, 250, 255}},
		{"map_Pr grey.png", scene.MetallicRoughnessSlot, []byte{255, 50, 255, 255, 255, 200, 255, 255}},
		{"map_Bump normal.png -bm 2", scene.NormalSlot, []byte{100, 140, 250, 255}},
		{"bump ramp.png", scene.NormalSlot, []byte{128, 128, 255, 255, 126, 128, 255, 255, 128, 128, 255, 255}},
	} {
		near(t, c.statements, pixelsOf(t, openMaterial(t, c.statements), c.slot), c.want)
	}
	doc := openMaterial(t, "map_Kd -s 2 4 1 -o 0.5 0.25 -clamp on grey.png\nmap_Ke gone.png")
	texture := flatten(t, doc).Materials[0].Textures[0]
	near(t, "placement", []mgl.Vec2{texture.Scale, texture.Offset}, []mgl.Vec2{{2, 4}, {0.5, -3.25}})
	near(t, "wrap", texture.Sampler.WrapS, 33071)
	near(t, "files", doc.Files, []string{"a.obj", "my library.mtl", "grey.png"})
	warned(t, doc, "gone.png")
}

func TestMTLLibraries(t *testing.T) {
	const library = "newmtl m\nKd 1 0 0"
	folder{
		"two.obj": "mtllib x.mtl y.mtl\nusemtl m\n" + triangle, "x.mtl": "", "y.mtl": library,
		"renamed.obj": "mtllib old.mtl\nusemtl m\n" + triangle, "renamed.mtl": library,
		"inner/a.obj": "mtllib ../y.mtl\nusemtl m\n" + triangle, "lost.obj": "mtllib gone.mtl\nusemtl m\n" + triangle,
	}.enter(t)
	for _, path := range []string{"two.obj", "renamed.obj", "inner/a.obj"} {
		near(t, path, flatten(t, open(t, path, importer.Options{})).Materials[0].BaseColor, mgl.Vec4{1, 0, 0, 1})
	}
	folder{"deep.obj": "mtllib looks\\a.mtl\nusemtl m\n" + triangle, "looks/a.mtl": library + "\nmap_Kd red.png", "looks/red.png": red, "renamed.mtl": "", "old.mtl": ""}.write(t)
	near(t, "beside its library", pixelsOf(t, open(t, "deep.obj", importer.Options{}), scene.BaseColorSlot), []byte{255, 0, 0, 255})
	warned(t, open(t, "renamed.obj", importer.Options{}), `"m" is not in the material library`)
	warned(t, open(t, "lost.obj", importer.Options{}), "gone.mtl")
	confined := open(t, "inner/a.obj", importer.Options{Options: gltf.Options{Confine: true}})
	warned(t, confined, "confined")
	near(t, "files", confined.Files, []string{"inner/a.obj"})
}

func TestTextHoweverSaved(t *testing.T) {
	files := folder{
		"a.obj": "mtllib a.mtl\nusemtl crème brûlée\n" + triangle, "a.mtl": "newmtl crème brûlée\nKd 1 0 0\n",
		"b.obj": triangle, "a.xml": bakeOf("offset", 0, 2, "1 2 3", "4 5 6"),
	}
	sameHoweverSaved(t, files, "a.obj", importer.Options{Morphs: []string{"b.obj"}, Bake: "a.xml"})
}
