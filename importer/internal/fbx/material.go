package fbx

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/phong"
	"vkview/mgl"
)

// surface is a material as one mesh uses it.
type surface struct {
	*object                     // nil if the faces have no material
	textures map[string]*object // by property, in lower case
	uvSets   []string
	reader   *reader
}

type materialKey struct {
	material *object
	painted  bool
	textures string // those that the mesh brings, and the UV set of each
}

// needs is which of a mesh's attributes its materials have a use for.
type needs struct{ colors, tangents bool }

// needsOf leaves out vertex colours where every material has a colour texture. Authoring tools
// and engines do not show them there, so files use them for masks, or leave them half painted.
func (r *reader) needsOf(n *node, materials []*object) needs {
	found := needs{colors: len(materials) == 0}
	for _, material := range materials {
		s := r.surface(material)
		model := s.shadingModel()
		found.colors = found.colors || s.texture(model.prefix+model.colorMap, model.prefix+model.color, "DiffuseColor") == nil
		found.tangents = found.tangents || s.texture(model.prefix+model.normalMap, "NormalMap") != nil
	}
	found.colors = found.colors && n.first("Texture", "") == nil
	return found
}

func (r *reader) surface(material *object) *surface {
	s := &surface{object: material, textures: map[string]*object{}, reader: r}
	if material != nil {
		for _, c := range material.sources {
			if name := strings.ToLower(c.property); s.textures[name] == nil {
				s.textures[name] = r.fileTexture(c.object)
			}
		}
	}
	return s
}

// material returns the index of the material for a slot of a model's mesh.
func (r *reader) material(n *node, materials []*object, at slot, g *geometry) int {
	var from *object
	if at.material >= 0 && int(at.material) < len(materials) {
		from = materials[at.material]
	} else if len(materials) > 0 {
		from = materials[0]
	}
	s := r.surface(from)
	s.uvSets = g.uvSets
	if len(at.textures) > 0 {
		textures := slices.DeleteFunc(slices.Clone(n.sources), func(c connection) bool { return c.kind != "Texture" && c.kind != "LayeredTexture" })
		for property, index := range at.textures {
			if index >= 0 && int(index) < len(textures) {
				s.textures[strings.ToLower(property)] = r.fileTexture(textures[index].object)
			}
		}
	}
	if len(g.uvSets) == 0 {
		clear(s.textures)
	}
	var uses []string
	for property, texture := range s.textures {
		if texture != nil {
			uses = append(uses, fmt.Sprintf("%s %p %d", property, texture, s.uvSet(texture)))
		}
	}
	slices.Sort(uses)
	key := materialKey{from, from == nil && g.painted, strings.Join(uses, "\n")}
	if _, ok := r.materials[key]; !ok {
		r.materials[key] = r.addMaterial(s, key.painted)
	}
	return r.materials[key]
}

func (r *reader) addMaterial(s *surface, painted bool) int {
	m := phong.Plain("default")
	if s.object != nil {
		m.Name = s.name
	}
	if painted {
		m.Diffuse = mgl.Vec3{1, 1, 1}
	}
	model := s.shadingModel()
	if model.color != "" {
		s.readPhysical(&m, model)
	} else {
		s.readPhong(&m)
	}
	// Many exporters leave the opacity unconnected when it is the colour's alpha.
	if m.AlphaMap.File == "" && r.isCutOut(m.DiffuseMap) {
		m.AlphaMap = m.DiffuseMap
	}
	m.MayMask = true
	index := r.library.Add(m)
	if m.DiffuseMap.File == "" && model.color == "" && s.object != nil {
		factor, opacity := s.number("DiffuseFactor", 1), float64(m.Opacity)
		r.drives = append(r.drives, drive{
			fmt.Sprintf("/materials/%d/pbrMetallicRoughness/baseColorFactor", index), s.object, "DiffuseColor", affine.One, 4,
			func(value affine.Vec, out []float64) {
				*(*affine.Vec)(out), out[3] = clampColor(value.Mul(factor)), opacity
			},
		})
	}
	return index
}

// color returns a colour times its factor. A texture takes the place of the colour.
func (s *surface) color(name, factor string, fallback affine.Vec, texture phong.Map) mgl.Vec3 {
	color := s.vector(name, fallback)
	if texture.File != "" {
		color = affine.One
	}
	return clampColor(color).Mul(min(max(s.number(factor, 1), 0), 1e6)).Float32()
}

// principled matches the versions of Blender that put their own physical material into Phong's properties.
var principled = regexp.MustCompile(`^Blender .*? - (2\.[89]|[3-9]\.|\d\d)`)

func (s *surface) readPhong(m *phong.Material) {
	m.DiffuseMap, m.EmissiveMap = s.use("DiffuseColor"), s.use("EmissiveColor", "EmissiveFactor")
	m.NormalMap, m.BumpMap = s.use("NormalMap"), s.use("Bump")
	m.AlphaMap = s.use("TransparentColor", "TransparencyFactor")
	if m.DiffuseMap.File != "" {
		m.Diffuse = mgl.Vec3{1, 1, 1} // the factor would only darken it: Maya's default is 0.8
	}
	if s.object == nil {
		return
	}
	if m.DiffuseMap.File == "" {
		m.Diffuse = s.color("DiffuseColor", "DiffuseFactor", s.vector("Diffuse", affine.Vec{0.8, 0.8, 0.8}), m.DiffuseMap)
	}
	m.Emissive = s.color("EmissiveColor", "EmissiveFactor", affine.Vec{}, m.EmissiveMap)
	if m.Emissive == (mgl.Vec3{}) {
		m.EmissiveMap = phong.Map{}
	}
	if m.AlphaMap.File == "" {
		m.Opacity = s.opacity()
	}
	if strength := float32(s.number("BumpFactor", 1)); strength > 0 && strength != 1 {
		m.BumpMap.Strength = &strength
	}
	shininess := max(0, s.number("ShininessExponent", s.number("Shininess", 20)))
	switch {
	case principled.MatchString(s.reader.creator):
		m.Roughness, m.Metallic = new(float32(1-math.Sqrt(shininess)/10)), new(float32(s.number("ReflectionFactor", 0)))
		m.RoughnessMap, m.MetallicMap = s.use("ShininessExponent", "Shininess"), s.use("ReflectionFactor")
		m.NormalMap.Strength = m.BumpMap.Strength
	case !strings.EqualFold(s.Text("ShadingModel"), "lambert"):
		m.SpecularMap, m.Shininess = s.use("SpecularColor", "SpecularFactor"), float32(shininess)
		m.Specular = s.color("SpecularColor", "SpecularFactor", s.vector("Specular", affine.Vec{0.2, 0.2, 0.2}), m.SpecularMap)
	}
}

// opacity trusts the summary that most exporters add. Maya varies the colour and 3ds Max the
// factor, and others write white and 1 for a solid surface, so their product cannot be.
func (s *surface) opacity() float32 {
	color := clampColor(s.vector("TransparentColor", affine.Vec{}))
	opacity := cmp.Or(1-s.number("TransparencyFactor", 0)*(color[0]+color[1]+color[2])/3, 1)
	if s.own("Opacity") != nil {
		opacity = s.number("Opacity", 1)
	}
	return float32(min(max(opacity, 0), 1))
}
