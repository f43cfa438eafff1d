package assimp

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/source"
	"vkview/internal/base/optional"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/picture"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
)

// repair applies our input rules to what assimp wrote.
func repair(src *source.Source, format kind) error {
	doc := src.Doc
	if len(doc.Meshes) == 0 && len(doc.Nodes) < 2 && len(doc.Animations) == 0 {
		return errors.New("assimp found no mesh and no skeleton in this file")
	}
	doc.ExtensionsUsed, doc.ExtensionsRequired, doc.Declared = nil, nil, nil
	for i := range doc.Images {
		findImage(src, &doc.Images[i], strings.HasPrefix(format.extension, ".md5"))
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
			if listed(".ply .off .stl", format.extension) {
				makeColorsLinear(doc, p.Attributes)
			}
		}
	}
	return nil
}

// makeColorsLinear is for the formats of scanners, whose vertex colours are what a screen shows.
func makeColorsLinear(doc *gltf.Document, attributes gltf.Attributes) {
	accessor, ok := attributes["COLOR_0"]
	if !ok {
		return
	}
	values, err := doc.Floats(accessor)
	if err != nil {
		return // flattening will report it
	}
	values, shape := slices.Clone(values), doc.Accessors[accessor].Type
	for color := range slices.Chunk(values, shape.Components()) {
		for i, c := range color[:3] {
			color[i] = float32(srgb.ToLinear(float64(min(max(c, 0), 1))))
		}
	}
	attributes["COLOR_0"] = gltfedit.Floats(doc, shape, values)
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

// repairMaterial makes one thing of what each version of assimp writes for a Phong material. Up to 5.2
// that is specular-glossiness, in which a bright highlight would take all the light from the diffuse colour.
func repairMaterial(m *gltf.Material, textured bool) {
	white, e := mgl.Vec3{1, 1, 1}, &m.Extensions
	if old := e.SpecularGlossiness; old != nil {
		e.SpecularGlossiness, e.Specular = nil, phong.Specular(optional.Or(old.SpecularFactor, white), old.SpecularGlossinessTexture)
	} else if s := e.Specular; s != nil {
		color := optional.Or(s.SpecularColorFactor, white).Mul(optional.Or(s.SpecularFactor, 1))
		e.Specular = phong.Specular(color, cmp.Or(s.SpecularColorTexture, s.SpecularTexture))
	}
	// These formats' index of refraction is for ray tracers, and is most often 0 or 1 because it was never set.
	e.IOR = nil
	color := m.PBRMetallicRoughness.BaseColorFactor
	if color == nil {
		return
	}
	if color[3] > 0 && color[3] < 1 { // DirectX keeps opacity in the colour, where assimp overlooks it
		m.AlphaMode = "BLEND"
	}
	// Where a texture replaces the colour, exporters leave that black.
	if textured && color.Vec3() == (mgl.Vec3{}) {
		*color = white.Vec4(color[3])
	}
}
