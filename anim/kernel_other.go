//go:build !amd64

package anim

import "vkview/mgl"

var useSIMD = false

func sampleBundles(pose []lanes, list []bundle, from, to []lanes, t float32) {
	sampleBundlesPortable(pose, list, from, to, t)
}

func (p *Pose) localMatrices(dst []mgl.Affine) { p.localMatricesPortable(dst) }

func compose(matrices []mgl.Affine, parents []int32, root *mgl.Affine) {
	composePortable(matrices, parents, root)
}
