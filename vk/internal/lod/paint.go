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
	sets       []int    // the primitive's sets of texture coordinates, with that of the base colour first
	base, glow *texture // nil if the material has none in that set
}

func newPaint(material *scene.Material, p *scene.Primitive) paint {
	result := paint{Material: material}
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
func steepness(t *texture, uvs [3]mgl.Vec3, area, blur float32) float32 {
	const unseenTextures = 0.003 // stands for those that are not looked at, such as a normal map or a variant's
	footprint := max(cross(uvs[0], uvs[1], uvs[2]).Len()/2/area*blur*blur, 1e-5)
	centre, step := blend(&uvs, mgl.Vec3{1, 1, 1}.Mul(1.0/3)), sqrt(footprint)
	color := func(du, dv float32) mgl.Vec3 { return displayed(t.at(centre.Add(mgl.Vec3{du, dv}), footprint).Vec3()) }
	here := color(0, 0)
	return (squared(color(step, 0).Sub(here)) + squared(color(0, step).Sub(here)) + unseenTextures) / footprint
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
func (t *texture) at(uv mgl.Vec3, area float32) mgl.Vec4 {
	if t == nil {
		return mgl.Vec4{1, 1, 1, 1}
	}
	uv[2] = 1
	u, v := t.matrix[0].Dot(uv), t.matrix[1].Dot(uv)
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
