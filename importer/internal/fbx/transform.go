package fbx

import (
	"math"

	"vkview/importer/internal/affine"
)

// rotationOrder lists the axes of Euler angles, in the order that they are applied.
type rotationOrder [3]int

var (
	xyz            = &rotationOrder{0, 1, 2}
	rotationOrders = map[float64]*rotationOrder{0: xyz, 1: {0, 2, 1}, 2: {1, 2, 0}, 3: {1, 0, 2}, 4: {2, 0, 1}, 5: {2, 1, 0}}
)

const degree = math.Pi / 180

func (o *rotationOrder) rotation(degrees affine.Vec) affine.Quat {
	q := affine.NoTurn
	for _, axis := range o {
		if degrees[axis] != 0 {
			var turn affine.Quat
			turn[axis], turn[3] = math.Sincos(degrees[axis] * degree / 2)
			q = turn.Mul(q)
		}
	}
	return q
}

// angles is the inverse of rotation.
func (o *rotationOrder) angles(q affine.Quat) (degrees affine.Vec) {
	i, j, k := o[0], o[1], o[2]
	m, parity := q.Matrix(), 1.0
	if (i+1)%3 != j {
		parity = -1
	}
	cos := math.Hypot(m[i][i], m[i][j])
	degrees[j] = math.Atan2(-parity*m[i][k], cos)
	if cos > 1e-9 {
		degrees[i], degrees[k] = math.Atan2(parity*m[j][k], m[k][k]), math.Atan2(parity*m[i][j], m[i][i])
	} else { // gimbal lock: the first and last axes are one
		degrees[i] = math.Atan2(-parity*m[k][j], m[j][j])
	}
	return degrees.Mul(1 / degree)
}

// The properties that make up a model's transform.
const (
	translation = iota
	rotation
	scaling
	preRotation
	postRotation
	rotationOffset
	rotationPivot
	scalingOffset
	scalingPivot
	transformParts
)

var transformNames = [transformParts]string{
	"Lcl Translation", "Lcl Rotation", "Lcl Scaling", "PreRotation", "PostRotation", "RotationOffset", "RotationPivot", "ScalingOffset", "ScalingPivot",
}

// motion is a model's transform over the time of one take.
type motion struct {
	parts     [transformParts]*signal
	moving    []int // the parts that vary
	values    [transformParts]affine.Vec
	pre, post affine.Quat // while they have no keys
}

func (r *reader) motion(t *take, n *node) (*motion, error) {
	m := &motion{}
	// The order, and the rotations before and after, count only if the model says so.
	active := n.flag("RotationActive", false) && !n.flag("RotationSpaceForLimitOnly", false)
	for i, name := range transformNames {
		var err error
		switch {
		case i == scaling:
			m.parts[i], err = r.scale(t, n)
		case !active && (i == preRotation || i == postRotation):
			m.parts[i] = &signal{}
		default:
			m.parts[i], err = r.signal(t, n.object, name, affine.Vec{})
		}
		if err != nil {
			return nil, err
		}
	}
	m.parts[rotation].order = xyz
	if order, ok := rotationOrders[n.number("RotationOrder", 0)]; ok && active {
		m.parts[rotation].order = order
	}
	for part, s := range m.parts {
		m.values[part] = s.at(0)
		if s.varies() {
			m.moving = append(m.moving, part)
		}
	}
	m.pre, m.post = xyz.rotation(m.values[preRotation]), xyz.rotation(m.values[postRotation])
	return m, nil
}

// scale returns a model's scaling, which is kept because its descendants may undo it.
func (r *reader) scale(t *take, n *node) (s *signal, err error) {
	if !t.moves(n.object) {
		t = nil
	}
	if s = n.scales[t]; s == nil {
		s, err = r.signal(t, n.object, transformNames[scaling], affine.One)
		n.scales[t] = s
	}
	return s, err
}

// at folds FBX's chain, T·Roff·Rp·Rpre·R·Rpost⁻¹·Rp⁻¹·Soff·Sp·S·Sp⁻¹, into one transform, in the file's units.
func (m *motion) at(time float64) affine.Transform {
	v := &m.values
	for _, part := range m.moving {
		v[part] = m.parts[part].at(time)
	}
	pre, post := m.pre, m.post
	if m.parts[preRotation].layers != nil || m.parts[postRotation].layers != nil {
		pre, post = xyz.rotation(v[preRotation]), xyz.rotation(v[postRotation])
	}
	turn := pre.Mul(m.parts[rotation].order.rotation(v[rotation])).Mul(post.Inverse())
	arm := v[scalingOffset].Add(v[scalingPivot]).Sub(v[scaling].Times(v[scalingPivot])).Sub(v[rotationPivot])
	return affine.Transform{
		Translation: v[translation].Add(v[rotationOffset]).Add(v[rotationPivot]).Add(turn.Rotate(arm)),
		Rotation:    turn,
		Scale:       v[scaling],
	}
}

// geometric returns the transform of a model's mesh, which its children do not inherit, and then to metres.
func (r *reader) geometric(n *node) affine.Matrix {
	return affine.Transform{
		Translation: n.vector("GeometricTranslation", affine.Vec{}).Mul(r.unit).Sub(n.shift),
		Rotation:    xyz.rotation(n.vector("GeometricRotation", affine.Vec{})),
		Scale:       n.vector("GeometricScaling", affine.One).Mul(r.unit),
	}.Matrix()
}
