package main

import (
	"archive/zip"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"vkview/gltf"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
	"vkview/vk"
)

func needVulkan(t *testing.T) {
	t.Helper()
	_, err := vk.Devices(vk.Options{Validate: true})
	testenv.Vulkan(t, err)
}

// apidiff runs golang.org/x/exp/cmd/apidiff, which tools/setup.sh installs, on the module in a folder.
func apidiff(t *testing.T, folder string, args ...string) string {
	t.Helper()
	program, err := exec.LookPath(filepath.Join(testenv.Root(), "build", "bin", "apidiff"))
	if err != nil {
		program = testenv.Tool(t, "apidiff")
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, append([]string{"-m"}, args...)...)
	cmd.Dir, cmd.Stderr = filepath.Join(folder, "mgl"), &stderr // at the top, it would take the built program for the module
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("apidiff: %v\n%s", err, &stderr)
	}
	return string(out)
}

// brokenAPI returns the changes that would break a user of the recorded module. apidiff exits 0 either way.
func brokenAPI(t *testing.T, folder, record string) string {
	return strings.Replace(apidiff(t, folder, "-incompatible", record, "vkview"), movedAlias, "", 1)
}

// movedAlias breaks nobody, since no other module can name either type.
const movedAlias = "- ./gltf.LimitError: changed from vkview/internal/limit.Error to vkview/internal/base/limit.Error\n"

// apidiff looks no further into that type, so the compiler holds it to what was released.
var _ = map[gltf.LimitError]error{{}: &gltf.LimitError{What: *new(string), Value: *new(int), Max: *new(int)}}

// recordAPI keeps the packages that can be imported. apidiff writes a zip archive with an entry for every package.
func recordAPI(t *testing.T, path string) {
	t.Setenv("GOFLAGS", os.Getenv("GOFLAGS")+" -trimpath") // the record names source files
	whole := filepath.Join(t.TempDir(), "whole.zip")
	apidiff(t, testenv.Root(), "-w", whole, "vkview")
	from, err := zip.OpenReader(whole)
	expect.NoError(t, err)
	defer from.Close()
	var kept bytes.Buffer
	to, private := zip.NewWriter(&kept), regexp.MustCompile(`/internal[/.]|^vkview/(cmd|tools|examples)/`)
	for _, entry := range from.File {
		if !private.MatchString(entry.Name) {
			expect.NoError(t, to.Copy(entry))
		}
	}
	expect.NoError(t, to.Close())
	expect.NoError(t, os.WriteFile(path, kept.Bytes(), 0o644))
}

func TestPromiseKeepsTheAPI(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		if changes := brokenAPI(t, testenv.Root(), filepath.Join(folder, "api.zip")); changes != "" {
			t.Error(changes)
		}
	})
}

func TestPromiseNoticesABrokenAPI(t *testing.T) {
	module := t.TempDir()
	expect.NoError(t, os.Mkdir(filepath.Join(module, "mgl"), 0o755))
	for name, text := range map[string]string{"go.mod": "module vkview\n", "mgl/mgl.go": "package mgl\n\ntype Vec3 [3]float32\ntype Box struct{ Min, Max Vec3; corners []Vec3 }\n"} {
		expect.NoError(t, os.WriteFile(filepath.Join(module, name), []byte(text), 0o600))
	}
	changes := brokenAPI(t, module, testdata("releases", "f4dc752", "api.zip"))
	for _, want := range []string{"package vkview/vk: removed", "DegToRad: removed", "Box: old is comparable, new is not"} {
		if !strings.Contains(changes, want) {
			t.Errorf("want %q among\n%s", want, changes)
		}
	}
}
