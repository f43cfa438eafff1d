package anim

import (
	"golang.org/x/sys/cpu"

	"vkview/mgl"
)

//go:generate go run vkview/tools/asm anim

var useSIMD = cpu.X86.HasAVX2 && cpu.X86.HasFMA

type sampleJob struct {
	pose, from, to *lanes
	bundles        *bundle
	count          int
	t              float32
}

type matricesJob struct {
	dst    *mgl.Affine
	pose   *lanes
	blocks int
}

type composeJob struct {
	matrices, root *mgl.Affine
	parents        *int32
	count          int
}

//go:noescape
func sampleAVX2(job *sampleJob)

//go:noescape
func matricesAVX2(job *matricesJob)

//go:noescape
func composeAVX2(job *composeJob)

func sampleBundles(pose []lanes, list []bundle, from, to []lanes, t float32) {
	if !useSIMD {
		sampleBundlesPortable(pose, list, from, to, t)
		return
	}
	sampleAVX2(&sampleJob{pose: &pose[0], from: &from[0], to: &to[0], bundles: &list[0], count: len(list), t: t})
}

func (p *Pose) localMatrices(dst []mgl.Affine) {
	if !useSIMD {
		p.localMatricesPortable(dst)
		return
	}
	whole := len(dst) / laneCount
	if whole > 0 {
		matricesAVX2(&matricesJob{dst: &dst[0], pose: &p.rows[0], blocks: whole})
	}
	if rest := dst[whole*laneCount:]; len(rest) > 0 {
		var last [laneCount]mgl.Affine
		matricesAVX2(&matricesJob{dst: &last[0], pose: &p.rows[whole*blockRows], blocks: 1})
		copy(rest, last[:])
	}
}

func compose(matrices []mgl.Affine, parents []int32, root *mgl.Affine) {
	if !useSIMD || len(parents) == 0 {
		composePortable(matrices, parents, root)
		return
	}
	composeAVX2(&composeJob{matrices: &matrices[0], root: root, parents: &parents[0], count: len(parents)})
}
