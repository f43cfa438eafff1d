package fbx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/importer/internal/curves"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/polymesh"
	"vkview/internal/base/reinterpret"
)

// blendChannel is one slider, which passes through one shape or more. Each is a morph target.
type blendChannel struct {
	name    string
	sliders []target // the properties that may hold its percentage, the likeliest first
	rest    float64
	stops   []stop // in order, with the base mesh among them
}

// stop is the percentage at which a shape is fully shown.
type stop struct {
	percent float64
	shape   *record.Record // nil for the base mesh
	target  int
	weights []float64 // for each of the shape's vertices, in percent; nil means 100
}

// blendChannels lists the channels of a model's mesh, and numbers their targets.
func (r *reader) blendChannels(model, mesh *object) (channels []blendChannel) {
	for _, shape := range mesh.Named("Shape") { // before version 7200, shapes are within their mesh
		name := shape.Value(0).Text()
		channels = append(channels, blendChannel{
			name: name, sliders: []target{{mesh, name}, {model, name}},
			rest: mesh.number(name, model.number(name, 0)), stops: []stop{{}, {percent: 100, shape: shape}},
		})
	}
	for _, deformer := range mesh.connected("Deformer", "BlendShape") {
		for _, o := range deformer.connected("Deformer", "BlendShapeChannel") {
			name := strings.TrimPrefix(o.name, deformer.name+".")
			channels = append(channels, blendChannel{
				name: name, sliders: []target{{o, "DeformPercent"}, {mesh, o.name}, {mesh, name}},
				rest: o.number("DeformPercent", finiteOr(o.Child("DeformPercent").Value(0), 0)), stops: r.stops(o),
			})
		}
	}
	channels = slices.DeleteFunc(channels, func(c blendChannel) bool { return len(c.stops) < 2 })
	count := 0
	for _, c := range channels {
		for i := range c.stops {
			if c.stops[i].shape != nil {
				c.stops[i].target, count = count, count+1
			}
		}
	}
	return channels
}

func (r *reader) stops(channel *object) []stop {
	shapes, full := channel.connected("Geometry", "Shape"), record.Array[float64](channel.Child("FullWeights"))
	stops := []stop{{}}
	for i, shape := range shapes {
		s := stop{percent: 100 * float64(i+1) / float64(len(shapes)), shape: shape.Record}
		if len(shapes) == 1 && r.fromBlender() {
			s.weights = full // Blender puts the shape's vertex group there
		} else if i < len(full) && full[i] != 0 && full[i]*0 == 0 {
			s.percent = full[i]
		}
		stops = append(stops, s)
	}
	slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(a.percent, b.percent) })
	return slices.CompactFunc(stops, func(a, b stop) bool { return a.percent == b.percent })
}

func readTargets(channels []blendChannel) (targets []polymesh.Target) {
	for _, c := range channels {
		for i, s := range c.stops {
			if s.shape == nil {
				continue
			}
			t := polymesh.Target{Name: c.name, Positions: record.Array[int32](s.shape.Child("Indexes")), Offsets: vectors(s.shape.Child("Vertices"))}
			if len(c.stops) > 2 && i < len(c.stops)-1 {
				t.Name = fmt.Sprintf("%s at %.4g%%", c.name, s.percent)
			}
			if len(s.weights) == len(t.Offsets) {
				for i, percent := range s.weights {
					t.Offsets[i] = t.Offsets[i].Mul(percent / 100)
				}
			}
			targets = append(targets, t)
		}
	}
	return targets
}

func vectors(from *record.Record) []affine.Vec {
	numbers := record.Array[float64](from)
	return reinterpret.Cast[affine.Vec](numbers[:len(numbers)/3*3])
}

func targetCount(channels []blendChannel) (count int) {
	for _, c := range channels {
		count += len(c.stops) - 1
	}
	return count
}

// weigh shares a percentage between the stops on either side of it. Past the ends, it goes on as between the last two.
func (c *blendChannel) weigh(percent float64, weights []float64) {
	next := 1
	for next < len(c.stops)-1 && c.stops[next].percent < percent {
		next++
	}
	from, to := &c.stops[next-1], &c.stops[next]
	share := (percent - from.percent) / (to.percent - from.percent)
	if from.shape != nil {
		weights[from.target] = 1 - share
	}
	if to.shape != nil {
		weights[to.target] = share
	}
}

func restWeights(channels []blendChannel) []float32 {
	exact := make([]float64, targetCount(channels))
	for _, c := range channels {
		c.weigh(c.rest, exact)
	}
	var weights []float32
	for _, w := range exact {
		weights = append(weights, float32(min(max(w, -1e30), 1e30)))
	}
	return weights
}

func (r *reader) bakeShapes(clip *gltf.Animation, t *take, n *node) (err error) {
	signals, animated := make([]*signal, len(n.shapes)), false
	for i, c := range n.shapes {
		signals[i] = &signal{rest: affine.Vec{c.rest}}
		if found := slices.IndexFunc(c.sliders, func(to target) bool { return t.tracks[to] != nil }); found >= 0 {
			if signals[i], err = r.signal(t, c.sliders[found].owner, c.sliders[found].name, signals[i].rest); err != nil {
				return err
			}
			animated = true
		}
	}
	if !animated {
		return r.baker.Spend(len(signals))
	}
	timeline, err := r.timeline(t, signals...)
	if err != nil {
		return err
	}
	return r.baker.Values(clip, curves.Weights(n.content), targetCount(n.shapes), timeline, func(time float64, weights []float64) {
		clear(weights)
		for i, s := range signals {
			n.shapes[i].weigh(s.at(time)[0], weights)
		}
	})
}
