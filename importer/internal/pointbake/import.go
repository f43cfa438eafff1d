package pointbake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/obj"
	"vkview/importer/internal/source"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
)

// maxTargets keeps the index of every weight, keys × targets, within 32 bits.
const maxTargets = math.MaxUint16

// key shows one morph target in full, at one time.
type key struct {
	time   float32
	target int
}

// Import adds each frame of the bake at path to mesh as a morph target, and a
// clip that shows them in turn. If only is not nil, it holds the first and last
// frame to keep. If fps is 0, the bake may set it.
func Import(ctx context.Context, src *source.Source, mesh *obj.Mesh, path string, fps float64, only *[2]float64) error {
	return src.Stream(ctx, path, func(in io.Reader) error {
		r, err := newReader(in, mesh.Positions(), mesh.Origin())
		if err != nil {
			return err
		}
		var keys []key
		frames, strays := 0, 0
		for {
			if ok, err := r.nextFrame(); err != nil {
				return err
			} else if !ok {
				break
			}
			if r.frame < r.start || r.frame >= r.end {
				strays++
				continue
			}
			frames++
			zero := r.start
			if only != nil {
				zero = max(zero, only[0])
				if r.frame < only[0] || r.frame > only[1] {
					continue
				}
			}
			if mesh.Targets() == maxTargets {
				return &gltf.LimitError{What: "the number of frames", Value: maxTargets + 1, Max: maxTargets}
			}
			keys = append(keys, key{float32((r.frame - zero) / cmp.Or(fps, r.fps, source.DefaultFPS)), mesh.Targets()})
			if err := mesh.AddFrame(r.positions); err != nil {
				return fmt.Errorf("frame %g: %w", r.frame, err)
			}
		}
		switch {
		case frames == 0 && strays > 0:
			return fmt.Errorf("no frame is from StartFrame %g up to EndFrame %g", r.start, r.end)
		case frames == 0 && !r.finished:
			return errors.New("the bake is truncated before the end of its first frame")
		case frames == 0:
			return cmp.Or(r.short, errors.New("the bake has no frames"))
		case len(keys) == 0:
			return fmt.Errorf("the range %g:%g holds none of the bake's frames, which start at %g", only[0], only[1], r.start)
		}
		r.warn(src, path, frames, strays)
		addClip(src.Doc, source.Stem(path), keys, mesh.Targets())
		return nil
	})
}

func (r *reader) warn(src *source.Source, path string, frames, strays int) {
	if strays > 0 {
		src.Warn("%s: %d frames are left out, being before StartFrame %g or not before EndFrame %g", path, strays, r.start, r.end)
	}
	switch promised := r.end - r.start; {
	case float64(frames) < promised:
		src.Warn("%s: the bake is incomplete, as if its export was interrupted: playing %d of %g frames", path, frames, promised)
	case !r.finished || r.short != nil:
		src.Warn("%s: the bake is truncated, as if its export was interrupted: playing its %d whole frames", path, frames)
	}
}

// addClip adds the weights as a sparse matrix with a single 1 for each key, so
// that neither its size nor the cost of sampling it grows with the square of the frames.
func addClip(doc *gltf.Document, name string, keys []key, targets int) {
	slices.SortStableFunc(keys, func(a, b key) int { return cmp.Compare(a.time, b.time) })
	var times []float32
	var elements []uint32
	for i, k := range keys {
		if i+1 == len(keys) || keys[i+1].time != k.time {
			elements = append(elements, uint32(len(times)*targets+k.target))
			times = append(times, k.time)
		}
	}
	weights := gltf.Accessor{ComponentType: gltf.Float32, Type: gltf.Scalar, Count: len(times) * targets, Sparse: &gltf.Sparse{
		Count:   len(elements),
		Indices: gltf.SparseIndices{BufferView: gltfedit.View(doc, reinterpret.Bytes(elements)), ComponentType: gltf.Uint32},
		Values:  gltf.SparseValues{BufferView: gltfedit.View(doc, reinterpret.Bytes(slices.Repeat([]float32{1}, len(elements))))},
	}}
	clip := gltf.Animation{Name: name}
	gltfedit.Channel(&clip, obj.Node, "weights", gltfedit.Accessor(doc, times), gltfedit.Append(&doc.Accessors, weights))
	doc.Animations = append(doc.Animations, clip)
}
