package importer

import (
	"errors"
	"fmt"

	"vkview/gltf"
	"vkview/internal/gltfedit"
)

// trim cuts every clip down to a range of frames, and moves that to time 0.
// Keys within the range are kept as they are, and one is added at each end.
func trim(doc *gltf.Document, frames [2]float64, fps float64) error {
	if len(doc.Animations) == 0 {
		return errors.New("a range of frames was given, but the file has no animation")
	}
	start, end := float32(frames[0]/fps), float32(frames[1]/fps)
	var longest float32
	for i := range doc.Animations {
		duration, err := trimClip(doc, &doc.Animations[i], start, end)
		if err != nil {
			return fmt.Errorf("animation %d: %w", i, err)
		}
		longest = max(longest, duration)
	}
	if start > longest*1.000001 || end < 0 {
		return fmt.Errorf("the range %g:%g is outside the timeline, which has frames 0 to %.6g at %g a second", frames[0], frames[1], float64(longest)*fps, fps)
	}
	return nil
}

// trimClip returns the duration that the clip had.
func trimClip(doc *gltf.Document, clip *gltf.Animation, start, end float32) (duration float32, err error) {
	tracks := make([]*gltfedit.Track, len(clip.Samplers))
	for _, channel := range clip.Channels {
		if tracks[channel.Sampler] != nil {
			continue
		}
		track, err := gltfedit.ReadTrack(doc, clip, channel)
		if err != nil {
			return 0, err
		}
		tracks[channel.Sampler], duration = track, max(duration, track.Times[len(track.Times)-1])
	}
	start, end = min(max(start, 0), duration), min(max(end, 0), duration)
	for i, track := range tracks {
		if track != nil {
			times, values := track.Between(start, end)
			gltfedit.StoreKeys(doc, &clip.Samplers[i], times, values)
		}
	}
	return duration, nil
}
