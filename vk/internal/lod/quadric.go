package lod

// quadric is a weighted sum of squared distances to planes (Garland and Heckbert, "Surface Simplification
// Using Quadric Error Metrics"). It is a function of the offset from its own vertex, so float32 is enough.
type quadric struct {
	xx, yy, zz, xy, xz, yz float32
	x, y, z                float32
	constant               float32
}

// addPlane adds weight × (normal·offset + height)².
func (q *quadric) addPlane(normal vec, height, weight float32) {
	x, y, z := weight*normal.x, weight*normal.y, weight*normal.z
	q.xx += x * normal.x
	q.yy += y * normal.y
	q.zz += z * normal.z
	q.xy += x * normal.y
	q.xz += x * normal.z
	q.yz += y * normal.z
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
func (q *quadric) rise(offset vec) float32 {
	x, y, z := offset.x, offset.y, offset.z
	return x*(q.xx*x+2*(q.xy*y+q.xz*z+q.x)) + y*(q.yy*y+2*(q.yz*z+q.y)) + z*(q.zz*z+2*q.z)
}

// move makes an offset the new origin.
func (q *quadric) move(offset vec) {
	x, y, z := offset.x, offset.y, offset.z
	q.constant += q.rise(offset)
	q.x += q.xx*x + q.xy*y + q.xz*z
	q.y += q.xy*x + q.yy*y + q.yz*z
	q.z += q.xz*x + q.yz*y + q.zz*z
}

func (q *quadric) trace() float32 { return q.xx + q.yy + q.zz }

// addPosed adds a quadric of posed offsets to one of offsets in the bind pose.
func (q *quadric) addPosed(p *quadric, l *linear) {
	ax, ay, az := l.back(p.xx, p.xy, p.xz)
	bx, by, bz := l.back(p.xy, p.yy, p.yz)
	cx, cy, cz := l.back(p.xz, p.yz, p.zz)
	q.xx += l[0].x*ax + l[1].x*bx + l[2].x*cx
	q.xy += l[0].x*ay + l[1].x*by + l[2].x*cy
	q.xz += l[0].x*az + l[1].x*bz + l[2].x*cz
	q.yy += l[0].y*ay + l[1].y*by + l[2].y*cy
	q.yz += l[0].y*az + l[1].y*bz + l[2].y*cz
	q.zz += l[0].z*az + l[1].z*bz + l[2].z*cz
	x, y, z := l.back(p.x, p.y, p.z)
	q.x, q.y, q.z = q.x+x, q.y+y, q.z+z
	q.constant += p.constant
}

// lowest returns the offset where a quadric is least. Where that is unclear, as
// on a plane, a spring whose stiffness is relative to the quadric's draws it to near.
func (q *quadric) lowest(near vec, stiffness float32) vec {
	trace := q.trace()
	if !(trace > 1e-30 && trace < 1e30) {
		return near
	}
	scale := 1 / trace
	xx, yy, zz, xy, xz, yz := q.xx*scale+stiffness, q.yy*scale+stiffness, q.zz*scale+stiffness, q.xy*scale, q.xz*scale, q.yz*scale
	x, y, z := stiffness*near.x-q.x*scale, stiffness*near.y-q.y*scale, stiffness*near.z-q.z*scale
	a, b, c := yy*zz-yz*yz, xz*yz-xy*zz, xy*yz-xz*yy
	d, e, f := xx*zz-xz*xz, xy*xz-xx*yz, xx*yy-xy*xy
	inverse := 1 / (xx*a + xy*b + xz*c)
	return vec{(a*x + b*y + c*z) * inverse, (b*x + d*y + e*z) * inverse, (c*x + e*y + f*z) * inverse}
}
