package environment

import (
	"bytes"

	"vkview/internal/imaging/picture"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
)

// Decode reads a Radiance .hdr file or an sRGB picture. It may be a cube, as a cross (4:3 or 3:4)
// or a strip (6:1 or 1:6, in the order +X, -X, +Y, -Y, +Z, -Z). Anything else is a panorama.
func Decode(data []byte, maxPixels int) (*Map, error) {
	decode := decodePicture
	if bytes.HasPrefix(data, []byte("#?")) {
		decode = decodeRadiance
	}
	m, err := decode(data, maxPixels)
	if err != nil {
		return nil, err
	}
	if c, ok := asCube(m); ok {
		return paint(4*c.size, 2*c.size, c.sample), nil
	}
	return m, nil
}

func decodePicture(data []byte, maxPixels int) (*Map, error) {
	img, err := picture.Decode(data, maxPixels)
	if err != nil {
		return nil, err
	}
	var linear [256]float32
	for i := range linear {
		linear[i] = srgb.Decode(uint8(i))
	}
	m := newMap(img.Rect.Dx(), img.Rect.Dy())
	for i := range m.Pix {
		p := img.Pix[4*i:][:3]
		m.Pix[i] = mgl.Vec3{linear[p[0]], linear[p[1]], linear[p[2]]}
	}
	return m, nil
}

type cell struct{ column, row int }

// cube locates six square faces in a picture.
type cube struct {
	picture *Map
	size    int
	faces   [6]cell // +X, -X, +Y, -Y, +Z, -Z
	upright bool    // a 3:4 cross, whose -Z is upside down
}

func asCube(m *Map) (*cube, bool) {
	switch w, h := m.Width, m.Height; {
	case w == 6*h:
		return &cube{m, h, [6]cell{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}, false}, true
	case h == 6*w:
		return &cube{m, w, [6]cell{{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}, false}, true
	case 3*w == 4*h:
		c := &cube{m, w / 4, [6]cell{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}}, false}
		return c, c.cornersBlank()
	case 4*w == 3*h:
		c := &cube{m, w / 3, [6]cell{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}, true}
		return c, c.cornersBlank()
	}
	return nil, false
}

// cornersBlank tells a cross from a photograph of the same shape. It allows for a caption and for JPEG's noise.
func (c *cube) cornersBlank() bool {
	const steps = 8
	m, alike := c.picture, 0
	for i := range steps * steps {
		x, y := i%steps*c.size/steps, i/steps*c.size/steps
		for _, p := range []mgl.Vec3{m.row(y)[x], m.row(y)[m.Width-1-x], m.row(m.Height - 1 - y)[x], m.row(m.Height - 1 - y)[m.Width-1-x]} {
			if p.Sub(m.Pix[0]).Len() <= 0.01+0.05*m.Pix[0].Len() {
				alike++
			}
		}
	}
	return alike > 4*steps*steps*2/3
}

func (c *cube) sample(direction mgl.Vec3) mgl.Vec3 {
	// Cube maps are left-handed: without turning x round, the faces would be seen mirrored.
	x, y, z := -direction[0], direction[1], direction[2]
	var face int
	var s, t, depth float32
	for i, f := range [6][3]float32{{-z, -y, x}, {z, -y, -x}, {x, z, y}, {x, -z, -y}, {x, -y, z}, {-x, -y, -z}} {
		if f[2] > depth {
			face, s, t, depth = i, f[0], f[1], f[2]
		}
	}
	if face == 5 && c.upright {
		s, t = -s, -t
	}
	between := func(v float32, cell int) (low, high int, fraction float32) {
		at := min(max((v/depth+1)/2*float32(c.size)-0.5, 0), float32(c.size-1))
		return cell*c.size + int(at), cell*c.size + min(int(at)+1, c.size-1), at - float32(int(at))
	}
	left, right, across := between(s, c.faces[face].column)
	top, bottom, down := between(t, c.faces[face].row)
	upper, lower := c.picture.row(top), c.picture.row(bottom)
	return upper[left].Lerp(upper[right], across).Lerp(lower[left].Lerp(lower[right], across), down)
}
