package importer_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

// fbxCharacter returns a rough tube as Mixamo would export it: quads with normals and UVs at
// their corners, 65 joints, four weights a vertex, and rotations keyed on every frame.
func fbxCharacter(triangles, frames int) *fbxScene {
	const joints, around = 65, 125
	rings := triangles/2/around + 1
	s := newFBX()
	var positions, normals, uvs []float64
	var corners, uvIndices []int32
	var vertices [joints][]int32
	var weights [joints][]float64
	for v := range rings * around {
		angle, height := 2*math.Pi*float64(v%around)/around, float64(v/around)/float64(rings)
		radius := 0.2 + 0.01*math.Sin(float64(v))
		positions = append(positions, float64(float32(radius*math.Cos(angle))), 2*height, float64(float32(radius*math.Sin(angle))))
		uvs = append(uvs, float64(float32(angle/7+radius/100)), height)
		for i := range 4 {
			joint := int(height*(joints-3)) + i
			vertices[joint], weights[joint] = append(vertices[joint], int32(v)), append(weights[joint], 0.25+(radius-0.2)*(float64(i)-1.5))
		}
	}
	for v := range (rings - 1) * around {
		next := v - v%around + (v+1)%around
		for _, corner := range [...]int{v, v + around, next + around, next} {
			corners, uvIndices = append(corners, int32(corner)), append(uvIndices, int32(corner))
			x, z := positions[3*corner], positions[3*corner+2]
			normals = append(normals, float64(float32(x/math.Hypot(x, z))), 0, float64(float32(z/math.Hypot(x, z))))
		}
		corners[len(corners)-1] ^= -1
	}
	layer := rec("Layer", int32(0))
	for _, kind := range []string{"LayerElementNormal", "LayerElementUV"} {
		layer.children = append(layer.children, rec("LayerElement", rec("Type", kind), rec("TypedIndex", int32(0))))
	}
	mesh := s.link(s.add("Geometry", "", "Mesh", rec("Vertices", positions), rec("PolygonVertexIndex", corners), layer,
		fbxElement("Normal", "ByPolygonVertex", rec("Normals", normals)),
		fbxElement("UV", "ByPolygonVertex", rec("UV", uvs), rec("UVIndex", uvIndices))), s.model(0, "body", "Mesh"))
	skin, parent := s.link(s.add("Deformer", "", "Skin"), mesh), 0
	s.take("dance", 0, frames/24)
	for i := range joints {
		parent = s.model(parent, fmt.Sprint("joint", i), "LimbNode", prop("Lcl Translation", 0.0, 2.0/joints, 0.0))
		s.cluster(skin, parent, [3]float64{1: 2 * float64(i+1) / joints}, vertices[i], weights[i])
		curves := []fbxCurve{linearKeys(), linearKeys(), linearKeys()}
		for axis := range curves {
			for frame := range frames + 1 {
				curves[axis].keys = append(curves[axis].keys, float64(frame)/24, 15*math.Sin(float64(frame)/7+float64(i*(axis+1))))
			}
		}
		s.animate(parent, "Lcl Rotation", curves...)
	}
	return s
}

// throughAssimp converts a file as vkview does other formats, and returns assimp's peak memory in KiB.
func throughAssimp(b *testing.B, path string) int64 {
	b.Helper()
	convert := exec.CommandContext(b.Context(), testenv.Tool(b, "assimp"), "export", path, path+".glb", "-fglb2")
	if said, err := convert.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, said)
	}
	doc, err := gltf.Open(path+".glb", gltf.Options{})
	expect.NoError(b, err)
	if len(doc.Skins) != 1 || len(doc.Animations) != 1 {
		b.Fatalf("assimp read %d skins and %d clips, want one of each", len(doc.Skins), len(doc.Animations))
	}
	return convert.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
}

const fbxProbe = "VKVIEW_FBX_PROBE"

// peakMiB loads a file in a fresh process, since Linux counts a parent's memory in its child's peak.
func peakMiB(b *testing.B, how, path string) float64 {
	b.Helper()
	self, err := os.Executable()
	expect.NoError(b, err)
	probe := exec.CommandContext(b.Context(), self, "-test.run=^$", "-test.bench=^BenchmarkFBX$")
	probe.Env = append(os.Environ(), fbxProbe+"="+how+" "+path)
	said, err := probe.Output()
	found := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(said)
	if err != nil || found == nil {
		b.Fatalf("%v: %s", err, said)
	}
	kib, _ := strconv.ParseFloat(string(found[1]), 64)
	return kib / 1024
}

func reportPeak(b *testing.B, how, path string) {
	b.Helper()
	if how == "assimp" {
		fmt.Println("VmHWM:", throughAssimp(b, path))
		return
	}
	open(b, path, importer.Options{})
	status, err := os.ReadFile("/proc/self/status")
	expect.NoError(b, err)
	os.Stdout.Write(status)
}

// BenchmarkFBX loads a character of 50,000 triangles and 10 seconds in turn with assimp, and with one of ten times both.
// assimp's memory is that of its own process alone, and ours that of a whole test process.
func BenchmarkFBX(b *testing.B) {
	if how, path, ok := strings.Cut(os.Getenv(fbxProbe), " "); ok {
		reportPeak(b, how, path)
		b.SkipNow()
	}
	small, large := filepath.Join(b.TempDir(), "small.fbx"), filepath.Join(b.TempDir(), "large.fbx")
	folder{small: fbxCharacter(50_000, 240).binary(7400), large: fbxCharacter(500_000, 2400).binary(7400)}.write(b)
	var ours, theirs, tenfold time.Duration
	timed := func(total *time.Duration, load func()) {
		runtime.GC()
		start := time.Now()
		load()
		*total += time.Since(start)
	}
	for b.Loop() {
		timed(&ours, func() { open(b, small, importer.Options{}) })
		timed(&theirs, func() { throughAssimp(b, small) })
		timed(&tenfold, func() { open(b, large, importer.Options{}) })
	}
	memory := peakMiB(b, "vkview", small)
	b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
	b.ReportMetric(float64(theirs)/float64(ours), "x-assimp's-speed")
	b.ReportMetric(memory, "MiB")
	b.ReportMetric(peakMiB(b, "assimp", small), "assimp-MiB")
	b.ReportMetric(float64(tenfold)/float64(ours), "x-time-at-tenfold")
	b.ReportMetric(peakMiB(b, "vkview", large)/memory, "x-memory-at-tenfold")
}
