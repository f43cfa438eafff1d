package demo

import (
	"image"

	"vkview/internal/base/numeric"
	"vkview/mgl"
)

// Places on the head are angles: yaw from the nose towards the left ear, and pitch upwards.

// skull returns a point of the head: a wide ball with full cheeks and a short muzzle.
func skull(yaw, pitch float32) vec {
	cheeks := bump(pitch, -0.42, 0.85)
	muzzle := ease(1, 0, oval(yaw, pitch+0.36, 0.58, 0.48))
	chin := ease(1, 0, oval(yaw, pitch+0.62, 1.5, 0.66))
	ring := cos(pitch)
	return vec{
		(0.295 + 0.048*cheeks) * ring * sin(yaw),
		0.855 + 0.25*sin(pitch),
		0.01 + 0.255*ring*cos(yaw) + 0.042*muzzle + 0.035*chin,
	}
}

// headAngles gives the face more of the triangles and texels than the back of the head.
func headAngles(u, v float32) (yaw, pitch float32) {
	x, y := 2*u-1, 1-2*v
	return pi * x * (0.5 + 0.5*x*x), pi / 2 * y * (0.75 + 0.25*y*y)
}

func onHead(vec, float32) influence { return only(head) }

func headPatch() *patch {
	return &patch{
		columns: 48, rows: 32, tile: image.Pt(512, 320), furRepeats: mgl.Vec2{11, 5},
		shape: func(u, v float32) vec { return skull(headAngles(u, v)) },
		weigh: onHead,
		paint: paintHead,
	}
}

func paintHead(t texel) color {
	yaw, pitch := headAngles(t.u, t.v)
	yaw = numeric.Abs(yaw)
	c := ginger.mix(rust, 0.1+0.8*ease(0.5, 2, yaw)+0.1*t.strand)
	if yaw > 1.8 || pitch > 0.6 {
		return c
	}
	c = c.mix(rust, ease(1.2, 0.4, oval(yaw-0.5, pitch+0.3, 0.3, 0.55))) // the tear stripe
	cheek := t.marking(oval(yaw-1.13+0.25*(pitch+0.4), pitch+0.42, 0.47, 0.42), 0.06)
	muzzle := t.marking(oval(yaw, pitch+0.5, 0.4, 0.39), 0.04)
	brow := t.marking(oval(yaw-0.38, pitch-0.34+0.2*(yaw-0.38), 0.125, 0.078), 0.12)
	blush := ease(1.2, 0.2, oval(yaw-0.85, pitch+0.36, 0.2, 0.15))
	return c.mix(cream, max(cheek, muzzle, brow)).mix(pink, 0.75*blush*cheek)
}

func earPatch() *patch {
	leaf := tube{
		path:  straight(vec{0.145, 0.94, -0.02}, vec{0.315, 1.18, 0}),
		radii: []float32{0.105, 0.128, 0.124, 0.1, 0.058}, caps: [2]float32{0.15, 0.22}, front: vec{0.2, 0, 1}, depth: 0.42,
	}
	// hollow is below 1 inside the ear.
	hollow := func(u, v float32) float32 { return oval(u-0.5, along(v)-0.47, 0.12, 0.36) }
	return &patch{
		columns: 24, rows: 16, tile: image.Pt(256, 192), furRepeats: mgl.Vec2{3, 1}, paired: true,
		shape: func(u, v float32) vec { return leaf.at(u, v).Sub(leaf.front.Mul(0.05 * ease(1.5, 0, hollow(u, v)))) },
		weigh: func(_ vec, v float32) influence {
			return only(head).then(ear, ease(0.1, 0.45, along(v))).then(earTip, ease(0.4, 0.85, along(v)))
		},
		paint: func(t texel) color {
			back := ease(0.27, 0.32, numeric.Abs(t.u-0.5)+0.01*t.strand) * ease(0.85, 0.75, t.v)
			inside := hollow(t.u, t.v)
			return cream.mix(auburn, back).mix(chocolate.mix(pink, 0.55*ease(0.1, 1, inside)), t.marking(inside, 0.12))
		},
	}
}

// tuft is a pointed lock of fur on the head.
func tuft(path [4]vec, radius float32, c color, paired bool) *patch {
	return &patch{
		columns: 10, rows: 8, tile: image.Pt(16, 16), furRepeats: mgl.Vec2{1, 1}, paired: paired,
		shape: tube{path: path, radii: []float32{radius, 0.9 * radius, 0.25 * radius}, caps: [2]float32{0.2, 0.12}, front: forward, depth: 0.8}.at,
		weigh: onHead,
		paint: func(texel) color { return c },
	}
}
