//go:build unix

package encode

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"vkview/internal/testkit/expect"
)

func TestVideoFailures(t *testing.T) {
	dir, tools := expect.WorkFolder(t), t.TempDir()
	t.Setenv("PATH", tools)
	_, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
	expect.Error(t, err, "apt install ffmpeg")

	expect.NoError(t, os.WriteFile(tools+"/ffmpeg", []byte("#!/bin/sh\necho Unknown encoder >&2\nexit 1\n"), 0o700))
	for _, side := range []int{2, 600} { // less and more than a pipe holds
		movie, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
		expect.NoError(t, err)
		_ = movie.Add(ball(side, side, 0, backdrop))
		expect.Error(t, movie.Close(), "ffmpeg failed: Unknown encoder")
	}
	expect.Files(t, dir)
}

func TestAPipeTakesAStill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	expect.NoError(t, syscall.Mkfifo(path, 0o600))
	if kind, err := Kind(path); kind != Still || err != nil {
		t.Errorf("Kind gave %v, %v", kind, err)
	}
}
