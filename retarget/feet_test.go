package retarget_test

import (
	"os"
	"testing"

	"vkview/gltf"
	"vkview/importer"
	"vkview/internal/base/turn"
	"vkview/internal/demo"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/mannequin"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/retarget"
	"vkview/scene"
	"vkview/skin"
)

func TestPlantedFeetDoNotSlide(t *testing.T) {
	target, source := figure{Axes: 1, Thigh: 1.5, Shin: 0.5}, figure{}.Document(mannequin.Walk, 2, 30)
	measure := func(plant bool) (moved, reported, height float32) {
		doc, report := add(t, still(target), retarget.Options{PlantFeet: plant}, source)
		inst := fixture.Instance(t, doc)
		// The left foot is on the floor from 1 s to 1.6 s.
		for key := float32(32); key < 46; key++ {
			from, to := position(at(inst, key/30), "LeftFoot"), position(at(inst, (key+1)/30), "LeftFoot")
			moved += turn.Flatten(to.Sub(from), mgl.Vec3{0, 1, 0}).Len() * 30 / 14
		}
		return moved, report.Clips[0].FootSlide, position(at(inst, 1.3), "LeftFoot")[1]
	}
	if moved, reported, _ := measure(false); moved < 0.05 || reported < 0.8*moved || reported > 2.5*moved {
		t.Errorf("a free foot slides at %g, and %g is reported", moved, reported)
	}
	if moved, reported, height := measure(true); moved > 1e-3 || reported > 1e-3 || height < 0.079 || height > 0.081 {
		t.Errorf("a planted foot slides at %g, at a height of %g, and %g is reported", moved, height, reported)
	}
}

// lowestOfFeet returns the height of the lowest of the vertices that are below some height at rest. Long arms may reach lower.
func lowestOfFeet(rest []scene.Surface, inst *scene.Instance, below float32) float32 {
	lowest := float32(1e9)
	for i, surface := range inst.Surfaces(skin.Linear) {
		for v, point := range surface.Positions {
			if rest[i].Positions[v][1] < below {
				lowest = min(lowest, point[1])
			}
		}
	}
	return lowest
}

func TestRealCapturesKeepFeetOnTheFloor(t *testing.T) {
	open := func(path string) *gltf.Document {
		doc, err := importer.Open(t.Context(), path, importer.Options{})
		expect.NoError(t, err)
		return doc
	}
	for _, file := range []string{"01_01.bvh", "Boxing_Toes.bvh"} {
		capture := open(testenv.Path(t, "/usr/share/assimp/models/BVH/"+file))
		for name, c := range map[string]struct {
			doc *gltf.Document
			leg float32
		}{
			"demo":      {demo.Document(), 0.21},
			"CesiumMan": {open(testenv.Corpus(t, "models/CesiumMan.glb")), 0.54},
			"robot":     {open(testenv.Corpus(t, "models/robot.glb")), 1.6},
		} {
			c.doc.Images = make([]gltf.Image, len(c.doc.Images))
			doc, report := add(t, c.doc, retarget.Options{PlantFeet: true}, capture)
			inst, grounded := fixture.Instance(t, doc), 0
			rest := at(inst, 0).Surfaces(skin.Linear) // both captures start with their arms up
			for second := range 20 {
				lowest := lowestOfFeet(rest, at(inst, float32(second)), 0.3*c.leg) / c.leg
				if lowest < -0.03 {
					t.Errorf("%s on %s: at %d s, a foot is %.3f of a leg under the floor", file, name, second, -lowest)
				}
				if lowest < 0.05 {
					grounded++
				}
			}
			// One capture is of jumps.
			if slide := report.Clips[0].FootSlide / c.leg; grounded < 14 || slide > 0.03 {
				t.Errorf("%s on %s: on the floor in %d of 20 poses, and sliding %g of a leg a second", file, name, grounded, slide)
			}
		}
	}
}

// BenchmarkMinuteOfMocap sets retargeting 7,201 frames onto 65 joints beside reading them from a BVH file.
func BenchmarkMinuteOfMocap(b *testing.B) {
	path := b.TempDir() + "/walk.bvh"
	expect.NoError(b, os.WriteFile(path, mannequin.BVH(mannequin.Walk, 60, 120), 0o600))
	// Its legs differ from the source's, so that its feet have to be kept above the floor.
	character := still(figure{Axes: 1, Thigh: 1.2, Shin: 0.9, Droop: 45, Color: grey})
	for name, options := range map[string]retarget.Options{"free": {}, "planted": {PlantFeet: true}} {
		b.Run(name, func(b *testing.B) {
			var reading float64
			for b.Loop() {
				start := b.Elapsed()
				source, err := importer.Open(b.Context(), path, importer.Options{})
				expect.NoError(b, err)
				reading += (b.Elapsed() - start).Seconds()
				add(b, character, options, source)
			}
			retargeting := b.Elapsed().Seconds() - reading
			b.ReportMetric(1000*reading/float64(b.N), "read-ms")
			b.ReportMetric(1000*retargeting/float64(b.N), "retarget-ms")
			b.ReportMetric(retargeting/reading, "retarget/read")
		})
	}
}
