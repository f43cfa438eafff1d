package skin

import (
	"golang.org/x/sys/cpu"

	"vkview/mgl"
)

// supported lists this processor's kernels, best first.
func supported() []kernel {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return []kernel{portable}
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return []kernel{avx2, portable}
	}
	return []kernel{avx512, avx2, portable}
}

// The calls are direct because a job passed to a function value would move to the heap.

func (k kernel) deform(job *deformJob) {
	if k == avx512 {
		deformAVX512(job)
	} else {
		deformAVX2(job)
	}
}

func (k kernel) morph(job *morphJob) {
	if k == avx512 {
		morphAVX512(job)
	} else {
		morphAVX2(job)
	}
}

func (k kernel) palette(dst, world []mgl.Affine, joints []int32, inverseBind []mgl.Affine) {
	if k == portable || len(joints) == 0 {
		palettePortable(dst, world, joints, inverseBind)
		return
	}
	_, _ = dst[len(joints)-1], inverseBind[len(joints)-1]
	for _, node := range joints {
		_ = world[node]
	}
	paletteAVX2(&paletteJob{&dst[0], &world[0], &inverseBind[0], &joints[0], len(joints)})
}

type paletteJob struct {
	dst, world, inverseBind *mgl.Affine
	joints                  *int32
	count                   int
}

//go:noescape
func deformAVX2(job *deformJob)

//go:noescape
func deformAVX512(job *deformJob)

//go:noescape
func morphAVX2(job *morphJob)

//go:noescape
func morphAVX512(job *morphJob)

//go:noescape
func paletteAVX2(job *paletteJob)
