package info

import (
	"slices"

	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// still is a model at one moment of a clip. It is a [scene.Instance] without the work for each
// part, which a file with thousands of objects and a clip for each could not afford.
type still struct {
	model  *scene.Model
	pose   *anim.Pose
	world  []mgl.Affine
	joints [][]mgl.Affine     // by rig; a rigid mesh's is filled in on demand
	skins  []int              // the rigs that have one
	copies map[int]mgl.Affine // by rig
}

func newStill(rest *scene.Instance) *still {
	m := rest.Model()
	s := &still{model: m, pose: anim.NewPose(m.Skeleton), world: make([]mgl.Affine, len(m.Skeleton.Nodes())), copies: map[int]mgl.Affine{}}
	for i, rig := range m.Rigs {
		s.joints = append(s.joints, slices.Clone(rest.Joints(i)))
		if rig.Skin != nil {
			s.skins = append(s.skins, i)
		}
	}
	for _, part := range m.Parts {
		// An instanced copy stands at an offset from its node.
		if node, placed := rest.World(part.Node), rest.Joints(part.Rig)[0]; m.Rigs[part.Rig].Skin == nil && node != placed {
			s.copies[part.Rig] = node.Inv().Mul(placed)
		}
	}
	return s
}

func (s *still) sample(clip *anim.Clip, time float32) {
	clip.Sample(s.pose, time)
	s.pose.World(mgl.IdentAffine(), s.world)
	for _, rig := range s.skins {
		from := s.model.Rigs[rig].Skin
		skin.Palette(s.joints[rig][:len(from.Joints)], s.world, from.Joints, from.InverseBind)
	}
}

func (s *still) part(part scene.Part) posedPart {
	joints := s.joints[part.Rig]
	if s.model.Rigs[part.Rig].Skin == nil {
		joints[0] = s.world[part.Node]
		if offset, ok := s.copies[part.Rig]; ok {
			joints[0] = joints[0].Mul(offset)
		}
	}
	return posedPart{&s.model.Primitives[part.Primitive].Mesh, joints, s.pose.Weights(part.Node)}
}

// same reports whether a part is posed alike in two stills.
func (s *still) same(other *still, part scene.Part) bool {
	alike := s.world[part.Node] == other.world[part.Node]
	if s.model.Rigs[part.Rig].Skin != nil {
		alike = slices.Equal(s.joints[part.Rig], other.joints[part.Rig])
	}
	return alike && slices.Equal(s.pose.Weights(part.Node), other.pose.Weights(part.Node))
}
