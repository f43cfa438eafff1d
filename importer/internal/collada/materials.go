package collada

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/number"
	"vkview/importer/internal/phong"
	"vkview/internal/gltfedit"
)

// meshKey is a shape with its materials.
type meshKey struct {
	*shape
	materials string
}

// materialKey is a material with the UV sets that it was bound to.
type materialKey struct {
	*element
	uvSets   string
	oneSided bool
}

// meshOf returns the mesh of a shape, with the materials that its instance binds.
func (r *reader) meshOf(s *shown) (int, error) {
	bindings := map[string]*element{}
	for binding := range s.instance.child("bind_material", "technique_common").all("instance_material") {
		bindings[binding.attr("symbol")] = binding
	}
	materials := make([]int, len(s.slots))
	for i, slot := range s.slots {
		const perPrimitive, perTarget = 256, 32
		if err := r.spend(perPrimitive + perTarget*len(s.restWeights)); err != nil {
			return 0, s.instance.fault(err)
		}
		binding := bindings[slot.symbol]
		if binding == nil && len(bindings) == 1 { // the symbol is missing or misspelt, but there is no choice
			binding = s.instance.child("bind_material", "technique_common", "instance_material")
		}
		// With no binding, exporters mean the symbol as the material's id.
		material := cmp.Or(r.follow(binding, "target", "material"), r.lookUp(nil, slot.symbol, "material"))
		materials[i] = r.materialOf(material, uvSetsOf(binding, slot), s.backed)
	}
	key := meshKey{s.shape, fmt.Sprint(materials)}
	if _, known := r.meshes[key]; !known {
		mesh := s.Mesh(func(slot int) *int { return new(materials[slot]) })
		for _, weight := range s.restWeights {
			mesh.Weights = append(mesh.Weights, float32(weight))
		}
		r.meshes[key] = gltfedit.Append(&r.src.Doc.Meshes, mesh)
	}
	return r.meshes[key], nil
}

// uvSetsOf returns the UV set that a binding gives each of an effect's names, where it is not the first.
func uvSetsOf(binding *element, s slot) map[string]int {
	sets := map[string]int{}
	note := func(bind *element, matches func(input *element) bool) {
		if set := slices.IndexFunc(s.uvSets, matches); set > 0 {
			sets[bind.attr("semantic")] = set
		}
	}
	for bind := range binding.all("bind_vertex_input") {
		note(bind, func(input *element) bool { return input.attr("set") == bind.attr("input_set") })
	}
	for bind := range binding.all("bind") { // Collada 1.4.0's way
		note(bind, func(input *element) bool {
			return input.attr("source") == "#"+strings.TrimPrefix(bind.attr("target"), "#")
		})
	}
	return sets
}

// effect is a material's <effect> being read.
type effect struct {
	*reader
	shader *element            // <phong>, <blinn>, <lambert> or <constant>
	params map[string]*element // <newparam> and <setparam>, by name
	uvSets map[string]int
}

// materialOf adds a <material>, or a plain one for nil, and returns its index.
func (r *reader) materialOf(e *element, uvSets map[string]int, oneSided bool) int {
	key := materialKey{e, fmt.Sprint(uvSets), oneSided}
	if index, known := r.materials[key]; known {
		return index
	}
	fx, m := r.effectOf(e, uvSets), phong.Plain(e.name())
	if fx.shader != nil {
		fx.describe(&m)
	}
	index := r.looks.Add(m)
	out := &r.src.Doc.Materials[index]
	if fx.shader != nil && fx.shader.tag == "constant" {
		out.Extensions = gltf.MaterialExtensions{Unlit: &struct{}{}}
	}
	r.looks.MaskCutOut(out) // Blender, for one, leaves <transparent> out
	out.DoubleSided = !oneSided
	color := out.PBRMetallicRoughness.BaseColorFactor
	if m.DiffuseMap.File != "" && out.PBRMetallicRoughness.BaseColorTexture == nil {
		*color = phong.Plain("").Diffuse.Vec4(color[3]) // white would glare where the texture is missing
	}
	r.materials[key] = index
	return index
}

func (r *reader) effectOf(material *element, uvSets map[string]int) *effect {
	instance := material.child("instance_effect")
	e := r.follow(instance, "url", "effect")
	profile := e.child("profile_COMMON")
	technique := profile.child("technique")
	fx := &effect{reader: r, params: map[string]*element{}, uvSets: uvSets}
	fx.shader = cmp.Or(technique.child("phong"), technique.child("blinn"), technique.child("lambert"), technique.child("constant"))
	if e != nil && profile == nil {
		r.src.Warn("material %.80q is drawn plain: it has only shader programs", material.name())
	}
	for _, scope := range [...]*element{e, profile, technique} {
		for param := range scope.all("newparam") {
			fx.params[param.attr("sid")] = param
		}
	}
	for param := range instance.all("setparam") {
		fx.params[param.attr("ref")] = param
	}
	return fx
}

func (fx *effect) describe(m *phong.Material) {
	s := fx.shader
	color := func(tag string, fallback affine.Vec) affine.Vec { return colorOr(fx.value(s.child(tag)), fallback) }
	m.Emissive, m.EmissiveMap = color("emission", affine.Vec{}).Float32(), fx.texture(s.child("emission"))
	if s.tag == "constant" {
		m.Diffuse, m.DiffuseMap, m.Emissive, m.EmissiveMap = m.Emissive, m.EmissiveMap, affine.Vec{}.Float32(), phong.Map{}
	}
	if diffuse := s.child("diffuse"); diffuse != nil {
		m.Diffuse, m.DiffuseMap = color("diffuse", affine.One).Float32(), fx.texture(diffuse)
	}
	if s.tag == "phong" || s.tag == "blinn" {
		level := min(max(fx.value(s.parent.extra("spec_level")).numberOr(1), 0), 1) // 3ds Max's
		m.Specular, m.SpecularMap = color("specular", affine.Vec{}).Mul(level).Float32(), fx.texture(s.child("specular"))
		m.Shininess = float32(fx.value(s.child("shininess")).numberOr(20))
		if m.Shininess <= 1 {
			m.Shininess *= 128 // a share of OpenGL's range, and not an exponent
		}
	}
	for _, tag := range [...]string{"bump", "displacement"} { // Mixamo's normal maps are under the second
		for scope := s; scope != nil && m.BumpMap.File == "" && scope.tag != "library_effects"; scope = scope.parent {
			m.BumpMap = fx.texture(cmp.Or(scope.child(tag), scope.extra(tag)))
		}
	}
	fx.describeOpacity(m)
}

// value returns the element that holds a property's numbers, which may be a parameter's.
func (fx *effect) value(property *element) *element {
	if param := property.child("param"); param != nil {
		property = fx.params[param.attr("ref")]
	}
	return cmp.Or(property.child("color"), property.child("float"), property.child("float4"), property.child("float3"))
}

func (fx *effect) describeOpacity(m *phong.Material) {
	transparent, amount := fx.shader.child("transparent"), fx.value(fx.shader.child("transparency")).numberOr(1)
	mode := transparent.attr("opaque")
	fromFBX := fx.isFrom("fbx collada") || fx.isFrom("mixamo")
	// Before 1.4.1 there was no mode, and more transparency meant less opacity. The FBX exporter kept to that.
	if mode == "" && (fromFBX || fx.isFrom("illusoft") || fx.isFrom("sketchup 6") || fx.isFrom("sketchup 7.0") || fx.root.attr("version") == "1.4.0" && transparent != nil) {
		mode = "RGB_ZERO"
	}
	inverted := strings.HasSuffix(mode, "_ZERO")
	if m.AlphaMap = fx.texture(transparent); m.AlphaMap.File != "" {
		// Whatever the mode, the colour image is there for its alpha, and FBX's maps are of opacity.
		m.Transparency, m.MayMask = inverted && !fromFBX && m.AlphaMap.File != m.DiffuseMap.File, true
		if !inverted && amount > 0 {
			m.Opacity = float32(amount)
		}
		return
	}
	filter := [4]float64{1, 1, 1, 1}
	if color := fx.value(transparent); color != nil {
		_, _ = number.Floats(filter[:], color.text) // what cannot be read stays white
	}
	opacity := amount * filter[3]
	if strings.HasPrefix(mode, "RGB_") {
		opacity = amount * affine.Vec(filter[:]).Dot(affine.Vec{0.212671, 0.715160, 0.072169})
	}
	if inverted {
		opacity = 1 - opacity
	}
	// Exporters that have it the wrong way round are far more common than materials that are meant to vanish.
	if opacity > 1e-4 {
		m.Opacity = float32(min(opacity, 1))
	} else if transparent.attr("opaque") != "" && !fromFBX {
		fx.src.Warn("material %.80q is wholly transparent, which is taken for a mistake: it is drawn solid", m.Name)
	}
}

// isFrom reports whether the name of the program that wrote the file holds some lower-case words.
func (r *reader) isFrom(tool string) bool { return strings.Contains(r.tool, tool) }

func colorOr(e *element, fallback affine.Vec) (color affine.Vec) {
	if e == nil {
		return fallback
	}
	if count, _ := number.Floats(color[:], e.text); count < 3 {
		return fallback
	}
	return affine.Vec{max(color[0], 0), max(color[1], 0), max(color[2], 0)}
}
