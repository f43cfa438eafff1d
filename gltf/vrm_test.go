package gltf_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"vkview/exporter"
	"vkview/gltf"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

// avatar returns a head with a face and forked hair, and some extensions.
func avatar(t *testing.T, extensions string) *gltf.Document {
	t.Helper()
	doc, err := gltf.Decode([]byte(`{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
		"nodes": [{"name": "head", "children": [1, 2]}, {"name": "face", "mesh": 0, "translation": [0, 0, -1]},
			{"name": "hair", "children": [3, 4]}, {"name": "a", "translation": [1, 0, 0]}, {"name": "b", "translation": [0, -1, 0]}],
		"accessors": [{"componentType": 5126, "type": "VEC3", "count": 3}], "materials": [{"name": "skin"}],
		"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 0}], "material": 0}]}],
		"extensions": `+extensions+`}`), nil, gltf.Options{})
	expect.NoError(t, err)
	return doc
}

const oldAvatar = `{"VRM": {
	"meta": {"title": "Ada", "author": "us", "licenseName": "CC_BY_ND", "allowedUserName": "Everyone", "texture": -1},
	"humanoid": {"humanBones": [{"bone": "head", "node": 0}, {"bone": "leftThumbProximal", "node": 3.0}, {"bone": "jaw", "node": -1}]},
	"firstPerson": {"lookAtTypeName": "Bone", "meshAnnotations": [{"mesh": 0, "firstPersonFlag": "Both"}]},
	"blendShapeMaster": {"blendShapeGroups": [{"name": "Joy", "presetName": "joy", "binds": [{"mesh": 0, "index": 0, "weight": 50}]},
		{"name": "Blush", "presetName": "unknown", "materialValues": [{"materialName": "skin", "propertyName": "_MainTex_ST", "targetValue": [1, 0.5, 0, 0.125]}]}]},
	"secondaryAnimation": {"colliderGroups": [{"node": 0, "colliders": [{"offset": {"x": 1, "y": 2, "z": 3}, "radius": 0.1}]}],
		"boneGroups": [{"stiffiness": 2, "center": -1, "bones": [2], "colliderGroups": [0, 7]}]},
	"materialProperties": [{"shader": "VRM/MToon", "floatProperties": {"_ShadeShift": 0, "_ShadeToony": 0.5}, "vectorProperties": {"_ShadeColor": [0.5, 0, 1, 1]}}]}}`

func TestOldAvatarIsUpgraded(t *testing.T) {
	doc := avatar(t, oldAvatar)
	v, springs, toon := doc.Extensions.VRM, doc.Extensions.SpringBones, doc.Materials[0].Extensions.MToon
	var chains []string
	for _, spring := range springs.Springs {
		for _, joint := range spring.Joints {
			chains = append(chains, doc.Nodes[joint.Node].Name)
		}
	}
	for what, diff := range map[string]string{
		"warnings": cmp.Diff(0, len(doc.Warnings)),
		"bones":    cmp.Diff(map[string]gltf.VRMNode{"head": {Node: 0}, "leftThumbMetacarpal": {Node: 3}}, v.Humanoid.HumanBones),
		"joy":      cmp.Diff([]gltf.VRMMorphBind{{Node: 1, Weight: 0.5}}, v.Expressions.Preset["happy"].MorphTargetBinds),
		"blush":    cmp.Diff(mgl.Vec2{0, 0.375}, v.Expressions.Custom["Blush"].TextureTransformBinds[0].Offset),
		"terms":    cmp.Diff([]string{"us", "everyone", "", ""}, []string{v.Meta.Authors[0], v.Meta.AvatarPermission, v.Meta.Modification, v.Meta.CommercialUsage}),
		"chains":   cmp.Diff("hair a a_end b b_end", strings.Join(chains, " ")),
		"collider": cmp.Diff(mgl.Vec3{1, 2, -3}, springs.Colliders[0].Shape.Sphere.Offset),
		"toon":     cmp.Diff([]float32{-0.25, 0.75, 0.214}, []float32{toon.ShadingShiftFactor, *toon.ShadingToonyFactor, toon.ShadeColorFactor[0]}, cmpopts.EquateApprox(0, 1e-3)),
	} {
		if diff != "" {
			t.Errorf("%s: %s", what, diff)
		}
	}
}

func TestAvatarFacesForwardsAndSurvivesWriting(t *testing.T) {
	doc := avatar(t, oldAvatar)
	var glb bytes.Buffer
	expect.NoError(t, exporter.WriteGLB(&glb, doc))
	again, err := gltf.Decode(glb.Bytes(), nil, gltf.Options{})
	expect.NoError(t, err)
	for _, doc := range []*gltf.Document{doc, again} {
		inst := fixture.Instance(t, doc)
		fixture.Near(t, "the face", inst.World(inst.Model().Skeleton.Find("face")).Col(3), mgl.Vec3{0, 0, 1}, 1e-6)
	}
	before, _ := json.Marshal(doc.Extensions)
	after, _ := json.Marshal(again.Extensions)
	if !bytes.Equal(before, after) || strings.Join(again.ExtensionsUsed, " ") != "VRMC_materials_mtoon VRMC_springBone VRMC_vrm" {
		t.Errorf("wrote %s\nfor %s\nas %q", after, before, again.ExtensionsUsed)
	}
}

func TestFaultyAvatarStillOpens(t *testing.T) {
	for want, extensions := range map[string]string{
		"part of the VRM extension":      `{"VRM": {"humanoid": 3}}`,
		"part of the VRMC_vrm extension": `{"VRMC_vrm": {"meta": {"authors": "me"}}}`,
		`bone "hips" is left out`:        `{"VRMC_vrm_animation": {"humanoid": {"humanBones": {"hips": {"node": 99}}}}}`,
		"morph target 4":                 `{"VRMC_vrm": {"expressions": {"preset": {"aa": {"morphTargetBinds": [{"node": 1, "index": 4}]}}}}}`,
		"spring bones are left out":      `{"VRMC_springBone": {"springs": [{"joints": [{"node": 2}], "colliderGroups": [1]}]}}`,
	} {
		doc := avatar(t, extensions)
		if len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0], want) {
			t.Errorf("the warnings are %q, want %q", doc.Warnings, want)
		}
		fixture.Instance(t, doc)
	}
}

func TestCheckRefusesAnAvatarsStrayIndex(t *testing.T) {
	doc := avatar(t, oldAvatar)
	doc.Extensions.VRM.Humanoid.HumanBones["neck"] = gltf.VRMNode{Node: 99}
	expect.Error(t, doc.Check(gltf.Limits{}), `VRM bone "neck" refers to node 99`)
}
