package scene

import (
	"math"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// Light is a light in world space, in the units of KHR_lights_punctual.
type Light struct {
	Kind      LightKind
	Position  mgl.Vec3
	Direction mgl.Vec3 // the way that the light travels
	Color     mgl.Vec3
	// Intensity is in lux for a directional light and candela otherwise. An
	// illuminance of π makes a white surface white.
	Intensity              float32
	Range                  float32 // 0 means no limit
	InnerAngle, OuterAngle float32 // of a spot light's cone, from its axis
}

// LightKind is the shape of a light.
type LightKind int

// The kinds of light.
const (
	DirectionalLight LightKind = iota
	PointLight
	SpotLight
)

func readLights(doc *gltf.Document) (lights []Light) {
	for _, from := range optional.OrZero(doc.Extensions.Lights).Lights {
		light := Light{Kind: PointLight, Color: optional.Or(from.Color, mgl.Vec3{1, 1, 1}), Intensity: optional.Or(from.Intensity, 1), Range: from.Range}
		switch from.Type {
		case "directional":
			light.Kind = DirectionalLight
		case "spot":
			spot := optional.OrZero(from.Spot)
			light.Kind, light.InnerAngle, light.OuterAngle = SpotLight, spot.InnerConeAngle, optional.Or(spot.OuterConeAngle, math.Pi/4)
		}
		lights = append(lights, light)
	}
	return lights
}

// AppendLights appends the model's own visible lights, as last posed.
func (inst *Instance) AppendLights(lights []Light) []Light {
	for _, at := range inst.model.lights {
		if inst.nodeVisible(at.node) {
			light, world := inst.properties.lights[at.index], inst.world[at.node]
			light.Position, light.Direction = world.Col(3), world.Col(2).Mul(-1).Normalize()
			lights = append(lights, light)
		}
	}
	return lights
}
