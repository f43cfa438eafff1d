package affine

import (
	"math"

	"vkview/gltf"
	"vkview/mgl"
)

// Quat is a rotation, as x, y, z, w.
type Quat [4]float64

// NoTurn is the rotation that changes nothing.
var NoTurn = Quat{3: 1}

// Turn returns a rotation about an axis of any length.
func Turn(axis Vec, radians float64) Quat {
	if axis = axis.Unit(); axis == (Vec{}) {
		return NoTurn
	}
	sin, cos := math.Sincos(radians / 2)
	return Quat{axis[0] * sin, axis[1] * sin, axis[2] * sin, cos}
}

// Mul returns the rotation that applies r, and then q.
func (q Quat) Mul(r Quat) Quat {
	return Quat{
		q[3]*r[0] + q[0]*r[3] + q[1]*r[2] - q[2]*r[1],
		q[3]*r[1] - q[0]*r[2] + q[1]*r[3] + q[2]*r[0],
		q[3]*r[2] + q[0]*r[1] - q[1]*r[0] + q[2]*r[3],
		q[3]*r[3] - q[0]*r[0] - q[1]*r[1] - q[2]*r[2],
	}
}

// Inverse returns the opposite rotation.
func (q Quat) Inverse() Quat { return Quat{-q[0], -q[1], -q[2], q[3]} }

// Dot returns the scalar product.
func (q Quat) Dot(r Quat) float64 { return q[0]*r[0] + q[1]*r[1] + q[2]*r[2] + q[3]*r[3] }

// Rotate turns v.
func (q Quat) Rotate(v Vec) Vec {
	axis := Vec(q[:3])
	twice := axis.Cross(v).Mul(2)
	return v.Add(twice.Mul(q[3])).Add(axis.Cross(twice))
}

// Slerp goes a share of the short way from q to r.
func (q Quat) Slerp(r Quat, share float64) Quat {
	cos, from, to := q.Dot(r), 1-share, share
	if math.Abs(cos) < 0.9999 { // nearer than this, the chord strays by under 1e-6 radians
		angle := math.Acos(math.Abs(cos))
		from, to = math.Sin(from*angle), math.Sin(to*angle)
	}
	if cos < 0 {
		to = -to
	}
	return Quat{q[0]*from + r[0]*to, q[1]*from + r[1]*to, q[2]*from + r[2]*to, q[3]*from + r[3]*to}.unit()
}

func (q Quat) unit() Quat {
	scale := 1 / math.Sqrt(q.Dot(q))
	return Quat{q[0] * scale, q[1] * scale, q[2] * scale, q[3] * scale}
}

// Matrix returns the rotation as a matrix.
func (q Quat) Matrix() Matrix { return Transform{Rotation: q, Scale: One}.Matrix() }

// Transform scales, then rotates, then translates, as a glTF node does.
type Transform struct {
	Translation Vec
	Rotation    Quat
	Scale       Vec
}

// Still is the transform that changes nothing.
var Still = Transform{Rotation: NoTurn, Scale: One}

// Matrix returns the transform as a matrix.
func (t Transform) Matrix() Matrix {
	q, s := t.Rotation, t.Scale
	return Matrix{q.Rotate(Vec{s[0], 0, 0}), q.Rotate(Vec{0, s[1], 0}), q.Rotate(Vec{0, 0, s[2]}), t.Translation}
}

// Place makes t the transform of a node, leaving out what is the default.
func (t Transform) Place(node *gltf.Node) {
	node.Matrix, node.Translation, node.Rotation, node.Scale = nil, nil, nil, nil
	if t.Translation != (Vec{}) {
		node.Translation = new(t.Translation.Float32())
	}
	if q := t.Rotation; q != NoTurn {
		node.Rotation = &mgl.Vec4{float32(q[0]), float32(q[1]), float32(q[2]), float32(q[3])}
	}
	if scale := t.Scale.Float32(); scale != (mgl.Vec3{1, 1, 1}) {
		node.Scale = &scale
	}
}

// Place makes m the transform of a node: as a matrix if it shears, which only a node that no clip moves may do.
func (m Matrix) Place(node *gltf.Node) {
	if m.Shears() {
		Still.Place(node)
		node.Matrix = new(m.Mat4())
	} else {
		m.Decompose().Place(node)
	}
}

// Shears reports whether the axes are further from right angles than a file's rounding explains.
func (m Matrix) Shears() bool {
	x, y, z := m[0].Unit(), m[1].Unit(), m[2].Unit()
	return max(math.Abs(x.Dot(y)), math.Abs(y.Dot(z)), math.Abs(z.Dot(x))) > 2e-4
}

// Decompose takes apart a matrix that does not shear. A mirror becomes a negative scale in x.
func (m Matrix) Decompose() Transform {
	scale := Vec{m[0].Len(), m[1].Len(), m[2].Len()}
	axes := [3]Vec{m[0].Unit(), m[1].Unit(), m[2].Unit()}
	if m.Det() < 0 {
		scale[0], axes[0] = -scale[0], axes[0].Mul(-1)
	}
	// An axis of no length has no direction, so the frame is rebuilt from the longest.
	first := 0
	for i := range scale {
		if math.Abs(scale[i]) > math.Abs(scale[first]) {
			first = i
		}
	}
	if axes[first] == (Vec{}) {
		return Transform{m[3], NoTurn, scale}
	}
	second, third := (first+1)%3, (first+2)%3
	for _, hint := range [...]Vec{axes[second], axes[third].Cross(axes[first]), {0, 1, 0}, {1, 0, 0}} {
		if normal := axes[first].Cross(hint); normal.Len() > 1e-6 {
			axes[third] = normal.Unit()
			break
		}
	}
	axes[second] = axes[third].Cross(axes[first])
	return Transform{m[3], rotationOf(axes), scale}
}

// rotationOf works from the largest of the four components, so that none is divided by near zero (Shepperd, 1978).
func rotationOf(axes [3]Vec) Quat {
	x, y, z := axes[0], axes[1], axes[2]
	switch {
	case x[0]+y[1]+z[2] > 0:
		return Quat{y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]}.unit()
	case x[0] >= y[1] && x[0] >= z[2]:
		return Quat{1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]}.unit()
	case y[1] >= z[2]:
		return Quat{x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]}.unit()
	}
	return Quat{z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]}.unit()
}

// Unshear returns outer and turn such that m is turn followed by outer. It turns
// pairs of axes until all are at right angles (the one-sided Jacobi method).
func (m Matrix) Unshear() (outer Transform, turn Quat) {
	turn = NoTurn
	for step := range 30 {
		x, y := m[(step+1)%3], m[(step+2)%3]
		if math.Abs(x.Unit().Dot(y.Unit())) < 1e-7 {
			continue
		}
		var axis Vec
		axis[step%3] = 1
		q := Turn(axis, math.Atan(2*x.Dot(y)/(x.Dot(x)-y.Dot(y)))/2)
		m, turn = m.Mul(q.Matrix()), q.Inverse().Mul(turn)
	}
	return m.Decompose(), turn
}
