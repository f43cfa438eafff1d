//go:build unix

package output

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"vkview/internal/testenv"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func oldFile(t *testing.T) (dir, path string) {
	dir = workFolder(t)
	path = filepath.Join(dir, "out")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	return dir, path
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestFileModes(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	dir, old := oldFile(t)
	must(t, os.Chmod(old, 0o766))
	longName := strings.Repeat("n", 255)
	for path, want := range map[string]fs.FileMode{old: 0o766, filepath.Join(dir, longName): 0o640} {
		must(t, File(path, writeNew))
		wantContent(t, path, "new")
		if info, _ := os.Stat(path); info.Mode() != want {
			t.Errorf("mode %v, want %v", info.Mode(), want)
		}
	}
	wantFiles(t, dir, longName, "out")
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	dir, path := oldFile(t)
	failure := errors.New("no more")
	err := File(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, failure)
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	func() {
		defer func() { _ = recover() }()
		_ = File(path, func(io.Writer) error { panic(failure) })
	}()
	wantContent(t, path, "old")
	wantFiles(t, dir, "out")
}

func TestRefusedWriteLeavesTheOldFile(t *testing.T) {
	dir, path := oldFile(t)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := File(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 2<<20)) // a careless writer must not hide the failure
		return nil
	})
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	wantError(t, err, path+": file too large")
	wantContent(t, path, "old")
	wantFiles(t, dir, "out")
}

func TestFileErrorsNameTheCause(t *testing.T) {
	dir, path := oldFile(t)
	must(t, os.Symlink("loop", dir+"/loop"))
	for path, want := range map[string]string{
		"":              "the name is empty",
		dir:             "names a folder",
		dir + "/new/":   "names a folder",
		dir + "/no/out": "the folder " + dir + "/no does not exist",
		dir + "/loop":   "symbolic links",
		path + "/out":   "not a directory",
	} {
		wantError(t, File(path, writeNew), want)
	}
	wantFiles(t, dir, "loop", "out")
}

func TestFullDisk(t *testing.T) {
	wantError(t, File(testenv.Path(t, "/dev/full"), writeNew), "/dev/full: the disk is full")
}

func TestFileFollowsLinks(t *testing.T) {
	dir, path := oldFile(t)
	must(t, os.MkdirAll(dir+"/a/b", 0o700))
	must(t, os.Symlink("a/b", dir+"/short"))
	must(t, os.Symlink("../../out", dir+"/a/b/link"))
	must(t, os.Symlink("absent", dir+"/dangling"))
	must(t, File(dir+"/short/link", writeNew))
	must(t, File(dir+"/dangling", writeNew))
	wantContent(t, path, "new")
	wantContent(t, dir+"/absent", "new")
}

func TestFileWritesIntoAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, File(path, writeNew))
	if got, _ := io.ReadAll(reader); string(got) != "new" {
		t.Errorf("the pipe gave %q", got)
	}
	if kind, err := Kind(path); kind != Still || err != nil {
		t.Errorf("Kind gave %v, %v", kind, err)
	}
}

func TestFileKeepsARedirection(t *testing.T) {
	_, path := oldFile(t)
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer log.Close()
	must(t, File(fmt.Sprint("/dev/fd/", log.Fd()), writeNew))
	wantContent(t, path, "oldnew")
}

func TestAbandon(t *testing.T) {
	testenv.Tool(t, "ffmpeg")
	t.Cleanup(func() { unfinished.abandoned = false })
	dir, path := oldFile(t)
	var movies []Movie
	for _, name := range []string{"a.gif", "a.mp4"} {
		movie, err := NewMovie(filepath.Join(dir, name), MovieOptions{FPS: 10})
		must(t, err)
		must(t, movie.Add(ball(32, 32, 0, backdrop)))
		movies = append(movies, movie)
	}
	child := unfinished.children[0].Pid
	err := File(path, func(w io.Writer) error {
		Abandon()
		wantFiles(t, dir, "out")
		return writeNew(w)
	})
	if syscall.Kill(child, 0) == nil {
		t.Error("ffmpeg is still running")
	}
	wantError(t, err, "cannot write")
	wantError(t, File(path, writeNew), "interrupted")
	for _, movie := range movies {
		wantError(t, movie.Close(), "cannot write")
	}
	wantContent(t, path, "old")
	wantFiles(t, dir, "out")
}

func TestVideoFailures(t *testing.T) {
	dir, tools := workFolder(t), t.TempDir()
	t.Setenv("PATH", tools)
	_, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
	wantError(t, err, "apt install ffmpeg")

	must(t, os.WriteFile(tools+"/ffmpeg", []byte("#!/bin/sh\necho Unknown encoder >&2\nexit 1\n"), 0o700))
	for _, side := range []int{2, 600} { // less and more than a pipe holds
		movie, err := NewMovie(dir+"/a.mp4", MovieOptions{FPS: 10})
		must(t, err)
		_ = movie.Add(ball(side, side, 0, backdrop))
		wantError(t, movie.Close(), "ffmpeg failed: Unknown encoder")
	}
	wantFiles(t, dir)
}
