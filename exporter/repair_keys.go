package exporter

import (
	"fmt"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/base/reinterpret"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// repairAnimations makes key times increase from 0 or later, and rotations of unit length.
func (r *repairer) repairAnimations() error {
	for i := range r.Animations {
		clip := &r.Animations[i]
		for j, channel := range clip.Channels {
			// A sampler of its own, since a channel that shares it may not be a rotation.
			channel.Sampler = gltfedit.Append(&clip.Samplers, clip.Samplers[channel.Sampler])
			if err := r.repairChannel(clip, channel); err != nil {
				return fmt.Errorf("animation %d, channel %d: %w", i, j, err)
			}
			clip.Channels[j] = channel
		}
	}
	return nil
}

func (r *repairer) repairChannel(clip *gltf.Animation, channel gltf.Channel) error {
	sampler := &clip.Samplers[channel.Sampler]
	times, err := r.Floats(sampler.Input)
	if err != nil {
		return err
	}
	cubic := sampler.Interpolation == "CUBICSPLINE"
	timesFit := times[0] >= 0 && increasing(times) && (len(times) > 1 || !cubic)
	if timesFit && channel.Target.Path != "rotation" {
		return nil
	}
	track, err := gltfedit.ReadTrack(r.Document, clip, channel)
	if err != nil {
		return err
	}
	times, values := track.Times, slices.Clone(track.Values)
	if times[0] < 0 {
		times, values = track.Between(0, max(times[len(times)-1], 0))
	}
	times, values = separateKeys(times, values)
	if cubic && len(times) == 1 {
		cubic, sampler.Interpolation, values = false, "LINEAR", values[len(values)/3:][:len(values)/3]
	}
	if turned := track.Rotation && normalizeRotations(values, cubic); turned || !timesFit {
		gltfedit.StoreKeys(r.Document, sampler, times, values)
	}
	return nil
}

func increasing(times []float32) bool {
	for i := 1; i < len(times); i++ {
		if times[i] <= times[i-1] {
			return false
		}
	}
	return true
}

// separateKeys keeps the jump that keys at one time make, by moving the first of
// them to the float32 just before. Those between the first and last are never seen.
func separateKeys(times, values []float32) (newTimes, newValues []float32) {
	size := len(values) / len(times)
	for i, time := range times {
		if i+1 < len(times) && times[i+1] == time {
			time = math.Nextafter32(time, -1)
		}
		if time >= 0 && (len(newTimes) == 0 || time > newTimes[len(newTimes)-1]) {
			newTimes, newValues = append(newTimes, time), append(newValues, values[i*size:][:size]...)
		}
	}
	return newTimes, newValues
}

// normalizeRotations reports whether it changed any. A spline's tangents are scaled with their key.
func normalizeRotations(values []float32, cubic bool) (changed bool) {
	perKey := 1
	if cubic {
		perKey = 3
	}
	for key := range slices.Chunk(reinterpret.Cast[mgl.Vec4](values), perKey) {
		value := key[perKey/2]
		length := float32(math.Sqrt(float64(value.Dot(value))))
		if numeric.Abs(length-1) < lengthTolerance {
			continue
		}
		for i := range key {
			key[i] = key[i].Mul(1 / max(length, 1e-6))
		}
		key[perKey/2], changed = mgl.QuatXYZW(value).Normalize().XYZW(), true
	}
	return changed
}
