package selfcheck

import (
	"fmt"
	"math"

	"vkview/internal/imaging/srgb"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// skinning reads back the rig's vertices, and then draws two copies of it with each set of shaders.
func (c *checker) skinning(path vk.Skinning, method skin.Method) error {
	for _, full := range []bool{true, false} {
		s, err := newShot(rig(20, full), vk.Phong)
		if err != nil {
			return err
		}
		s.Style.Skinning, s.Style.Method = path, method
		s.opaque(s.lambert)
		if full {
			if err := c.vertices(s.Instances[0], path, method); err != nil {
				return err
			}
		}
		behind := scene.NewInstance(s.Instances[0].Model())
		behind.Transform[0][3], behind.Transform[1][3], behind.Transform[2][3] = -1, 0.8, -2
		behind.Seek(0.5)
		behind.Update()
		s.Instances = append(s.Instances, behind)
		if err := c.holds(s); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) vertices(inst *scene.Instance, path vk.Skinning, method skin.Method) error {
	const within = 1e-4 // float32 is ten times nearer, on a model of this size
	surfaces, err := c.renderer.Surfaces(inst, path, method)
	if err != nil {
		return err
	}
	got, want := surfaces[0], inst.Surfaces(method)[0]
	for v := range want.Positions {
		names := [...]string{"position", "normal", "tangent"}
		for i, pair := range [...][2]mgl.Vec3{{got.Positions[v], want.Positions[v]}, {got.Normals[v], want.Normals[v]}, {got.Tangents[v].Vec3(), want.Tangents[v].Vec3()}} {
			if !(pair[0].Sub(pair[1]).Len() <= within) {
				return fmt.Errorf("the %s of vertex %d is %.5g, and should be %.5g", names[i], v, pair[0], pair[1])
			}
		}
	}
	return nil
}

// lambert is Phong's lighting with no highlight, less the sun where a shot has self-shadows.
func (s *shot) lambert(_ ray, h hit) mgl.Vec3 {
	return s.sunlit(h, !s.Stage.SelfShadows || !s.tracer.shades(h.position, s.Stage.Sun.Direction.Mul(-1)))
}

func (s *shot) sunlit(h hit, reached bool) mgl.Vec3 {
	var sun float32
	if reached {
		sun = s.Stage.Sun.Intensity / math.Pi * max(-h.normal.Dot(s.Stage.Sun.Direction), 0)
	}
	return h.color.Vec3().Mul(sun + s.Stage.Ambient[0]*(0.75+0.25*h.normal[1]))
}

func (c *checker) normals() error {
	s, err := newShot(rig(20, false), vk.Normals)
	if err != nil {
		return err
	}
	s.Camera.HalfHeight = 1.5
	s.opaque(func(_ ray, h hit) (light mgl.Vec3) {
		for i, n := range h.normal {
			light[i] = float32(srgb.ToLinear(float64(n)/2 + 0.5))
		}
		return light
	})
	return c.holds(s)
}

// levelsOfDetail wants a fine mesh drawn with far fewer triangles, and yet nearly the same.
func (c *checker) levelsOfDetail() error {
	const cells = 56
	s, err := newShot(rig(cells, false), vk.Phong)
	if err != nil {
		return err
	}
	s.Style.LOD, s.blur, s.blunt = vk.DefaultLOD, 2, 12
	s.Camera.Position[2] = 24 // a model that fills the view keeps every triangle
	s.opaque(s.lambert)
	if err := c.onEveryPath(s); err != nil {
		return err
	}
	s.Style.Skinning = vk.GPU
	if _, err := c.draw(&s.Frame); err != nil {
		return err
	}
	if drawn := c.renderer.Stats().Triangles; drawn > cells*cells {
		return fmt.Errorf("%d of %d triangles are drawn, and half should do", drawn, 2*cells*cells)
	}
	return nil
}
