package anim

import "vkview/mgl"

// These three loops define what the assembly does, and run where there is none.

func sampleBundlesPortable(pose []lanes, list []bundle, from, to []lanes, t float32) {
	for i := range list {
		b := &list[i]
		dst, width := pose[b.row:], 3
		if b.arcs != 0 {
			width = arcWidth
		}
		for lane, animated := range &b.mask {
			switch {
			case animated == 0:
			case b.arcs == 0:
				for row := range 3 {
					dst[row][lane] = from[row][lane] + (to[row][lane]-from[row][lane])*t
				}
			default:
				u, v := slerpFactors(from[4][lane], t)
				for row := range 4 {
					dst[row][lane] = u*from[row][lane] + v*to[row][lane]
				}
			}
		}
		from, to = from[width:], to[width:]
	}
}

func (p *Pose) localMatricesPortable(dst []mgl.Affine) {
	for node := range dst {
		dst[node] = p.Local(node).Affine()
	}
}

// composePortable turns local matrices into world matrices, in place.
func composePortable(matrices []mgl.Affine, parents []int32, root *mgl.Affine) {
	for node, parent := range parents {
		above := root
		if parent >= 0 {
			above = &matrices[parent]
		}
		matrices[node] = above.Mul(matrices[node])
	}
}
