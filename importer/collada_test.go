package importer_test

import (
	"archive/zip"
	"encoding/hex"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
)

func dae(body string) string {
	return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<COLLADA version=\"1.4.1\">\n" + body + "\n</COLLADA>"
}

func openDAE(t *testing.T, body string) *gltf.Document {
	t.Helper()
	doc, err := openBytes(t, "a.dae", dae(body), importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func floatSource(id string, stride int, values string) string {
	return fmt.Sprintf(`<source id="%s"><float_array id="%[1]s-array">%s</float_array><technique_common>`+
		`<accessor source="#%[1]s-array" stride="%[3]d"/></technique_common></source>`, id, values, stride)
}

func nameSource(id, names string) string {
	return fmt.Sprintf(`<source id="%s"><Name_array>%s</Name_array></source>`, id, names)
}

// geometry gives every mesh's source one id, as some exporters do.
func geometry(id, positions, primitives string) string {
	return fmt.Sprintf("<library_geometries><geometry id=%q><mesh>%s\n"+`<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>`+
		"%s</mesh></geometry></library_geometries>\n", id, floatSource("p", 3, positions), primitives)
}

func visualScene(nodes string) string {
	return `<library_visual_scenes><visual_scene id="s">` + nodes + "</visual_scene></library_visual_scenes>\n" +
		`<scene><instance_visual_scene url="#s"/></scene>`
}

func madeBy(tool string) string {
	return "<asset><contributor><authoring_tool>" + tool + "</authoring_tool></contributor></asset>"
}

const (
	vertexInput = `<input semantic="VERTEX" source="#v" offset="0"/>`
	oneTriangle = `<triangles material="m">` + vertexInput + `<p>0 1 2</p></triangles>`
	showG       = `<instance_geometry url="#g"/>`
)

var (
	unitTriangle = geometry("g", "1 0 0 0 1 0 0 0 1", oneTriangle)
	plainScene   = visualScene(`<node id="n">` + showG + `</node>`)
)

func TestColladaUnitsAndAxes(t *testing.T) {
	for axis, want := range map[string][]mgl.Vec3{
		"Y_UP": {{1.5, 0, 0}, {1, 0.5, 0}, {1, 0, 0.5}},
		"Z_UP": {{1.5, 0, 0}, {1, 0, -0.5}, {1, 0.5, 0}},
		"X_UP": {{0, 1.5, 0}, {-0.5, 1, 0}, {0, 1, 0.5}},
	} {
		doc := openDAE(t, `<asset><unit meter="0,5"/><up_axis>`+axis+`</up_axis></asset>`+unitTriangle+
			visualScene(`<node><translate>2,0 0,0 0,0</translate>`+showG+`</node>`))
		near(t, axis, posed(t, doc, 0).Positions, want)
		near(t, "nodes", len(doc.Nodes), 1)
	}
}

func TestColladaTransforms(t *testing.T) {
	for steps, want := range map[string]mgl.Vec3{
		"<translate>1 2 3</translate><rotate>0 0 2 90</rotate><scale>1 3 1</scale>": {-2, 2, 3},
		"<scale>2 1 1</scale><rotate>0 0 1 45</rotate>":                             {-2 * half, half, 0},
		"<matrix>1 4 0 1 0 1 0 2 0 0 1 3 0 0 0 1</matrix>":                          {5, 3, 3},
		"<lookat>5 0 0 0 0 0 0 0 1</lookat>":                                        {5, 0, 1},
		"<skew>45 0 1 0 1 0 0</skew><rotate>0 0 0 0</rotate>":                       {1, 1, 0},
	} {
		near(t, steps, posed(t, openDAE(t, unitTriangle+visualScene("<node>"+steps+showG+"</node>")), 0).Positions[1], want)
	}
}

// facing returns the area of some triangles seen from +Z, and that of those that face away.
func facing(corners []mgl.Vec3) (areas [2]float32) {
	for p := range slices.Chunk(corners, 3) {
		area := p[1].Sub(p[0]).Cross(p[2].Sub(p[0]))[2] / 2
		areas[0], areas[1] = areas[0]+max(area, 0), areas[1]+max(-area, 0)
	}
	return areas
}

func TestColladaPrimitives(t *testing.T) {
	const points = "0 0 0 9 0 0 9 4 0 0 4 0  1 1 0 2 1 0 2 3 0 1 3 0  5 1 0 7 1 0 7 2 0 5 2 0"
	for _, c := range []struct {
		tag, content string
		area         float32
	}{
		{"triangles", "<p>0 1 2</p><p>0 2 3</p>", 36},
		{"polylist", "<vcount>5 3</vcount><p>0 1 2 10 3 4 5 6</p>", 28},
		{"polygons", "<p>4 5 6 7</p><p>8 9 10 11</p>", 4},
		{"polygons", "<ph><p>0 1 2 3</p><h>4 5 6 7</h><h>11 10 9 8</h></ph>", 32},
		{"tristrips", "<p>0 1 3 2</p><p>4 5 7</p>", 37},
		{"trifans", "<p>0 1 2 3</p>", 36},
	} {
		doc := openDAE(t, geometry("g", points, fmt.Sprintf("<%s>%s%s</%[1]s>", c.tag, vertexInput, c.content))+plainScene)
		near(t, c.content, facing(posed(t, doc, 0).Positions), [2]float32{c.area, 0})
	}
	for primitives, corners := range map[string]int{
		"<lines>" + vertexInput + "<p>0 1 2 3</p></lines>": 4, "<linestrips>" + vertexInput + "<p>0 1 2 3</p></linestrips>": 6, "": 12,
	} {
		near(t, primitives, len(posed(t, openDAE(t, geometry("g", points, primitives)+plainScene), 0).Positions), corners)
	}
}

func TestColladaAttributes(t *testing.T) {
	const skipping = `<source id="n"><float_array>9 0 9 0 1</float_array><technique_common><accessor offset="1" stride="4">` +
		`<param name="X"/><param/><param name="Y"/><param name="Z"/></accessor></technique_common></source>`
	doc := openDAE(t, geometry("g", "0 0 0 1 0 0 0 1 0", skipping+floatSource("a", 3, "0.25 0 0")+floatSource("b", 2, "0 0 1 0.25")+floatSource("c", 3, "1 0.2 0")+
		`<triangles><input semantic="TEXCOORD" source="#b" offset="2" set="5"/><input semantic="TEXCOORD" source="#a" offset="1" set="2"/>`+vertexInput+
		`<input semantic="NORMAL" source="#n" offset="1"/><input semantic="COLOR" source="#c" offset="1"/><p>0 0 1 1 0 1 2 0 1</p></triangles>`)+plainScene)
	p := flatten(t, doc).Primitives[0]
	near(t, "normal", posed(t, doc, 0).Normals[0], mgl.Vec3{0, 0, 1})
	near(t, "colour", p.Colors[0], mgl.Vec4{1, 0.033105, 0, 1})
	for set, want := range [][]float32{{0.25, 1}, {1, 0.75}} {
		got, _ := doc.Floats(doc.Meshes[0].Primitives[0].Attributes[fmt.Sprint("TEXCOORD_", set)])
		near(t, "UVs", got[:2], want)
	}
}

func TestColladaInstances(t *testing.T) {
	doc := openDAE(t, unitTriangle+`<library_nodes><node id="part"><translate>0 0 5</translate>`+showG+showG+`</node></library_nodes>`+
		visualScene(`<node><instance_node url="#part"/></node><node><translate>7 0 0</translate><instance_node url="#part"/></node>`))
	p := posed(t, doc, 0)
	near(t, "corners and meshes", []int{len(p.Positions), len(doc.Meshes)}, []int{12, 1})
	near(t, "bounds", bounds(p), mgl.Box{Min: mgl.Vec3{0, 0, 5}, Max: mgl.Vec3{8, 1, 6}})
	near(t, "with no scene", len(posed(t, openDAE(t, unitTriangle), 0).Positions), 3)
}

func TestColladaDanglingReferences(t *testing.T) {
	doc := openDAE(t, unitTriangle+keyed("gone/t.X", "0 1", "0 1", "")+visualScene(`<node><instance_camera url="#c"/><instance_node url="other.dae#n"/>`+
		`<instance_geometry url="#h"/><instance_geometry url="#g"><bind_material><technique_common><instance_material symbol="m" target="#x"/>`+
		`</technique_common></bind_material></instance_geometry></node>`))
	warned(t, doc, `geometry "#h"`, "in another file", `material "#x"`, `camera "#c"`, `"gone/t.X" is left out`)
	near(t, "corners", len(posed(t, doc, 0).Positions), 3)
}

// painting returns a triangle whose effect has some parameters and a shader.
func painting(params, shader string) string {
	return unitTriangle + `<library_effects><effect id="m"><profile_COMMON>` + params + `<technique>` + shader + `</technique></profile_COMMON></effect></library_effects>` +
		`<library_materials><material id="m" name="crème & co"><instance_effect url="#m"/></material></library_materials>` + plainScene
}

func TestColladaTransparency(t *testing.T) {
	for _, c := range []struct {
		tool, mode, color string
		amount, opacity   float32
	}{
		{"", "", "0 0 0 0.5", 0.5, 0.25},
		{"", "A_ONE", "0 0 0 1", 1, 1},
		{"", "A_ZERO", "0 0 0 0.5", 0.5, 0.75},
		{"", "RGB_ZERO", "0 0 0 1", 1, 1},
		{"", "RGB_ZERO", "0.2 0.2 0.2 1", 1, 0.8},
		{"", "RGB_ONE", "0.2 0.2 0.2 1", 1, 0.2},
		{"", "", "1 1 1 1", 0, 1},
		{"FBX COLLADA exporter", "", "1 1 1 1", 0, 1},
		{"FBX COLLADA exporter", "", "1 1 1 1", 0.2, 0.8},
		{"FBX COLLADA exporter", "RGB_ZERO", "1 1 1 1", 1, 1},
		{"Google SketchUp 6.4", "", "1 1 1 1", 0.3, 0.7},
	} {
		doc := openDAE(t, madeBy(c.tool)+painting("", fmt.Sprintf(`<phong><transparent opaque=%q><color>%s</color></transparent>`+
			`<transparency><float>%g</float></transparency></phong>`, c.mode, c.color, c.amount)))
		warned(t, doc)
		m := flatten(t, doc).Materials[0]
		near(t, fmt.Sprint(c), m.BaseColor[3], c.opacity)
		near(t, fmt.Sprint(c), m.Alpha == scene.Blend, c.opacity < 1)
	}
}

func TestColladaShaders(t *testing.T) {
	m := flatten(t, openDAE(t, painting(`<newparam sid="tint"><float4>0 1 0 0</float4></newparam>`,
		`<blinn><diffuse><param ref="tint"/></diffuse><specular><color>0.5 0.5 0.5 1</color></specular><shininess><float>30</float></shininess></blinn>`))).Materials[0]
	near(t, "name", m.Name, "crème & co")
	near(t, "blinn", append(m.BaseColor[:], m.Specular, m.Roughness), []float32{0, 1, 0, 1, 0.5, 0.5})
	m = flatten(t, openDAE(t, painting("", `<constant><emission><color>0 0 1 1</color></emission></constant>`))).Materials[0]
	if !m.Unlit || m.BaseColor != (mgl.Vec4{0, 0, 1, 1}) {
		t.Errorf("a constant shader gave %+v", m)
	}
}

func imageLibrary(content string) string {
	return `<library_images><image id="i">` + content + `</image></library_images>`
}

const textured = `<lambert><diffuse><texture texture="i" texcoord="uv"/></diffuse></lambert>`

func TestColladaTextures(t *testing.T) {
	sampled := strings.Replace(textured, `"i"`, `"sampler"`, 1)
	for how, body := range map[string]string{
		"1.4": imageLibrary(`<init_from>maps/a%20b.png</init_from>`) + painting(`<newparam sid="surface"><surface><init_from>i</init_from></surface></newparam>`+
			`<newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>`, sampled),
		"1.5": imageLibrary(`<init_from><ref>maps/a b.png</ref></init_from>`) +
			painting(`<newparam sid="sampler"><sampler2D><instance_image url="#i"/></sampler2D></newparam>`, sampled),
		"FBX":      imageLibrary(`<init_from>file://maps\a b.png</init_from>`) + painting("", textured),
		"embedded": imageLibrary(`<init_from><hex format="PNG">`+hex.EncodeToString([]byte(red))+`</hex></init_from>`) + painting("", textured),
	} {
		folder{"a.dae": dae(body), "maps/a b.png": red}.enter(t)
		doc := open(t, "a.dae", importer.Options{})
		warned(t, doc)
		near(t, how, pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 255})
	}
}

func TestColladaOpacityMaps(t *testing.T) {
	for tool, alphas := range map[string][2]byte{"Maya": {0, 255}, "COLLADA Mixamo exporter": {255, 0}} {
		folder{"mask.png": pngOf(color.NRGBA{255, 255, 255, 255}, color.NRGBA{A: 255}), "a.dae": dae(madeBy(tool) + imageLibrary(`<init_from>mask.png</init_from>`) +
			painting("", `<phong><transparent opaque="RGB_ZERO"><texture texture="i"/></transparent></phong>`))}.enter(t)
		doc := open(t, "a.dae", importer.Options{})
		pixels := pixelsOf(t, doc, scene.BaseColorSlot)
		near(t, tool, [2]byte{pixels[3], pixels[7]}, alphas)
		near(t, tool, doc.Materials[0].AlphaMode, "MASK")
	}
}

func TestColladaFacesBackToBack(t *testing.T) {
	for indices, doubleSided := range map[string]bool{"0 1 2": true, "0 1 2 5 4 3": false} {
		doc := openDAE(t, madeBy("SketchUp 17.2")+geometry("g", strings.Repeat("1 0 0 0 1 0 0 0 1 ", 2), strings.Replace(oneTriangle, "0 1 2", indices, 1))+plainScene)
		near(t, indices, doc.Materials[0].DoubleSided, doubleSided)
	}
}

const optics = `<library_cameras><camera id="c"><optics><technique_common><perspective><xfov>90</xfov><aspect_ratio>2</aspect_ratio>` +
	`<znear>10</znear><zfar>500</zfar></perspective></technique_common></optics></camera></library_cameras>` +
	`<library_lights><light id="l"><technique_common><spot><color>2 1 0</color><falloff_angle>60</falloff_angle></spot></technique_common></light></library_lights>`

func TestColladaCamerasAndLights(t *testing.T) {
	doc := openDAE(t, `<asset><unit meter="0.01"/></asset>`+optics+visualScene(`<node><instance_camera url="#c"/><instance_light url="#l"/></node>`))
	near(t, "camera", *doc.Cameras[*doc.Nodes[0].Camera].Perspective, gltf.Perspective{YFov: float32(2 * math.Atan(0.5)), AspectRatio: 2, ZNear: 0.1, ZFar: 5})
	light := doc.Extensions.Lights.Lights[doc.Nodes[0].Extensions.Light.Light]
	near(t, "light", light.Color.Vec4(*light.Spot.OuterConeAngle), mgl.Vec4{1, 0.5, 0, math.Pi / 6})
}

func (f folder) zipped() string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		entry, _ := archive.Create(name) // a strings.Builder cannot fail
		_, _ = entry.Write([]byte(f[name]))
	}
	_ = archive.Close()
	return out.String()
}

var zae = folder{
	"manifest.xml": `<?xml version="1.0"?><dae_root>./models/b%20c.dae#s</dae_root>`, "a.dae": "not this one", "maps/red.png": red,
	"models/b c.dae": dae(imageLibrary(`<init_from>../maps/red.png</init_from>`) + painting("", textured)),
}

func TestZAE(t *testing.T) {
	bare := maps.Clone(zae)
	maps.DeleteFunc(bare, func(name, _ string) bool { return !strings.Contains(name, "/") })
	for _, archive := range []folder{zae, bare} {
		doc := openText(t, "model", archive.zipped())
		warned(t, doc)
		near(t, "texture", pixelsOf(t, doc, scene.BaseColorSlot), []byte{255, 0, 0, 255})
		near(t, "files", doc.Files, []string{"model"})
	}
}

func TestColladaHoweverSaved(t *testing.T) {
	sameHoweverSaved(t, folder{"a.dae": dae(painting("", "<lambert/>") + keyed("n/t.X", "0 1", "0 0", ""))}, "a.dae", importer.Options{})
}
