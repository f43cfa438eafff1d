package transfer

import (
	"maps"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/retarget/internal/humanoid"
	"vkview/retarget/internal/rig"
)

// Soles holds the outermost points of a character's feet, so that big boots stay above the floor too.
type Soles struct {
	pads  [2][]pad
	level [2]float32 // of each foot's lowest point when standing, if that is below the floor
}

// pad is the points that one joint carries, in its own axes.
type pad struct {
	joint  int
	points []mgl.Vec3
}

// NewSoles measures the meshes that the feet and toes move.
func NewSoles(s *humanoid.Stance) *Soles {
	owners := map[int]int{} // the foot or toes that each node goes with
	for _, side := range s.Sides {
		for _, joint := range side[humanoid.Foot : humanoid.Toes+1] {
			if joint != rig.None {
				for _, node := range s.Subtree(joint) {
					owners[node] = joint
				}
			}
		}
	}
	points := map[int][]mgl.Vec3{} // in the T pose
	for node := range s.Doc.Nodes {
		if mesh := s.Doc.Nodes[node].Mesh; mesh != nil {
			for _, primitive := range s.Doc.Meshes[*mesh].Primitives {
				gatherFeet(s, node, primitive, owners, points)
			}
		}
	}
	soles := &Soles{}
	for _, joint := range slices.Sorted(maps.Keys(points)) {
		side, p := 0, pad{joint: joint}
		if joint == s.Sides[1][humanoid.Foot] || joint == s.Sides[1][humanoid.Toes] {
			side = 1
		}
		for _, point := range outermost(points[joint]) {
			p.points, soles.level[side] = append(p.points, s.Pose[joint].Inv().Point(point)), min(soles.level[side], point[1])
		}
		soles.pads[side] = append(soles.pads[side], p)
	}
	return soles
}

// gatherFeet adds the vertices that mostly follow a foot. Data that cannot be read is for whoever draws the mesh to report.
func gatherFeet(s *humanoid.Stance, node int, p gltf.Primitive, owners map[int]int, points map[int][]mgl.Vec3) {
	doc := s.Doc
	jointSet, weighted := p.Attributes["JOINTS_0"]
	weighted = weighted && doc.Nodes[node].Skin != nil
	owner, onFoot := owners[node]
	if !weighted && !onFoot {
		return
	}
	floats, _ := doc.Floats(p.Attributes["POSITION"])
	positions := reinterpret.Cast[mgl.Vec3](floats)
	if !rig.Finite(floats) {
		return
	}
	if !weighted {
		place := s.Pose.Of(s.Parents[node]).Affine().Mul(doc.Nodes[node].Transform().Affine())
		for _, position := range positions {
			points[owner] = append(points[owner], place.Point(position))
		}
		return
	}
	skin := &doc.Skins[*doc.Nodes[node].Skin]
	inverseBinds, matrices := s.InverseBinds(skin), map[uint32]mgl.Affine{}
	for i, joint := range skin.Joints {
		if _, onFoot := owners[joint]; onFoot && inverseBinds != nil {
			matrices[uint32(i)] = s.Pose[joint].Affine().Mul(inverseBinds[i].Affine())
		}
	}
	joints, _ := doc.Uints(jointSet)
	weights, _ := doc.Floats(p.Attributes["WEIGHTS_0"])
	for i := range min(len(joints), len(weights), 4*len(positions)) {
		if weights[i] < 0.4 {
			continue
		}
		if matrix, ok := matrices[joints[i]]; ok {
			owner := owners[skin.Joints[joints[i]]]
			points[owner] = append(points[owner], matrix.Point(positions[i/4]))
		}
	}
}

// outermost keeps the points that reach furthest in each of the directions that a foot can meet the floor.
func outermost(points []mgl.Vec3) (kept []mgl.Vec3) {
	for _, x := range []float32{-1, 0, 1} {
		for _, yz := range []mgl.Vec2{{-1, 0}, {-2, 1}, {-1, 1}, {-1, 2}, {0, 1}, {1, 1}, {-2, -1}, {-1, -1}, {0, -1}} {
			direction, best := mgl.Vec3{x / 2, yz[0], yz[1]}, points[0]
			for _, point := range points {
				if point.Dot(direction) > best.Dot(direction) {
					best = point
				}
			}
			if !slices.Contains(kept, best) {
				kept = append(kept, best)
			}
		}
	}
	return kept
}

// lower brings heights down to those of a foot's lowest point, measured from where that is when standing.
func (s *Soles) lower(heights []float32, m *rig.Motion, stage rig.Place, side int) {
	up := stage.Direction(rig.Up)
	for _, p := range s.pads[side] {
		places := m.Places(p.joint)
		for frame := range heights {
			place := places.At(frame)
			localUp, base := place.Rotation.Conjugate().Rotate(up).Mul(place.Scale), place.Position.Sub(stage.Position).Dot(up)-s.level[side]
			x, y, z := localUp[0], localUp[1], localUp[2]
			for i := range p.points {
				if height := base + x*p.points[i][0] + y*p.points[i][1] + z*p.points[i][2]; height < heights[frame] {
					heights[frame] = height
				}
			}
		}
	}
}
