//go:build linux

package main

import (
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// quality shows whether levels of detail change a picture less than turning MSAA off does.
func quality(s subject) {
	fmt.Println("\nPSNR against every triangle at MSAA 4")
	for _, workload := range []struct {
		name  string
		flags []string
	}{{"crowd", crowdFlags}, {"army", armyFlags}} {
		render := func(flags ...string) image.Image {
			name := filepath.Join(scratch, "out.png")
			run(vkview, slices.Concat([]string{"render", s.model, "-o", name}, workload.flags, flags)...)
			file, err := os.Open(name)
			check(err)
			defer file.Close()
			picture, err := png.Decode(file)
			check(err)
			return picture
		}
		full := render("--msaa", "4", "--lod", "0")
		fmt.Printf("  %-6s levels of detail at MSAA 4 %5.1f dB   every triangle at MSAA 1 %5.1f dB\n",
			workload.name, psnr(full, render("--msaa", "4")), psnr(full, render("--msaa", "1", "--lod", "0")))
	}
}

func psnr(a, b image.Image) float64 {
	size, squares := a.Bounds().Size(), 0.0
	for y := range size.Y {
		for x := range size.X {
			ar, ag, ab, _ := a.At(x, y).RGBA()
			br, bg, bb, _ := b.At(x, y).RGBA()
			for _, d := range [...]float64{float64(ar) - float64(br), float64(ag) - float64(bg), float64(ab) - float64(bb)} {
				squares += d * d
			}
		}
	}
	return 10 * math.Log10(0xffff*0xffff*float64(3*size.X*size.Y)/squares)
}
