package stage

import (
	"fmt"
	"strconv"
	"strings"

	"vkview/anim"
	"vkview/scene"
)

// applyClips plays the clips that were asked for. An actor that has none of them keeps its first.
func (s *Show) applyClips() error {
	layers := map[*Actor][]scene.Layer{}
	for _, choice := range s.Input.Clips {
		if err := s.forActorsWith(func(a *Actor) error {
			clip, weight, err := findWeighted("--clip", choice, 1e6, func(name string) (*anim.Clip, error) { return findClip(a, name) })
			if err == nil {
				layers[a] = append(layers[a], scene.Layer{Clip: clip, Weight: weight})
			}
			return err
		}); err != nil {
			return err
		}
	}
	for a, mix := range layers {
		for _, inst := range a.Instances {
			inst.Mix(0, mix...)
		}
	}
	return nil
}

// findWeighted reads NAME or NAME:WEIGHT. Exporters put colons in names, so the whole is tried first.
func findWeighted[T any](flag, choice string, most float64, find func(name string) (T, error)) (found T, weight float32, err error) {
	found, err = find(choice)
	colon := strings.LastIndexByte(choice, ':')
	if err == nil || colon < 0 {
		return found, 1, err
	}
	number, notNumber := strconv.ParseFloat(choice[colon+1:], 32)
	if notNumber != nil {
		return found, 0, err
	}
	if !(number >= 0 && number <= most) {
		return found, 0, fmt.Errorf("the weight in %s %s is not a number from 0 to %.0f", flag, choice, most)
	}
	found, err = find(choice[:colon])
	return found, float32(number), err
}

func findClip(a *Actor, name string) (*anim.Clip, error) {
	switch name {
	case "none":
		return nil, nil
	case "all":
		return a.AllClips()
	}
	return a.Model.Clip(name)
}

// applyWeights gives every mesh with morph targets the same weights, target by target.
func (s *Show) applyWeights() error {
	weights := s.Input.Weights
	if len(weights) == 0 {
		return nil
	}
	return s.forActorsWith(func(a *Actor) error {
		targets := 0
		for _, morph := range a.Model.Morphs {
			targets = max(targets, morph.Target+1)
		}
		if len(weights) > targets {
			return fmt.Errorf("--weights gives %d weights, but the model has %d morph targets", len(weights), targets)
		}
		for i, morph := range a.Model.Morphs {
			if morph.Target < len(weights) {
				a.HoldMorph(i, weights[morph.Target])
			}
		}
		return nil
	})
}

func (s *Show) applyExpressions() error {
	for _, choice := range s.Input.Expressions {
		if err := s.forActorsWith(func(a *Actor) error {
			index, weight, err := findWeighted("--expression", choice, 1, a.Model.Expression)
			if err == nil {
				a.HoldExpression(index, weight)
			}
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Show) applyVariant() error {
	if s.Input.Variant == "" {
		return nil
	}
	return s.forActorsWith(func(a *Actor) error {
		variant, err := a.Model.Variant(s.Input.Variant)
		if err == nil {
			a.SetVariant(variant)
		}
		return err
	})
}
