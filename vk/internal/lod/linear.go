package lod

import "vkview/mgl"

// linear holds the rows of a matrix that takes offsets from the bind pose to another.
type linear [3]mgl.Vec3

func (l *linear) apply(v mgl.Vec3) mgl.Vec3 { return mgl.Vec3{l[0].Dot(v), l[1].Dot(v), l[2].Dot(v)} }

// back applies the transpose.
func (l *linear) back(x, y, z float32) (float32, float32, float32) {
	return l[0][0]*x + l[1][0]*y + l[2][0]*z, l[0][1]*x + l[1][1]*y + l[2][1]*z, l[0][2]*x + l[1][2]*y + l[2][2]*z
}

// linearAt blends the matrices of a vertex's joints.
func (s *source) linearAt(vertex, pose int) (l linear) {
	rows, n := s.poses[pose].Joints, s.Mesh.Influences
	if n == 0 {
		return linear{rows[0].Vec3(), rows[1].Vec3(), rows[2].Vec3()}
	}
	for i, weight := range s.Mesh.Weights[vertex*n:][:n] {
		if weight == 0 {
			break
		}
		for r, row := range rows[3*int(s.Mesh.Joints[vertex*n+i]):][:3] {
			l[r][0] += weight * row[0]
			l[r][1] += weight * row[1]
			l[r][2] += weight * row[2]
		}
	}
	return l
}
