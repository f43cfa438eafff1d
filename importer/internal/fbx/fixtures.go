package fbx

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/gltfedit"
)

// aim is the quarter turn from glTF's camera or light, which looks along −Z, to FBX's.
type aim struct {
	turn affine.Quat
	axes [3]int // the axis that each of glTF's lands on
}

// A camera looks along +X, and a light along −Y.
var aims = map[string]*aim{
	"Camera": {affine.Turn(affine.Vec{0, 1, 0}, -math.Pi/2), [3]int{2, 1, 0}},
	"Light":  {affine.Turn(affine.Vec{1, 0, 0}, -math.Pi/2), [3]int{0, 2, 1}},
}

// after returns the transform that aims, and then applies t.
func (a *aim) after(t affine.Transform) affine.Transform {
	t.Rotation, t.Scale = t.Rotation.Mul(a.turn), affine.Vec{t.Scale[a.axes[0]], t.Scale[a.axes[1]], t.Scale[a.axes[2]]}
	return t
}

// addFixtures adds the cameras and lights.
func (r *reader) addFixtures() error {
	var lights []*node
	for _, n := range r.nodes {
		switch {
		case n.class == "Camera":
			index := r.addCamera(n)
			r.mount(n).Camera = &index
		case n.class == "Light" && n.attribute().flag("CastLightOnObject", true) && n.attribute().flag("CastLight", true):
			lights = append(lights, n)
		}
	}
	// Tools agree on no unit of light, so the lights keep only their proportions, and together light the model well.
	const brightest = 150 // in FBX's percent
	total := 0.0
	for _, n := range lights {
		total += max(0, n.attribute().number("Intensity", 100))
	}
	for _, n := range lights {
		index := r.addLight(n, min(1, brightest/total))
		r.mount(n).Extensions.Light = &gltf.NodeLight{Light: index}
	}
	return nil
}

// mount returns the node for a model's camera or light: its own, unless turning that would turn its children.
func (r *reader) mount(n *node) *gltf.Node {
	turn := aims[n.class].turn
	switch interest := n.interest(); {
	case interest != nil:
		turn = r.lookAt(n, interest)
	case n.aim != nil:
		return &r.doc.Nodes[n.content]
	case r.unit < 0: // the model's space is mirrored through the origin, which reverses both forward and up
		turn = turn.Mul(affine.Turn(affine.Vec{1, 0, 0}, math.Pi))
	}
	mount := gltf.Node{Name: n.name}
	affine.Transform{Rotation: turn, Scale: affine.One}.Place(&mount)
	return &r.doc.Nodes[gltfedit.Child(r.doc, n.content, mount)]
}

// interest returns the node that a camera or light is aimed at, or nil.
func (n *node) interest() *node {
	for _, c := range n.sources {
		if c.property == "LookAtProperty" && c.node != nil {
			return c.node
		}
	}
	return nil
}

// lookAt returns the turn within a node that aims it at another, upright, as they are at rest.
func (r *reader) lookAt(n, interest *node) affine.Quat {
	if slices.ContainsFunc(r.takes, func(t *take) bool { return t.moves(n.object) || t.moves(interest.object) }) {
		r.src.Warn("%v is aimed at its target as they are at rest, and does not turn to follow it", n.object)
	}
	local := n.world.Inverse()
	back := local.Point(interest.world.Point(interest.shift.Mul(-1))).Mul(-1).Unit()
	right := local.Direction(affine.Vec{0, 1, 0}).Cross(back).Unit()
	return affine.Matrix{right, back.Cross(right), back.Mul(2)}.Decompose().Rotation
}

func (r *reader) addCamera(n *node) int {
	from, index := n.attribute(), len(r.doc.Cameras)
	positive := func(name string, fallback float64) float64 {
		if x := from.number(name, fallback); x > 1e-9 && x < 1e15 {
			return x
		}
		return fallback
	}
	metres := math.Abs(r.unit)
	near := positive("NearPlane", 10) * metres
	far := max(positive("FarPlane", 4000)*metres, 2*near)
	film := [2]float64{positive("FilmWidth", 0.816), positive("FilmHeight", 0.612)} // inches
	aspect := film[0] / film[1]
	camera := gltf.Camera{Name: n.name, Type: "perspective"}
	if from.flag("CameraProjectionType", false) {
		const widthAtZoomOne = 30 // centimetres
		half := positive("OrthoZoom", 1) * widthAtZoomOne / 2 * metres
		if r.fromBlender() {
			half = positive("OrthoZoom", 1) / 2 * metres * magnification(n.world)
		}
		camera.Type = "orthographic"
		camera.Orthographic = &gltf.Orthographic{XMag: bounded(half), YMag: bounded(half / aspect), ZNear: bounded(near), ZFar: 2 * bounded(far/2)}
		return gltfedit.Append(&r.doc.Cameras, camera)
	}
	// The aperture mode says which property sets the view. Each gives the tangent of half the vertical angle.
	const both, horizontal, vertical, focalLength, millimetresInInch = 0, 1, 2, 3, 25.4
	property, rest, tangent := "FieldOfView", 40.0, func(angle float64) float64 { return math.Tan(angle * degree / 2) }
	switch from.number("ApertureMode", vertical) {
	case both:
		property = "FieldOfViewY"
	case horizontal:
		tangent = func(angle float64) float64 { return math.Tan(angle*degree/2) / aspect }
	case focalLength:
		property, rest, tangent = "FocalLength", 35, func(length float64) float64 { return film[1] * millimetresInInch / 2 / length }
	}
	angle := func(value float64) float64 { return min(max(2*math.Atan(tangent(value)), 1e-4), 3.1) }
	camera.Perspective = &gltf.Perspective{
		YFov: float32(angle(positive(property, rest))), AspectRatio: bounded(aspect), ZNear: bounded(near), ZFar: 2 * bounded(far/2),
	}
	r.drives = append(r.drives, drive{
		fmt.Sprintf("/cameras/%d/perspective/yfov", index), from, property, affine.Vec{rest}, 1,
		func(value affine.Vec, out []float64) { out[0] = angle(value[0]) },
	})
	return gltfedit.Append(&r.doc.Cameras, camera)
}

// bounded rounds a positive number to one that stays positive and finite.
func bounded(x float64) float32 {
	if !(x > 1e-30) {
		return 1e-30
	}
	return float32(min(x, 1e30))
}

func (r *reader) addLight(n *node, dimming float64) int {
	const directional, spot = 1, 2
	from := n.attribute()
	light := gltf.Light{Name: n.name, Type: "point", Color: new(clampColor(from.vector("Color", affine.One)).Float32())}
	// At 100 percent, a light makes a white surface white at the middle of the model.
	scale := dimming * math.Pi / 100
	kind := from.number("LightType", 0)
	if kind == directional {
		light.Type = "directional"
	} else {
		distance := cmp.Or(max(n.world[3].Sub(r.size.centre()).Len(), r.size.diagonal()/4), 1)
		scale *= distance * distance
	}
	if kind == spot {
		whole := from.number("OuterAngle", from.number("Cone angle", 45))
		outer := float32(min(max(whole*degree/2, 1e-3), math.Pi/2-1e-6))
		inner := float32(max(from.number("InnerAngle", from.number("HotSpot", 0))*degree/2, 0))
		light.Type, light.Spot = "spot", &gltf.Spot{InnerConeAngle: min(inner, 0.99*outer), OuterConeAngle: &outer}
	}
	light.Intensity = new(bounded(scale * from.number("Intensity", 100)))
	if r.doc.Extensions.Lights == nil {
		r.doc.Extensions.Lights = &gltf.Lights{}
	}
	index := gltfedit.Append(&r.doc.Extensions.Lights.Lights, light)
	pointer := fmt.Sprintf("/extensions/KHR_lights_punctual/lights/%d/", index)
	r.drives = append(r.drives,
		drive{pointer + "intensity", from, "Intensity", affine.Vec{100}, 1, func(value affine.Vec, out []float64) { out[0] = max(0, scale*value[0]) }},
		drive{pointer + "color", from, "Color", affine.One, 3, func(value affine.Vec, out []float64) { *(*affine.Vec)(out) = clampColor(value) }})
	return index
}

func clampColor(c affine.Vec) affine.Vec {
	for i := range c {
		if !(c[i] > 0) {
			c[i] = 0
		}
		c[i] = min(c[i], 1)
	}
	return c
}
