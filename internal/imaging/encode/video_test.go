//go:build unix

package encode

import (
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

func TestVideoFailures(t *testing.T) {
	dir, tools := expect.WorkFolder(t), t.TempDir()
	t.Setenv("PATH", tools)
	_, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
	expect.Error(t, err, "apt install ffmpeg")

	standIn(t, tools, "mpeg4 libx264rgb", "exit 1")
	_, err = NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
	expect.Error(t, err, "no encoder for this kind of file whose video browsers play")

	standIn(t, tools, "libaom-av1", "exit 1")
	movie, err := NewMovie(dir+"/a.webm", MovieOptions{FPS: 10})
	expect.NoError(t, err)
	expect.Error(t, movie.Add(ball(8, 8, 0, color.NRGBA{})), "for a transparent background")

	for _, failure := range []string{"", `case "$*" in *null*) exit;; esac`} { // in the trial, and after it
		standIn(t, tools, "libx264", failure+"\necho No room >&2; exit 1")
		for _, side := range []int{2, 600} { // less and more than a pipe holds
			movie, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
			expect.NoError(t, err)
			_ = movie.Add(ball(side, side, 0, backdrop))
			expect.Error(t, movie.Close(), "ffmpeg failed: No room")
		}
	}
	expect.Files(t, dir)
}

// standIn writes an ffmpeg that lists the given encoders, and otherwise runs a script.
func standIn(t *testing.T, folder, encoders, script string) {
	list := `case "$*" in *-encoders*) printf ' V....D %s about\n' ` + encoders + "; exit;; esac\n"
	expect.NoError(t, os.WriteFile(folder+"/ffmpeg", []byte("#!/bin/sh\n"+list+script+"\n"), 0o700))
}

// Each encoder that this ffmpeg has is reached past one that is listed but fails.
func TestEachEncoderKeepsTheColorTags(t *testing.T) {
	ffmpeg, ffprobe := testenv.Tool(t, "ffmpeg"), testenv.Tool(t, "ffprobe")
	list, err := exec.Command(ffmpeg, "-encoders").Output()
	expect.NoError(t, err)
	for _, c := range []struct{ encoder, file, codec string }{
		{"libx264", "a.mp4", "h264"}, {"libopenh264", "a.mp4", "h264"}, {"libvpx-vp9", "a.mp4", "vp9"}, {"libvpx-vp9", "a.webm", "vp9"},
		{"libvpx", "a.webm", "vp8"}, {"libsvtav1", "a.mp4", "av1"}, {"libaom-av1", "a.webm", "av1"},
	} {
		if !strings.Contains(string(list), " "+c.encoder+" ") {
			continue
		}
		t.Run(c.encoder+" "+c.file, func(t *testing.T) {
			tools, path := t.TempDir(), filepath.Join(t.TempDir(), c.file)
			standIn(t, tools, "mpeg4 h264_mf "+c.encoder, `case "$*" in *h264_mf*) exit 1;; esac; exec '`+ffmpeg+`' "$@"`)
			t.Setenv("PATH", tools)
			writeMovie(t, path, MovieOptions{FPS: 10}, ball(96, 64, 0, backdrop), ball(96, 64, 9, backdrop))
			const fields = "stream=codec_name,color_range,color_space,color_transfer,color_primaries"
			got, err := exec.Command(ffprobe, "-v", "error", "-show_entries", fields, "-of", "csv=p=0", path).Output()
			if want := c.codec + ",tv,bt709,iec61966-2-1,bt709"; err != nil || !strings.HasPrefix(string(got), want) {
				t.Errorf("got %q (%v), want %q", got, err, want)
			}
		})
	}
}

func TestAPipeTakesAStill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	expect.NoError(t, syscall.Mkfifo(path, 0o600))
	if kind, err := Kind(path); kind != Still || err != nil {
		t.Errorf("Kind gave %v, %v", kind, err)
	}
}
