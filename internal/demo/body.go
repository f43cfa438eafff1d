package demo

import (
	"image"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

var (
	ginger    = color{244, 140, 58}
	rust      = color{214, 92, 38}
	auburn    = color{160, 62, 34}
	chocolate = color{104, 54, 42}
	cream     = color{255, 238, 214}
	pink      = color{250, 150, 146}
	teal      = color{38, 176, 170}
	ink       = color{30, 17, 18}
)

var forward = vec{0, 0, 1}

func coatPatches() []*patch {
	return []*patch{
		headPatch(), earPatch(),
		tuft([4]vec{{0.24, 0.8, 0.07}, {0.3, 0.79, 0.06}, {0.35, 0.79, 0.05}, {0.39, 0.815, 0.04}}, 0.058, cream, true),
		tuft([4]vec{{0.21, 0.77, 0.08}, {0.27, 0.745, 0.07}, {0.32, 0.725, 0.06}, {0.372, 0.73, 0.05}}, 0.056, cream, true),
		tuft([4]vec{{0, 1.06, 0.06}, {0, 1.11, 0.07}, {0.005, 1.15, 0.07}, {0.04, 1.175, 0.06}}, 0.04, ginger, false),
		tuft([4]vec{{-0.02, 1.06, 0.06}, {-0.025, 1.1, 0.07}, {-0.035, 1.125, 0.07}, {-0.06, 1.145, 0.07}}, 0.03, ginger, false),
		torsoPatch(), armPatch(), legPatch(), footPatch(), tailPatch(), collarPatch(),
		scarfEnd([4]vec{{0.08, 0.61, 0.15}, {0.09, 0.57, 0.2}, {0.1, 0.5, 0.215}, {0.105, 0.41, 0.225}}),
		scarfEnd([4]vec{{0.08, 0.61, 0.15}, {0.11, 0.58, 0.185}, {0.15, 0.54, 0.19}, {0.185, 0.475, 0.185}}),
	}
}

func torsoPatch() *patch {
	return &patch{
		columns: 28, rows: 28, tile: image.Pt(256, 256), furRepeats: mgl.Vec2{6, 3},
		shape: tube{
			path:  straight(vec{0, 0.72, 0}, vec{0, 0.135, 0.015}),
			radii: []float32{0.11, 0.155, 0.2, 0.228, 0.225}, caps: [2]float32{0.15, 0.36}, front: forward, depth: 0.92,
		}.at,
		weigh: func(p vec, _ float32) influence {
			return only(hips).then(spine, ease(0.26, 0.44, p[1])).then(chest, ease(0.4, 0.56, p[1])).then(neck, ease(0.58, 0.68, p[1]))
		},
		paint: func(t texel) color {
			belly := t.marking(oval(t.u-0.5, t.y-0.37, 0.125, 0.185), 0.06)
			coat := ginger.mix(rust, ease(0.1, 0.45, numeric.Abs(t.u-0.5))+0.12*t.strand).mix(auburn, ease(0.28, 0.13, t.y))
			return coat.mix(cream, belly).mix(auburn, 0.55*ease(0.5, 0.6, t.y))
		},
	}
}

func armPatch() *patch {
	shoulder, wrist := skeleton[upperArm].position, skeleton[hand].position
	direction := wrist.Sub(shoulder).Normalize()
	sideways := forward.Cross(direction)
	return &patch{
		columns: 16, rows: 20, tile: image.Pt(192, 192), furRepeats: mgl.Vec2{2, 2}, paired: true,
		shape: tube{
			path:  straight(shoulder.Sub(direction.Mul(0.06)), wrist.Add(direction.Mul(0.105))),
			radii: []float32{0.068, 0.066, 0.06, 0.059, 0.068, 0.068}, caps: [2]float32{0.17, 0.18}, front: forward, depth: 0.88,
		}.at,
		weigh: func(p vec, _ float32) influence {
			reach := p.Sub(shoulder).Dot(direction)
			return only(chest).then(upperArm, ease(-0.08, 0.02, reach)).then(forearm, ease(0.05, 0.17, reach)).then(hand, ease(0.17, 0.26, reach))
		},
		paint: func(t texel) color {
			offset := vec{t.x, t.y, t.z}.Sub(wrist)
			reach, across := offset.Dot(direction), numeric.Abs(offset.Dot(sideways))
			coat := rust.mix(chocolate, ease(-0.17, -0.05, reach+0.015*t.strand))
			if offset[2] < 0 {
				return coat
			}
			pads := min(oval(across, reach-0.022, 0.029, 0.024), oval(across, reach-0.072, 0.012, 0.013), oval(across-0.033, reach-0.058, 0.011, 0.013))
			return coat.mix(pink, ease(1.1, 0.9, pads))
		},
	}
}

func legPatch() *patch {
	return &patch{
		columns: 16, rows: 14, tile: image.Pt(64, 96), furRepeats: mgl.Vec2{3, 2}, paired: true,
		shape: tube{
			path:  [4]vec{{0.095, 0.35, 0}, {0.115, 0.24, 0.02}, {0.11, 0.14, 0.015}, {0.105, 0.015, 0}},
			radii: []float32{0.1, 0.102, 0.086, 0.068, 0.062}, caps: [2]float32{0.3, 0.14}, front: forward, depth: 1.05,
		}.at,
		weigh: func(p vec, _ float32) influence {
			return only(hips).then(thigh, ease(0.34, 0.2, p[1])).then(shin, ease(0.22, 0.11, p[1])).then(foot, ease(0.12, 0.05, p[1]))
		},
		paint: func(t texel) color { return rust.mix(chocolate, ease(0.25, 0.12, t.y+0.015*t.strand)) },
	}
}

func footPatch() *patch {
	const width, height = 0.076, 0.052
	return &patch{
		columns: 16, rows: 12, tile: image.Pt(128, 96), furRepeats: mgl.Vec2{2, 1}, paired: true,
		shape: tube{
			path:  straight(vec{0.102, height, -0.072}, vec{0.12, height, 0.145}),
			radii: []float32{width, width}, caps: [2]float32{0.4, 0.36}, front: vec{0, 1, 0}, depth: height / width,
		}.at,
		weigh: func(vec, float32) influence { return only(foot) },
		paint: func(t texel) color {
			across := numeric.Abs(t.x - 0.116)
			if t.y < 0.02 {
				pads := min(oval(across, t.z-0.02, 0.034, 0.04), oval(across, t.z-0.092, 0.012, 0.014), oval(across-0.031, t.z-0.076, 0.011, 0.014))
				return chocolate.mix(pink, ease(1.1, 0.9, pads))
			}
			return chocolate.mix(ink, 0.7*bump(across, 0.022, 0.006)*ease(0.09, 0.115, t.z))
		},
	}
}

func tailPatch() *patch {
	return &patch{
		columns: 20, rows: 28, tile: image.Pt(256, 320), furRepeats: mgl.Vec2{4, 4},
		shape: tube{
			path:  [4]vec{{0, 0.29, -0.1}, {0, 0.19, -0.38}, {0, 0.27, -0.65}, {0, 0.68, -0.65}},
			radii: []float32{0.055, 0.09, 0.128, 0.142, 0.138, 0.105}, caps: [2]float32{0.05, 0.17}, front: vec{1, 0, 0}, depth: 1,
		}.at,
		weigh: func(_ vec, v float32) influence {
			w := only(hips)
			for i := range joint(tailJoints) {
				start := 0.06 + 0.185*float32(i)
				w = w.then(tail+i, ease(start-0.14, start+0.14, along(v)))
			}
			return w
		},
		paint: func(t texel) color {
			reach := along(t.v) + 0.012*t.strand
			rings := ease(0.28, 0.2, numeric.Abs(wrap(reach*5.2, 1)-0.5)) * ease(0.15, 0.2, reach)
			return rust.mix(color{255, 208, 150}, rings).mix(chocolate, ease(0.83, 0.88, reach))
		},
	}
}

func collarPatch() *patch {
	return &patch{
		columns: 28, rows: 10, tile: image.Pt(64, 64), furRepeats: mgl.Vec2{8, 2},
		shape: func(u, v float32) vec {
			around, roll := tau*(u-0.5), tau*(v-0.5)
			radius := 0.148 + 0.046*cos(roll)
			return vec{radius * sin(around), 0.616 - 0.048*sin(roll) - 0.013*cos(around), 0.005 + radius*cos(around)}
		},
		weigh: func(p vec, _ float32) influence { return only(chest).then(neck, 0.7*ease(0.56, 0.68, p[1])) },
		paint: func(t texel) color { return teal.mix(ink, 0.35*ease(0.42, 0.22, t.v)) },
	}
}

func scarfEnd(path [4]vec) *patch {
	return &patch{
		columns: 10, rows: 12, tile: image.Pt(24, 96), furRepeats: mgl.Vec2{2, 1},
		shape: tube{path: path, radii: []float32{0.026, 0.038, 0.046}, caps: [2]float32{0.15, 0.14}, front: vec{0.35, 0, 1}, depth: 0.36}.at,
		weigh: func(_ vec, v float32) influence {
			return only(chest).then(scarf, ease(0, 0.35, along(v))).then(scarfTip, ease(0.35, 0.8, along(v)))
		},
		paint: func(t texel) color {
			return teal.mix(cream, ease(0.04, 0.025, numeric.Abs(numeric.Abs(along(t.v)-0.72)-0.075)))
		},
	}
}
