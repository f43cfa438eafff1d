package importer_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/scenetest"
	"vkview/internal/testkit/testenv"
)

func TestColladaErrorsNameThePlace(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"1 0 0 0 1 0 0 0 1", "1 0 x", `line 3: <float_array id="p-array">: value 2: "x" is not a number`},
		{"1 0 0 0 1 0 0 0 1", "1 0 nan 0 1 0 0 0 1", `line 3: <geometry id="g">: vertex 0 is not a finite number`},
		{"<p>0 1 2", "<p>0 1 3", "line 4: <p>: vertex index 3 is out of range"},
		{"<p>0 1 2", "<p>0 1", "line 4: <triangles>: has 2 corners"},
		{"</mesh>", "</mush>", "line 4: </mush> closes no such element"},
		{"0 3 0", "0 3", "<translate>: has 2 of its 3 numbers"},
		{"1 0 -1 0</v>", "2 0 -1 0</v>", "line 8: <vertex_weights>: vertex 1 is weighted to joint 2"},
		{"1 0 -1 0</v>", "1 0</v>", "<v> ends before"},
		{"upper lower", "upper lower decoy", "3 joints, but 2 inverse bind matrices"},
		{`<morph source="#g">`, `<morph source="#skin">`, `<controller id="skin">: its sources form a cycle`},
		{"<translate>0 3 0</translate>", `<instance_node url="#Bip01 Arm"/>`, "cycle"},
		{">0 4<", ">0<", `<sampler id="k">: has too few values`},
		{">0 4<", ">0 1.#INF<", "a key is NaN or infinite"},
	} {
		folder{"a.dae": dae(strings.Replace(rigged, c.from, c.to, 1))}.enter(t)
		refused(t, "a.dae", importer.Options{}, "a.dae", c.want)
	}
	folder{"a.dae": "<svg/>", "b.zae": folder{"a.txt": "a"}.zipped()}.enter(t)
	refused(t, "a.dae", importer.Options{}, "a.dae", "not Collada")
	refused(t, "b.zae", importer.Options{}, "b.zae", "no .dae")
}

func TestColladaTruncated(t *testing.T) {
	for name, whole := range map[string]string{"a.dae": dae(rigged), "a.zae": zae.zipped()} {
		for length := 1; length < len(whole); length++ {
			if _, err := openBytes(t, name, whole[:length], importer.Options{}); err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Fatalf("%d bytes of %s: got %v", length, name, err)
			}
		}
	}
}

func TestColladaNeverExpandsEntities(t *testing.T) {
	content := strings.Replace(dae(visualScene(`<node name="&inner;"/><node name="&outer; &lt;"/>`)), "<COLLADA",
		`<!DOCTYPE COLLADA [<!ENTITY inner "expanded"><!ENTITY outer SYSTEM "beside.txt">]><COLLADA`, 1)
	folder{"a.dae": content, "beside.txt": "read"}.enter(t)
	doc := open(t, "a.dae", importer.Options{})
	near(t, "names", []string{doc.Nodes[0].Name, doc.Nodes[1].Name}, []string{"&inner;", "&outer; <"})
}

func TestColladaLimits(t *testing.T) {
	doubling, entries := `<node id="n40"/>`, folder{"a.dae": dae(rigged)}
	for i := range 40 {
		doubling += fmt.Sprintf(`<node id="n%d"><instance_node url="#n%d"/><instance_node url="#n%[2]d"/></node>`, i, i+1)
	}
	for i := range 200 {
		entries[fmt.Sprint(i)] = ""
	}
	for what, content := range map[string]string{
		"nesting":    dae(strings.Repeat("<node>", 300)),
		"the scene":  dae("<library_nodes>" + doubling + "</library_nodes>" + visualScene(`<node><instance_node url="#n0"/></node>`)),
		"baked keys": dae(arm + keyed("a.1/r.ANGLE", "0 1e9", "0 1e12", "")),
		"entries":    entries.zipped(),
		"inflated":   folder{"a.dae": dae(rigged) + strings.Repeat(" ", 3<<20)}.zipped(),
	} {
		_, err := openBytes(t, "a.dae", content, importer.Options{Options: gltf.Options{Limits: gltf.Limits{Scale: 1e-3}}})
		if limit, ok := errors.AsType[*gltf.LimitError](err); !ok || !strings.Contains(limit.What, what) {
			t.Errorf("got %v, want the limit on %s", err, what)
		}
	}
}

func TestAssimpsColladaFiles(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Path(t, "/usr/share/assimp/models/Collada") + "/*.[dDzx][aAm][eEl]")
	if len(paths) < 25 {
		t.Fatalf("found only %d files", len(paths))
	}
	t.Setenv("PATH", "")
	for _, path := range paths {
		name, doc := filepath.Base(path), open(t, path, importer.Options{})
		inst := scenetest.Playing(t, doc)
		before := scenetest.SurfacesAt(inst, 0)
		if hasMesh := name != "cameras.dae" && name != "lights.dae"; hasMesh != (len(before) > 0) {
			t.Errorf("%s shows %d surfaces", name, len(before))
		}
		rest := inst.Bounds()
		if strings.Contains(name, "anim") {
			scenetest.SurfacesAt(inst, 0.4*inst.Duration())
			if inst.Bounds() == rest {
				t.Errorf("%s does not move", name)
			}
		}
	}
}

func FuzzCollada(f *testing.F) {
	holed := geometry("g", "0 0 0 9 0 0 0 9 0 1 1 0 2 1 0 1 2 0", "<polygons>"+vertexInput+"<ph><p>0 1 2</p><h>3 4 5</h></ph></polygons>"+
		floatSource("u", 2, "0 0 1 1")+"<polylist>"+vertexInput+`<input semantic="TEXCOORD" source="#u" offset="1"/><vcount>3</vcount><p>0 0 1 1 2 0</p></polylist>`)
	fuzzAlone(f, "a.dae", dae(rigged), zae.zipped(), dae(madeBy("SketchUp")+holed+plainScene),
		dae(imageLibrary("<data>"+fmt.Sprintf("%x", red)+"</data>")+painting("", textured)),
		dae(optics+visualScene(`<node id="n"><lookat>5 0 0 0 0 0 0 0 1</lookat><skew>45 0 1 0 1 0 0</skew><instance_camera url="#c"/><instance_light url="#l"/></node>`)),
		dae(arm+strings.Replace(keyed("a.1/t.Y", "0 1", "0 8", cubic("BEZIER", "0 0 0.9 8", "0.9 0 1 8")), `id="k"`, `id="k" post_behavior="CYCLE"`, 1)+
			keyed("a.1/m(3)(0)", "0 2", "0 1", "")+`<library_animation_clips><animation_clip end="3"><instance_animation url="#a.1/t.Y-anim"/></animation_clip></library_animation_clips>`))
}
