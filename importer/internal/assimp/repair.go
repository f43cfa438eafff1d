package assimp

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/picture"
	"vkview/mgl"
)

// repair applies our input rules to what assimp wrote.
func repair(src *source.Source, isMD5 bool) error {
	doc := src.Doc
	if len(doc.Meshes) == 0 && len(doc.Nodes) < 2 && len(doc.Animations) == 0 {
		return errors.New("assimp found no mesh and no skeleton in this file")
	}
	doc.ExtensionsUsed, doc.ExtensionsRequired, doc.Declared = nil, nil, nil
	for i := range doc.Images {
		findImage(src, &doc.Images[i], isMD5)
	}
	library := phong.NewLibrary(src)
	for i := range doc.Materials {
		m := &doc.Materials[i]
		repairMaterial(m, phong.BaseImage(doc, m) != nil)
		library.MaskCutOut(m) // assimp drops opacity maps
	}
	for i := range doc.Animations {
		repairKeys(src, &doc.Animations[i])
	}
	for _, mesh := range doc.Meshes {
		for _, p := range mesh.Primitives {
			clearNaN(src, p.Attributes)
		}
	}
	return nil
}

// clearNaN zeroes the NaN that degenerate faces get in attributes. One in a position stays, to be refused.
func clearNaN(src *source.Source, attributes gltf.Attributes) {
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		values, err := src.Doc.Floats(attributes[name])
		if name == "POSITION" || err != nil || number.Finite(values...) {
			continue
		}
		src.Warn("some %s values are NaN or infinite, and are ignored", name)
		values = slices.Clone(values)
		for i, value := range values {
			if !number.Finite(value) {
				values[i] = 0
			}
		}
		attributes[name] = gltfedit.Floats(src.Doc, src.Doc.Accessors[attributes[name]].Type, values)
	}
}

func findImage(src *source.Source, image *gltf.Image, isMD5 bool) {
	if image.URI == "" {
		if _, _, err := picture.Size(image.Data); err != nil {
			src.WarnOfTexture("the embedded texture %q is left out: assimp does not export it in a format that can be read", image.Name)
			*image = gltf.Image{Name: image.Name}
		}
		return
	}
	name := strings.TrimPrefix(image.URI, "//") // Blender's way to say "beside the model"
	guessed := name == "$texture_dummy.bmp"     // a model that names no skin usually has one of its own name
	if guessed {
		name = source.Stem(src.Path) + ".bmp"
	}
	data, err := src.FindImage(name)
	// For an MD5 shader that is not a file's name, assimp guesses at Doom 3's: one for each kind of map.
	if shader, ok := strings.CutSuffix(name, "_d.tga"); isMD5 && ok && err != nil {
		data, err = src.FindImage(shader + ".tga")
	}
	guessed = guessed || isMD5 && (strings.HasSuffix(name, "_local.tga") || strings.HasSuffix(name, "_s.tga"))
	if err != nil && !guessed {
		src.WarnOfTexture("%v", err)
	}
	*image = gltf.Image{Name: name, Data: data}
}

// repairMaterial undoes assimp's reading of a Phong material as specular-glossiness,
// in which a bright highlight would take all the light from the diffuse colour.
func repairMaterial(m *gltf.Material, textured bool) {
	if old := m.Extensions.SpecularGlossiness; old != nil {
		color := mgl.Vec3{1, 1, 1}
		if old.SpecularFactor != nil {
			color = *old.SpecularFactor
		}
		m.Extensions.SpecularGlossiness, m.Extensions.Specular = nil, phong.Specular(color, old.SpecularGlossinessTexture)
	}
	// Where a texture replaces the colour, exporters leave that black.
	if color := m.PBRMetallicRoughness.BaseColorFactor; textured && color != nil && color.Vec3() == (mgl.Vec3{}) {
		*color = mgl.Vec4{1, 1, 1, color[3]}
	}
}
