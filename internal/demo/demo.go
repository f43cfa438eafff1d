// Package demo generates vkview's built-in character, a red panda cub in a scarf.
//
// Every part is a [patch]: a function from (u, v) to a point, with others that
// paint it and bind it to the skeleton. Clips are functions from time to a pose.
// Left and right are the cub's own: it faces +Z, so its left is +X.
package demo

import (
	"encoding/json"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/parallel"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Document returns a new copy of the character, with the clips Wave, Walk and
// Idle, and the morph targets Blink and Smile.
func Document() *gltf.Document {
	coat, glossy, glints := coatPatches(), glossyPatches(), glintPatches()
	patches := slices.Concat(coat, glossy, glints)
	parallel.For(len(patches), parallel.Func(func(_, i int) { patches[i].tessellate() }))
	fur := newFur()

	doc := gltfedit.New()
	doc.Scenes[0].Name = "Red panda"
	skin := addSkeleton(doc)
	colors := gltfedit.Texture(doc, "Colors", paintAtlas(slices.Concat(coat, glossy), fur))
	strands := gltfedit.Texture(doc, "Strands", fur.normalMap())
	strands.TexCoord = 1
	material := func(m gltf.Material, roughness float32) int {
		m.PBRMetallicRoughness.MetallicFactor, m.PBRMetallicRoughness.RoughnessFactor = new(float32(0)), &roughness
		return gltfedit.Append(&doc.Materials, m)
	}
	painted := gltf.MetallicRoughness{BaseColorTexture: colors}
	furMaterial := material(gltf.Material{Name: "Fur", PBRMetallicRoughness: painted, NormalTexture: strands}, 0.85)
	glossMaterial := material(gltf.Material{Name: "Gloss", PBRMetallicRoughness: painted}, 0.25)
	glintMaterial := material(gltf.Material{Name: "Glint", EmissiveFactor: mgl.Vec3{0.8, 0.8, 0.8}}, 1)

	body := gltfedit.Append(&doc.Meshes, gltf.Mesh{Name: "Body", Primitives: []gltf.Primitive{addPrimitive(doc, coat, furMaterial)}})
	face := gltfedit.Append(&doc.Meshes, gltf.Mesh{
		Name:       "Face",
		Primitives: []gltf.Primitive{addPrimitive(doc, glossy, glossMaterial), addPrimitive(doc, glints, glintMaterial)},
		Weights:    make([]float32, len(morphTargets)),
		Extras:     json.RawMessage(`{"targetNames":["Blink","Smile"]}`),
	})
	gltfedit.Root(doc, gltf.Node{Name: "Body", Mesh: &body, Skin: &skin})
	faceNode := gltfedit.Root(doc, gltf.Node{Name: "Face", Mesh: &face, Skin: &skin})

	addClip(doc, "Wave", waveSeconds, wave, faceNode)
	addClip(doc, "Walk", walkSeconds, walk, faceNode)
	addClip(doc, "Idle", idleSeconds, idle, faceNode)
	return doc
}
