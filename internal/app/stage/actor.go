package stage

import (
	"math"
	"slices"

	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
)

// Actor is one file's model, and its copies. Its methods act on all of them.
type Actor struct {
	Name      string
	Model     *scene.Model
	Instances []*scene.Instance
	// Scene is which of the file's Scenes the model is.
	Scene, Scenes int
	// Triangles and Vertices are those of one copy.
	Triangles, Vertices int

	joints      []Joint
	allClips    *anim.Clip
	held        map[int]float32    // morphs that ignore the clips
	expressions map[string]float32 // likewise, by name
	origin      mgl.Vec3           // of a model in map coordinates
}

func (a *Actor) count() {
	for _, part := range a.Model.Parts {
		p := a.Model.Primitives[part.Primitive]
		a.Vertices += len(p.Mesh.Positions)
		if p.Topology == scene.Triangles {
			a.Triangles += len(p.Indices) / 3
		}
	}
}

// Play fades over to a clip, or to the rest pose if that is nil.
func (a *Actor) Play(clip *anim.Clip, fadeSeconds float32) {
	for i, inst := range a.Instances {
		playing := clip != nil && inst.Weight(clip) > 0
		inst.CrossFade(clip, fadeSeconds)
		if !playing {
			spread(inst, i)
		}
	}
}

// spread moves a copy ahead through its clip, so that a crowd does not march in step.
func spread(inst *scene.Instance, index int) {
	_, ahead := math.Modf(float64(index) * 0.618034)
	loop := inst.Loop
	inst.Loop = scene.Repeat
	inst.Skip(float32(ahead) * inst.Duration())
	inst.Loop = loop
}

// AllClips returns the clip that plays all the model's at once.
func (a *Actor) AllClips() (_ *anim.Clip, err error) {
	if a.allClips == nil {
		a.allClips, err = a.Model.AllClips()
	}
	return a.allClips, err
}

// PlaysAll reports whether [Actor.AllClips] is playing.
func (a *Actor) PlaysAll() bool { return a.allClips != nil && a.Instances[0].Weight(a.allClips) > 0 }

// Layers returns the clips that are playing.
func (a *Actor) Layers() (layers []scene.Layer) {
	for _, clip := range append(slices.Clip(a.Model.Clips), a.allClips) {
		if weight := a.Instances[0].Weight(clip); weight > 0 {
			layers = append(layers, scene.Layer{Clip: clip, Weight: weight})
		}
	}
	return layers
}

// SetWeight changes one clip's share of the mix. The others play on.
func (a *Actor) SetWeight(clip *anim.Clip, weight float32) {
	layers := slices.DeleteFunc(a.Layers(), func(l scene.Layer) bool { return l.Clip == clip })
	layers = append(layers, scene.Layer{Clip: clip, Weight: weight})
	for _, inst := range a.Instances {
		inst.Mix(1e-6, layers...) // with no fade at all, they would start again
	}
}

// Morph returns the weight of one of the model's morphs, as last posed.
func (a *Actor) Morph(index int) float32 {
	morph := a.Model.Morphs[index]
	weights := a.Instances[0].Pose().Weights(morph.Node)
	if i, found := slices.BinarySearchFunc(weights, morph.Target, func(w anim.Weight, target int) int { return w.Target - target }); found {
		return weights[i].Value
	}
	return 0
}

// HoldMorph keeps a morph at a weight, whatever the clips say.
func (a *Actor) HoldMorph(index int, weight float32) {
	if a.held == nil {
		a.held = map[int]float32{}
	}
	a.held[index] = weight
	for _, inst := range a.Instances {
		inst.SetMorph(index, weight)
	}
}

// HoldExpression keeps one of an avatar's expressions at a weight.
func (a *Actor) HoldExpression(index int, weight float32) {
	if a.expressions == nil {
		a.expressions = map[string]float32{}
	}
	a.expressions[a.Model.Expressions[index]] = weight
	for _, inst := range a.Instances {
		inst.SetExpression(index, weight)
	}
}

// HoldsMorphs reports whether there is anything for [Actor.ReleaseMorphs] to undo.
func (a *Actor) HoldsMorphs() bool { return len(a.held)+len(a.expressions) > 0 }

// ReleaseMorphs hands every morph back to the clips.
func (a *Actor) ReleaseMorphs() {
	clear(a.held)
	clear(a.expressions)
	for _, inst := range a.Instances {
		inst.ReleaseMorphs()
	}
}

// SetVariant chooses a material variant, or with -1 the default materials.
func (a *Actor) SetVariant(variant int) {
	for _, inst := range a.Instances {
		inst.Variant = variant
	}
}
