//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"vkview/internal/app/bench/report"
)

var (
	paths = []string{"gpu", "compute", "cpu"}

	crowdFlags = strings.Fields("--instances 256 --spacing 1 --resolution 1280x720 --camera-position 0,12,22 --camera-focal-point 0,0,0 --camera-view-angle 45")
	armyFlags  = strings.Fields("--instances 10000 --spacing 1 --resolution 1280x720 --camera-position 0,12,62 --camera-focal-point 0,0,30 --camera-view-angle 45")

	everyTriangle = []string{"--lod", "0"}
)

func (s subject) onPath(path, frames string) []string {
	return []string{s.model, "--msaa", "1", "--skinning", path, "--frames", frames}
}

func threeJS(model string) *runner {
	run("npm", "install", "--prefix", "tools/peers", "--no-package-lock", "--no-audit")
	return &runner{label: "three.js", measure: func() report.Result {
		var peer struct {
			Median    float64 `json:"median_ms"`
			Triangles int     `json:"triangles"`
		}
		check(json.Unmarshal(run("node", "tools/peers/three-crowd.mjs", model, "16").output, &peer))
		return report.Result{Frame: report.Percentiles{Median: peer.Median}, TrianglesDrawn: peer.Triangles}
	}}
}

func crowd(s subject) {
	const rounds, frames = 5, "21"
	three := threeJS(s.model)
	runners := []*runner{three}
	for _, path := range paths {
		flags := s.onPath(path, frames)
		runners = append(runners,
			benching(path, vkview, crowdFlags, flags),
			benching(path+" --lod 0", vkview, crowdFlags, flags, everyTriangle),
			benching(release+" "+path, s.release, crowdFlags, flags))
	}
	unculled := benching("cpu --lod 0 --all-triangles", vkview, crowdFlags, s.onPath("cpu", frames), everyTriangle, []string{"--all-triangles"})
	race(rounds, append(runners, unculled)...)

	fmt.Printf("\nThe crowd, median of %d rounds\n", rounds)
	three.print(frameTime)
	for i := range paths {
		ours, whole, released := runners[1+3*i], runners[2+3*i], runners[3+3*i]
		ours.print(frameTime, three)
		whole.print(frameTime, three, released)
		released.print(frameTime, three)
	}
	unculled.print(frameTime, three)
}

func army(s subject) {
	const rounds = 3
	released := benching(release+" gpu", s.release, armyFlags, s.onPath("gpu", "3"))
	var ours []*runner
	for _, path := range paths {
		ours = append(ours,
			benching(path, vkview, armyFlags, s.onPath(path, "15")),
			benching(path+" --lod 0", vkview, armyFlags, s.onPath(path, "3"), everyTriangle))
	}
	race(rounds, append(ours, released)...)

	fmt.Printf("\nThe army, median of %d rounds\n", rounds)
	released.print(frameTime)
	for _, r := range ours {
		r.print(frameTime, released)
	}
	fmt.Println("Its sampling, upload and recording alone")
	released.print(hostTime)
	for _, r := range ours[:2] {
		r.print(hostTime, released)
	}
}

// window sets the real window, panels and all, beside the offscreen frame that is most like it.
func window(s subject) {
	const rounds = 9
	fmt.Printf("\nThe demo at 1280×720, median of %d rounds\n", rounds)
	staged := strings.Fields("--skinning gpu --frames 40 --ground --shadows --grid")
	released := benching(release+" offscreen", s.release, staged)
	ours := []*runner{
		benching("offscreen", vkview, staged),
		benching("the window", vkview, strings.Fields("--skinning gpu --frames 80 --window")),
	}
	race(rounds, append(ours, released)...)
	released.print(frameTime)
	for _, r := range ours {
		r.print(frameTime, released)
	}
}
