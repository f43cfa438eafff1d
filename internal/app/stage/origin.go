package stage

import "vkview/mgl"

// Origin returns the point of the files' world that the show has at zero. It is zero
// unless every model is in map coordinates, where float32 is too coarse to draw with.
func (s *Show) Origin() mgl.Vec3 {
	for _, a := range s.Actors {
		if a.origin == (mgl.Vec3{}) {
			return mgl.Vec3{}
		}
	}
	return s.State.placement(0).Direction(s.Actors[0].origin)
}

// local returns a point that the user gave, if any, as the show has it.
func (s *Show) local(point *mgl.Vec3) *mgl.Vec3 {
	if point == nil {
		return nil
	}
	return new(point.Sub(s.Origin()))
}

// placement returns file i's transform in the show. A model in map coordinates has
// its origin as a root's translation, which this cancels before any vertex meets it.
func (s *Show) placement(i int) mgl.Affine {
	place := s.State.placement(i)
	for axis, x := range s.Origin() {
		place[axis][3] -= x
	}
	return place
}
