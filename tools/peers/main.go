//go:build linux

// Command peers measures ./vkview beside three.js and F3D, taking turns, and prints
// the ratios. Run it through `make bench`, or name some of the work: make bench WORK=crowd.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"
)

const (
	vkview    = "./vkview"
	cesiumMan = "../shared/corpus/assets/models/CesiumMan.glb"
	scratch   = "build/peers"
)

func main() {
	log.SetFlags(0)
	work := map[string]func(){"crowd": crowd, "scale": scale, "png": firstPicture, "large": largeFiles}
	names := os.Args[1:]
	if len(names) == 0 {
		names = []string{"crowd", "scale", "png", "large"}
	}
	check(os.MkdirAll(scratch, 0o755))
	fmt.Printf("%s", run(vkview, "devices").output)
	for _, name := range names {
		if work[name] == nil {
			log.Fatalf("no work %q: there is crowd, scale, png and large", name)
		}
		work[name]()
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// process is what a finished command printed and cost.
type process struct {
	output       []byte
	seconds, mib float64
}

func run(name string, args ...string) process {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		log.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return process{output, time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
