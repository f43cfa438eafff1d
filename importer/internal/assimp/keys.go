package assimp

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
)

// ticksPerSecond is 3ds Max's default frame rate.
const ticksPerSecond = 30

// recoverTimes mends the clips of formats that state no frame rate, such as 3DS. Assimp's
// exporter divides their key times by zero, but its dump of the same scene still has them.
func (s *stage) recoverTimes(ctx context.Context, doc *gltf.Document, path string, linked bool) error {
	var samplers []*gltf.AnimationSampler
	lost := map[*gltf.AnimationSampler]bool{}
	for _, clip := range doc.Animations {
		for _, channel := range clip.Channels {
			sampler := &clip.Samplers[channel.Sampler]
			if times, err := doc.Floats(sampler.Input); err == nil && !number.Finite(times...) {
				lost[sampler] = true
			}
			samplers = append(samplers, sampler)
		}
	}
	if len(lost) == 0 {
		return nil
	}
	dump, err := s.run(ctx, "dump", path, linked)
	if err != nil {
		return err
	}
	ticks := keyTicks(dump)
	for i, sampler := range samplers {
		if lost[sampler] && len(ticks) == len(samplers) && len(ticks[i]) == doc.Accessors[sampler.Input].Count {
			for key := range ticks[i] {
				ticks[i][key] /= ticksPerSecond
			}
			sampler.Input = gltfedit.Accessor(doc, ticks[i])
		}
	}
	return nil
}

// keyTicks returns the key times in a dump, in the order in which the exporter writes channels.
func keyTicks(dump []byte) (channels [][]float32) {
	for _, node := range bytes.Split(dump, []byte("<NodeAnim "))[1:] {
		for _, property := range [...]string{"Position", "Rotation", "Scaling"} {
			var ticks []float32
			for _, key := range bytes.Split(node, []byte("<"+property+`Key time="`))[1:] {
				word, _, _ := bytes.Cut(key, []byte(`"`))
				if tick, err := number.Float(word); err == nil {
					ticks = append(ticks, tick)
				}
			}
			if ticks != nil {
				channels = append(channels, ticks)
			}
		}
	}
	return channels
}

// repairKeys puts keys in order of time, and leaves out the channels that hold NaN.
func repairKeys(src *source.Source, clip *gltf.Animation) {
	doc := src.Doc
	clip.Channels = slices.DeleteFunc(clip.Channels, func(channel gltf.Channel) bool {
		sampler := &clip.Samplers[channel.Sampler]
		times, timesErr := doc.Floats(sampler.Input)
		values, valuesErr := doc.Floats(sampler.Output)
		if cmp.Or(timesErr, valuesErr) != nil || !number.Finite(times...) || !number.Finite(values...) {
			src.Warn("clip %q: channels whose keys are NaN or infinite are left out", clip.Name)
			return true
		}
		if !slices.IsSorted(times) {
			order := make([]int, len(times))
			for i := range order {
				order[i] = i
			}
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
			var sorted []float32
			size := len(values) / len(times)
			for _, i := range order {
				sorted = append(sorted, values[i*size:][:size]...)
			}
			gltfedit.StoreKeys(doc, sampler, slices.Sorted(slices.Values(times)), sorted)
		}
		return false
	})
}
