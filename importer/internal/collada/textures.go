package collada

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/phong"
	"vkview/mgl"
)

const repeat, clampToEdge, mirroredRepeat = 10497, 33071, 33648

var wrapModes = map[string]int{"MIRROR": mirroredRepeat, "MIRROR_ONCE": mirroredRepeat, "CLAMP": clampToEdge, "BORDER": clampToEdge}

// texture returns the map of a property such as <diffuse>, if it has one.
func (fx *effect) texture(property *element) (m phong.Map) {
	e := property.child("texture")
	if e == nil {
		return m
	}
	// A texture names a sampler, which names a surface in 1.4 and an image in 1.5. Many exporters skip a step.
	name := e.attr("texture")
	sampler := fx.params[name].child("sampler2D")
	name = cmp.Or(sampler.child("source").word(), sampler.child("instance_image").attr("url"), fx.params[name].child("sampler_image").attr("url"), name)
	name = cmp.Or(fx.params[name].child("surface", "init_from").word(), name)
	image := fx.lookUp(nil, name, "image")
	if image == nil {
		fx.src.WarnOfTexture("a texture refers to the image %.120q, which the file lacks", name)
		return m
	}
	m = fx.imageOf(image)
	m.TexCoord = fx.uvSets[e.attr("texcoord")]
	if s, t := wrapModes[sampler.child("wrap_s").word()], wrapModes[sampler.child("wrap_t").word()]; s != 0 || t != 0 {
		m.Wrap = [2]int{cmp.Or(s, repeat), cmp.Or(t, repeat)}
	}
	m.Transform = fx.placement(e)
	return m
}

func (r *reader) imageOf(image *element) phong.Map {
	if known, ok := r.images[image]; ok {
		return known
	}
	from := image.child("init_from")
	m := phong.Map{File: cmp.Or(from.child("ref").word(), from.word())}
	// The FBX exporter puts the scheme before a relative path too.
	if relative, ok := strings.CutPrefix(m.File, "file://"); ok && !strings.HasPrefix(relative, "/") {
		m.File = relative
	}
	if digits := cmp.Or(from.child("hex"), image.child("data")); digits != nil {
		// Bad digits cut the image short, and decoding it then says so.
		m.Data, _ = hex.AppendDecode([]byte{}, bytes.Join(bytes.Fields(digits.text), nil))
		m.File = fmt.Sprintf("%s (%d)", image.name(), len(r.images))
	}
	if m.File == "" {
		r.src.WarnOfTexture("%v names no file", image)
	}
	r.images[image] = m
	return m
}

// placement reads the tiling that Maya's and 3ds Max's exporters add to a <texture>.
func (r *reader) placement(texture *element) *gltf.TextureTransform {
	setting := func(tag string, fallback float64) float32 { return float32(texture.extra(tag).numberOr(fallback)) }
	if setting("rotateUV", 0) != 0 {
		r.src.Warn("the rotation of texture %.80q is ignored", texture.attr("texture"))
	}
	scale, offset := mgl.Vec2{setting("repeatU", 1), setting("repeatV", 1)}, mgl.Vec2{setting("offsetU", 0), setting("offsetV", 0)}
	if scale == (mgl.Vec2{1, 1}) && offset == (mgl.Vec2{}) {
		return nil
	}
	offset[1] = 1 - scale[1] - offset[1] // glTF's v runs downwards
	return &gltf.TextureTransform{Offset: offset, Scale: &scale}
}
