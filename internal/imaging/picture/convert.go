package picture

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"

	"vkview/internal/base/parallel"
)

// yCbCrLevels holds a YCbCr to RGB conversion in 16.16 fixed point.
type yCbCrLevels struct{ black, luma, crToR, cbToG, crToG, cbToB int32 }

var (
	fullRange = yCbCrLevels{0, 65536, 91881, 22554, 46802, 116130} // JPEG
	// Lossy WebP keeps luma within 16 to 235 (BT.601), which image.YCbCr does not record.
	videoRange = yCbCrLevels{16, 76309, 104597, 25675, 53279, 132201}
)

// toNRGBA converts img, reusing its memory where it can. Unlike image/draw it
// never premultiplies, so transparent pixels keep their colour.
func toNRGBA(img image.Image, bounds image.Rectangle, levels yCbCrLevels) *image.NRGBA {
	switch src := img.(type) {
	case *image.NRGBA:
		if src.Stride == 4*src.Rect.Dx() {
			return src
		}
	case *image.RGBA:
		if src.Stride == 4*src.Rect.Dx() { // the decoders use this type for opaque pictures only
			return &image.NRGBA{Pix: src.Pix, Stride: src.Stride, Rect: src.Rect}
		}
	}
	dst := image.NewNRGBA(bounds)
	area := img.Bounds().Intersect(bounds) // a GIF's first frame can be smaller than its canvas
	convert := rowConverter(img, levels)
	if convert == nil {
		draw.Draw(dst, area, img, area.Min, draw.Src)
		return dst
	}
	parallel.For(area.Dy(), parallel.Func(func(_, row int) {
		x, y := area.Min.X, area.Min.Y+row
		convert(dst.Pix[dst.PixOffset(x, y):][:4*area.Dx()], x, y)
	}))
	return dst
}

// rowConverter returns a function that fills a row with img's pixels from (x, y), or nil for a rare type.
func rowConverter(img image.Image, levels yCbCrLevels) func(row []byte, x, y int) {
	switch src := img.(type) {
	case *image.YCbCr:
		return func(row []byte, x, y int) { levels.convertRow(row, src, x, y) }
	case *image.NYCbCrA:
		return func(row []byte, x, y int) {
			levels.convertRow(row, &src.YCbCr, x, y)
			for i, alpha := range src.A[src.AOffset(x, y):][:len(row)/4] {
				row[4*i+3] = alpha
			}
		}
	case *image.Gray:
		return func(row []byte, x, y int) { greyRow(row, src.Pix[src.PixOffset(x, y):], 1) }
	case *image.Gray16:
		return func(row []byte, x, y int) { greyRow(row, src.Pix[src.PixOffset(x, y):], 2) }
	case *image.NRGBA64:
		return func(row []byte, x, y int) { highBytes(row, src.Pix[src.PixOffset(x, y):]) }
	case *image.RGBA64:
		return func(row []byte, x, y int) { highBytes(row, src.Pix[src.PixOffset(x, y):]) }
	case *image.Paletted:
		var palette [256][4]byte
		for i, entry := range src.Palette[:min(len(src.Palette), len(palette))] {
			c := color.NRGBAModel.Convert(entry).(color.NRGBA)
			palette[i] = [4]byte{c.R, c.G, c.B, c.A}
		}
		return func(row []byte, x, y int) {
			for i, index := range src.Pix[src.PixOffset(x, y):][:len(row)/4] {
				*(*[4]byte)(row[4*i:]) = palette[index]
			}
		}
	}
	return nil
}

func greyRow(row, grey []byte, step int) {
	for i := range len(row) / 4 {
		binary.LittleEndian.PutUint32(row[4*i:], uint32(grey[i*step])*0x010101|0xff<<24)
	}
}

func highBytes(row, wide []byte) {
	for i := range row {
		row[i] = wide[2*i]
	}
}

func (l yCbCrLevels) convertRow(row []byte, src *image.YCbCr, x, y int) {
	run := 1 // pixels that share a chroma sample
	switch src.SubsampleRatio {
	case image.YCbCrSubsampleRatio422, image.YCbCrSubsampleRatio420:
		run = 2
	case image.YCbCrSubsampleRatio411, image.YCbCrSubsampleRatio410:
		run = 4
	}
	lumas := src.Y[src.YOffset(x, y):][:len(row)/4]
	cbs, crs := src.Cb[src.COffset(x, y):], src.Cr[src.COffset(x, y):]
	base := 1<<15 - l.black*l.luma
	for i, sample := 0, 0; i < len(lumas); sample++ {
		cb, cr := int32(cbs[sample])-128, int32(crs[sample])-128
		r, g, b := base+l.crToR*cr, base-l.cbToG*cb-l.crToG*cr, base+l.cbToB*cb
		for end := min(i+run, len(lumas)); i < end; i++ {
			luma := int32(lumas[i]) * l.luma
			binary.LittleEndian.PutUint32(row[4*i:], fixedToByte(luma+r)|fixedToByte(luma+g)<<8|fixedToByte(luma+b)<<16|0xff<<24)
		}
	}
}

func fixedToByte(v int32) uint32 { return uint32(min(max(v>>16, 0), 255)) }
