//go:build linux

// Command peers measures ./vkview beside three.js, F3D and our own last release, taking turns,
// and prints the ratios. Run it through `make bench`, which takes MODEL=hero.glb and WORK="crowd png".
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	vkview  = "./vkview"
	scratch = "build/peers"
	release = "f4dc752"
)

// subject is what every piece of work is given.
type subject struct {
	model   string // a GLB, which the peers can read too
	release string // the program; empty if this clone lacks its commit
}

func main() {
	log.SetFlags(0)
	model := flag.String("model", "", "the character; the default is the demo")
	flag.Parse()
	all := []string{"crowd", "army", "quality", "window", "png", "large"}
	work := map[string]func(subject){"crowd": crowd, "army": army, "quality": quality, "window": window, "png": firstPicture, "large": largeFiles}
	names := flag.Args()
	if len(names) == 0 {
		names = all
	}
	for _, name := range names {
		if work[name] == nil {
			log.Fatalf("no work %q: there is %s", name, strings.Join(all, ", "))
		}
	}
	check(os.MkdirAll(scratch, 0o755))
	fmt.Printf("%s", run(vkview, "devices").output)
	s := subject{model: asGLB(*model), release: buildRelease()}
	for _, name := range names {
		work[name](s)
	}
}

func asGLB(model string) string {
	if strings.EqualFold(filepath.Ext(model), ".glb") {
		return model
	}
	converted := filepath.Join(scratch, "model.glb")
	args := []string{"convert", "-o", converted}
	if model != "" {
		args = append(args, "--", model)
	}
	run(vkview, args...)
	return converted
}

func buildRelease() string {
	program, err := filepath.Abs(filepath.Join(scratch, "vkview-"+release))
	check(err)
	if _, err := os.Stat(program); err == nil {
		return program
	}
	if exec.Command("git", "cat-file", "-e", release).Run() != nil {
		fmt.Printf("This clone lacks commit %s, so the ratios to it are left out. `git fetch --unshallow` gets it.\n", release)
		return ""
	}
	source, err := os.MkdirTemp("", "vkview-release")
	check(err)
	defer os.RemoveAll(source)
	archive := filepath.Join(source, "source.tar")
	run("git", "archive", "-o", archive, release)
	run("tar", "-xf", archive, "-C", source)
	run("go", "build", "-C", source, "-o", program, "./cmd/vkview")
	return program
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
