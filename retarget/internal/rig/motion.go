package rig

import (
	"slices"

	"vkview/internal/base/limit"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// Track holds a value for each frame, or one for them all.
type Track[T any] []T

// At returns the value at a frame.
func (t Track[T]) At(frame int) T { return t[min(frame, len(t)-1)] }

// Motion is a clip's rotations and translations on one timeline. It works a joint at a time, and not a
// frame at a time, so that what does not move costs nothing and places in the world are found only on demand.
type Motion struct {
	*Rig
	Times []float32

	rotations    []Track[mgl.Vec4] // as glTF stores them; nil is at rest
	translations []Track[mgl.Vec3]
	places       []Track[Place]
}

// NewMotion returns a motion that stays at rest.
func NewMotion(r *Rig, times []float32) *Motion {
	count := len(r.Order)
	return &Motion{r, times, make([]Track[mgl.Vec4], count), make([]Track[mgl.Vec3], count), make([]Track[Place], count)}
}

// Fits refuses tracks of so many frames for so many nodes that they would take too much memory.
func (r *Rig) Fits(frames, nodes int) error {
	const bytesPerFrame = 64
	return limit.Check("the size in bytes of the retargeted clip", frames*nodes*bytesPerFrame, r.Doc.Limits.DecodedBytes())
}

// Sample puts a clip on one timeline.
func (r *Rig) Sample(clip Clip) (*Motion, error) {
	clip = slices.DeleteFunc(slices.Clone(clip), func(c Channel) bool { return !c.Moves() })
	m := NewMotion(r, Timeline(clip))
	if err := r.Fits(len(m.Times), len(r.Order)); err != nil {
		return nil, err
	}
	for _, c := range clip {
		switch c.Path {
		case "rotation":
			m.rotations[c.Node] = normalized(reinterpret.Cast[mgl.Vec4](c.Sample(m.Times)))
		case "translation":
			m.translations[c.Node] = reinterpret.Cast[mgl.Vec3](c.Sample(m.Times))
		}
	}
	return m, nil
}

func normalized(keys []mgl.Vec4) []mgl.Vec4 {
	for i := range keys {
		if q := &keys[i]; numeric.Abs(q[0]*q[0]+q[1]*q[1]+q[2]*q[2]+q[3]*q[3]-1) > 1e-5 {
			keys = slices.Clone(keys)
			for j := range keys {
				keys[j] = mgl.QuatXYZW(keys[j]).Normalize().XYZW()
			}
			break
		}
	}
	return keys
}

// Rotations returns how a node is turned on its parent.
func (m *Motion) Rotations(node int) Track[mgl.Vec4] {
	switch {
	case m.rotations[node] == nil:
		return Track[mgl.Vec4]{m.Rest[node].Rotation.XYZW()}
	case m.flips[node].W == 0:
		return Sandwich(mgl.QuatIdent(), m.rotations[node], m.flips[node])
	}
	return m.rotations[node]
}

// Translations returns where a node is on its parent.
func (m *Motion) Translations(node int) Track[mgl.Vec3] {
	if m.translations[node] == nil {
		return Track[mgl.Vec3]{m.Rest[node].Position}
	}
	return m.translations[node]
}

// Places returns where a node is in the world.
func (m *Motion) Places(node int) Track[Place] {
	if node == None {
		return Track[Place]{Origin()}
	}
	if m.places[node] == nil {
		above, rotations, translations := m.Places(m.Parents[node]), m.Rotations(node), m.Translations(node)
		places := make(Track[Place], max(len(above), len(rotations), len(translations)))
		for i := range places {
			places[i] = above.At(i).Mul(Place{translations.At(i), mgl.QuatXYZW(rotations.At(i)), m.Rest[node].Scale})
		}
		m.places[node] = places
	}
	return m.places[node]
}

// Below returns how a node is turned in the axes of top, which must be above it.
func (m *Motion) Below(top, node int) Track[mgl.Vec4] {
	product := m.Rotations(node)
	for node = m.Parents[node]; node != top; node = m.Parents[node] {
		product = multiply(m.Rotations(node), product)
	}
	return product
}

func multiply(a, b Track[mgl.Vec4]) Track[mgl.Vec4] {
	product := make(Track[mgl.Vec4], max(len(a), len(b)))
	for i := range product {
		product[i] = mgl.QuatXYZW(a.At(i)).Mul(mgl.QuatXYZW(b.At(i))).XYZW()
	}
	return product
}

// Pose returns one frame.
func (m *Motion) Pose(frame int) Pose {
	return m.Posed(func(node int) Place {
		return Place{m.Translations(node).At(frame), mgl.QuatXYZW(m.Rotations(node).At(frame)), m.Rest[node].Scale}
	})
}

// SetRotations turns a node on its parent.
func (m *Motion) SetRotations(node int, rotations Track[mgl.Vec4]) {
	if m.flips[node].W == 0 {
		rotations = Sandwich(mgl.QuatIdent(), rotations, m.flips[node].Conjugate())
	}
	m.rotations[node] = rotations
	m.forget(node)
}

// SetTranslations moves a node on its parent.
func (m *Motion) SetTranslations(node int, translations Track[mgl.Vec3]) {
	m.translations[node] = translations
	m.forget(node)
}

func (m *Motion) forget(top int) {
	if m.places[top] != nil { // otherwise nothing below it is known either
		for _, node := range m.Subtree(top) {
			m.places[node] = nil
		}
	}
}

// Turn gives a node a rotation in the world at each frame.
func (m *Motion) Turn(node int, rotation func(frame int) mgl.Quat) {
	above, local := m.Places(m.Parents[node]), make(Track[mgl.Vec4], len(m.Times))
	for i := range local {
		local[i] = above.At(i).Rotation.Conjugate().Mul(rotation(i)).XYZW()
	}
	m.SetRotations(node, local)
}

// Move gives a node a position in the world at each frame.
func (m *Motion) Move(node int, position func(frame int) mgl.Vec3) {
	above, local := m.Places(m.Parents[node]), make(Track[mgl.Vec3], len(m.Times))
	for i := range local {
		parent := above.At(i)
		local[i] = parent.Rotation.Conjugate().Rotate(position(i).Sub(parent.Position)).Mul(1 / parent.Scale)
	}
	m.SetTranslations(node, local)
}

// Clip returns the channels of all that is not at rest.
func (m *Motion) Clip() (clip Clip) {
	add := func(node int, path string, keys int, values []float32) {
		if keys > 0 {
			clip = append(clip, Channel{Track: &gltfedit.Track{Times: m.Times[:keys], Values: values}, Node: node, Path: path, Varies: keys > 1})
		}
	}
	for _, node := range m.Order {
		add(node, "translation", len(m.translations[node]), reinterpret.Cast[float32](m.translations[node]))
		add(node, "rotation", len(m.rotations[node]), reinterpret.Cast[float32](m.rotations[node]))
	}
	return clip
}

// Keyed reports whether the clip turns or moves a node, or any above it.
func (m *Motion) Keyed(node int) bool {
	for ; node != None; node = m.Parents[node] {
		if m.rotations[node] != nil || m.translations[node] != nil {
			return true
		}
	}
	return false
}
