//go:build linux

package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"

	"vkview/gltf"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
)

func firstPicture(s subject) {
	const rounds = 15
	fmt.Println("\nA file to a 1280×720 PNG, whole process")
	againstF3D(filepath.Base(s.model), s.model, 1, rounds)
	if s.release == "" {
		return
	}
	var ratios []float64
	for range 1 + rounds {
		ratios = append(ratios, toPNG(vkview, s.model).seconds/toPNG(s.release, s.model).seconds)
	}
	fmt.Printf("  %.2f× the time of %s\n", median(ratios[1:]), release)
}

func toPNG(program, model string) process {
	return run(program, "render", model, "--msaa", "1", "-o", filepath.Join(scratch, "out.png"))
}

// againstF3D times both programs. Rounds to warm up fill the drivers' shader caches.
func againstF3D(label, model string, warmUp, rounds int) {
	picture := filepath.Join(scratch, "out.png")
	var seconds, mib [2][]float64
	for round := range warmUp + rounds {
		for i, p := range []process{
			toPNG(vkview, model),
			run("f3d", model, "--output", picture, "--resolution", "1280,720"),
		} {
			if round >= warmUp {
				seconds[i], mib[i] = append(seconds[i], p.seconds), append(mib[i], p.mib)
			}
		}
	}
	fmt.Printf("  %-22s vkview %6.2f s %5.0f MiB   F3D %6.2f s %5.0f MiB   %.2f× its time, %.2f× its memory\n", label,
		median(seconds[0]), median(mib[0]), median(seconds[1]), median(mib[1]), median(seconds[0])/median(seconds[1]), median(mib[0])/median(mib[1]))
}

func largeFiles(subject) {
	fmt.Println("\nLarge files to a 1280×720 PNG, whole process")
	model := filepath.Join(scratch, "large.glb")
	defer os.Remove(model)
	for _, c := range []struct {
		label  string
		build  func() *gltf.Document
		rounds int
	}{
		{"1 million triangles", func() *gltf.Document { return sphere(1e6) }, 3},
		{"10 million triangles", func() *gltf.Document { return sphere(1e7) }, 3},
		{"10,000 nodes", func() *gltf.Document { return manyNodes(1e4) }, 1},
		{"100,000 nodes", func() *gltf.Document { return manyNodes(1e5) }, 1},
	} {
		check(atomicfile.Write(model, func(w io.Writer) error { return c.build().WriteGLB(w) }))
		forgetPeak()
		againstF3D(c.label, model, 0, c.rounds)
	}
}

// forgetPeak resets this process's peak memory, which Linux would count as its children's.
func forgetPeak() {
	debug.FreeOSMemory()
	check(os.WriteFile("/proc/self/clear_refs", []byte("5"), 0))
}

func sphere(triangles float64) *gltf.Document {
	doc := gltfedit.New()
	fixture.AddSphere(doc, fixture.Matte(0.8, 0.8, 0.8), gltf.Node{}, int(math.Sqrt(triangles/4)))
	return doc
}

// manyNodes returns a cube of small spheres that share one mesh, in groups of a hundred.
func manyNodes(count int) *gltf.Document {
	doc, side := sphere(16), int(math.Cbrt(float64(count)))
	group := 0
	for i := 1; i < count; i++ {
		if i%100 == 1 {
			group = gltfedit.Root(doc, gltf.Node{})
			continue
		}
		place := mgl.Vec3{float32(i % side), float32(i / side % side), float32(i / side / side)}.Mul(3)
		gltfedit.Child(doc, group, gltf.Node{Mesh: new(0), Translation: &place})
	}
	return doc
}
