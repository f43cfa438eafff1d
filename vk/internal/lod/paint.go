package lod

import (
	"math"

	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
)

// paint is what colours a primitive.
type paint struct {
	*scene.Material
	// uvs is the set that is fitted: the base colour's, or else that of any texture. It is nil if none is read.
	uvs        []mgl.Vec2
	set        int
	base, glow *texture // nil if the material has none in that set
}

func newPaint(material *scene.Material, p *scene.Primitive) paint {
	result := paint{Material: material}
	for i := range material.Textures {
		t := &material.Textures[i]
		if result.uvs == nil {
			result.uvs, result.set = p.UVs[t.UVSet], t.UVSet
		}
		switch {
		case result.uvs == nil || t.UVSet != result.set:
		case t.Slot == scene.BaseColorSlot:
			result.base = newTexture(t)
		case t.Slot == scene.EmissiveSlot:
			result.glow = newTexture(t)
		}
	}
	return result
}

// texture reads an image as a GPU would.
type texture struct {
	*scene.Texture
	u, v   mgl.Vec3 // the rows of its transform
	texels float32  // in a unit square of coordinates
}

// OpenGL's constants, as glTF uses them.
const (
	nearestFilter  = 9728
	linearFilter   = 9729
	clampToEdge    = 33071
	mirroredRepeat = 33648
)

func newTexture(t *scene.Texture) *texture {
	sin64, cos64 := math.Sincos(float64(t.Rotation))
	sin, cos, size := float32(sin64), float32(cos64), t.Image.Levels[0].Rect.Size()
	result := &texture{
		Texture: t, texels: float32(size.X*size.Y) * max(t.Scale[0]*t.Scale[1], -t.Scale[0]*t.Scale[1]),
		u: mgl.Vec3{cos * t.Scale[0], sin * t.Scale[1], t.Offset[0]}, v: mgl.Vec3{-sin * t.Scale[0], cos * t.Scale[1], t.Offset[1]},
	}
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
func (t *texture) at(uv mgl.Vec3, area float32) mgl.Vec4 {
	if t == nil {
		return mgl.Vec4{1, 1, 1, 1}
	}
	uv[2] = 1
	u, v := t.u.Dot(uv), t.v.Dot(uv)
	// The bits of a float are close to a fixed-point logarithm.
	level := min(max(float32(int32(math.Float32bits(area*t.texels)&^(1<<31))-127<<23)/(2<<23), 0), float32(len(t.Image.Levels)-1))
	var color mgl.Vec4
	share := level - float32(int(level))
	t.addBilinear(&color, int(level), u, v, 1-share)
	if share > 0 {
		t.addBilinear(&color, int(level)+1, u, v, share)
	}
	return color
}

func (t *texture) addBilinear(sum *mgl.Vec4, level int, u, v, weight float32) {
	img := t.Image.Levels[level]
	columns, across := neighbours(u, img.Rect.Dx(), t.Sampler.WrapS)
	rows, down := neighbours(v, img.Rect.Dy(), t.Sampler.WrapT)
	for i, w := range [4]float32{(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down} {
		texel := img.Pix[rows[i>>1]*img.Stride+4*columns[i&1]:][:4]
		w *= weight
		sum[0] += w * lightOf[texel[0]]
		sum[1] += w * lightOf[texel[1]]
		sum[2] += w * lightOf[texel[2]]
		sum[3] += w / 255 * float32(texel[3])
	}
}

// neighbours returns the texels on each side of a coordinate, and the second one's share.
func neighbours(coordinate float32, size, wrap int) (texels [2]int, share float32) {
	x := coordinate*float32(size) - 0.5
	if !(x > -1e9 && x < 1e9) {
		return texels, 0
	}
	first := floor(x)
	texels = [2]int{first, first + 1}
	for i, texel := range texels {
		switch {
		case texel >= 0 && texel < size:
		case wrap == clampToEdge:
			texels[i] = min(max(texel, 0), size-1)
		case wrap == mirroredRepeat:
			texel = (texel%(2*size) + 2*size) % (2 * size)
			texels[i] = min(texel, 2*size-1-texel)
		default:
			texels[i] = (texel%size + size) % size
		}
	}
	return texels, x - float32(first)
}

func floor(x float32) int { return int(math.Floor(float64(x))) }

// steepness says how much it matters that a triangle's coordinates are right: the squared change of its
// colour for a unit change in them, with the texture blurred over a distance on the surface.
func (p *paint) steepness(uvs [3]mgl.Vec3, area, blur float32) float32 {
	uvArea := cross(uvs[0], uvs[1], uvs[2]).Len() / 2
	footprint := max(uvArea/area*blur*blur, 1e-5)
	centre, step := uvs[0].Add(uvs[1]).Add(uvs[2]).Mul(1.0/3), sqrt(footprint)
	color := func(du, dv float32) mgl.Vec3 { return displayed(p.base.at(centre.Add(mgl.Vec3{du, dv}), footprint).Vec3()) }
	here := color(0, 0)
	// The rest is for the textures that are not looked at.
	return (squared(color(step, 0).Sub(here)) + squared(color(0, step).Sub(here)) + tune.uvfloor) / footprint
}
