package skin

import "vkview/mgl"

// vec is a three-component vector. Go keeps a small struct in registers but
// never an array, so loops run several times faster on this than on [mgl.Vec3].
type vec struct{ x, y, z float32 }

func xyz(row *mgl.Vec4) vec { return vec{row[0], row[1], row[2]} }

func (a vec) add(b vec) vec     { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) sub(b vec) vec     { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) mul(s float32) vec { return vec{a.x * s, a.y * s, a.z * s} }
func (a vec) dot(b vec) float32 { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) cross(b vec) vec   { return vec{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x} }

// row is a row of the joint buffer: of a matrix, with w as its translation, or a quaternion.
type row struct {
	vec
	w float32
}

func loadRow(r *mgl.Vec4) row { return row{xyz(r), r[3]} }

func (r row) store(dst *mgl.Vec4) { dst[0], dst[1], dst[2], dst[3] = r.x, r.y, r.z, r.w }

// plus returns r + other × weight.
func (r row) plus(other *mgl.Vec4, weight float32) row {
	return row{vec{r.x + other[0]*weight, r.y + other[1]*weight, r.z + other[2]*weight}, r.w + other[3]*weight}
}

func (r row) dot4(other row) float32 { return r.dot(other.vec) + r.w*other.w }

// point returns one coordinate of a transformed position.
func (r row) point(p vec) float32 { return r.dot(p) + r.w }

// turn returns half of what the unit quaternion r adds to v in rotating it.
func (r row) turn(v vec) vec { return r.cross(r.cross(v).add(v.mul(r.w))) }
