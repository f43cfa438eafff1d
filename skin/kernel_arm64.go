package skin

import "vkview/mgl"

// supported lists this processor's kernels, best first. Every arm64 has NEON.
func supported() []kernel { return []kernel{neon, portable} }

func (kernel) deform(job *deformJob) { deformNEON(job) }

func (kernel) morph(job *morphJob) { morphNEON(job) }

func (kernel) palette(dst, world []mgl.Affine, joints []int32, inverseBind []mgl.Affine) {
	palettePortable(dst, world, joints, inverseBind)
}

//go:noescape
func deformNEON(job *deformJob)

//go:noescape
func morphNEON(job *morphJob)
