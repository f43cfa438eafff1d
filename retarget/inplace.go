package retarget

import (
	"fmt"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/turn"
	"vkview/internal/gltfedit"
	"vkview/mgl"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
)

// InPlace returns a model whose clips do not travel: the hips, or the root of a rig that is not
// human, rise and fall but keep over their rest position. The model itself is not changed.
func InPlace(model *gltf.Document) (*gltf.Document, error) {
	if err := model.Check(model.Limits); err != nil {
		return nil, err
	}
	doc := gltfedit.Extend(model)
	r := rig.New(model)
	hips, up := rig.None, rig.Up
	if body := humanoid.Find(r, nil); body != nil {
		hips, up = body.Hips, humanoid.NewStance(body, body, nil).Stage.Direction(rig.Up)
	}
	for i := range doc.Animations {
		clip, err := r.ReadClip(i)
		if err == nil {
			err = stopTravel(r, clip, hips, up, &rig.Writer{Doc: doc, Clip: &doc.Animations[i]})
		}
		if err != nil {
			return nil, fmt.Errorf("taking out the travel: %w", err)
		}
	}
	return doc, nil
}

func stopTravel(r *rig.Rig, clip rig.Clip, carrier int, up mgl.Vec3, w *rig.Writer) error {
	keyed := map[int]bool{}
	for _, channel := range clip {
		if channel.Path == "translation" && channel.Varies {
			keyed[channel.Node] = true
		}
	}
	// The topmost nodes that slide take all else with them. There are several if the feet are IK targets.
	above := r.Nearest(func(node int) bool { return keyed[node] })
	tops := slices.DeleteFunc(slices.Clone(r.Order), func(node int) bool { return !keyed[node] || above[node] != rig.None })
	if len(tops) == 0 {
		return nil
	}
	if carrier == rig.None {
		carrier = slices.MaxFunc(tops, func(a, b int) int { return len(r.Subtree(a)) - len(r.Subtree(b)) })
	}
	if !slices.ContainsFunc(tops, func(top int) bool { return r.Holds(top, carrier) }) {
		return nil
	}
	m, err := r.Sample(clip)
	if err != nil {
		return err
	}
	path := m.Places(carrier)
	for _, node := range tops {
		places := m.Places(node)
		m.Move(node, func(frame int) mgl.Vec3 {
			return places.At(frame).Position.Sub(turn.Flatten(path.At(frame).Position.Sub(r.World[carrier].Position), up))
		})
	}
	replaced := func(c rig.Channel) bool { return c.Path == "translation" && slices.Contains(tops, c.Node) }
	channels := w.Clip.Channels
	w.Clip.Channels = nil
	for i, channel := range clip {
		if !replaced(channel) {
			w.Clip.Channels = append(w.Clip.Channels, channels[i])
		}
	}
	for _, channel := range m.Clip() {
		if replaced(channel) {
			w.Add(channel)
		}
	}
	return nil
}
