//go:build unix

package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func oldFile(t *testing.T) (dir, path string) {
	dir = expect.WorkFolder(t)
	path = filepath.Join(dir, "out")
	expect.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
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
	expect.NoError(t, os.Chmod(old, 0o766))
	longName := strings.Repeat("n", 255)
	for path, want := range map[string]fs.FileMode{old: 0o766, filepath.Join(dir, longName): 0o640} {
		expect.NoError(t, Write(path, writeNew))
		wantContent(t, path, "new")
		if info, _ := os.Stat(path); info.Mode() != want {
			t.Errorf("mode %v, want %v", info.Mode(), want)
		}
	}
	expect.Files(t, dir, longName, "out")
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	dir, path := oldFile(t)
	failure := errors.New("no more")
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, failure)
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	func() {
		defer func() { _ = recover() }()
		_ = Write(path, func(io.Writer) error { panic(failure) })
	}()
	wantContent(t, path, "old")
	expect.Files(t, dir, "out")
}

func TestRefusedWriteLeavesTheOldFile(t *testing.T) {
	dir, path := oldFile(t)
	var limit syscall.Rlimit
	expect.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	expect.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 2<<20)) // a careless writer must not hide the failure
		return nil
	})
	expect.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	expect.Error(t, err, path+": file too large")
	wantContent(t, path, "old")
	expect.Files(t, dir, "out")
}

func TestFileErrorsNameTheCause(t *testing.T) {
	dir, path := oldFile(t)
	expect.NoError(t, os.Symlink("loop", dir+"/loop"))
	for path, want := range map[string]string{
		"":              "the name is empty",
		dir:             "names a folder",
		dir + "/new/":   "names a folder",
		dir + "/no/out": "the folder " + dir + "/no does not exist",
		dir + "/loop":   "symbolic links",
		path + "/out":   "not a directory",
	} {
		expect.Error(t, Write(path, writeNew), want)
	}
	expect.Files(t, dir, "loop", "out")
}

func TestFullDisk(t *testing.T) {
	expect.Error(t, Write(testenv.Path(t, "/dev/full"), writeNew), "/dev/full: the disk is full")
}

func TestFileFollowsLinks(t *testing.T) {
	dir, path := oldFile(t)
	expect.NoError(t, os.MkdirAll(dir+"/a/b", 0o700))
	expect.NoError(t, os.Symlink("a/b", dir+"/short"))
	expect.NoError(t, os.Symlink("../../out", dir+"/a/b/link"))
	expect.NoError(t, os.Symlink("absent", dir+"/dangling"))
	expect.NoError(t, Write(dir+"/short/link", writeNew))
	expect.NoError(t, Write(dir+"/dangling", writeNew))
	wantContent(t, path, "new")
	wantContent(t, dir+"/absent", "new")
}

func TestFileWritesIntoAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	expect.NoError(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	expect.NoError(t, err)
	defer reader.Close()
	expect.NoError(t, Write(path, writeNew))
	if got, _ := io.ReadAll(reader); string(got) != "new" {
		t.Errorf("the pipe gave %q", got)
	}
}

func TestFileKeepsARedirection(t *testing.T) {
	_, path := oldFile(t)
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	expect.NoError(t, err)
	defer log.Close()
	expect.NoError(t, Write(fmt.Sprint("/dev/fd/", log.Fd()), writeNew))
	wantContent(t, path, "oldnew")
}

func TestAbandon(t *testing.T) {
	t.Cleanup(func() { unfinished.abandoned = false })
	dir, path := oldFile(t)
	program := exec.Command(testenv.Tool(t, "sleep"), "60")
	expect.NoError(t, StartChild(program))
	child := program.Process.Pid
	scratch, err := CreateScratch()
	expect.NoError(t, err)
	defer RemoveTemporary(scratch)
	draft, err := NewDraft(filepath.Join(dir, "a.gif"))
	expect.NoError(t, err)
	err = Write(path, func(w io.Writer) error {
		Abandon()
		expect.Files(t, dir, "out")
		return writeNew(w)
	})
	if syscall.Kill(child, 0) == nil {
		t.Error("the child is still running")
	}
	expect.Error(t, err, "cannot write")
	expect.Error(t, Write(path, writeNew), "interrupted")
	expect.Error(t, draft.Complete(writeNew), "cannot write")
	wantContent(t, path, "old")
	expect.Files(t, dir, "out")
}
