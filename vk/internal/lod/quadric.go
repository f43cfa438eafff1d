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

// field is the quadric of an attribute, such as a normal, after Hoppe, "New Quadric Metric for Simplifying
// Meshes with Appearance Attributes". Each triangle predicts the attribute as a linear function of position.
// A field keeps the mean of those functions, and a quadric for how far they disagree.
type field struct {
	weight float32
	value  mgl.Vec3
	slopes [3]mgl.Vec3
	spread quadric
}

func (f *field) at(offset mgl.Vec3) mgl.Vec3 {
	return mgl.Vec3{f.value[0] + f.slopes[0].Dot(offset), f.value[1] + f.slopes[1].Dot(offset), f.value[2] + f.slopes[2].Dot(offset)}
}

func (f *field) move(offset mgl.Vec3) {
	f.value = f.at(offset)
	f.spread.move(offset)
}

// mergeCost is what merging adds to the spread, once f has moved by an offset to where other is.
func (f *field) mergeCost(offset mgl.Vec3, other *field) float32 {
	if f.weight == 0 || other.weight == 0 {
		return 0
	}
	return f.weight / (f.weight + other.weight) * other.weight * squared(f.at(offset).Sub(other.value))
}

func (f *field) merge(other *field) {
	if other.weight == 0 {
		return
	}
	share := other.weight / (f.weight + other.weight)
	f.spread.add(&other.spread)
	for i := range f.slopes {
		slope, step := other.slopes[i].Sub(f.slopes[i]), other.value[i]-f.value[i]
		f.spread.addPlane(slope, step, f.weight*share)
		f.slopes[i] = f.slopes[i].Add(slope.Mul(share))
		f.value[i] += step * share
	}
	f.weight += other.weight
}

func squared(v mgl.Vec3) float32 { return v[0]*v[0] + v[1]*v[1] + v[2]*v[2] }
