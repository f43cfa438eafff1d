//go:build !amd64 && !arm64

package skin

import "vkview/mgl"

func supported() []kernel { return []kernel{portable} }

func (kernel) deform(*deformJob) { panic("skin: no SIMD kernel") }

func (kernel) morph(*morphJob) { panic("skin: no SIMD kernel") }

func (kernel) palette(dst, world []mgl.Affine, joints []int32, inverseBind []mgl.Affine) {
	palettePortable(dst, world, joints, inverseBind)
}
