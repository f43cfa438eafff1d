package demo

import "math"

const (
	waveSeconds = 3.6
	walkSeconds = 0.8
	idleSeconds = 4.8

	takeOff, landing = 1.9, 2.3 // of the hop in Wave
	stance           = 0.6      // the share of Walk that a foot is on the ground
	stride           = 0.15     // how far it travels in that time
)

// during is 1 between two times, and takes fade seconds to come and to go.
func during(time, from, to, fade float32) float32 {
	return ease(from-fade, from, time) * ease(to+fade, to, time)
}

func blinkAt(time, moment float32) float32 { return during(time, moment, moment+0.04, 0.08) }

// lag returns how far something on a soft spring trails behind a looping motion.
func lag(motion func(time float32) float32, time, seconds float32) float32 {
	const step, frequency, damping = 1.0 / keysPerSecond, 2.6, 6
	var sum, total float32
	for i := range keysPerSecond {
		ago := float32(i) * step
		response := sin(tau*frequency*ago) * float32(math.Exp(float64(-damping*ago)))
		sum, total = sum+response*motion(wrap(time-ago, seconds)), total+response
	}
	return sum/total - motion(wrap(time, seconds))
}

// swishTail curls the tail to the left, and sends a wave along it.
func (p *pose) swishTail(curl, swing, phase, lift float32) {
	for i := range joint(tailJoints) {
		sway := swing * sin(phase-0.7*float32(i))
		p.turn(tail+i, lift, -curl/float32(1+i*i)-sway, -0.15*float32(i)*sway)
	}
}

// flop lets the ears and scarf follow through; a positive amount lifts them.
func (p *pose) flop(amount float32) {
	for _, j := range []joint{ear, earTip, ear + right, earTip + right} {
		p.turn(j, -0.3*amount, 0, amount)
	}
	p.turn(scarf, -0.08-0.9*max(amount, 0), 0, 0.3*amount)
	p.turn(scarfTip, -0.9*max(amount, 0), 0, 0.4*amount)
}

// poseArm goes from hanging, with the paw turned in (0), to raised, with the pads forward (1).
func (p *pose) poseArm(side joint, raised, swing float32) {
	p.turn(upperArm+side, 0, lerp(-0.25, -0.42, raised), lerp(-0.27, 0.72, raised))
	p.turn(upperArm+side, swing, 0, 0)
	p.turn(forearm+side, 0, lerp(-0.5, -0.05, raised), lerp(-0.22, 0.45, raised))
	p.turn(hand+side, 0, lerp(-0.3, 0.15, raised), lerp(-0.1, 0.25, raised))
}

// flight is the height of the feet in the hop.
func flight(time float32) float32 {
	t := (time - takeOff) / (landing - takeOff)
	return max(0, 0.6*t*(1-t))
}

// crouch is the dip that comes before the hop, and the one that absorbs it.
func crouch(time float32) float32 {
	return ease(takeOff-0.45, takeOff-0.12, time)*ease(takeOff, takeOff-0.12, time) +
		ease(landing-0.02, landing+0.09, time)*ease(landing+0.4, landing+0.09, time)
}

func hopHeight(time float32) float32 { return flight(time) - 0.055*crouch(time) }

// wave greets the viewer, hops for joy, and waves again.
func wave(time float32) pose {
	p := restPose()
	beat := tau * time / waveSeconds * 7
	waving := 1 - during(time, 1.5, 2.45, 0.4)
	cheering := during(time, takeOff+0.08, landing-0.05, 0.22)
	trail := lag(hopHeight, time, waveSeconds)

	p.shift = vec{0.018 * waving, hopHeight(time) - 0.012 + 0.004*waving*cos(beat), 0}
	p.stretch = 0.07*bump(time, takeOff+0.08, 0.2) - 0.09*crouch(time)
	p.turn(hips, 0.12*crouch(time), 0, -0.04*waving)
	p.turn(spine, 0.08*crouch(time), 0, waving*(-0.05+0.012*sin(beat-0.5)))
	p.turn(chest, -0.06*cheering, 0.08*waving, -0.05*waving)
	p.turn(neck, -0.06-0.6*trail, 0, -0.04*waving)
	p.turn(head, -0.1-0.08*cheering, 0.1+0.06*waving, waving*(-0.07+0.02*sin(beat-1.2)))

	p.poseArm(left, max(0.12*waving, 0.85*cheering), 0.5*crouch(time))
	p.poseArm(right, max(waving, 0.85*cheering), 0.5*crouch(time))
	p.turn(upperArm+right, 0, 0, 0.08*waving*sin(beat+0.4))
	p.turn(forearm+right, 0, 0, 0.3*waving*sin(beat))
	p.turn(hand+right, 0, 0, 0.32*waving*sin(beat-0.8))

	p.flop(3*trail + 0.04*waving*sin(beat-2))
	p.swishTail(1.05, 0.13, tau*time/waveSeconds*3, 1.1*trail)
	for _, side := range []joint{left, right} {
		p.placeFoot(side, vec{0, 1.12 * flight(time), 0}, 3*flight(time))
	}
	p.blink = max(blinkAt(time, 0.85), during(time, takeOff-0.1, landing+0.15, 0.1))
	p.smile = 1 - during(time, 1.45, takeOff-0.15, 0.2)
	return p
}

// walk is a waddle on the spot: a foot on the ground moves back at one speed.
func walk(time float32) pose {
	p := restPose()
	cycle := time/walkSeconds + 1.0/12 // the clip begins just after the left foot lands
	phase := tau * cycle
	onLeft := sin(phase - 0.3)
	bounce := func(delay float32) float32 { return -cos(2*phase - 0.6 - delay) }

	p.shift = vec{0.02 * onLeft, -0.028 + 0.011*bounce(0), 0}
	p.stretch = 0.018 * bounce(0.4)
	p.turn(hips, 0.04, -0.14*cos(phase), -0.045*onLeft)
	p.turn(spine, 0.02, 0.1*cos(phase), -0.02*onLeft)
	p.turn(chest, 0, 0.14*cos(phase), 0.02*onLeft)
	p.turn(neck, -0.07, -0.05*cos(phase), 0.03*sin(phase-0.8))
	p.turn(head, -0.08+0.025*bounce(1), -0.03*cos(phase), 0.045*sin(phase-1.2))
	p.poseArm(left, 0.08, 0.1+0.65*cos(phase-0.3))
	p.poseArm(right, 0.08, 0.1-0.65*cos(phase-0.3))
	p.flop(0.09 * bounce(1.8))
	p.swishTail(0, 0.2, phase, 0.035*bounce(1.6))
	p.step(left, wrap(cycle, 1))
	p.step(right, wrap(cycle+0.5, 1))
	p.smile = 1
	return p
}

// step places a foot at a share of its cycle, which begins as it lands.
func (p *pose) step(side joint, cycle float32) {
	z := stride * (0.5 - cycle/stance)
	if cycle <= stance {
		p.placeFoot(side, vec{0, 0, z}, 0)
		return
	}
	// The foot leaves and meets the ground at the ground's own speed.
	swing := (cycle - stance) / (1 - stance)
	lift := bump(swing, 0.5, 0.52)
	p.placeFoot(side, vec{0, 0.055 * lift, z + stride/stance*ease(0, 1, swing)}, 0.45*lift*cos(pi*swing))
}

// idle breathes, looks about and twitches an ear.
func idle(time float32) pose {
	p := restPose()
	phase := tau * time / idleSeconds
	breath := sin(2 * phase)
	look := func(time float32) float32 { return during(time, 1, 1.7, 0.45) - during(time, 2.6, 3.6, 0.5) }
	trail := lag(look, time, idleSeconds)

	p.shift = vec{0.012 * sin(phase), -0.012 + 0.003*breath, 0}
	p.stretch = 0.014 * breath
	p.turn(hips, 0, 0.04*look(time-0.15), -0.02*sin(phase))
	p.turn(chest, -0.015*breath, 0.08*look(time-0.08), 0.02*sin(phase))
	p.turn(neck, -0.05, 0.12*look(time), 0)
	p.turn(head, -0.06+0.015*sin(2*phase-0.8), 0.25*look(time), 0.2*during(time, 2.9, 3.6, 0.35))
	p.flop(0.03 * sin(2*phase-1.4))
	p.turn(ear, 0.5*trail, 0, -0.3*bump(time, 4.15, 0.1)-0.2*bump(time, 4.35, 0.1))
	p.turn(ear+right, -0.5*trail, 0, 0)
	p.swishTail(0.9, 0.12, 2*phase, 0)
	for _, side := range []joint{left, right} {
		p.poseArm(side, 0.02*sin(2*phase-0.6), 0)
		p.placeFoot(side, vec{}, 0)
	}
	p.blink = max(blinkAt(time, 0.7), blinkAt(time, 2.1), blinkAt(time, 3.8))
	p.smile = during(time, 3, 3.6, 0.25)
	return p
}
