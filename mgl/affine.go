package mgl

// Affine is the top three rows of a transform whose fourth row is 0 0 0 1.
// Joints are stored this way: it is a quarter smaller than a [Mat4], and a
// shader applies it with three dot products.
type Affine [3]Vec4

// IdentAffine returns the transform that does nothing.
func IdentAffine() Affine { return Affine{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}} }

// Transform scales, then rotates, then translates.
type Transform struct {
	Translation Vec3
	Rotation    Quat
	Scale       Vec3
}

// IdentTransform returns the transform that does nothing.
func IdentTransform() Transform { return Transform{Rotation: QuatIdent(), Scale: Vec3{1, 1, 1}} }

// Affine returns t as a matrix. The rotation must have unit length.
func (t Transform) Affine() Affine {
	w, x, y, z := t.Rotation.W, t.Rotation.V[0], t.Rotation.V[1], t.Rotation.V[2]
	sx, sy, sz := t.Scale[0], t.Scale[1], t.Scale[2]
	return Affine{
		{(1 - 2*(y*y+z*z)) * sx, 2 * (x*y - w*z) * sy, 2 * (x*z + w*y) * sz, t.Translation[0]},
		{2 * (x*y + w*z) * sx, (1 - 2*(x*x+z*z)) * sy, 2 * (y*z - w*x) * sz, t.Translation[1]},
		{2 * (x*z - w*y) * sx, 2 * (y*z + w*x) * sy, (1 - 2*(x*x+y*y)) * sz, t.Translation[2]},
	}
}

// Mul returns the transform b followed by a.
func (a Affine) Mul(b Affine) (product Affine) {
	for i := range a {
		x, y, z := a[i][0], a[i][1], a[i][2]
		product[i][0] = x*b[0][0] + y*b[1][0] + z*b[2][0]
		product[i][1] = x*b[0][1] + y*b[1][1] + z*b[2][1]
		product[i][2] = x*b[0][2] + y*b[1][2] + z*b[2][2]
		product[i][3] = x*b[0][3] + y*b[1][3] + z*b[2][3] + a[i][3]
	}
	return product
}

// Col returns a column: 0 to 2 are the axes, and 3 is the translation.
func (a Affine) Col(i int) Vec3 { return Vec3{a[0][i], a[1][i], a[2][i]} }

// Point transforms a position.
func (a Affine) Point(p Vec3) Vec3 { return a.Direction(p).Add(a.Col(3)) }

// Direction transforms a vector, leaving out the translation.
func (a Affine) Direction(v Vec3) Vec3 {
	return Vec3{
		a[0][0]*v[0] + a[0][1]*v[1] + a[0][2]*v[2],
		a[1][0]*v[0] + a[1][1]*v[1] + a[1][2]*v[2],
		a[2][0]*v[0] + a[2][1]*v[1] + a[2][2]*v[2],
	}
}

// Det returns the determinant, which is negative for a mirror image.
func (a Affine) Det() float32 {
	return a[0][0]*(a[1][1]*a[2][2]-a[1][2]*a[2][1]) + a[0][1]*(a[1][2]*a[2][0]-a[1][0]*a[2][2]) + a[0][2]*(a[1][0]*a[2][1]-a[1][1]*a[2][0])
}

// Inv returns the inverse, or the zero matrix if there is none.
func (a Affine) Inv() (inverse Affine) {
	det := a.Det()
	if det == 0 {
		return Affine{}
	}
	for i := range inverse {
		row := a.Col((i + 1) % 3).Cross(a.Col((i + 2) % 3)).Mul(1 / det)
		inverse[i] = row.Vec4(-row.Dot(a.Col(3)))
	}
	return inverse
}

// Decompose splits a into translation, rotation and scale. Shear is dropped, a
// mirror image gets a negative X scale, and a zero scale still gives a rotation.
func (a Affine) Decompose() Transform {
	axes := [3]Vec3{a.Col(0), a.Col(1), a.Col(2)}
	scale := Vec3{axes[0].Len(), axes[1].Len(), axes[2].Len()}
	for i := range axes {
		axes[i] = axes[i].Normalize()
	}
	if axes[0].Dot(axes[1].Cross(axes[2])) < 0 {
		scale[0], axes[0] = -scale[0], axes[0].Mul(-1)
	}
	// Rebuild the axes from the longest one, which is the most trustworthy.
	first := 0
	for i := range scale {
		if abs(scale[i]) > abs(scale[first]) {
			first = i
		}
	}
	if scale[first] == 0 {
		return Transform{Translation: a.Col(3), Rotation: QuatIdent()}
	}
	second, third := (first+1)%3, (first+2)%3
	for _, hint := range [...]Vec3{axes[second], axes[third].Cross(axes[first]), {0, 1, 0}, {1, 0, 0}} {
		if normal := axes[first].Cross(hint); normal.Len() > 1e-4 {
			axes[third] = normal.Normalize()
			break
		}
	}
	axes[second] = axes[third].Cross(axes[first])
	return Transform{a.Col(3), quatFromAxes(axes[0], axes[1], axes[2]), scale}
}

// Mat4 returns a with its fourth row.
func (a Affine) Mat4() Mat4 {
	return Mat4{a[0][0], a[1][0], a[2][0], 0, a[0][1], a[1][1], a[2][1], 0, a[0][2], a[1][2], a[2][2], 0, a[0][3], a[1][3], a[2][3], 1}
}
