package scene

import (
	"math"

	"vkview/anim"
	"vkview/internal/base/turn"
	"vkview/mgl"
)

// reel records the swing of a stretch of one clip. It follows the Verlet integration of VRMC_springBone.
type reel struct {
	*springs
	reelKey
	swings []mgl.Quat // a row for each step so far

	pose      *anim.Pose
	world     []mgl.Affine
	moved     []bool
	capsules  []collider    // in the model's space
	tails     [][2]mgl.Vec3 // now and a step ago, in the space of each joint's center
	lastSwing []mgl.Quat
}

func newReel(s *springs, key reelKey) *reel {
	nodes, joints := len(s.model.Skeleton.Nodes()), len(s.joints)
	steps := int(min(float64(key.clip.Duration())*springRate-float64(key.first), springReelSize)) + 2
	r := &reel{
		springs: s, reelKey: key, swings: make([]mgl.Quat, 0, steps*joints), pose: anim.NewPose(s.model.Skeleton),
		world: make([]mgl.Affine, nodes), moved: make([]bool, nodes), capsules: make([]collider, len(s.colliders)),
		tails: make([][2]mgl.Vec3, joints), lastSwing: make([]mgl.Quat, joints),
	}
	// A cycle runs up through its own end, so that the swing carries on when it repeats. Any other clip waits at its start.
	cycle, length := key.first == 0 && r.isCycle(), float64(key.clip.Duration())
	var last float64
	for step := key.first - springRunUp; step <= key.first; step++ {
		time := float64(step) / springRate
		if cycle {
			time -= length * math.Floor(time/length)
		}
		switch {
		case step == key.first-springRunUp:
			r.start(time)
		case cycle && time < last:
			r.rewind(length)
		}
		if step < key.first {
			r.step(time)
		}
		last = time
	}
	return r
}

// isCycle reports whether a clip turns some joint, and ends with all of them as they began.
func (r *reel) isCycle() bool {
	end, middle := anim.NewPose(r.model.Skeleton), anim.NewPose(r.model.Skeleton)
	r.clip.Sample(r.pose, 0)
	r.clip.Sample(end, r.clip.Duration())
	r.clip.Sample(middle, 0.37*r.clip.Duration()) // not a half or a quarter, where a cycle may pass through its start
	turns := false
	for node := range r.world {
		start := r.pose.Local(node).Rotation
		if turn.Apart(start, end.Local(node).Rotation) > 5 {
			return false
		}
		turns = turns || turn.Apart(start, middle.Local(node).Rotation) > 1
	}
	return turns
}

// place poses the model without its springs.
func (r *reel) place(time float64) {
	r.clip.Sample(r.pose, float32(time))
	constrain(r.model.Skeleton, r.pose, r.model.avatar.constraints)
	r.pose.World(mgl.IdentAffine(), r.world)
}

func (r *reel) centerOf(j *springJoint) mgl.Affine {
	if j.center < 0 {
		return mgl.IdentAffine()
	}
	return r.world[j.center]
}

// toCenter returns the matrix from a joint's space to its center's.
func (r *reel) toCenter(j *springJoint) mgl.Affine { return r.centerOf(j).Inv().Mul(r.world[j.node]) }

func (r *reel) start(time float64) {
	r.place(time)
	for i := range r.joints {
		tail := r.toCenter(&r.joints[i]).Point(r.joints[i].tail)
		r.tails[i] = [2]mgl.Vec3{tail, tail}
	}
}

// rewind carries the tails from the end of the clip back to its start, so that travel is no jolt.
func (r *reel) rewind(length float64) {
	for _, time := range [...]float64{length, 0} {
		r.place(time)
		for i := range r.joints {
			change := r.toCenter(&r.joints[i])
			if time == length {
				change = change.Inv()
			}
			r.tails[i] = [2]mgl.Vec3{change.Point(r.tails[i][0]), change.Point(r.tails[i][1])}
		}
	}
}

func (r *reel) record() {
	r.step(float64(r.first+len(r.swings)/len(r.joints)) / springRate)
	r.swings = append(r.swings, r.lastSwing...)
}

func (r *reel) step(time float64) {
	r.place(time)
	for i, c := range r.colliders {
		world := &r.world[c.node]
		r.capsules[i] = collider{ends: [2]mgl.Vec3{world.Point(c.ends[0]), world.Point(c.ends[1])}, radius: c.radius}
	}
	nodes, next := r.model.Skeleton.Nodes(), 0
	for node := r.joints[0].node; next < len(r.joints); node++ {
		parent := nodes[node].Parent
		r.moved[node] = parent >= 0 && r.moved[parent]
		if r.moved[node] {
			r.world[node] = r.world[parent].Mul(localMatrix(nodes, r.pose, node))
		}
		if node == r.joints[next].node {
			r.lastSwing[next] = r.follow(&r.joints[next], &r.tails[next])
			swung := mgl.Transform{Rotation: r.lastSwing[next], Scale: mgl.Vec3{1, 1, 1}}
			r.world[node], r.moved[node] = r.world[node].Mul(swung.Affine()), true
			next++
		}
	}
}

// follow moves a joint's tail on by a step, and returns the turn that points the joint at it.
func (r *reel) follow(j *springJoint, tails *[2]mgl.Vec3) mgl.Quat {
	world, center := &r.world[j.node], r.centerOf(j)
	head, bone := world.Col(3), world.Direction(j.tail)
	length := bone.Len()
	onBone := func(point mgl.Vec3) mgl.Vec3 { return head.Add(point.Sub(head).Normalize().Mul(length)) }
	force := bone.Normalize().Mul(j.stiffness).Add(j.gravity)
	tail := onBone(center.Point(tails[0].Add(tails[0].Sub(tails[1]).Mul(1 - j.drag))).Add(force.Mul(1.0 / springRate)))
	for _, index := range j.colliders {
		c := &r.capsules[index]
		nearest := c.ends[0]
		if axis := c.ends[1].Sub(nearest); axis != (mgl.Vec3{}) {
			nearest = nearest.Add(axis.Mul(min(max(tail.Sub(nearest).Dot(axis)/axis.Dot(axis), 0), 1)))
		}
		if away, room := tail.Sub(nearest), c.radius+j.radius; away.Dot(away) < room*room {
			tail = onBone(nearest.Add(away.Normalize().Mul(room)))
		}
	}
	swing := turn.Between(j.tail, world.Inv().Point(tail))
	if !(swing.Dot(swing) < 2) { // forces so large that they overflow
		tail, swing = head.Add(bone), mgl.QuatIdent()
		tails[0] = center.Inv().Point(tail)
	}
	if j.center >= 0 {
		tail = center.Inv().Point(tail)
	}
	tails[0], tails[1] = tail, tails[0]
	return swing
}
