package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// keyShape is what one key of an animated property holds.
type keyShape struct {
	types    []ElementType // nil if any will do
	elements int
	weights  bool
}

// targetCounts returns each mesh's TargetCount, which is too slow to work out for every channel.
func (d *Document) targetCounts() []int {
	counts := make([]int, len(d.Meshes))
	for i := range d.Meshes {
		counts[i] = d.Meshes[i].TargetCount()
	}
	return counts
}

// splitPointer takes "/nodes/3/rotation" apart into "nodes", 3 and "rotation". The index is -1 if there is none.
func splitPointer(pointer string) (list string, index int, property string) {
	pointer = strings.TrimPrefix(pointer, "/extensions/"+extLights)
	list, rest, _ := strings.Cut(strings.TrimPrefix(pointer, "/"), "/")
	number, property, _ := strings.Cut(rest, "/")
	index, err := strconv.Atoi(number)
	if err != nil {
		index = -1
	}
	return list, index, property
}

func isNodePath(path string) bool {
	return path == "translation" || path == "rotation" || path == "scale" || path == "weights"
}

func (d *Document) keyShape(t *ChannelTarget, targetCounts []int) (keyShape, error) {
	if err := refer("node", t.Node, d.Nodes); err != nil {
		return keyShape{}, err
	}
	switch {
	case t.Path == "pointer" && t.Extensions.Pointer != nil:
		return d.pointerShape(t.Extensions.Pointer.Pointer, targetCounts)
	case !isNodePath(t.Path):
		return keyShape{}, fmt.Errorf("animates the unknown path %.40q", t.Path)
	case t.Node == nil:
		return keyShape{}, errors.New("animates no node")
	}
	return d.nodeShape(*t.Node, t.Path, targetCounts)
}

func (d *Document) nodeShape(node int, path string, targetCounts []int) (keyShape, error) {
	switch path {
	case "rotation":
		return keyShape{types: []ElementType{Vec4}, elements: 1}, nil
	case "weights":
		mesh := d.Nodes[node].Mesh
		if mesh == nil || !inRange(*mesh, targetCounts) || targetCounts[*mesh] == 0 {
			return keyShape{}, fmt.Errorf("animates the weights of node %d, which has no morph targets", node)
		}
		return keyShape{types: []ElementType{Scalar}, elements: targetCounts[*mesh], weights: true}, nil
	}
	return keyShape{types: []ElementType{Vec3}, elements: 1}, nil
}

func (d *Document) pointerShape(pointer string, targetCounts []int) (keyShape, error) {
	list, index, property := splitPointer(pointer)
	one := func(t ElementType) (keyShape, error) { return keyShape{types: []ElementType{t}, elements: 1}, nil }
	var exists bool
	switch list {
	case "nodes":
		exists = inRange(index, d.Nodes)
	case "meshes":
		exists = inRange(index, d.Meshes)
	case "materials":
		exists = inRange(index, d.Materials)
	case "cameras":
		exists = inRange(index, d.Cameras)
	case "lights":
		exists = inRange(index, d.lights())
	}
	weight, oneWeight := strings.CutPrefix(property, "weights/")
	if exists && oneWeight {
		all, err := d.pointerShape(strings.TrimSuffix(pointer, "/"+weight), targetCounts)
		number, numberErr := strconv.Atoi(weight)
		exists = err == nil && numberErr == nil && number >= 0 && number < all.elements
	}
	switch {
	case !exists:
		return keyShape{}, fmt.Errorf("points to %.120q, which is missing or not supported", pointer)
	case oneWeight:
		return one(Scalar)
	case list == "nodes" && isNodePath(property):
		return d.nodeShape(index, property, targetCounts)
	case list == "meshes" && property == "weights":
		return keyShape{types: []ElementType{Scalar}, elements: targetCounts[index]}, nil
	}
	switch property[strings.LastIndexByte(property, '/')+1:] {
	case "baseColorFactor", "diffuseFactor":
		return one(Vec4)
	case "emissiveFactor", "color", "specularColorFactor", "sheenColorFactor", "attenuationColor", "diffuseTransmissionColorFactor",
		"shadeColorFactor", "matcapFactor", "parametricRimColorFactor", "outlineColorFactor":
		return one(Vec3)
	}
	if strings.HasSuffix(property, extTransform+"/offset") || strings.HasSuffix(property, extTransform+"/scale") {
		return one(Vec2)
	}
	return keyShape{elements: 1}, nil
}

// outputCount returns the elements that a sampler's output needs for some keys.
func (s *AnimationSampler) outputCount(keys int, shape keyShape) int {
	if s.Interpolation == "CUBICSPLINE" {
		keys *= 3
	}
	if shape.elements > 0 && keys > largestSize/shape.elements {
		return largestSize + 1 // more than any accessor has
	}
	return keys * shape.elements
}

func (c *checker) checkAnimations() error {
	targetCounts := c.targetCounts()
	return each("animation", c.Animations, func(clip *Animation) error {
		if err := each("sampler", clip.Samplers, c.checkSampler); err != nil {
			return err
		}
		return each("channel", clip.Channels, func(channel *Channel) error {
			shape, err := c.keyShape(&channel.Target, targetCounts)
			if err := cmp.Or(refer("sampler", &channel.Sampler, clip.Samplers), err); err != nil {
				return err
			}
			return c.checkOutput(&clip.Samplers[channel.Sampler], shape)
		})
	})
}

func (c *checker) checkSampler(s *AnimationSampler) error {
	switch s.Interpolation {
	case "", "LINEAR", "STEP", "CUBICSPLINE":
	default:
		return fmt.Errorf("has the unknown interpolation %.20q", s.Interpolation)
	}
	_, inputErr := c.use("input", s.Input, Scalar)
	_, outputErr := c.typed("output", s.Output)
	return cmp.Or(inputErr, outputErr)
}

func (c *checker) checkOutput(s *AnimationSampler, shape keyShape) error {
	output, err := c.typed("output", s.Output, shape.types...)
	if err != nil {
		return err
	}
	if shape.weights {
		c.weights[s.Output] = true
	} else {
		c.dense[s.Output] = true
	}
	keys := c.Accessors[s.Input].Count
	if keys == 0 {
		return errors.New("has no keys")
	}
	if want := s.outputCount(keys, shape); output.Count != want {
		return fmt.Errorf("has %d keys, which need %d output values, but accessor %d has %d", keys, want, s.Output, output.Count)
	}
	return nil
}
