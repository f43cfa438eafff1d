package selfcheck

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"vkview/gltf"
	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

func (c *checker) groundShadow() error {
	const level, grey = -1.5, 0.5
	s, err := newShot(rig(20, false), vk.Phong)
	if err != nil {
		return err
	}
	s.Camera, s.blur = scene.Camera{Position: mgl.Vec3{1, 8, 3}, Target: mgl.Vec3{1, -1, 0}}, 2
	s.Stage.Sun.Direction = mgl.Vec3{1, -1, 0}.Normalize()
	s.Stage.Ground = vk.Ground{Center: mgl.Vec3{0, level, 0}, Radius: 50, Color: mgl.Vec4{grey, grey, grey, 1}, Shadows: true}
	s.shade = func(r ray, hits []hit) mgl.Vec3 {
		if len(hits) > 0 {
			return s.lambert(r, hits[0])
		}
		light, toSun := s.Stage.Ambient[0], s.Stage.Sun.Direction.Mul(-1)
		if !s.tracer.shades(r.at((level-r.from[1])/r.along[1]), toSun) {
			light += s.Stage.Sun.Intensity / math.Pi * toSun[1]
		}
		return mgl.Vec3{grey, grey, grey}.Mul(light)
	}
	return c.onEveryPath(s)
}

// selfShadows has the rig shade a wall, from out of view.
func (c *checker) selfShadows() error {
	doc := rig(20, false)
	card(mgl.Vec3{0, 0, -5}, 8).place(doc, matte(mgl.Vec4{0.6, 0.6, 0.6, 1}))
	s, err := newShot(doc, vk.Phong)
	if err != nil {
		return err
	}
	s.Camera, s.blur = scene.Camera{Position: mgl.Vec3{5, 0, 4}, Target: mgl.Vec3{5, 0, 0}, HalfHeight: 2.6}, 4
	s.Stage.Sun.Direction, s.Stage.SelfShadows = mgl.Vec3{1, 0, -1}.Normalize(), true
	s.opaque(s.lambert)
	return c.onEveryPath(s)
}

// cutOutShadows has the light fall through the holes in a card, which is out of view.
func (c *checker) cutOutShadows() error {
	const wall = -5
	doc := card(mgl.Vec3{0, 0, wall}, 8).alone(matte(mgl.Vec4{0.6, 0.6, 0.6, 1}))
	cutOut(doc, card(mgl.Vec3{}, 2))
	s, err := newShot(doc, vk.Phong)
	if err != nil {
		return err
	}
	s.Camera, s.blur = scene.Camera{Position: mgl.Vec3{5, 0, 4}, Target: mgl.Vec3{5, 0, 0}, HalfHeight: 2.6}, 4
	s.Stage.Sun.Direction, s.Stage.SelfShadows = mgl.Vec3{1, 0, -1}.Normalize(), true
	s.opaque(func(_ ray, h hit) mgl.Vec3 {
		// From behind, the tracer sees no card. So it looks the way that the light goes.
		met := s.tracer.cast(ray{h.position.Sub(s.Stage.Sun.Direction.Mul(20)), s.Stage.Sun.Direction})
		return s.sunlit(h, len(met) < 2 || patchwork.at(met[0].uv).A == 0)
	})
	return c.holds(s)
}

func (c *checker) skyAndFog() error {
	// The camera looks along -Z, which is a quarter of the way across the panorama.
	sky := blocks{
		{{40, 90, 220, 255}, {120, 200, 240, 255}, {A: 255}, {A: 255}},
		{{30, 110, 40, 255}, {200, 160, 60, 255}, {A: 255}, {A: 255}},
	}
	s, err := newShot(ball(24).alone(matte(clay.Vec4(1))), vk.Unlit)
	if err != nil {
		return err
	}
	if s.Stage.Sky, err = vk.DecodePanorama(sky.png(), gltf.Limits{}); err != nil {
		return err
	}
	fog := vk.Fog{Color: mgl.Vec3{0.2, 0.6, 0.9}, Start: 1, Density: 0.7}
	s.Stage.Fog, s.Camera, s.blur = fog, scene.Camera{Position: mgl.Vec3{0, 0, 3}, ViewAngle: math.Pi / 2}, 2
	s.shade = func(r ray, hits []hit) mgl.Vec3 {
		if len(hits) > 0 {
			return fog.Color.Lerp(clay, float32(math.Exp(float64(-fog.Density*(hits[0].distance-fog.Start)))))
		}
		round, down := math.Atan2(float64(r.along[2]), float64(r.along[0])), math.Acos(float64(r.along[1]))
		return srgb.Color(sky.at(mgl.Vec2{float32(0.5 + round/(2*math.Pi)), float32(down / math.Pi)})).Vec3()
	}
	return c.holds(s)
}

// linesAndOverlay fills the bottom with lines, which a card hides, and the top left with a half-clear overlay, which it does not.
func (c *checker) linesAndOverlay() error {
	const firstRow, lastRow, corner = 4, 30, 70 // from the bottom, and clear of where lines are clipped
	green, blue := color.NRGBA{40, 220, 60, 255}, color.NRGBA{60, 90, 250, 255}
	s, err := newShot(card(mgl.Vec3{}, 0.6).alone(matte(clay.Vec4(1))), vk.Unlit)
	if err != nil {
		return err
	}
	s.Camera = scene.Camera{Position: mgl.Vec3{0, 0, 5}, HalfHeight: 1, Near: 1, Far: 10}
	for row := 2 * firstRow; row < 2*lastRow; row++ { // two to a row of pixels, so that they leave no sample bare
		y := (float32(row)+0.5)/side - 1
		s.Lines = append(s.Lines, vk.LineVertex{Position: mgl.Vec3{-2, y, -1}, Color: green}, vk.LineVertex{Position: mgl.Vec3{2, y, -1}, Color: green})
	}
	s.Overlay.Atlas = &image.Alpha{Pix: []uint8{128}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}
	s.Overlay.Vertices = []vk.OverlayVertex{{Color: blue}, {Position: mgl.Vec2{corner, 0}, Color: blue}, {Position: mgl.Vec2{0, corner}, Color: blue}}
	s.shade = func(r ray, hits []hit) mgl.Vec3 {
		light, x, y := backdrop, (1+r.from[0])*side/2, (1-r.from[1])*side/2
		if len(hits) > 0 {
			light = clay
		} else if y > side-lastRow && y < side-firstRow {
			light = srgb.Color(green).Vec3()
		}
		if x+y < corner {
			light = light.Lerp(srgb.Color(blue).Vec3(), 0.5)
		}
		return light
	}
	return c.holds(s)
}

// multisampling puts a white card's edge down the middle of a column of pixels, where half the samples are on each side.
func (c *checker) multisampling() error {
	s, err := newShot(card(mgl.Vec3{-2 + 1.0/side, 0, 0}, 2).alone(matte(mgl.Vec4{1, 1, 1, 1})), vk.Unlit)
	if err != nil {
		return err
	}
	s.Camera.HalfHeight, s.Stage.Background = 1, mgl.Vec4{3: 1}
	picture, err := c.draw(&s.Frame)
	if err != nil {
		return err
	}
	// Vulkan lets a device average sRGB samples either before or after the curve.
	if got, want := picture.NRGBAAt(side/2, side/2).G, srgb.Encode(0.5); got < 128-slack || got > want+slack {
		return fmt.Errorf("a pixel that is half covered is %d, and should be %d", got, want)
	}
	return nil
}
