package lod

import (
	"math"
	"slices"

	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
)

// paint is what colours a primitive.
type paint struct {
	*scene.Material
	shininess  float32
	sets       []int    // the primitive's sets of texture coordinates, with that of the base colour first
	base, glow *texture // nil if the material has none in that set
}

func newPaint(material *scene.Material, p *scene.Primitive) paint {
	alpha := max(material.Roughness*material.Roughness, 0.03)
	result := paint{Material: material, shininess: 2/(alpha*alpha) - 2}
	for set, uvs := range p.TexCoords {
		if uvs != nil {
			result.sets = append(result.sets, set)
		}
	}
	slices.Sort(result.sets)
	if t := material.Texture(scene.BaseColorSlot); t != nil && p.TexCoords[t.TexCoord] != nil {
		i := slices.Index(result.sets, t.TexCoord)
		result.sets[0], result.sets[i] = result.sets[i], result.sets[0]
		result.base = newTexture(t)
	}
	if t := material.Texture(scene.EmissiveSlot); t != nil && slices.Index(result.sets, t.TexCoord) == 0 {
		result.glow = newTexture(t)
	}
	return result
}

// steepness says how much it matters that a triangle's coordinates are right: the squared change of its
// colour for a unit change in them, with the texture blurred over a distance on the surface.
func steepness(t *texture, uvs [3]vec, area, blur float32) float32 {
	const unseenTextures = 0.003 // stands for those that are not looked at, such as a normal map or a variant's
	footprint := max(cross(uvs[0], uvs[1], uvs[2]).length()/2/area*blur*blur, 1e-5)
	centre, step := uvs[0].add(uvs[1]).add(uvs[2]).mul(1.0/3), sqrt(footprint)
	color := func(du, dv float32) vec {
		light, _ := t.at(centre.x+du, centre.y+dv, footprint)
		return displayed(light)
	}
	here := color(0, 0)
	return (squared(color(step, 0).sub(here)) + squared(color(0, step).sub(here)) + unseenTextures) / footprint
}

// texture reads an image as a GPU would.
type texture struct {
	*scene.Texture
	matrix [2]mgl.Vec3
	texels float32 // in a unit square of coordinates
}

// OpenGL's constants, as glTF uses them.
const (
	nearestFilter  = 9728
	linearFilter   = 9729
	clampToEdge    = 33071
	mirroredRepeat = 33648
)

func newTexture(t *scene.Texture) *texture {
	size := t.Image.Levels[0].Rect.Size()
	result := &texture{Texture: t, matrix: t.UVMatrix(), texels: float32(size.X*size.Y) * t.Scale[0] * t.Scale[1]}
	if t.Sampler.MinFilter == nearestFilter || t.Sampler.MinFilter == linearFilter {
		result.texels = 0 // it has no use for mipmaps
	}
	return result
}

var lightOf = func() (table [256]float32) {
	for i := range table {
		table[i] = srgb.Decode(uint8(i))
	}
	return table
}()

// at returns the colour round a place, blurred over a square of the given area. With no texture, that is white.
func (t *texture) at(u, v, area float32) (light vec, alpha float32) {
	if t == nil {
		return vec{1, 1, 1}, 1
	}
	u, v = vecOf(t.matrix[0]).dot(vec{u, v, 1}), vecOf(t.matrix[1]).dot(vec{u, v, 1})
	// The bits of a float are close to a fixed-point logarithm. One level, the nearest, is near enough.
	exponent := int(math.Float32bits(area*t.texels)>>23&0xff) - 127
	img := t.Image.Levels[min(max((exponent+1)/2, 0), len(t.Image.Levels)-1)]
	left, right, across := neighbours(u, img.Rect.Dx(), t.Sampler.WrapS)
	top, bottom, down := neighbours(v, img.Rect.Dy(), t.Sampler.WrapT)
	add := func(x, y int, weight float32) {
		texel := img.Pix[y*img.Stride+4*x:][:4]
		light = light.add(vec{lightOf[texel[0]], lightOf[texel[1]], lightOf[texel[2]]}.mul(weight))
		alpha += weight * float32(texel[3])
	}
	add(left, top, (1-across)*(1-down))
	add(right, top, across*(1-down))
	add(left, bottom, (1-across)*down)
	add(right, bottom, across*down)
	return light, alpha / 255
}

// neighbours returns the texels on each side of a coordinate, and the second one's share.
func neighbours(coordinate float32, size, wrap int) (first, second int, share float32) {
	x := coordinate*float32(size) - 0.5
	if !(x > -1e9 && x < 1e9) {
		return 0, 0, 0
	}
	first = floor(x)
	return wrapped(first, size, wrap), wrapped(first+1, size, wrap), x - float32(first)
}

func wrapped(texel, size, wrap int) int {
	switch {
	case texel >= 0 && texel < size:
		return texel
	case wrap == clampToEdge:
		return min(max(texel, 0), size-1)
	case wrap == mirroredRepeat:
		texel = (texel%(2*size) + 2*size) % (2 * size)
		return min(texel, 2*size-1-texel)
	}
	return (texel%size + size) % size
}

func floor(x float32) int { return int(math.Floor(float64(x))) }
