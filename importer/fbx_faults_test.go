package importer_test

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/expect"
)

func TestFBXTruncated(t *testing.T) {
	place := regexp.MustCompile(`^a\.fbx: (this is not an FBX file: )?((byte|line) \d+: .*truncated|the file is truncated.* no (Objects|Connections) section)`)
	for _, s := range []*fbxScene{fbxTextured(), fbxOld()} {
		for _, whole := range []string{s.binary(7400), s.binary(7500), strings.TrimSpace(s.ascii())} {
			for length := 1; length < len(whole); length++ {
				if _, err := openBytes(t, "a.fbx", whole[:length], importer.Options{}); err == nil || !place.MatchString(err.Error()) {
					t.Fatalf("the first %d of %d bytes give %v", length, len(whole), err)
				}
			}
		}
	}
}

func TestFBXFaultsNameTheirPlace(t *testing.T) {
	mesh := func(vertices []float64, indices ...int32) *fbxScene {
		s := newFBX()
		s.link(s.add("Geometry", "", "Mesh", rec("Vertices", vertices), rec("PolygonVertexIndex", indices)), s.model(0, "box", "Mesh"))
		return s
	}
	good := mesh(make([]float64, 9), 0, 1, ^2)
	cycle := newFBX()
	first := cycle.add("Model", "egg", "Null")
	cycle.link(first, cycle.model(first, "hen", "Null"))
	badKey := newFBX()
	badKey.take("run", 0, 1)
	badKey.animate(badKey.model(0, "hip", "LimbNode"), "Lcl Rotation", linearKeys(0, 0, 1, math.NaN()))
	for content, want := range map[string]string{
		mesh(make([]float64, 9), 0, 1, ^7).binary(7400):                         `byte \d+: model "box": corner 2 uses vertex 7, but there are 3`,
		mesh([]float64{0, 0, math.Inf(1)}, 0, 0, ^0).ascii():                    `line 22: model "box": vertex 0 is not a finite number`,
		strings.Replace(good.ascii(), "a: 0,0", "a: 0,oops", 1):                 `line 15: Vertices: value 1 is "oops", not a number`,
		strings.Replace(good.ascii(), "Objects:", "} Objects:", 1):              `line 11: a record should start here`,
		strings.Replace(good.binary(7400), "\x78\x9c", "\x78\x00", 1):           `byte \d+: Vertices: its compressed array is corrupt`,
		strings.Replace(good.binary(7400), "d\x09\x00\x00", "d\x09\x00\x01", 1): `byte \d+: Vertices: \d+ bytes cannot hold an array of 65545 values`,
		strings.ReplaceAll(good.binary(7400), "\x00", " "):                      `byte 23: the header is corrupt`,
		good.binary(5800): `FBX version 5800, and the oldest that can be read is 6100`,
		cycle.ascii():     `line 12: model "egg": its ancestors form a cycle`,
		badKey.ascii():    `take "run": line \d+: model "hip": line \d+: key 1 of a curve is not a finite number`,
	} {
		if _, err := openBytes(t, "a.fbx", content, importer.Options{}); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFBXLimits(t *testing.T) {
	inflated := newFBX()
	inflated.link(inflated.add("Geometry", "", "Mesh", rec("Vertices", make([]float64, 600_000))), inflated.model(0, "bomb", "Mesh"))
	endless := newFBX()
	endless.take("for ever", 0, 1_000_000)
	cycle := fbxCurve{keys: []float64{0, 0, 1, 1}, flags: fbxUser, more: []*fbxRecord{rec("Post-Extrapolation", rec("Type", fbxLetter('R')))}}
	endless.animate(endless.model(0, "pendulum", "Null"), "Lcl Translation", cycle)
	deep := newFBX()
	for parent := range 300 {
		deep.model(parent, "link", "Null")
	}
	for content, want := range map[string]string{
		inflated.binary(7500):                   "the size in bytes of the records and arrays",
		endless.ascii():                         "the number of baked keys",
		deep.binary(7400):                       "the depth of the hierarchy",
		strings.Repeat("Objects: {\n", 100_000): "the nesting of records",
	} {
		_, err := openBytes(t, "a.fbx", content, importer.Options{Options: gltf.Options{Limits: gltf.Limits{Scale: 1.0 / 1024}}})
		expect.Error(t, err, want)
		if _, ok := errors.AsType[*gltf.LimitError](err); !ok {
			t.Errorf("%v is not a LimitError", err)
		}
	}
}

func FuzzFBX(f *testing.F) {
	layered, channel := fbxShapes()
	stack := layered.take("all", 0, 2)
	layered.animate(channel, "DeformPercent", fbxCurve{keys: []float64{0, 0, 0.5, 80, 1, 20}, flags: fbxAuto})
	child := layered.model(2, "child", "Null", prop("InheritType", 2), prop("RotationActive", 1), prop("PreRotation", 1, 2, 3))
	layered.animate(child, "Visibility", fbxCurve{[]float64{0, 0, 1, 1}, fbxConstant, [4]float32{}, []*fbxRecord{rec("Post-Extrapolation", rec("Type", fbxLetter('M')))}})
	layered.layer = layered.link(layered.add("AnimationLayer", "above", "", prop("Weight", 50)), stack)
	layered.animate(2, "Lcl Scaling", linearKeys(0, 1, 1, 2))
	layered.animate(child, "Lcl Rotation", fbxCurve{keys: []float64{0, 0, 1, 50}, flags: fbxTCB})
	var seeds []string
	for _, s := range []*fbxScene{layered, fbxSkinned(), fbxTextured(), fbxLit(), fbxOld()} {
		seeds = append(seeds, s.ascii(), s.binary(7400))
	}
	fuzzAlone(f, "a.fbx", append(seeds, layered.binary(7500))...)
}
