package collada

import (
	"cmp"
	"math"

	"vkview/gltf"
	"vkview/importer/internal/affine"
	"vkview/internal/gltfedit"
)

const bytesPerOptic = 1024

func (r *reader) addCameras(n *node) error {
	doc := r.src.Doc
	for instance := range n.all("instance_camera") {
		if err := r.spend(bytesPerOptic); err != nil {
			return instance.fault(err)
		}
		e := r.follow(instance, "url", "camera")
		if camera, ok := r.camera(e); ok {
			holder := r.holder(n, affine.Vec{}, doc.Nodes[n.index].Camera != nil, camera.Name)
			doc.Nodes[holder].Camera = new(gltfedit.Append(&doc.Cameras, camera))
		}
	}
	return nil
}

func (r *reader) camera(e *element) (camera gltf.Camera, ok bool) {
	common := e.child("optics", "technique_common")
	lens := cmp.Or(common.child("perspective"), common.child("orthographic"))
	if lens == nil {
		return camera, false
	}
	// Any two of the width, the height and their ratio may be given.
	positive := func(tag string, scale float64) float64 {
		if value := math.Abs(lens.child(tag).numberOr(0) * scale); value > 1e-12 && value < 1e12 {
			return value
		}
		return 0
	}
	aspect, near := positive("aspect_ratio", 1), cmp.Or(positive("znear", r.unit), 0.01)
	far := max(cmp.Or(positive("zfar", r.unit), 1e5*near), 2*near)
	camera = gltf.Camera{Name: e.name(), Type: lens.tag}
	if lens.tag == "orthographic" {
		width, height := positive("xmag", r.unit), positive("ymag", r.unit)
		height = cmp.Or(height, width/cmp.Or(aspect, 1), 1)
		width = cmp.Or(width, height*cmp.Or(aspect, 1))
		camera.Orthographic = &gltf.Orthographic{XMag: float32(width), YMag: float32(height), ZNear: float32(near), ZFar: float32(far)}
		return camera, true
	}
	slope := func(tag string) float64 { return math.Tan(min(positive(tag, 1), 179) * degree / 2) }
	width, height := slope("xfov"), slope("yfov")
	if width > 0 && height > 0 {
		aspect = width / height
	}
	height = cmp.Or(height, width/cmp.Or(aspect, 1), math.Tan(20*degree))
	camera.Perspective = &gltf.Perspective{
		YFov: float32(min(2*math.Atan(height), 179*degree)), AspectRatio: float32(aspect), ZNear: float32(near), ZFar: float32(far),
	}
	return camera, true
}

func (r *reader) addLights(n *node) error {
	doc := r.src.Doc
	for instance := range n.all("instance_light") {
		if err := r.spend(bytesPerOptic); err != nil {
			return instance.fault(err)
		}
		light, ok := r.light(r.follow(instance, "url", "light"), max(n.world[3].Sub(r.centre).Len(), r.size/2, 1e-6))
		if !ok {
			continue
		}
		doc.Extensions.Lights = cmp.Or(doc.Extensions.Lights, &gltf.Lights{})
		holder := r.holder(n, affine.Vec{}, doc.Nodes[n.index].Extensions.Light != nil, light.Name)
		doc.Nodes[holder].Extensions.Light = &gltf.NodeLight{Light: gltfedit.Append(&doc.Extensions.Lights.Lights, light)}
	}
	return nil
}

// light converts all but an ambient light, which glTF lacks. Its lights always fade with the
// square of the distance, so the two are made to agree at the given one, which is the model's.
func (r *reader) light(e *element, distance float64) (light gltf.Light, ok bool) {
	common := e.child("technique_common")
	lamp := cmp.Or(common.child("directional"), common.child("point"), common.child("spot"))
	color := colorOr(lamp.child("color"), affine.One)
	strength := max(color[0], color[1], color[2])
	if lamp == nil || strength < 1e-12 {
		return light, false
	}
	light = gltf.Light{Name: e.name(), Type: lamp.tag, Color: new(affine.Vec{color[0] / strength, color[1] / strength, color[2] / strength}.Float32())}
	strength *= math.Pi * math.Abs(e.extra("intensity").numberOr(1)) // a white light makes a white surface white
	if lamp.tag != "directional" {
		term := func(name string) float64 { return math.Abs(lamp.child(name + "_attenuation").numberOr(0)) }
		own := distance / r.unit
		strength *= distance * distance / cmp.Or(term("constant")+own*term("linear")+own*own*term("quadratic"), 1)
	}
	if !(strength < 1e30) {
		return light, false
	}
	light.Intensity = new(float32(strength))
	if lamp.tag == "spot" {
		outer := float32(min(max(lamp.child("falloff_angle").numberOr(180), 1), 179.9) * degree / 2)
		light.Spot = &gltf.Spot{InnerConeAngle: 0.8 * outer, OuterConeAngle: &outer}
	}
	return light, true
}
