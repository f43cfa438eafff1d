package mgl

// Mat4 is a 4×4 matrix, stored a column at a time as in glTF and GLSL.
type Mat4 [16]float32

// Ident4 returns the identity matrix.
func Ident4() Mat4 { return Mat4{0: 1, 5: 1, 10: 1, 15: 1} }

// Row returns one row.
func (m Mat4) Row(i int) Vec4 { return Vec4{m[i], m[4+i], m[8+i], m[12+i]} }

// Mul4x1 returns m × v.
func (m Mat4) Mul4x1(v Vec4) Vec4 {
	return Vec4{m.Row(0).Dot(v), m.Row(1).Dot(v), m.Row(2).Dot(v), m.Row(3).Dot(v)}
}

// Mul4 returns m × n: the transform n followed by m.
func (m Mat4) Mul4(n Mat4) (product Mat4) {
	for i := 0; i < len(n); i += 4 {
		column := m.Mul4x1(Vec4(n[i:]))
		copy(product[i:], column[:])
	}
	return product
}

// Affine returns the top three rows.
func (m Mat4) Affine() Affine { return Affine{m.Row(0), m.Row(1), m.Row(2)} }
