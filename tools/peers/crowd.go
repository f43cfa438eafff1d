//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"vkview/internal/app/bench/report"
)

// benchCrowd runs vkview on a grid of CesiumMan, seen from a position.
func benchCrowd(instances, position, frames string) []report.Result {
	var r report.Report
	check(json.Unmarshal(run(vkview, "bench", cesiumMan, "--instances", instances, "--spacing", "1", "--msaa", "1", "--resolution", "1280x720",
		"--camera-position", position, "--camera-focal-point", "0,0,0", "--camera-view-angle", "45", "--frames", frames, "--json").output, &r))
	return r.Results
}

func crowd() {
	for _, name := range []string{"package.json", "three-crowd.mjs"} {
		data, err := os.ReadFile(filepath.Join("../shared/peers", name))
		check(err)
		check(os.WriteFile(filepath.Join(scratch, name), data, 0o644))
	}
	run("npm", "install", "--prefix", scratch, "--no-package-lock")

	const rounds = 5
	var three []float64
	ours, ratios := make([][]float64, 3), make([][]float64, 3)
	var results []report.Result
	for range rounds {
		var peer struct {
			Median float64 `json:"median_ms"`
		}
		check(json.Unmarshal(run("node", filepath.Join(scratch, "three-crowd.mjs"), cesiumMan, "16").output, &peer))
		three, results = append(three, peer.Median), benchCrowd("256", "0,12,22", "21")
		for i, result := range results {
			ours[i], ratios[i] = append(ours[i], result.Frame.Median), append(ratios[i], peer.Median/result.Frame.Median)
		}
	}
	fmt.Printf("\nThe crowd, median of %d rounds\n  three.js  %6.1f ms\n", rounds, median(three))
	for i, result := range results {
		fmt.Printf("  %-9s %6.1f ms  %4.1f× three.js (%.1f to %.1f), %g allocations a frame\n",
			result.Skinning, median(ours[i]), median(ratios[i]), slices.Min(ratios[i]), slices.Max(ratios[i]), result.AllocsPerFrame)
	}
}

// scale stands far enough back to see the largest crowd, so that every instance is drawn, at one size.
func scale() {
	const position = "0,75,137"
	fmt.Println("\nCost of an instance, in µs")
	results := append(benchCrowd("256,2560", position, "9"), benchCrowd("10000", position, "2")...)
	for i, small := range results[:3] {
		each := func(r report.Result) float64 { return 1000 * r.Frame.Median / float64(r.Instances) }
		fmt.Printf("  %-8s %4.0f at 256, %4.0f at 2,560 (%.2f×), %4.0f at 10,000\n",
			small.Skinning, each(small), each(results[3+i]), each(results[3+i])/each(small), each(results[6+i]))
	}
}
