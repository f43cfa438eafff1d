package stage

import (
	"fmt"
	"math"
	"slices"

	"vkview/internal/base/limit"
	"vkview/internal/base/numeric"
	"vkview/internal/base/parallel"
	"vkview/mgl"
	"vkview/scene"
)

// Cast makes count instances of each actor, on a grid, and sets them playing.
func (s *Show) Cast(count int) error {
	if err := s.checkCrowdSize(count); err != nil {
		return err
	}
	s.Instances = nil
	for _, a := range s.Actors {
		first := scene.NewInstance(a.Model)
		first.Update()
		a.expressions, a.held, a.origin = nil, nil, numeric.LocalOrigin(first.Bounds().Min, first.Bounds().Max)
		a.Instances, s.Instances = []*scene.Instance{first}, append(s.Instances, first)
	}
	for i, first := range s.Instances {
		first.Transform = s.placement(i)
		first.Update()
	}
	s.spacing = s.Input.Spacing
	if size := scene.Bounds(s.Instances).Size(); s.spacing == 0 && size[0] >= 0 {
		s.spacing = 1.1 * max(size[0], size[2], size[1]/2)
	}
	s.Instances = nil
	for _, a := range s.Actors {
		for i := range count {
			if i > 0 {
				a.Instances = append(a.Instances, scene.NewInstance(a.Model))
			}
			inst := a.Instances[i]
			inst.Speed, inst.Loop, inst.BindPose = s.State.Speed, s.State.Loop, s.State.BindPose
		}
		s.Instances = append(s.Instances, a.Instances...)
	}
	s.Place()
	for _, apply := range []func() error{s.applyClips, s.applyWeights, s.applyExpressions, s.applyVariant} {
		if err := apply(); err != nil {
			return err
		}
	}
	s.Seek(s.Input.Time)
	s.Update()
	return s.CheckFinite()
}

// Place puts every instance where the settings say.
func (s *Show) Place() {
	for file, a := range s.Actors {
		place, cell := s.placement(file), mgl.IdentTransform()
		for i, inst := range a.Instances {
			cell.Translation = gridCell(i, len(a.Instances)).Mul(s.spacing)
			inst.Transform = cell.Affine().Mul(place)
		}
	}
}

func (s *Show) checkCrowdSize(count int) error {
	limits := s.Input.Import.Limits
	const bytesAnInstance, bytesANode, bytesAJoint, bytesAPart = 1024, 128, 48, 160
	each, parts := 0, 0
	for _, a := range s.Actors {
		m := a.Model
		each += bytesAnInstance + bytesANode*len(m.Skeleton.Nodes()) + bytesAPart*len(m.Parts)
		for _, rig := range m.Rigs {
			each += bytesAJoint
			if rig.Skin != nil {
				each += bytesAJoint * len(rig.Skin.Joints)
			}
		}
		parts += max(len(m.Parts), 1)
	}
	if err := limit.Check("the number of instances", count, limits.Parts()/parts); err != nil {
		return err
	}
	return limit.Check("the size in bytes of the instances' poses", count*each, limits.DecodedBytes())
}

// CheckFinite refuses a pose that has overflowed, which finite numbers can do when they are multiplied.
func (s *Show) CheckFinite() error {
	for _, a := range s.Actors {
		for _, inst := range a.Instances {
			for rig := range a.Model.Rigs {
				for _, joint := range inst.Joints(rig) {
					if !isFinite(joint[0].Dot(joint[0]) + joint[1].Dot(joint[1]) + joint[2].Dot(joint[2])) {
						return fmt.Errorf("%s: the pose is too large to draw: a transform overflows to infinity", a.Name)
					}
				}
			}
			if b := inst.Bounds(); !b.Empty() && !isFinite(b.Min.Dot(b.Min)+b.Max.Dot(b.Max)) {
				return fmt.Errorf("%s: the pose is too large to draw: its size overflows to infinity", a.Name)
			}
		}
	}
	return nil
}

func isFinite(x float32) bool { return x <= math.MaxFloat32 }

// gridCell returns where copy i of count stands, for a spacing of one.
func gridCell(i, count int) mgl.Vec3 {
	side := int(math.Ceil(math.Sqrt(float64(count))))
	rows := (count + side - 1) / side
	return mgl.Vec3{float32(i%side) - float32(side-1)/2, 0, float32(i/side) - float32(rows-1)/2}
}

// placement returns file i's transform: stood up, scaled, turned, then moved.
func (s *State) placement(i int) mgl.Affine {
	t, stand := mgl.IdentTransform(), mgl.IdentTransform()
	if i < len(s.Positions) {
		t.Translation = s.Positions[i]
	}
	if i < len(s.Rotations) {
		t.Rotation = mgl.QuatEuler(s.Rotations[i].Mul(mgl.DegToRad(1)))
	}
	if i < len(s.Scales) {
		t.Scale = s.Scales[i]
	}
	if axis := s.Up.Cross(mgl.Vec3{0, 1, 0}); axis != (mgl.Vec3{}) {
		stand.Rotation = mgl.QuatRotate(math.Pi/2, axis)
	} else if s.Up[1] < 0 {
		stand.Rotation = mgl.QuatRotate(math.Pi, mgl.Vec3{0, 0, 1})
	}
	upright := stand.Affine()
	for row := range upright {
		for column, x := range upright[row] {
			upright[row][column] = float32(math.Round(float64(x))) // rounding in a quarter turn would move map coordinates by a metre
		}
	}
	return t.Affine().Mul(upright)
}

// Seek puts every actor at a time. Copies are spread through the clip.
func (s *Show) Seek(seconds float32) {
	for _, a := range s.Actors {
		a.seek(seconds)
	}
}

func (a *Actor) seek(seconds float32) {
	for i, inst := range a.Instances {
		inst.Seek(seconds)
		spread(inst, i)
	}
}

// Advance lets time pass for every instance.
func (s *Show) Advance(seconds float32) {
	s.advancing = advancing{s.Instances, seconds}
	parallel.For((len(s.Instances)+advanceRun-1)/advanceRun, &s.advancing)
}

// advancing is the job of advancing instances, in runs so long that only a large crowd wakes the other cores.
type advancing struct {
	instances []*scene.Instance
	seconds   float32
}

const advanceRun = 1024

func (a *advancing) Do(_, run int) {
	for _, inst := range a.instances[run*advanceRun : min((run+1)*advanceRun, len(a.instances))] {
		inst.Advance(a.seconds)
	}
}

// Update poses every instance.
func (s *Show) Update() {
	scene.Update(s.Instances)
	s.unposed = false
}

// UpdateForFrame is [Show.Update] for a pose that will only be drawn. It leaves
// a crowd to the renderer, which poses no more of it than can be seen.
func (s *Show) UpdateForFrame() {
	marked := s.State.Skeleton || s.State.Normals || s.State.Bounds || slices.ContainsFunc(s.Actors, func(a *Actor) bool { return len(a.Model.Parts) == 0 })
	if marked || s.Copies() == 1 {
		s.Update()
		return
	}
	for _, a := range s.Actors {
		a.Instances[0].Update() // cameras and panels go by the first
	}
	s.unposed = true
}

// Duration returns the length of the longest clip that is playing.
func (s *Show) Duration() (seconds float32) {
	for _, a := range s.Actors {
		seconds = max(seconds, a.Instances[0].Duration())
	}
	return seconds
}

// Counts returns the triangles and vertices of all the instances.
func (s *Show) Counts() (triangles, vertices int) {
	for _, a := range s.Actors {
		triangles, vertices = triangles+a.Triangles*len(a.Instances), vertices+a.Vertices*len(a.Instances)
	}
	return triangles, vertices
}

// Copies returns how many instances each actor has.
func (s *Show) Copies() int { return len(s.Actors[0].Instances) }
