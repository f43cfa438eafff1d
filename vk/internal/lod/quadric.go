package lod

import "vkview/mgl"

// quadric is a weighted sum of squared distances to planes (Garland and Heckbert, "Surface Simplification
// Using Quadric Error Metrics"). It is a function of the offset from its own vertex, so float32 is enough.
type quadric struct {
	xx, yy, zz, xy, xz, yz float32
	x, y, z                float32
	constant               float32
}

// addPlane adds weight × (normal·offset + height)².
func (q *quadric) addPlane(normal mgl.Vec3, height, weight float32) {
	x, y, z := weight*normal[0], weight*normal[1], weight*normal[2]
	q.xx += x * normal[0]
	q.yy += y * normal[1]
	q.zz += z * normal[2]
	q.xy += x * normal[1]
	q.xz += x * normal[2]
	q.yz += y * normal[2]
	q.x += x * height
	q.y += y * height
	q.z += z * height
	q.constant += weight * height * height
}

func (q *quadric) add(r *quadric) {
	q.xx += r.xx
	q.yy += r.yy
	q.zz += r.zz
	q.xy += r.xy
	q.xz += r.xz
	q.yz += r.yz
	q.x += r.x
	q.y += r.y
	q.z += r.z
	q.constant += r.constant
}

func (q *quadric) scale(by float32) {
	*q = quadric{q.xx * by, q.yy * by, q.zz * by, q.xy * by, q.xz * by, q.yz * by, q.x * by, q.y * by, q.z * by, q.constant * by}
}

// rise is how much greater the sum is at an offset than at the vertex.
func (q *quadric) rise(x, y, z float32) float32 {
	return x*(q.xx*x+2*(q.xy*y+q.xz*z+q.x)) + y*(q.yy*y+2*(q.yz*z+q.y)) + z*(q.zz*z+2*q.z)
}

// move makes an offset the new origin.
func (q *quadric) move(offset mgl.Vec3) {
	x, y, z := offset[0], offset[1], offset[2]
	q.constant += q.rise(x, y, z)
	q.x += q.xx*x + q.xy*y + q.xz*z
	q.y += q.xy*x + q.yy*y + q.yz*z
	q.z += q.xz*x + q.yz*y + q.zz*z
}

func squared(v mgl.Vec3) float32 { return v[0]*v[0] + v[1]*v[1] + v[2]*v[2] }

func (q *quadric) trace() float32 { return q.xx + q.yy + q.zz }

// addPosed adds a quadric of posed offsets to one of offsets in the bind pose.
func (q *quadric) addPosed(p *quadric, l *linear) {
	ax, ay, az := l.back(p.xx, p.xy, p.xz)
	bx, by, bz := l.back(p.xy, p.yy, p.yz)
	cx, cy, cz := l.back(p.xz, p.yz, p.zz)
	q.xx += l[0][0]*ax + l[1][0]*bx + l[2][0]*cx
	q.xy += l[0][0]*ay + l[1][0]*by + l[2][0]*cy
	q.xz += l[0][0]*az + l[1][0]*bz + l[2][0]*cz
	q.yy += l[0][1]*ay + l[1][1]*by + l[2][1]*cy
	q.yz += l[0][1]*az + l[1][1]*bz + l[2][1]*cz
	q.zz += l[0][2]*az + l[1][2]*bz + l[2][2]*cz
	x, y, z := l.back(p.x, p.y, p.z)
	q.x, q.y, q.z = q.x+x, q.y+y, q.z+z
	q.constant += p.constant
}

// lowest returns the offset where a quadric is least. Where that is unclear, as
// on a plane, a spring whose stiffness is relative to the quadric's draws it to near.
func (q *quadric) lowest(near mgl.Vec3, stiffness float32) mgl.Vec3 {
	trace := q.trace()
	if !(trace > 1e-30 && trace < 1e30) {
		return near
	}
	scale := 1 / trace
	xx, yy, zz, xy, xz, yz := q.xx*scale+stiffness, q.yy*scale+stiffness, q.zz*scale+stiffness, q.xy*scale, q.xz*scale, q.yz*scale
	x, y, z := stiffness*near[0]-q.x*scale, stiffness*near[1]-q.y*scale, stiffness*near[2]-q.z*scale
	a, b, c := yy*zz-yz*yz, xz*yz-xy*zz, xy*yz-xz*yy
	d, e, f := xx*zz-xz*xz, xy*xz-xx*yz, xx*yy-xy*xy
	inverse := 1 / (xx*a + xy*b + xz*c)
	return mgl.Vec3{(a*x + b*y + c*z) * inverse, (b*x + d*y + e*z) * inverse, (c*x + e*y + f*z) * inverse}
}
