package stage

import (
	"math"

	"vkview/internal/base/optional"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// Frame returns what to draw for the present pose. It is reused by the next call, and allocates nothing.
func (s *Show) Frame() *vk.Frame {
	f, drift := &s.frame, s.drift()
	*f = vk.Frame{Instances: s.Instances, Camera: s.viewpoint(drift), Style: s.State.Style, Stage: vk.DefaultStage(), Pose: s.unposed}
	s.split = f.Style
	switch s.State.Split {
	case SplitMethod:
		f.Style.Method, s.split.Method, f.Split = skin.Linear, skin.DualQuaternion, &s.split
	case SplitSkinning:
		f.Style.Skinning, f.Split = vk.CPU, &s.split
		if s.split.Skinning == vk.CPU {
			s.split.Skinning = vk.GPU
		}
	}
	s.setLights(&f.Stage, f.Camera, f.Style.Shading)
	s.setScenery(&f.Stage, f.Camera, drift)
	return f
}

func (s *Show) setLights(stage *vk.Stage, camera scene.Camera, shading vk.Shading) {
	look := &s.State.Look
	sun, ambient, environment, exposure := stage.Sun.Intensity/math.Pi, stage.Ambient[0], float32(1), float32(1)
	if shading == vk.PBR {
		sun /= 2 // the environment has key lights of its own
	}
	if s.environment == nil {
		environment = 0.65 // any more, and with the sun it washes out pale models
	}
	if look.ModelLights && s.modelLux > 0 {
		// The author's lights take over. Exporters that use real units give thousands of
		// lux, which a camera would stop down for; a little fill keeps the dark side readable.
		if s.modelLux > 16*math.Pi {
			exposure = math.Pi / s.modelLux
		}
		sun, ambient, environment = 0, 0.3*ambient/exposure, 0.15/exposure
	}
	if look.LightDirection != nil {
		stage.Sun.Direction = look.LightDirection.Mul(-1)
	} else {
		// Over the viewer's left shoulder, whichever way the camera faces.
		right, _, _ := camera.Axes()
		back := right.Cross(mgl.Vec3{0, 1, 0})
		stage.Sun.Direction = right.Mul(0.42).Add(mgl.Vec3{0, -0.68, 0}).Add(back.Mul(-0.6))
	}
	stage.Sun.Color, stage.Sun.Intensity = srgb.Color(look.LightColor).Vec3(), math.Pi*optional.Or(look.LightIntensity, sun)
	stage.SelfShadows = look.SelfShadows
	stage.Ambient = mgl.Vec3{1, 1, 1}.Mul(optional.Or(look.Ambient, ambient))
	stage.Environment, stage.EnvironmentStrength = s.environment, optional.Or(look.EnvironmentIntensity, environment)
	stage.Exposure, stage.Specular, stage.ToneMap, stage.ModelLights = optional.Or(look.Exposure, exposure), look.Specular, look.ToneMap, look.ModelLights
}

// measureLights estimates how brightly the models' own lights shine on them.
func (s *Show) measureLights() (lux float32) {
	for _, a := range s.Actors {
		bounds := a.Instances[0].Bounds()
		for _, light := range a.Instances[0].AppendLights(nil) {
			brightness := light.Intensity * max(light.Color[0], light.Color[1], light.Color[2])
			if light.Kind != scene.DirectionalLight && !bounds.Empty() {
				distance := max(light.Position.Sub(bounds.Center()).Len(), bounds.Size().Len()/2, 1e-6)
				brightness /= distance * distance
			}
			lux += max(brightness, 1e-6) // a light that starts dark still counts as the author's
		}
	}
	return lux
}

func (s *Show) setScenery(stage *vk.Stage, camera scene.Camera, drift mgl.Vec3) {
	look, size, center := &s.State.Look, s.Size(), s.extent.Center().Add(drift)
	background := srgb.Color(look.Background)
	stage.Background, stage.Sky = background, s.sky
	if look.NoBackground {
		stage.Background, stage.Sky = mgl.Vec4{}, nil
	}
	if look.Fog > 0 {
		color := srgb.Color(optional.Or(look.FogColor, look.Background)).Vec3()
		stage.Fog = vk.Fog{Color: color, Start: max(center.Sub(camera.Position).Len()-size/2, 0), Density: look.Fog / size}
	}
	if !look.Ground && !look.Grid {
		return
	}
	// Just under the lowest point, so that it does not flicker through a flat base.
	center[1] = s.extent.floor - size/2000
	stage.Ground = vk.Ground{Center: center, Radius: 2.2 * size, Shadows: look.Ground && look.Shadows}
	if look.Ground && !look.NoBackground {
		// A shade lighter than the background, so that the shadow shows against it.
		stage.Ground.Color = background.Vec3().Mul(1.25).Add(mgl.Vec3{0.05, 0.052, 0.056}).Vec4(1)
		if s.sky != nil {
			stage.Ground.Color = mgl.Vec4{} // only the shadow, on the sky's own ground
		}
	}
	if look.Grid {
		stage.Ground.GridSpacing = float32(math.Pow(10, math.Round(math.Log10(float64(size)/8))))
	}
}
