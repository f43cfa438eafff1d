package diff

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"vkview/mgl"
)

var legendBackground = color.NRGBA{0x17, 0x1b, 0x23, 0xff}

// heatStops runs from a cool grey-blue through yellow to red, in sRGB.
var heatStops = []mgl.Vec3{{112, 140, 196}, {96, 196, 200}, {250, 232, 92}, {248, 144, 44}, {226, 32, 38}}

// heatColor returns the colour for a share of the legend's scale.
func heatColor(share float32) color.NRGBA {
	along := min(max(share, 0), 1) * float32(len(heatStops)-1)
	stop := min(int(along), len(heatStops)-2)
	c := heatStops[stop].Lerp(heatStops[stop+1], along-float32(stop))
	return color.NRGBA{uint8(c[0] + 0.5), uint8(c[1] + 0.5), uint8(c[2] + 0.5), 0xff}
}

func rampImage() *image.NRGBA {
	ramp := image.NewNRGBA(image.Rect(0, 0, 256, 1))
	paintRamp(ramp, ramp.Rect)
	return ramp
}

func paintRamp(on *image.NRGBA, bar image.Rectangle) {
	for x := bar.Min.X; x < bar.Max.X; x++ {
		share := (float32(x-bar.Min.X) + 0.5) / float32(bar.Dx())
		draw.Draw(on, image.Rect(x, bar.Min.Y, x+1, bar.Max.Y), image.NewUniform(heatColor(share)), image.Point{}, draw.Src)
	}
}

// drawLegend says what is shown on the left of a strip, and what the colours mean on its right.
func (r *Report) drawLegend(strip *image.NRGBA, clip *Clip, top float64) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	em := max(min(strip.Rect.Dy()/5, strip.Rect.Dx()/64), 6)
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: float64(em), DPI: 72})
	if err != nil {
		return err
	}
	middle := strip.Rect.Min.Y + strip.Rect.Dy()/2
	bar := image.Rect(strip.Rect.Dx()/2+em, middle-em/2, strip.Rect.Dx()-2*em, middle+em/2)
	// write puts the given share of the text's width to the left of x.
	write := func(on *image.NRGBA, text string, x, baseline int, share float64) {
		x -= int(share * float64(font.MeasureString(face, text).Ceil()))
		(&font.Drawer{Dst: on, Src: image.White, Face: face, Dot: fixed.P(x, baseline)}).DrawString(text)
	}
	words := strip.SubImage(image.Rect(0, strip.Rect.Min.Y, bar.Min.X-em, strip.Rect.Max.Y)).(*image.NRGBA)
	write(words, fmt.Sprintf("%s, at %.4g s", clip.Title(), clip.Worst.Time), em, middle-em/3, 0)
	write(words, fmt.Sprintf("Largest distance %v, near %s", clip.Largest, quoted(clip.Worst.Joint)), em, middle+em, 0)

	paintRamp(strip, bar)
	for _, share := range []float64{0, 0.5, 1} {
		write(strip, r.distance(share*top).String(), bar.Min.X+int(share*float64(bar.Dx())), bar.Max.Y+em+em/4, share)
	}
	share := r.Tolerance.Units / top
	x := bar.Min.X + int(share*float64(bar.Dx()))
	draw.Draw(strip, image.Rect(x-1, bar.Min.Y-em/4, x+1, bar.Max.Y), image.White, image.Point{}, draw.Src)
	write(strip, "tolerance", x, bar.Min.Y-em/2, share)
	return nil
}

// ring circles a place, given as shares of a cell's width and height.
func ring(cell *image.NRGBA, across, down float32) {
	x, y := float64(cell.Rect.Min.X)+float64(across)*float64(cell.Rect.Dx()), float64(cell.Rect.Min.Y)+float64(down)*float64(cell.Rect.Dy())
	radius := float64(cell.Rect.Dy())/36 + 2
	area := image.Rect(int(x), int(y), int(x), int(y)).Inset(-int(radius) - 3).Intersect(cell.Rect)
	cover := image.NewAlpha(area)
	for row := area.Min.Y; row < area.Max.Y; row++ {
		for column := area.Min.X; column < area.Max.X; column++ {
			off := math.Abs(math.Hypot(float64(column)+0.5-x, float64(row)+0.5-y) - radius)
			cover.SetAlpha(column, row, color.Alpha{uint8(255 * min(max(1.4-off, 0), 1))})
		}
	}
	draw.DrawMask(cell, area, image.White, image.Point{}, cover, area.Min, draw.Over)
}
