package importer_test

import (
	"bufio"
	"encoding/xml"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"vkview/importer"
)

var bakeFrames = flag.Int("frames", 10, "frames in the benchmark's bake, at 3 MB each")

// sheet returns an OBJ of side × side vertices, with UVs and normals.
func sheet(side int) string {
	var out strings.Builder
	for v := range side * side {
		x, y := float64(v%side)/float64(side), float64(v/side)/float64(side)
		fmt.Fprintf(&out, "v %f %f %f\nvt %[1]f %[2]f\nvn 0.000000 0.000000 1.000000\n", x, y, x*y)
		if v > side && v%side > 0 {
			fmt.Fprintf(&out, "f %d/%[1]d/%[1]d %d/%[2]d/%[2]d %d/%[3]d/%[3]d %d/%[4]d/%[4]d\n", v-side, v-side+1, v+1, v)
		}
	}
	return out.String()
}

func BenchmarkOBJ(b *testing.B) {
	content := sheet(700)
	folder{"a.obj": content}.enter(b)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		open(b, "a.obj", importer.Options{})
	}
}

func writeWaves(b *testing.B, side int) *os.File {
	b.Helper()
	file, err := os.Create("a.xml")
	if err != nil {
		b.Fatal(err)
	}
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "<NCCAPointBake><TranslateMode> relative </TranslateMode>")
	for frame := range *bakeFrames {
		fmt.Fprintf(out, "\t<Frame number=\"%d\">\n", frame)
		for v := range side * side {
			wave := math.Sin(float64(v%side+frame)/20) / 10
			fmt.Fprintf(out, "\t\t<Vertex number=\"%d\" attrib=\"translate\"> %f %f %f </Vertex>\n", v, wave/2, -wave/3, wave)
		}
		fmt.Fprintln(out, "\t</Frame>")
	}
	fmt.Fprintln(out, "</NCCAPointBake>")
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return file
}

// BenchmarkBake sets a whole import beside encoding/xml's merely splitting the file into tokens.
func BenchmarkBake(b *testing.B) {
	const side = 200
	folder{"a.obj": sheet(side)}.enter(b)
	file := writeWaves(b, side)
	defer file.Close()
	size, _ := file.Seek(0, io.SeekCurrent)
	b.Run("import", func(b *testing.B) {
		b.SetBytes(size)
		for b.Loop() {
			open(b, "a.obj", importer.Options{Bake: "a.xml"})
		}
	})
	b.Run("encoding-xml", func(b *testing.B) {
		b.SetBytes(size)
		for b.Loop() {
			decoder := xml.NewDecoder(io.NewSectionReader(file, 0, size))
			for _, err := decoder.RawToken(); err == nil; {
				_, err = decoder.RawToken()
			}
		}
	})
}
