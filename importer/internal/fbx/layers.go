package fbx

import (
	"cmp"
	"slices"
	"strings"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/polymesh"
)

// layers reads the layer elements of a mesh whose polygons are known.
type layers struct {
	*reader
	from *object
	mesh *polymesh.Mesh
}

// attribute reads an element whose values belong to corners, vertices, polygons or the whole, directly or by index.
func (l *layers) attribute(element *record.Record, values, indices string, width int) polymesh.Attribute {
	a := polymesh.Attribute{Values: record.Array[float64](element.Child(values)), Width: width}
	if len(a.Values) == 0 {
		return a
	}
	mapping := element.Text("MappingInformationType")
	if element.Text("ReferenceInformationType") != "Direct" {
		a.Index = record.Array[int32](element.Child(indices))
	}
	count := cmp.Or(len(a.Index), len(a.Values)/width)
	corners := l.mesh.Corners
	// Some exporters say ByPolygon of values that are plainly one to a corner.
	if mapping == "ByPolygonVertex" || mapping == "ByPolygon" && count == len(corners) {
		return a
	}
	owners := make([]int32, len(corners))
	switch mapping {
	case "ByVertice", "ByVertex", "ByControlPoint":
		copy(owners, corners)
	case "ByPolygon":
		at := owners
		for face, size := range l.mesh.Sizes {
			for i := range size {
				at[i] = int32(face)
			}
			at = at[size:]
		}
	case "AllSame":
	default:
		l.src.Warn("the %s of %v are mapped %.40q, which is not understood, and are left out", values, l.from, mapping)
		return polymesh.Attribute{}
	}
	if a.Index != nil {
		for i, owner := range owners {
			owners[i] = -1
			if int(owner) < len(a.Index) {
				owners[i] = a.Index[owner]
			}
		}
	}
	a.Index = owners
	return a
}

// elements returns those of a kind, by their numbers.
func (l *layers) elements(kind string) []*record.Record {
	found := l.from.Named(kind)
	slices.SortStableFunc(found, func(a, b *record.Record) int { return cmp.Compare(a.Value(0).Int(), b.Value(0).Int()) })
	return found
}

// mostUVSets leaves room for real uses. Some Mixamo characters carry dozens of empty sets.
const mostUVSets = 8

// uvSets also names the sets that are too many to keep.
func (l *layers) uvSets() (sets []polymesh.Attribute, names []string) {
	for _, element := range l.elements("LayerElementUV") {
		if len(sets) == mostUVSets {
			names = append(names, element.Text("Name"))
		} else if a := l.attribute(element, "UV", "UVIndex", 2); len(a.Values) > 0 {
			sets, names = append(sets, a), append(names, element.Text("Name"))
		}
	}
	return sets, names
}

// colors returns the first set, unless it is all black: Maya writes that for one that was never painted.
func (l *layers) colors() polymesh.Attribute {
	if sets := l.elements("LayerElementColor"); len(sets) > 0 {
		a := l.attribute(sets[0], "Colors", "ColorIndex", 4)
		for i, value := range a.Values {
			if i%4 < 3 && value > 0 {
				return a
			}
		}
	}
	return polymesh.Attribute{}
}

// tangents returns a tangent for each corner, with the handedness of its binormal.
func (l *layers) tangents() polymesh.Attribute {
	tangents := l.attribute(l.from.Child("LayerElementTangent"), "Tangents", "TangentsIndex", 3)
	binormals := l.attribute(l.from.Child("LayerElementBinormal"), "Binormals", "BinormalsIndex", 3)
	var values []float64
	for corner := range int32(len(l.mesh.Corners)) {
		n, t, b := l.mesh.Normals.At(corner), tangents.At(corner), binormals.At(corner)
		if len(n) < 3 || len(t) < 3 || len(b) < 3 {
			return polymesh.Attribute{}
		}
		values = append(values, t[0], t[1], t[2], affine.Vec(n).Cross(affine.Vec(t)).Dot(affine.Vec(b)))
	}
	return polymesh.Attribute{Values: values, Width: 4}
}

// slot is what a group of faces is drawn with: the index of a material among the model's, and,
// before version 7000, of a texture for each of the material's properties.
type slot struct {
	material int32
	textures map[string]int32
}

// oldTextureLayers holds the property that each element's textures go to, by its name without "LayerElement" and underscores.
var oldTextureLayers = map[string]string{
	"Texture": "DiffuseColor", "EmissiveTextures": "EmissiveColor", "SpecularTextures": "SpecularColor",
	"SpecularFactorTextures": "SpecularFactor", "TransparentTextures": "TransparentColor",
	"TransparencyFactorTextures": "TransparencyFactor", "NormalMapTextures": "NormalMap", "BumpTextures": "Bump",
}

// slots returns each face's slot, and the slots.
func (l *layers) slots() (faces []int32, slots []slot) {
	materials := faceIndices(l.from.Child("LayerElementMaterial"), "Materials")
	textures := map[string]func(face int) int32{}
	for element := range l.from.All {
		name := strings.ReplaceAll(strings.TrimPrefix(element.Name, "LayerElement"), "_", "")
		if property, ok := oldTextureLayers[name]; ok && textures[property] == nil && element.Child("TextureId") != nil {
			textures[property] = faceIndices(element, "TextureId")
		}
	}
	diffuse := textures["DiffuseColor"]
	known := map[[2]int32]int32{}
	faces = make([]int32, len(l.mesh.Sizes))
	var last [2]int32
	for face := range faces {
		key := [2]int32{materials(face)}
		if diffuse != nil {
			key[1] = diffuse(face)
		}
		if face > 0 && key == last {
			faces[face] = faces[face-1]
			continue
		}
		if _, ok := known[key]; !ok {
			s := slot{key[0], map[string]int32{}}
			for property, index := range textures {
				s.textures[property] = index(face)
			}
			known[key], slots = int32(len(slots)), append(slots, s)
		}
		faces[face], last = known[key], key
	}
	return faces, slots
}

// faceIndices reads an element that has an index for each face, or one for all.
func faceIndices(element *record.Record, name string) func(face int) int32 {
	indices := record.Array[int32](element.Child(name))
	switch {
	case len(indices) == 0:
		indices = []int32{0}
	case element.Text("MappingInformationType") != "ByPolygon":
		indices = indices[:1]
	}
	return func(face int) int32 { return indices[min(face, len(indices)-1)] }
}
