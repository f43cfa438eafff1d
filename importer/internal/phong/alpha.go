package phong

import (
	"image"

	"vkview/gltf"
	"vkview/internal/imaging/picture"
)

// coverage is what an image's alpha channel holds.
type coverage int

const (
	solid  coverage = iota
	cutOut          // partly clear and partly solid, with little between
	graded
)

// IsCutOut reports whether an image is partly clear and partly solid, with little
// between. Games also keep gloss in the alpha channel, but that is mostly grey.
func IsCutOut(encoded []byte, limits gltf.Limits) bool {
	const pngColorType, plainRGB = 25, 2
	if format := picture.Format(encoded); format == "JPEG" || format == "PNG" && encoded[pngColorType] == plainRGB {
		return false // not worth decoding
	}
	img, err := picture.Decode(encoded, limits.ImagePixels())
	return err == nil && coverageOf(img, 100) == cutOut
}

// coverageOf counts an image as a cut-out if more than one pixel in rarest is clear, and as many are solid.
func coverageOf(img *image.NRGBA, rarest int) coverage {
	if img.Opaque() {
		return solid
	}
	var levels [4]int
	for i := 3; i < len(img.Pix); i += 4 {
		levels[img.Pix[i]/64]++
	}
	pixels := len(img.Pix) / 4
	if levels[0] > pixels/rarest && levels[3] > pixels/rarest && levels[1]+levels[2] < pixels/5+1 {
		return cutOut
	}
	return graded
}
