package stage

import (
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// Surfaces deforms every instance on the settings' skinning path. The CPU path needs no renderer.
func (s *Show) Surfaces(renderer *vk.Renderer) (all []scene.Surface, err error) {
	style := s.State.Style
	for _, inst := range s.Instances {
		var surfaces []scene.Surface
		if style.Skinning == vk.CPU {
			surfaces, err = surfacesOnCPU(inst, style.Method)
		} else {
			surfaces, err = renderer.Surfaces(inst, style.Skinning, style.Method)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, surfaces...)
	}
	return all, nil
}

func surfacesOnCPU(inst *scene.Instance, method skin.Method) (surfaces []scene.Surface, err error) {
	for i, part := range inst.Model().Parts {
		if inst.PartBounds(i).Empty() {
			continue
		}
		p := inst.Model().Primitives[part.Primitive]
		deformer, err := p.Deformer()
		if err != nil {
			return nil, err
		}
		vertices := make([]float32, len(p.Mesh.Positions)*p.Mesh.Stride())
		deformer.Deform(vertices, inst.SkinPose(i, method), 0, len(p.Mesh.Positions))
		surfaces = append(surfaces, inst.Surface(i, vertices))
	}
	return surfaces, nil
}
