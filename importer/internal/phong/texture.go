package phong

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/png"
	"math"

	xdraw "golang.org/x/image/draw"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/picture"
	"vkview/mgl"
)

// recipe says how to make one of glTF's images from up to two files.
type recipe struct {
	how           method
	first, second string
	inverted      bool // the opacity or the roughness
}

type method int

const (
	asStored  method = iota
	asNormals        // first is a height map, or a normal map already
	withAlpha        // first is the colour, and second the opacity
	packed           // first is the roughness, and second the metalness
)

type textureKey struct {
	image int
	wrap  [2]int
}

const clampToEdge = 33071

// texture returns a use of the image that r makes, placed as use says, or nil if there is none.
func (l *Library) texture(use Map, r recipe) *gltf.TextureInfo {
	if use.File == "" {
		return nil
	}
	doc := l.src.Doc
	index, known := l.images[r]
	if !known {
		if data, err := l.cook(r); err != nil {
			l.src.WarnOfTexture("%v", err)
		} else {
			index = new(gltfedit.Append(&doc.Images, gltf.Image{Name: use.File, Data: data}))
		}
		l.images[r] = index
	}
	if index == nil {
		return nil
	}
	key := textureKey{*index, use.Wrap}
	if use.Clamp {
		key.wrap = [2]int{cmp.Or(use.Wrap[0], clampToEdge), cmp.Or(use.Wrap[1], clampToEdge)}
	}
	if _, known := l.textures[key]; !known {
		texture := gltf.Texture{Source: new(*index)}
		if key.wrap != [2]int{} {
			texture.Sampler = new(gltfedit.Append(&doc.Samplers, gltf.Sampler{WrapS: key.wrap[0], WrapT: key.wrap[1]}))
		}
		l.textures[key] = gltfedit.Append(&doc.Textures, texture)
	}
	return &gltf.TextureInfo{Index: l.textures[key], TexCoord: use.TexCoord, Extensions: gltf.TextureInfoExtensions{Transform: use.Transform}}
}

func (l *Library) cook(r recipe) ([]byte, error) {
	if r.how == asStored {
		return l.find(r.first)
	}
	first, stored, err := l.decode(r.first)
	if err != nil {
		return nil, err
	}
	if r.how == asNormals {
		if isNormalMap(first) {
			return stored, nil
		}
		return encode(normalsFromHeights(first))
	}
	if r.how == withAlpha && r.first == r.second && !r.inverted {
		l.coverages[r] = coverageOf(first, math.MaxInt)
		return stored, nil // a colour image's brightness is not its opacity
	}
	second, _, err := l.decode(r.second)
	if err != nil {
		return nil, err
	}
	var flip byte
	if r.inverted {
		flip = 255
	}
	// The larger image sets the size, so that the result is within the limits too.
	if len(first.Pix) < len(second.Pix) {
		first = resize(first, second.Rect)
	} else {
		second = resize(second, first.Rect)
	}
	if r.how == packed {
		for i := 0; i < len(first.Pix); i += 4 {
			copy(first.Pix[i:], []byte{255, grey(first.Pix[i:]) ^ flip, grey(second.Pix[i:]), 255})
		}
		return encode(first)
	}
	greyscale := second.Opaque()
	for i := 0; i < len(first.Pix); i += 4 {
		first.Pix[i+3] = second.Pix[i+3] ^ flip
		if greyscale {
			first.Pix[i+3] = grey(second.Pix[i:]) ^ flip
		}
	}
	l.coverages[r] = coverageOf(first, math.MaxInt)
	return encode(first)
}

func (l *Library) find(name string) ([]byte, error) {
	data, ok := l.embedded[name]
	if !ok {
		return l.src.FindImage(name)
	}
	if _, _, err := picture.Size(data); err != nil {
		return nil, fmt.Errorf("embedded texture %s: %w", name, err)
	}
	return data, nil
}

// decode returns a file's pixels and bytes. No name gives one white pixel.
func (l *Library) decode(name string) (*image.NRGBA, []byte, error) {
	if name == "" {
		return &image.NRGBA{Pix: []byte{255, 255, 255, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}, nil, nil
	}
	data, err := l.find(name)
	if err != nil {
		return nil, nil, err
	}
	img, err := picture.Decode(data, min(l.src.Limits.ImagePixels(), max(1, (l.src.Limits.DecodedBytes()-l.pixelBytes)/4)))
	if err != nil {
		return nil, nil, fmt.Errorf("texture %s: %w", name, err)
	}
	l.pixelBytes += len(img.Pix)
	return img, data, nil
}

func encode(img *image.NRGBA) ([]byte, error) {
	var out bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, img)
	return out.Bytes(), err
}

func resize(img *image.NRGBA, size image.Rectangle) *image.NRGBA {
	if img.Rect == size {
		return img
	}
	resized := image.NewNRGBA(size)
	xdraw.ApproxBiLinear.Scale(resized, size, img, img.Rect, xdraw.Src, nil)
	return resized
}

func grey(pixel []byte) byte { return byte((int(pixel[0]) + int(pixel[1]) + int(pixel[2])) / 3) }

// isNormalMap tells the two things that MTL calls a bump map apart: a normal map is mostly blue.
func isNormalMap(img *image.NRGBA) bool {
	blueness := 0
	for i := 0; i < len(img.Pix); i += 4 {
		blueness += int(img.Pix[i+2]) - (int(img.Pix[i])+int(img.Pix[i+1]))/2
	}
	return blueness/cmp.Or(len(img.Pix)/4, 1) > 48
}

// normalsFromHeights takes white to stand above black by a hundredth of the image's width.
func normalsFromHeights(heights *image.NRGBA) *image.NRGBA {
	width, height := heights.Rect.Dx(), heights.Rect.Dy()
	at := func(x, y int) float32 {
		return float32(grey(heights.Pix[heights.PixOffset((x+width)%width, (y+height)%height):])) / 255
	}
	steepness := float32(width) / 100 / 2
	normals := image.NewNRGBA(heights.Rect)
	for y := range height {
		for x := range width {
			// Green points up the image, against y.
			n := mgl.Vec3{(at(x-1, y) - at(x+1, y)) * steepness, (at(x, y+1) - at(x, y-1)) * steepness, 1}.Normalize()
			copy(normals.Pix[normals.PixOffset(x, y):], []byte{byte(n[0]*127.5 + 128), byte(n[1]*127.5 + 128), byte(n[2]*127.5 + 128), 255})
		}
	}
	return normals
}
