package skin

import "vkview/mgl"

// Palette sets dst[i] to world[joints[i]] × inverseBind[i], for each of joints.
func Palette(dst, world []mgl.Affine, joints []int32, inverseBind []mgl.Affine) {
	selected().palette(dst, world, joints, inverseBind)
}

func palettePortable(dst, world []mgl.Affine, joints []int32, inverseBind []mgl.Affine) {
	for i, node := range joints {
		dst[i] = world[node].Mul(inverseBind[i])
	}
}
