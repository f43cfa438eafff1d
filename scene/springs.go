package scene

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// Springs are simulated once for each clip, in fixed steps and only as far as it has been played, and all
// instances read the result. So a pose depends on the clip and the time, and not on how those were reached.
const (
	springRate     = 60              // steps a second
	springRunUp    = 2 * springRate  // steps before the first, in which hair settles
	springReelSize = 60 * springRate // a longer clip has several reels, which bounds the cost of a seek

	mostSpringJoints   = 4096
	mostSpringContacts = 1 << 18  // pairs of a joint and a collider
	mostSwingsKept     = 16 << 20 // 256 MiB
)

// springs is a model's spring bones, and their swing so far.
type springs struct {
	model     *Model
	joints    []springJoint // parents first
	colliders []collider

	mutex sync.Mutex
	reels map[reelKey]*reel
	kept  int
}

type springJoint struct {
	node, center            int      // center is -1 for the model's space
	tail                    mgl.Vec3 // in the node's space
	gravity                 mgl.Vec3
	stiffness, drag, radius float32
	colliders               []int
}

// collider is a capsule. A sphere's ends are the same.
type collider struct {
	node   int
	ends   [2]mgl.Vec3
	radius float32
}

type reelKey struct {
	clip  *anim.Clip
	first int // step
}

func (f *flattener) readSprings() {
	from := f.doc.Extensions.SpringBones
	if from == nil {
		return
	}
	s := &springs{model: f.model, reels: map[reelKey]*reel{}}
	for _, c := range from.Colliders {
		shape := optional.OrZero(cmp.Or(c.Shape.Capsule, c.Shape.Sphere))
		ends := [2]mgl.Vec3{shape.Offset, shape.Offset}
		if c.Shape.Capsule != nil {
			ends[1] = optional.OrZero(shape.Tail)
		}
		s.colliders = append(s.colliders, collider{f.sorted[c.Node], ends, shape.Radius})
	}
	joints, contacts := map[int]springJoint{}, 0
	for i, spring := range from.Springs {
		var colliders []int
		for _, group := range spring.ColliderGroups {
			contacts += len(from.ColliderGroups[group].Colliders) * max(len(spring.Joints), 1)
			if contacts <= mostSpringContacts {
				colliders = append(colliders, from.ColliderGroups[group].Colliders...)
			}
		}
		if len(joints)+len(spring.Joints) > mostSpringJoints || contacts > mostSpringContacts {
			f.warn("spring %d and those after it do not swing: there are too many joints or colliders", i)
			break
		}
		for j := 1; j < len(spring.Joints); j++ {
			joint, ok := f.springJoint(&spring.Joints[j-1], spring.Joints[j].Node, spring.Center)
			if !ok {
				f.warn("spring %d does not swing past joint %d, which is not below the one before it", i, j)
				break
			}
			joint.colliders = colliders
			joints[joint.node] = joint
		}
	}
	for _, node := range slices.Sorted(maps.Keys(joints)) {
		s.joints, f.nodes[node].Matrix = append(s.joints, joints[node]), nil
		f.model.avatar.springs, f.model.avatar.loose = s, append(f.model.avatar.loose, node)
	}
}

func (f *flattener) springJoint(from *gltf.SpringJoint, next int, center *int) (springJoint, bool) {
	j := springJoint{
		node: f.sorted[from.Node], center: -1, gravity: optional.Or(from.GravityDir, mgl.Vec3{0, -1, 0}).Mul(from.GravityPower),
		stiffness: optional.Or(from.Stiffness, 1), drag: min(max(optional.Or(from.DragForce, 0.5), 0), 1), radius: from.HitRadius,
	}
	if center != nil {
		j.center = f.sorted[*center]
	}
	node := f.sorted[next]
	for ; node > j.node; node = f.nodes[node].Parent {
		j.tail = f.nodes[node].Rest.Affine().Point(j.tail)
	}
	return j, node == j.node && next != from.Node
}

// swing turns a pose's spring joints by a share of their swing at a time of a clip.
func (s *springs) swing(pose *anim.Pose, clip *anim.Clip, time float64, share float32) {
	whole, between := math.Modf(min(time*springRate, 1<<40))
	before, after := s.swings(clip, int(whole))
	for i := range s.joints {
		swing := before[i].Slerp(after[i], float32(between))
		if share < 1 {
			swing = mgl.QuatIdent().Slerp(swing, share)
		}
		local := pose.Local(s.joints[i].node)
		local.Rotation = local.Rotation.Mul(swing)
		pose.SetLocal(s.joints[i].node, local)
	}
}

// swings returns each joint's turn at a step, and at the next.
func (s *springs) swings(clip *anim.Clip, step int) (before, after []mgl.Quat) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	key := reelKey{clip, step - step%springReelSize}
	r := s.reels[key]
	if r == nil {
		if s.kept > mostSwingsKept {
			clear(s.reels)
			s.kept = 0
		}
		r = newReel(s, key)
		s.reels[key], s.kept = r, s.kept+cap(r.swings)
	}
	count, row := len(s.joints), step-key.first
	for len(r.swings) < (row+2)*count {
		r.record()
	}
	return r.swings[row*count:][:count], r.swings[(row+1)*count:][:count]
}
