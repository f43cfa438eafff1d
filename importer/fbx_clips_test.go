package importer_test

import (
	"math"
	"testing"

	"vkview/mgl"
)

func TestFBXCurves(t *testing.T) {
	after := func(mode fbxLetter, cycles int) []*fbxRecord {
		return []*fbxRecord{rec("Post-Extrapolation", rec("Type", mode), rec("Repetition", cycles))}
	}
	ramp, hill := []float64{1, 0, 2, 8}, []float64{1, 0, 2, 8, 3, 8}
	longestWeights := math.Float32frombits(9999<<16 | 9999)
	for name, c := range map[string]struct {
		curve fbxCurve
		want  map[float32]float32 // by time in the take, which starts a second before the keys
	}{
		"linear":        {linearKeys(ramp...), map[float32]float32{0: 0, 1.25: 2, 5: 8}},
		"constant":      {fbxCurve{keys: ramp, flags: fbxConstant}, map[float32]float32{1.999: 0, 2: 8}},
		"constant next": {fbxCurve{keys: ramp, flags: fbxConstantNext}, map[float32]float32{1: 0, 1.001: 8}},
		"eased":         {fbxCurve{keys: ramp, flags: fbxUser}, map[float32]float32{1.25: 1.25}},
		"sloped":        {fbxCurve{keys: ramp, flags: fbxUser, numbers: [4]float32{8, 0}}, map[float32]float32{1.5: 5}},
		"weighted":      {fbxCurve{keys: ramp, flags: fbxUser | 0x3000000, numbers: [4]float32{8, 0, longestWeights}}, map[float32]float32{1.5: 7}},
		"automatic":     {fbxCurve{keys: hill, flags: fbxAuto}, map[float32]float32{2.5: 8.5}},
		"clamped":       {fbxCurve{keys: hill, flags: fbxAuto | 0x1000}, map[float32]float32{2.5: 8}},
		"progressive":   {fbxCurve{keys: hill, flags: fbxAuto | 0x6000}, map[float32]float32{1.25: 1.25, 2.5: 8}},
		"TCB":           {fbxCurve{keys: hill, flags: fbxTCB, numbers: [4]float32{0.5, 0, 1}}, map[float32]float32{2.5: 8.5}},
		"repeated":      {fbxCurve{ramp, fbxLinear, [4]float32{}, after('R', -1)}, map[float32]float32{2.25: 2, 4.5: 4}},
		"repeated once": {fbxCurve{ramp, fbxLinear, [4]float32{}, after('R', 1)}, map[float32]float32{2.25: 2, 4.5: 8}},
		"mirrored":      {fbxCurve{ramp, fbxLinear, [4]float32{}, after('M', -1)}, map[float32]float32{2.25: 6, 3.25: 2}},
		"relative":      {fbxCurve{ramp, fbxLinear, [4]float32{}, after('A', -1)}, map[float32]float32{4.5: 28}},
		"sloping on":    {fbxCurve{ramp, fbxUser, [4]float32{3}, after('K', -1)}, map[float32]float32{4: 14}},
	} {
		s := newFBX()
		model := s.model(0, "mover", "Mesh")
		s.triangle(model)
		s.take("move", 0, 5)
		s.animate(model, "Lcl Translation", c.curve)
		doc := s.open(t)
		for seconds, want := range c.want {
			near(t, name, posed(t, doc, seconds).Positions[1][0], want)
		}
	}
}

func TestFBXTakes(t *testing.T) {
	s := newFBX()
	joint := s.model(0, "mixamorig:Hips", "LimbNode")
	s.model(joint, "mixamorig:Spine", "LimbNode")
	s.take("Take 001", 0, 3)
	s.animate(joint, "Lcl Translation")
	s.take("late", 10, 12)
	s.animate(joint, "Lcl Translation", linearKeys(10, 0, 11, 1))
	s.take("no span", 0, 0)
	s.animate(joint, "Lcl Rotation", linearKeys(4, 0, 5, 0))
	clips := flatten(t, s.open(t)).Clips
	got := map[string]float32{}
	for _, clip := range clips {
		got[clip.Name()] = clip.Duration()
	}
	near(t, "the clips of a bare skeleton", got, map[string]float32{"late": 2, "no span": 1})
}

func TestFBXTurnsTheLongWayButNotThroughAFlip(t *testing.T) {
	s := newFBX()
	model := s.model(0, "wheel", "Mesh")
	s.triangle(model)
	s.take("spin", 0, 2)
	s.animate(model, "Lcl Rotation", fbxCurve{}, fbxCurve{}, linearKeys(0, 0, 1, 1080, 25.0/24, 720))
	doc := s.open(t)
	near(t, "a quarter of three turns", posed(t, doc, 0.25).Positions[0], mgl.Vec3{0, -1, 0})
	near(t, "between two spellings of one angle", posed(t, doc, 24.5/24).Positions[0], mgl.Vec3{1, 0, 0})
}

func TestFBXLayers(t *testing.T) {
	const byNumber = 1
	for name, c := range map[string]struct {
		layer    []*fbxRecord
		property string
		below    float64 // x, in the bottom layer
		above    [3]float64
		want     mgl.Vec3 // the corner at (0, 1, 0)
	}{
		"additive":         {[]*fbxRecord{prop("Weight", 50)}, "Lcl Translation", 2, [3]float64{8}, mgl.Vec3{6, 1, 0}},
		"override":         {[]*fbxRecord{prop("BlendMode", 1)}, "Lcl Translation", 2, [3]float64{8}, mgl.Vec3{8, 1, 0}},
		"pass through":     {[]*fbxRecord{prop("BlendMode", 2), prop("Weight", 50)}, "Lcl Translation", 2, [3]float64{8}, mgl.Vec3{5, 1, 0}},
		"muted":            {[]*fbxRecord{prop("Mute", 1)}, "Lcl Translation", 2, [3]float64{8}, mgl.Vec3{2, 1, 0}},
		"turns composed":   {nil, "Lcl Rotation", 90, [3]float64{0, 0, 90}, mgl.Vec3{-1, 0, 0}},
		"angles added":     {[]*fbxRecord{prop("RotationAccumulationMode", byNumber)}, "Lcl Rotation", 90, [3]float64{0, 0, 90}, mgl.Vec3{0, 0, 1}},
		"scale multiplied": {[]*fbxRecord{prop("Weight", 50)}, "Lcl Scaling", 1, [3]float64{1, 9, 1}, mgl.Vec3{0, 3, 0}},
	} {
		s := newFBX()
		model := s.model(0, "mover", "Mesh")
		s.triangle(model)
		stack := s.take("layered", 0, 1)
		s.animate(model, c.property, linearKeys(0, c.below))
		s.layer = s.link(s.add("AnimationLayer", "above", "", c.layer...), stack)
		s.animate(model, c.property, linearKeys(0, c.above[0]), linearKeys(0, c.above[1]), linearKeys(0, c.above[2]))
		near(t, name, posed(t, s.open(t), 0.5).Positions[1], c.want)
	}
}

// fbxOld returns a file of version 6100: a triangle with a shape and a texture, all within its model.
func fbxOld() *fbxScene {
	s := newFBX()
	s.old = true
	const u, l = fbxLetter('U'), fbxLetter('L')
	s.objects = []*fbxRecord{
		rec("Model", "Model::old", "Mesh",
			rec("Properties60", rec("Property", "Lcl Translation", "Vector", "A", 0, 0, 5), rec("Property", "lift", "Number", "A", 0)),
			rec("Vertices", 1, 0, 0, 0, 1, 0, 0, 0, 1), rec("PolygonVertexIndex", 0, 1, -3),
			fbxElement("UV", "AllSame", rec("UV", 0.5, 0.5)), fbxElement("Texture", "AllSame", rec("TextureId", 0)),
			rec("Shape", "lift", rec("Indexes", 0), rec("Vertices", 0, 2, 0))),
		rec("Model", "Model::Producer Front", "Camera"),
		rec("Texture", "Texture::paint", "", rec("FileName", `C:\art\red.png`)),
		rec("Video", "Video::paint", "Clip", rec("Content", []byte(red))),
	}
	for _, ends := range [][2]string{{"Model::old", "Model::Scene"}, {"Texture::paint", "Model::old"}, {"Video::paint", "Texture::paint"}} {
		s.connections = append(s.connections, rec("Connect", "OO", ends[0], ends[1]))
	}
	eased := rec("Key", 0, 0, u, fbxLetter('s'), 0, 0, fbxLetter('n'), fbxSecond, 8, fbxLetter('C'), fbxLetter('s'))
	s.takes = []*fbxRecord{rec("Take", "old", rec("LocalTime", 0, fbxSecond), rec("Model", "Model::old",
		rec("Channel", "Transform", rec("Channel", "T", rec("Channel", "X", eased), rec("Channel", "Z", rec("Default", 3)))),
		rec("Channel", "lift", rec("Key", 0, 0, l, fbxSecond, 100, l))))}
	return s
}

func TestFBXVersion6(t *testing.T) {
	doc := fbxOld().open(t)
	near(t, "the corner", posed(t, doc, 0.25).Positions[0], mgl.Vec3{2.25, 0.5, 3})
	near(t, "the nodes", nodeNames(doc), []string{"old"})
	near(t, "the texture", string(doc.Images[0].Data), red)
}
