//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"slices"

	"vkview/internal/app/bench/report"
)

// runner is one way of drawing a workload, with what it measured in each round.
type runner struct {
	label   string
	measure func() report.Result
	rounds  []report.Result
}

// benching returns a runner that reads the first result of a program's bench command.
// It is nil if there is no such program.
func benching(label, program string, args ...[]string) *runner {
	if program == "" {
		return nil
	}
	return &runner{label: label, measure: func() report.Result {
		var r report.Report
		check(json.Unmarshal(run(program, slices.Concat([]string{"bench", "--json"}, slices.Concat(args...))...).output, &r))
		if r.Window != "" {
			fmt.Printf("  (%s)\n", r.Window)
		}
		return r.Results[0]
	}}
}

// race has the runners take turns, so that a machine whose speed drifts slows them all alike.
func race(rounds int, runners ...*runner) {
	for range rounds {
		for _, r := range runners {
			if r != nil {
				r.rounds = append(r.rounds, r.measure())
			}
		}
	}
}

func frameTime(r report.Result) float64 { return r.Frame.Median }

// hostTime is what would remain of a frame beside a GPU that took no time.
func hostTime(r report.Result) float64 { return r.Split.Sampling + r.Split.Upload + r.Split.Recording }

// print gives a runner's median cost, and how many times as fast it was as each rival in the same round.
func (r *runner) print(cost func(report.Result) float64, rivals ...*runner) {
	if r == nil {
		return
	}
	var costs []float64
	for _, result := range r.rounds {
		costs = append(costs, cost(result))
	}
	last := r.rounds[len(r.rounds)-1]
	fmt.Printf("  %-28s %7.1f ms %9d triangles", r.label, median(costs), last.TrianglesDrawn)
	if last.Skinning != "" {
		fmt.Printf(" %5d draws %g allocations", last.Draws, last.AllocsPerFrame)
	}
	for _, rival := range rivals {
		if rival == nil {
			continue
		}
		var ratios []float64
		for i, result := range rival.rounds {
			ratios = append(ratios, cost(result)/costs[i])
		}
		fmt.Printf("   %.2f× %s (%.2f to %.2f)", median(ratios), rival.label, slices.Min(ratios), slices.Max(ratios))
	}
	fmt.Println()
}
