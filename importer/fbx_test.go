package importer_test

import (
	"math"
	"testing"

	"vkview/gltf"
	"vkview/mgl"
	"vkview/scene"
)

func nodeNames(doc *gltf.Document) (names []string) {
	for _, node := range doc.Nodes {
		names = append(names, node.Name)
	}
	return names
}

func TestFBXTransforms(t *testing.T) {
	active := prop("RotationActive", 1)
	for name, c := range map[string]struct {
		settings, model []*fbxRecord
		want            []mgl.Vec3
	}{
		"centimetres": {
			[]*fbxRecord{prop("UnitScaleFactor", 1.0)},
			[]*fbxRecord{prop("Lcl Translation", 100, 0, 0)},
			[]mgl.Vec3{{1.01, 0, 0}, {1, 0.01, 0}, {1, 0, 0.01}},
		},
		"Z up": {
			[]*fbxRecord{prop("UpAxis", 2), prop("FrontAxis", 1), prop("FrontAxisSign", -1)},
			[]*fbxRecord{prop("Lcl Translation", 0, 0, 5)},
			[]mgl.Vec3{{1, 5, 0}, {0, 5, -1}, {0, 6, 0}},
		},
		"left-handed axes keep faces outward": {
			[]*fbxRecord{prop("FrontAxisSign", -1)},
			[]*fbxRecord{prop("Lcl Translation", 0, 0, 5)},
			[]mgl.Vec3{{1, 0, -5}, {0, 0, -6}, {0, 1, -5}},
		},
		"rotation order": {
			nil,
			[]*fbxRecord{active, prop("RotationOrder", 5), prop("Lcl Rotation", 90, 0, 90)},
			[]mgl.Vec3{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}},
		},
		"rotations before and after": {
			nil,
			[]*fbxRecord{active, prop("PreRotation", 90, 0, 0), prop("PostRotation", 0, 0, 90)},
			[]mgl.Vec3{{0, 0, -1}, {1, 0, 0}, {0, -1, 0}},
		},
		"which count only when active": {
			nil,
			[]*fbxRecord{prop("PreRotation", 90, 0, 0)},
			[]mgl.Vec3{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		},
		"pivots and offsets": {
			nil,
			[]*fbxRecord{
				prop("Lcl Rotation", 0, 0, 90), prop("RotationPivot", 1, 0, 0), prop("RotationOffset", 0, 0, 10),
				prop("Lcl Scaling", 2, 2, 2), prop("ScalingPivot", 1, 0, 0), prop("ScalingOffset", 3, 0, 0),
			},
			[]mgl.Vec3{{1, 3, 10}, {-1, 1, 10}, {1, 1, 12}},
		},
	} {
		s := newFBX(c.settings...)
		s.triangle(s.model(0, "only", "Mesh", c.model...))
		doc := s.open(t)
		near(t, name, posed(t, doc, 0).Positions, c.want)
		near(t, name+": the nodes", nodeNames(doc), []string{"only"})
	}
}

func TestFBXGeometricTransformIsNotInherited(t *testing.T) {
	s := newFBX()
	parent := s.model(0, "parent", "Mesh", prop("GeometricTranslation", 0, 5, 0), prop("GeometricScaling", 2, 1, 1))
	mesh := s.triangle(parent)
	s.link(mesh, s.model(parent, "child", "Mesh"))
	s.link(mesh, s.model(parent, `"twin"`, "Mesh"))
	doc := s.open(t)
	near(t, "the corners", posed(t, doc, 0).Positions[:4], []mgl.Vec3{{2, 5, 0}, {0, 6, 0}, {0, 5, 1}, {1, 0, 0}})
	near(t, "the nodes", nodeNames(doc), []string{"parent", "child", `"twin"`})
	near(t, "the meshes of three instances, two alike", len(doc.Meshes), 2)
}

func TestFBXInheritance(t *testing.T) {
	for name, c := range map[string]struct {
		mode  int
		scale fbxCurve // of the parent's y; its x goes from 1 to 3
		want  []mgl.Vec3
		nodes int
	}{
		"along its own axes":      {0, fbxCurve{}, []mgl.Vec3{{2, 2, 0}, {1, 0, 0}, {2, 0, 1}}, 3},
		"as a matrix":             {1, fbxCurve{}, []mgl.Vec3{{2, 1, 0}, {0, 0, 0}, {2, 0, 1}}, 2},
		"compensated":             {2, fbxCurve{}, []mgl.Vec3{{2, 1, 0}, {1, 0, 0}, {2, 0, 1}}, 3},
		"compensated, even scale": {2, linearKeys(0, 1, 1, 3), []mgl.Vec3{{2, 1, 0}, {1, 0, 0}, {2, 0, 1}}, 2},
	} {
		s := newFBX()
		parent := s.model(0, "parent", "LimbNode")
		s.triangle(s.model(parent, "child", "Mesh", prop("InheritType", c.mode), prop("Lcl Translation", 1, 0, 0), prop("Lcl Rotation", 0, 0, 90)))
		s.take("grow", 0, 1)
		s.animate(parent, "Lcl Scaling", linearKeys(0, 1, 1, 3), c.scale, c.scale)
		doc := s.open(t)
		near(t, name, posed(t, doc, 0.5).Positions, c.want)
		near(t, name+": the nodes", len(doc.Nodes), c.nodes)
	}
}

// fbxSkinned returns two triangles on six joints, the second bound two metres from the first. Joint i rises by i.
func fbxSkinned() *fbxScene {
	s := newFBX()
	var skins [2]int
	for i := range skins {
		model := s.model(0, "skin", "Mesh", prop("Lcl Translation", 0, 0, 7))
		skins[i] = s.link(s.add("Deformer", "", "Skin"), s.triangle(model))
	}
	s.take("rise", 0, 1)
	for i := range 6 {
		joint := s.model(0, "joint", "LimbNode")
		s.animate(joint, "Lcl Translation", fbxCurve{}, linearKeys(0, 0, 1, float64(i)))
		s.cluster(skins[0], joint, [3]float64{}, []int32{0, 1}, []float64{1, float64(i / 5)})
		s.cluster(skins[1], joint, [3]float64{-2}, []int32{0, 1, 2}, []float64{1, 1, 1})
	}
	return s
}

func TestFBXSkins(t *testing.T) {
	doc := fbxSkinned().open(t)
	near(t, "six weights, one, none, and another bind pose", posed(t, doc, 1).Positions[:4], []mgl.Vec3{{1, 2.5, 0}, {0, 6, 0}, {0, 0, 8}, {3, 2.5, 0}})
	warned(t, doc)
}

// fbxShapes returns a triangle whose first corner goes up 1 at 50 percent, and forward 1 at 100.
func fbxShapes() (s *fbxScene, channel int) {
	s = newFBX()
	deformer := s.link(s.add("Deformer", "face", "BlendShape"), s.triangle(s.model(0, "head", "Mesh")))
	channel = s.link(s.add("Deformer", "face.smile", "BlendShapeChannel", prop("DeformPercent", 25), rec("FullWeights", []float64{50, 100})), deformer)
	for _, offset := range [][]float64{{0, 1, 0}, {0, 0, 1}} {
		s.link(s.add("Geometry", "", "Shape", rec("Indexes", []int32{0}), rec("Vertices", offset)), channel)
	}
	return s, channel
}

func TestFBXBlendShapes(t *testing.T) {
	s, channel := fbxShapes()
	doc := s.open(t)
	near(t, "at rest", posed(t, doc, 0).Positions[0], mgl.Vec3{1, 0.5, 0})
	near(t, "the targets", doc.Meshes[0].TargetNames(), []string{"smile at 50%", "smile"})
	s.take("smile", 0, 2)
	s.animate(channel, "DeformPercent", linearKeys(0, -50, 2, 150))
	doc = s.open(t)
	for seconds, want := range map[float32]mgl.Vec3{0: {1, -1, 0}, 1: {1, 1, 0}, 1.25: {1, 0.5, 0.5}, 2: {1, -1, 2}} {
		near(t, "the corner", posed(t, doc, seconds).Positions[0], want)
	}
}

func TestFBXVisibility(t *testing.T) {
	s := newFBX()
	hidden := s.model(0, "hidden", "Mesh", prop("Visibility", 0))
	mesh := s.triangle(hidden)
	s.link(mesh, s.model(hidden, "opts out", "Mesh", prop("Visibility Inheritance", 0)))
	s.link(mesh, s.model(hidden, "inherits too", "Mesh"))
	s.link(mesh, s.model(s.model(0, "group", "Null", prop("Visibility", 0)), "inherits", "Mesh"))
	levels := s.model(0, "levels", "LodGroup")
	s.link(mesh, s.model(levels, "fine", "Mesh"))
	s.link(mesh, s.model(levels, "coarse", "Mesh"))
	blinks := s.model(0, "blinks", "Mesh")
	s.link(mesh, blinks)
	s.take("blink", 0, 1)
	s.animate(blinks, "Visibility", fbxCurve{keys: []float64{0, 1, 0.5, 0}, flags: fbxConstant})
	doc := s.open(t)
	near(t, "the triangles before", len(posed(t, doc, 0.499).Positions)/3, 3)
	near(t, "the triangles after", len(posed(t, doc, 0.5).Positions)/3, 2)
}

func fbxElement(kind, mapping string, parts ...any) *fbxRecord {
	reference := "Direct"
	if len(parts) > 1 {
		reference = "IndexToDirect"
	}
	return rec("LayerElement"+kind, append(parts, int32(0), rec("MappingInformationType", mapping), rec("ReferenceInformationType", reference))...)
}

func TestFBXMappingModes(t *testing.T) {
	x, y, z := mgl.Vec3{1, 0, 0}, mgl.Vec3{0, 1, 0}, mgl.Vec3{0, 0, 1}
	normals := rec("Normals", []float64{1, 0, 0, 0, 1, 0, 0, 0, 1})
	for _, c := range []struct {
		element *fbxRecord
		want    []mgl.Vec3
	}{
		{fbxElement("Normal", "AllSame", normals), []mgl.Vec3{x, x, x, x, x, x}},
		{fbxElement("Normal", "ByPolygon", normals), []mgl.Vec3{x, x, x, y, y, y}},
		{fbxElement("Normal", "ByVertice", normals), []mgl.Vec3{x, y, z, z, y, x}},
		{fbxElement("Normal", "ByVertice", normals, rec("NormalsIndex", []int32{2, 2, 0})), []mgl.Vec3{z, z, x, x, z, z}},
		{fbxElement("Normal", "ByPolygonVertex", normals, rec("NormalsIndex", []int32{0, 0, 1, 1, 2, 9})), []mgl.Vec3{x, x, y, y, z, {0, 0, -1}}},
	} {
		s := newFBX()
		s.link(s.add("Geometry", "", "Mesh", c.element,
			rec("Vertices", []float64{0, 0, 0, 1, 0, 0, 0, 1, 0}), rec("PolygonVertexIndex", []int32{0, 1, ^2, 2, 1, ^0})), s.model(0, "sheet", "Mesh"))
		near(t, "the normals", posed(t, s.open(t), 0).Normals, c.want)
	}
}

func TestFBXInMapCoordinates(t *testing.T) {
	s := newFBX()
	group := s.model(0, "site", "Null", prop("Lcl Translation", 1e6, 0, 0), prop("Lcl Rotation", 0, 180, 0))
	s.link(s.add("Geometry", "", "Mesh", rec("Vertices", []float64{-4e6, 0, 0, -4e6 - 0.01, 0, 0, -4e6, 0.02, 0}),
		rec("PolygonVertexIndex", []int32{0, 1, ^2})), s.model(group, "tile", "Mesh"))
	doc := s.open(t)
	centre := *doc.Nodes[0].Translation
	doc.Nodes[0].Translation = nil
	corners := posed(t, doc, 0).Positions
	near(t, "the edges", []mgl.Vec3{corners[1].Sub(corners[0]), corners[2].Sub(corners[0])}, []mgl.Vec3{{0.01, 0, 0}, {0, 0.02, 0}})
	near(t, "the first corner", float64(centre[0])-5e6+float64(corners[0][0]), 0)
}

func fbxLit() *fbxScene {
	s := newFBX()
	s.triangle(s.model(0, "subject", "Mesh"))
	s.link(s.add("NodeAttribute", "", "Camera", prop("ApertureMode", 3), prop("FocalLength", 12.7), prop("FilmHeight", 1)), s.model(0, "camera", "Camera"))
	spot := s.model(0, "spot", "Light")
	s.link(s.add("NodeAttribute", "", "Light", prop("LightType", 2), prop("OuterAngle", 60), prop("Color", 1, 0.5, 0)), spot)
	s.model(spot, "shade", "Null")
	aimed := s.model(0, "aimed", "Light")
	s.link(s.model(0, "target", "Null", prop("Lcl Translation", 0, 0, 4)), aimed, "LookAtProperty")
	return s
}

func TestFBXCamerasAndLights(t *testing.T) {
	inst := scene.NewInstance(flatten(t, fbxLit().open(t)))
	inst.Update()
	camera, lights := inst.Camera(0), inst.AppendLights(nil)
	near(t, "the camera's direction", camera.Target.Sub(camera.Position).Normalize(), mgl.Vec3{1, 0, 0})
	near(t, "the camera's angle", camera.ViewAngle, math.Pi/2)
	near(t, "the lights' directions", []mgl.Vec3{lights[0].Direction, lights[1].Direction}, []mgl.Vec3{{0, -1, 0}, {0, 0, 1}})
	near(t, "the spot's cone and colour", lights[0].Color.Vec4(lights[0].OuterAngle), mgl.Vec4{1, 0.5, 0, math.Pi / 6})
}

func TestFBXWarnsOfWhatItLeavesOut(t *testing.T) {
	s := newFBX()
	s.model(0, "hull", "NurbsSurface")
	s.add("Deformer", "", "VertexCacheDeformer")
	s.add("Constraint", "", "Aim")
	warned(t, s.open(t), `"hull" is NURBS`, "geometry caches", "constraints")
}
