package demo

import (
	"bytes"
	"image"
	"math/rand/v2"
	"slices"

	"vkview/internal/base/parallel"
	"vkview/internal/imaging/encode"
	"vkview/mgl"
)

const (
	atlasWidth  = 1024
	atlasHeight = 512
	gutter      = 6 // pixels round each tile, so that filtering does not reach its neighbour
	furSize     = 128
)

// color is sRGB, from 0 to 255.
type color struct{ r, g, b float32 }

func (c color) mix(d color, share float32) color {
	return color{lerp(c.r, d.r, share), lerp(c.g, d.g, share), lerp(c.b, d.b, share)}
}

// texel is the place that a patch is asked to paint.
type texel struct {
	u, v    float32
	x, y, z float32
	strand  float32 // the height of the fur, about -1 to 1
}

// marking is 1 where distance is below 1, with an edge that follows the fur.
func (t texel) marking(distance, softness float32) float32 {
	return ease(1+softness, 1-softness, distance+softness*t.strand)
}

func (p *patch) atlasUV(u, v float32) mgl.Vec2 {
	return mgl.Vec2{
		(float32(p.corner.X+gutter) + u*float32(p.tile.X-2*gutter)) / atlasWidth,
		(float32(p.corner.Y+gutter) + v*float32(p.tile.Y-2*gutter)) / atlasHeight,
	}
}

// paintAtlas gives each patch a tile, on shelves with the tallest first, and returns them all as a PNG.
func paintAtlas(patches []*patch, fur *fur) []byte {
	slices.SortStableFunc(patches, func(a, b *patch) int { return b.tile.Y - a.tile.Y })
	type line struct {
		patch *patch
		y     int
	}
	var lines []line
	var next image.Point
	bottom := 0
	for _, p := range patches {
		if next.X+p.tile.X > atlasWidth {
			next = image.Pt(0, bottom)
		}
		p.corner, bottom = next, max(bottom, next.Y+p.tile.Y)
		next.X += p.tile.X
		for y := range p.tile.Y {
			lines = append(lines, line{p, y})
		}
	}
	atlas := &image.NRGBA{
		Pix:    bytes.Repeat([]byte{byte(rust.r), byte(rust.g), byte(rust.b), 255}, atlasWidth*atlasHeight),
		Stride: 4 * atlasWidth,
		Rect:   image.Rect(0, 0, atlasWidth, atlasHeight),
	}
	parallel.For(len(lines), parallel.Func(func(_, i int) { lines[i].patch.paintLine(atlas, lines[i].y, fur) }))
	return encodePNG(atlas)
}

func (p *patch) paintLine(atlas *image.NRGBA, y int, fur *fur) {
	// locate finds a pixel's parameter, its cell of the grid, and its place in that cell.
	locate := func(pixel, size, cells int) (parameter float32, cell int, within float32) {
		parameter = min(max((float32(pixel-gutter)+0.5)/float32(size-2*gutter), 0), 1)
		cell = min(int(parameter*float32(cells)), cells-1)
		return parameter, cell, parameter*float32(cells) - float32(cell)
	}
	v, row, down := locate(y, p.tile.Y, p.rows)
	positions := make([]vec, p.columns+1)
	for i := range positions {
		positions[i] = p.grid[row*len(positions)+i].position.Lerp(p.grid[(row+1)*len(positions)+i].position, down)
	}
	pixels := atlas.Pix[atlas.PixOffset(p.corner.X, p.corner.Y+y):]
	for x := range p.tile.X {
		u, column, across := locate(x, p.tile.X, p.columns)
		a, b := &positions[column], &positions[column+1]
		strand := fur.at(int(u*p.furRepeats[0]*furSize), int(v*p.furRepeats[1]*furSize))
		c := p.paint(texel{u, v, lerp(a[0], b[0], across), lerp(a[1], b[1], across), lerp(a[2], b[2], across), strand})
		pixels[4*x], pixels[4*x+1], pixels[4*x+2] = byte(c.r), byte(c.g), byte(c.b)
	}
}

// fur is a height map of soft strands that lie along v. It repeats both ways.
type fur [furSize * furSize]float32

func newFur() *fur {
	var f fur
	random := rand.New(rand.NewPCG(1, 2))
	for range 420 {
		left, top := random.IntN(furSize), random.IntN(furSize)
		length, lean, height := 26+random.IntN(22), 0.3*(random.Float32()-0.5), 0.6*(random.Float32()-0.5)
		for y := range length {
			middle := lean * float32(y)
			for x := int(middle) - 5; x <= int(middle)+5; x++ {
				f[furIndex(left+x, top+y)] += 2 * height * bump(float32(x), middle, 4.5) * bump(float32(y)/float32(length), 0.5, 0.5)
			}
		}
	}
	return &f
}

func furIndex(x, y int) int { return y&(furSize-1)*furSize + x&(furSize-1) }

func (f *fur) at(x, y int) float32 { return f[furIndex(x, y)] }

func (f *fur) normalMap() []byte {
	const steepness = 0.3
	img := image.NewNRGBA(image.Rect(0, 0, furSize, furSize))
	for i := range f {
		x, y := i%furSize, i/furSize
		// In glTF, green points up the image.
		normal := vec{steepness * (f.at(x-1, y) - f.at(x+1, y)), steepness * (f.at(x, y+1) - f.at(x, y-1)), 1}.Normalize()
		copy(img.Pix[4*i:], []byte{byte(128 + 127*normal[0]), byte(128 + 127*normal[1]), byte(128 + 127*normal[2]), 255})
	}
	return encodePNG(img)
}

func encodePNG(img *image.NRGBA) []byte {
	var file bytes.Buffer
	_ = encode.PNG(&file, img) // a bytes.Buffer does not fail
	return file.Bytes()
}
