package lod

// linear holds the rows of a matrix that takes offsets from the bind pose to another.
type linear [3]vec

func (l *linear) apply(v vec) vec { return vec{l[0].dot(v), l[1].dot(v), l[2].dot(v)} }

// back applies the transpose.
func (l *linear) back(x, y, z float32) (float32, float32, float32) {
	return l[0].x*x + l[1].x*y + l[2].x*z, l[0].y*x + l[1].y*y + l[2].y*z, l[0].z*x + l[1].z*y + l[2].z*z
}

// linearAt blends the matrices of a vertex's joints.
func (s *source) linearAt(vertex, pose int) (l linear) {
	rows, n := s.poses[pose].Joints, s.Mesh.Influences
	if n == 0 {
		return linear{xyz(rows[0]), xyz(rows[1]), xyz(rows[2])}
	}
	for i, weight := range s.Mesh.Weights[vertex*n:][:n] {
		if weight == 0 {
			break
		}
		for r, row := range rows[3*int(s.Mesh.Joints[vertex*n+i]):][:3] {
			l[r] = l[r].add(xyz(row).mul(weight))
		}
	}
	return l
}
