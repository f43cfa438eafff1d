package demo

import (
	"image"

	"vkview/internal/base/numeric"
)

const (
	eyeYaw, eyePitch     = 0.47, -0.045
	eyeWidth, eyeHeight  = 0.186, 0.24
	nosePitch, lipsPitch = -0.225, -0.365
)

func glossyPatches() []*patch {
	return []*patch{eyePatch(), nosePatch(), mouthPatch(), lipPatch()}
}

// glintPatches returns the catch-lights, which are on the same side in both eyes.
func glintPatches() []*patch {
	return []*patch{
		glint(1, -0.3, 0.38, 0.3), glint(1, 0.38, -0.36, 0.13),
		glint(-1, -0.3, 0.38, 0.3), glint(-1, 0.38, -0.36, 0.13),
	}
}

// onFace returns a point some way out from the skull.
func onFace(yaw, pitch, lift float32) vec {
	ring := cos(pitch)
	return skull(yaw, pitch).Add(vec{ring * sin(yaw), sin(pitch), ring * cos(yaw)}.Mul(lift))
}

// dome maps u and v to the unit half-sphere, from its top outwards.
func dome(u, v float32) (x, y, height float32) {
	radius := sin(v * pi / 2)
	return radius * cos(tau*u), radius * sin(tau*u), cos(v * pi / 2)
}

// onEye returns a point of the left eye, for x and y in the unit circle. A blink presses the eye into a happy arch.
func onEye(x, y, lift float32, e expression) vec {
	y = lerp(y, 0.15*y+0.2-0.5*x*x, e.blink)
	return onFace(eyeYaw+eyeWidth*x, eyePitch+eyeHeight*y, lift)
}

func eyeLift(height float32, e expression) float32 { return lerp(0.019, 0.009, e.blink)*height - 0.001 }

func eyePatch() *patch {
	return &patch{
		columns: 28, rows: 7, tile: image.Pt(96, 96), paired: true, weigh: onHead,
		morph: func(e expression) surface {
			return func(u, v float32) vec {
				x, y, height := dome(u, v)
				return onEye(x, y, eyeLift(height, e), e)
			}
		},
		paint: func(t texel) color {
			x, y, _ := dome(t.u, t.v)
			iris := ease(0.9, 0.82, oval(x, y, 1, 1)) * ease(0.6, 0.7, oval(x+0.04, y-0.1, 1, 1))
			return ink.mix(color{190, 108, 44}, iris*ease(0.3, -0.9, y))
		},
	}
}

// glint is a spot on the left (1) or right (-1) eye, which shrinks and sinks into it in a blink.
func glint(side, centerX, centerY, radius float32) *patch {
	return &patch{
		columns: 14, rows: 2, weigh: onHead,
		morph: func(e expression) surface {
			size := radius * lerp(1, 0.15, e.blink)
			return func(u, v float32) vec {
				x, y, _ := dome(u, v)
				x, y = centerX+size*x, centerY+size*y
				p := onEye(side*x, y, eyeLift(sqrt(1-x*x-y*y), e)+lerp(0.0025, -0.001, e.blink), e)
				return vec{side * p[0], p[1], p[2]}
			}
		},
	}
}

func nosePatch() *patch {
	return &patch{
		columns: 20, rows: 6, tile: image.Pt(16, 16), weigh: onHead,
		morph: func(e expression) surface {
			return func(u, v float32) vec {
				x, y, height := dome(u, v)
				return onFace(0.108*x*(1+0.35*y), nosePitch+0.075*y+0.012*e.smile, 0.024*height-0.002)
			}
		},
		paint: func(texel) color { return ink.mix(chocolate, 0.3) },
	}
}

// lip returns the angles of the upper lip, from under the nose (0) to the corner of the mouth (1).
func lip(t float32, e expression) (yaw, pitch float32) {
	return lerp(0.18, 0.215, e.smile) * t, lipsPitch - 0.045*sin(pi*t*(1.25-0.25*t)) + lerp(0.005, 0.035, e.smile)*t*t
}

// lipPatch is a dark line, down from the nose and along the lip.
func lipPatch() *patch {
	const belowNose, radius = 0.15, 0.0048
	return &patch{
		columns: 6, rows: 20, tile: image.Pt(16, 16), paired: true, weigh: onHead,
		morph: func(e expression) surface {
			center := func(v float32) vec {
				yaw, pitch := lip(ease(belowNose-0.1, 1.1, v)*1.02, e)
				return onFace(yaw, lerp(pitch, nosePitch-0.03, ease(belowNose+0.05, -0.05, v)), 0.003)
			}
			return func(u, v float32) vec {
				side := forward.Cross(center(v + 0.02).Sub(center(v - 0.02))).Normalize()
				width, angle := radius*sqrt(min(1, 20*(1-v))), tau*(u-0.5)
				return center(v).Add(side.Mul(width * sin(angle))).Add(forward.Mul(width * cos(angle)))
			}
		},
		paint: func(texel) color { return ink.mix(chocolate, 0.3) },
	}
}

// mouthPatch hides behind the lip until a smile opens it.
func mouthPatch() *patch {
	return &patch{
		columns: 16, rows: 5, tile: image.Pt(64, 64), weigh: onHead,
		morph: func(e expression) surface {
			return func(u, v float32) vec {
				x := -cos(pi * lerp(0.02, 0.98, u))
				yaw, top := lip(0.74*numeric.Abs(x), e)
				if x < 0 {
					yaw = -yaw
				}
				_, corner := lip(0.74, e)
				bottom := lerp(top-0.004, corner-0.23*sqrt(1-x*x), e.smile)
				return onFace(yaw, lerp(top, bottom, v), 0.0055)
			}
		},
		paint: func(t texel) color {
			tongue := ease(1.08, 0.92, oval(t.u-0.5, t.v-0.88, 0.24, 0.42))
			return color{96, 22, 32}.mix(color{250, 118, 128}, tongue).mix(ink, 0.8*ease(0.88, 0.96, t.v))
		},
	}
}
