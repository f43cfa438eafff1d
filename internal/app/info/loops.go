package info

import (
	"fmt"
	"math"
	"slices"

	"vkview/anim"
	"vkview/mgl"
	"vkview/scene"
)

// RootMotion is how far one loop of a clip carries the model.
type RootMotion struct {
	Node        string   `json:"node"`
	Translation mgl.Vec3 `json:"translation"`
	TurnDegrees float32  `json:"turn_degrees"` // about +Y
}

const (
	// A root that goes less far than this share of the model's size, and turns less, has just failed to come back.
	leastTravel      = 0.05
	leastTurnDegrees = 10
	// Many cycles are exported without the last frame, which repeats the first. They jump by one frame's movement.
	frameSeconds = 1.0 / 24
	mostFrames   = 1.5
	// A very large model is measured at this many vertices for all its clips, spread evenly.
	vertexBudget = 20_000_000
)

// looper compares two poses of a model.
type looper struct {
	*inspector
	from, to *still
	roots    []int // the nodes that carry most of the model, from the top down
	skinned  bool
	stride   int
}

// carriage is root motion: a move of one node and all below it.
type carriage struct {
	RootMotion
	move  mgl.Affine
	below []float32 // 1 for each node that it carries
}

func (in *inspector) checkLoops() {
	if len(in.Clips) == 0 {
		return
	}
	l := &looper{inspector: in, from: newStill(in.rest), to: newStill(in.rest)}
	l.stride = 1 + in.Scene.Vertices/max(vertexBudget/len(in.Clips), 1)
	l.findRoots()
	for i := 0; i < len(in.Clips) && in.ctx.Err() == nil; i++ {
		l.check(&in.Clips[i], in.model.Clips[i])
	}
}

func (l *looper) findRoots() {
	nodes, movers := l.model.Skeleton.Nodes(), l.model.Joints()
	l.skinned = len(l.model.Parts) == 0 || slices.ContainsFunc(l.model.Rigs, func(r scene.Rig) bool { return r.Skin != nil })
	share := 3 // control bones beside the hips can outnumber those below
	if !l.skinned {
		share, movers = 2, each(l.model.Parts, func(_ int, p *scene.Part) int { return p.Node })
	}
	carried := make([]int, len(nodes))
	for _, node := range movers {
		carried[node]++
	}
	for i, node := range slices.Backward(nodes) {
		if node.Parent >= 0 {
			carried[node.Parent] += carried[i]
		}
		if share*carried[i] > len(movers) {
			l.roots = append(l.roots, i)
		}
	}
	slices.Reverse(l.roots)
}

func (l *looper) check(result *Clip, clip *anim.Clip) {
	end := clip.Duration()
	l.from.sample(clip, 0)
	l.to.sample(clip, end)
	jump := l.gap(nil)
	if root := l.rootMotion(); root != nil {
		// It is root motion only if it explains most of the jump.
		if rest := l.gap(root); rest < jump/2 {
			jump, result.RootMotion = rest, &root.RootMotion
		}
	}
	result.Jump = l.distance(jump)
	least := l.least(max(l.Scene.Min.Len(), l.Scene.Max.Len()))
	if result.Loops = jump <= least; result.Loops {
		return
	}
	first := max(clip.KeyTimes()[0], 0)
	frame := min(frameSeconds, (end-first)/8)
	step := func(from, to float32) float32 {
		l.from.sample(clip, from)
		l.to.sample(clip, to)
		if result.RootMotion == nil {
			return l.gap(nil)
		}
		return l.gap(l.carry(l.travellingRoot(0, 0)))
	}
	if result.Loops = jump <= mostFrames*step(end-frame, end) && jump <= mostFrames*step(first, first+frame); result.Loops {
		return
	}
	message := fmt.Sprintf("clip %s jumps by %v when it loops", quoted(result.Name), result.Jump)
	if result.RootMotion != nil {
		message += ", apart from its root motion"
	}
	l.find(Finding{Code: LoopPop, Subject: result.Name, Error: &result.Jump, Message: message})
}

func (l *looper) rootMotion() *carriage {
	return l.carry(l.travellingRoot(leastTravel*l.Scene.Size, leastTurnDegrees))
}

// travellingRoot returns the highest root that goes or turns farther than given, and its turn in degrees; or -1.
// Only a rig turns on purpose: a plain object that ends up facing another way just pops.
func (l *looper) travellingRoot(distance, degrees float32) (node int, turn float32) {
	for _, node := range l.roots {
		before, after := l.from.pose.Local(node), l.to.pose.Local(node)
		if before == after {
			continue
		}
		from, to := l.from.world[node], l.to.world[node]
		q := to.Decompose().Rotation.Mul(from.Decompose().Rotation.Conjugate())
		turn := math.Remainder(2*math.Atan2(float64(q.V[1]), float64(q.W))*180/math.Pi, 360)
		if !l.skinned || !(math.Abs(turn) > float64(degrees)) {
			turn = 0
		}
		travel := to.Col(3).Sub(from.Col(3)).Len()
		if travel <= math.MaxFloat32 && (turn != 0 || before.Translation != after.Translation && travel > distance) {
			return node, float32(turn)
		}
	}
	return -1, 0
}

func (l *looper) carry(node int, turnDegrees float32) *carriage {
	if node < 0 {
		return nil
	}
	from, to := l.from.world[node].Col(3), l.to.world[node].Col(3)
	move := mgl.IdentTransform()
	move.Rotation = mgl.QuatRotate(mgl.DegToRad(turnDegrees), mgl.Vec3{0, 1, 0})
	move.Translation = to.Sub(move.Rotation.Rotate(from))
	return &carriage{RootMotion{l.model.Skeleton.Nodes()[node].Name, to.Sub(from), turnDegrees}, move.Affine(), l.model.Skeleton.Mask(node)}
}

// gap returns the farthest that any vertex is from one pose to the other, once root, which may be nil, has
// been taken out. Comparing places, and not keys, makes q the same as -q, and weighs a finger against a hip.
func (l *looper) gap(root *carriage) (farthest float32) {
	carries := func(node int32) bool { return root != nil && root.below[node] > 0 }
	measure := func(from, to mgl.Vec3, carried bool) {
		if carried {
			from = root.move.Point(from)
		}
		farthest = farther(farthest, from, to)
	}
	if len(l.model.Parts) == 0 { // a bare skeleton
		for node := range l.model.Skeleton.Nodes() {
			measure(l.from.world[node].Col(3), l.to.world[node].Col(3), carries(int32(node)))
		}
	}
	for _, part := range l.model.Parts {
		carried := carries(int32(part.Node))
		if skin := l.model.Rigs[part.Rig].Skin; skin != nil {
			carried = slices.ContainsFunc(skin.Joints, carries)
		}
		if !carried && l.from.same(l.to, part) {
			continue
		}
		from, to := l.from.part(part), l.to.part(part)
		for v := 0; v < len(from.mesh.Positions); v += l.stride {
			if !from.unweighted(v) {
				measure(from.position(v, allJoints), to.position(v, allJoints), carried)
			}
		}
	}
	return farthest
}
