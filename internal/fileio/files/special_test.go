//go:build unix

package files

import (
	"io/fs"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
)

func TestFIFOIsRefusedWithoutWaiting(t *testing.T) {
	top := t.TempDir()
	if err := syscall.Mkfifo(filepath.Join(top, "queue"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, direct := Read(filepath.Join(top, "queue"), 100)
	_, _, found := NewFolder(top, false, 100).Find("queue")
	_, _, confined := NewFolder(top, true, 100).Find("QUEUE")
	for _, err := range []error{direct, found, confined} {
		if err == nil || !strings.Contains(err.Error(), "FIFO") {
			t.Errorf("got %v", err)
		}
	}
	if _, _, err := NewFolder(top, false, 100).Find("queue/below"); err == nil {
		t.Error("found a file below a FIFO")
	}
}

func TestDeviceIsRefused(t *testing.T) {
	_, _, err := FromFS(fstest.MapFS{"disk": {Mode: fs.ModeDevice}}, 100).Find("disk")
	if err == nil || !strings.Contains(err.Error(), "device") {
		t.Errorf("got %v", err)
	}
}
