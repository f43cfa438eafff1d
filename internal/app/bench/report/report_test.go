package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

var exampleSetup = Setup{
	Program: "1.0.0", Model: "walker.glb", Device: "Example device", Driver: "Example driver 2.1", Software: true,
	CPU: "Example CPU", Kernel: "avx2", Threads: 2, Width: 1280, Height: 720, MSAA: 4, Method: "linear", Shading: "phong",
}

// madeUpRun has a round for each list of frame times, in milliseconds.
func madeUpRun(path string, instances int, rounds ...[]float64) Run {
	run := Run{
		Skinning: path, Instances: instances, Triangles: 4000 * instances, TrianglesDrawn: 3000 * instances, Vertices: 2500 * instances,
		UploadedBytes: 900 * int64(instances), DeviceBytes: 40 << 20, HeapBytes: 3 << 20, AllocsPerFrame: 0.25,
	}
	for _, times := range rounds {
		var round []Frame
		for _, ms := range times {
			total := time.Duration(math.Round(ms * 1e6))
			round = append(round, Frame{total, total / 10, total / 5, total / 20, total / 50, total / 2})
		}
		run.Rounds = append(run.Rounds, round)
	}
	return run
}

// noisyRounds has frames that vary by 2%, in rounds that vary by drift.
func noisyRounds(random *rand.Rand, ms, drift float64) [][]float64 {
	rounds := make([][]float64, 6)
	for i := range rounds {
		level := ms * math.Exp(drift*random.NormFloat64())
		for range 20 {
			rounds[i] = append(rounds[i], level*math.Exp(0.02*random.NormFloat64()))
		}
	}
	return rounds
}

func exampleSweep(s Setup) *Report {
	random := rand.New(rand.NewPCG(1, 1))
	var runs []Run
	for i, path := range []string{"gpu", "compute", "cpu"} {
		for _, n := range []int{1, 16, 256, 10000} {
			runs = append(runs, madeUpRun(path, n, noisyRounds(random, 2+float64(n)*(0.4-0.12*float64(i)), 0.03)...))
		}
	}
	return New(s, runs)
}

func TestSummary(t *testing.T) {
	var rounds [2][]float64
	for ms := 200; ms > 0; ms-- {
		rounds[ms%2] = append(rounds[ms%2], float64(ms))
	}
	results := New(exampleSetup, []Run{madeUpRun("gpu", 2, rounds[0], nil, rounds[1]), madeUpRun("cpu", 2)}).Results
	want := []Result{{
		Skinning: "gpu", Instances: 2, Triangles: 8000, TrianglesDrawn: 6000, Vertices: 5000, Frames: 200,
		Frame: Percentiles{100.5, 190, 198, 200}, Split: Split{10.05, 20.1, 5.025, 2.01, new(50.25)},
		VerticesPerSecond: 49751, UploadedBytes: 1800, DeviceBytes: 40 << 20, HeapBytes: 3 << 20, AllocsPerFrame: 0.25,
		Samples: rounds[:],
	}}
	if diff := cmp.Diff(want, results); diff != "" {
		t.Error(diff)
	}
}

func TestStudentTailsMatchTheTables(t *testing.T) {
	for freedom, critical := range map[int]float64{1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 9: 2.262, 30: 2.042} {
		if p := studentTails(critical, freedom); math.Abs(p-0.05) > 1e-4 {
			t.Errorf("%d degrees of freedom: %g, want 0.05", freedom, p)
		}
	}
}

func TestVerdicts(t *testing.T) {
	// The machine slows down threefold, which pairing must see through.
	base := [][]float64{{10}, {20}, {30}, {15}}
	level := [][]float64{{10.5}, {20.1}, {29}, {15.1}}
	slower := [][]float64{{12.1}, {24}, {35.8}, {18}}
	for want, rounds := range map[string][][][]float64{
		"cpu is fastest, 1.20× as fast as gpu.":                                                      {slower, base},
		"the difference between gpu and cpu is within the noise.":                                    {base, base},
		"the difference between gpu and cpu is within the noise; gpu is 1.20× as fast as compute.":   {base, level, slower},
		"gpu has the lowest median, but one round cannot tell that from noise. Measure more frames.": {{{1, 1, 1}}, {{9, 9, 9}}},
	} {
		var runs []Run
		for i, path := range []string{"gpu", "cpu", "compute"}[:len(rounds)] {
			runs = append(runs, madeUpRun(path, 16, rounds[i]...))
		}
		got := New(exampleSetup, runs).Verdicts[0]
		if got.Text != "16 instances: "+want || got.Significant != strings.Contains(want, "fastest") {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

// A test on single frames would name a winner in most of these trials.
func TestCorrelatedFramesRaiseFewFalseAlarms(t *testing.T) {
	const trials = 400
	random := rand.New(rand.NewPCG(2, 2))
	claims := func(cpu float64) (count int) {
		for range trials {
			var runs []Run
			for i, ms := range []float64{10, 10, cpu} {
				runs = append(runs, madeUpRun([]string{"gpu", "compute", "cpu"}[i], 1, noisyRounds(random, ms, 0.05)...))
			}
			if strings.Contains(New(exampleSetup, runs).Verdicts[0].Text, "as fast as") {
				count++
			}
		}
		return count
	}
	if equal, unequal := claims(10), claims(8); equal > trials*7/100 || unequal < trials*95/100 {
		t.Errorf("of %d trials, %d found a difference that is not there, and %d one that is", trials, equal, unequal)
	}
}
