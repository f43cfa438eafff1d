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

// MaskCutOut makes a mask of an opaque material whose colour image is a cut-out, for files that do not say.
func (l *Library) MaskCutOut(m *gltf.Material) {
	image := BaseImage(l.src.Doc, m)
	if image == nil || m.AlphaMode != "" {
		return
	}
	if _, known := l.cutOuts[*image]; !known {
		l.cutOuts[*image] = IsCutOut(l.src.Doc.Images[*image].Data, l.src.Limits)
	}
	if l.cutOuts[*image] {
		m.AlphaMode, m.DoubleSided = "MASK", true
	}
}

// BaseImage returns the image of a material's base colour, if it has one that was found.
func BaseImage(doc *gltf.Document, m *gltf.Material) *int {
	if info := m.PBRMetallicRoughness.BaseColorTexture; info != nil {
		if index := doc.Textures[info.Index].Source; index != nil && doc.Images[*index].Data != nil {
			return index
		}
	}
	return nil
}

// IsCutOut reports whether an image is partly clear and partly solid, with little
// between. Games also keep gloss in the alpha channel, but that is mostly grey.
func IsCutOut(encoded []byte, limits gltf.Limits) bool {
	const pngColorType, plainRGB = 25, 2
	if format := picture.Format(encoded); format == "JPEG" || format == "PNG" && len(encoded) > pngColorType && encoded[pngColorType] == plainRGB {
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
