// Package atomicfile writes files that appear whole or not at all, even if the program is interrupted.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Write makes the file at path from what write writes. If anything fails, an
// existing file is untouched and no new one appears. A replaced file keeps its
// mode, a symbolic link is followed, and a device or pipe is written directly.
func Write(path string, write func(io.Writer) error) error {
	d, err := NewDraft(path)
	if err != nil {
		return err
	}
	return d.Complete(write)
}

// Draft is an output file that has been opened, but is not yet in its place.
type Draft struct {
	Path   string // as the user gave it
	file   *os.File
	target string // what file will be renamed to; empty if it is written directly
}

// NewDraft opens an output. Complete or Discard must follow.
func NewDraft(path string) (*Draft, error) {
	d := &Draft{Path: path}
	if err := d.open(); err != nil {
		return nil, d.Explain(err)
	}
	return d, nil
}

func (d *Draft) open() error {
	if d.Path == "" {
		return errors.New("the name is empty")
	}
	existing, err := os.Stat(d.Path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if os.IsPathSeparator(d.Path[len(d.Path)-1]) || existing != nil && existing.IsDir() {
		return errors.New("it names a folder")
	}
	target, descriptor := FollowLinks(d.Path)
	if existing != nil {
		if descriptor && isStdout(existing) {
			d.file = os.Stdout // a socket cannot be opened again by name
			return nil
		}
		file, err := os.OpenFile(d.Path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err // a rename would replace even a read-only file
		}
		if descriptor || !existing.Mode().IsRegular() {
			d.file = file
			return nil
		}
		file.Close()
	}

	mode := fs.FileMode(0o666)
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	folder, _ := filepath.Split(target)
	d.target = target
	d.file, err = createTemporary(folder, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Clean(folder))
	}
	if err == nil && existing != nil {
		_ = d.file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	return err
}

// FollowLinks returns the file that path leads to, which need not exist, and
// whether it stands for an open descriptor, as /dev/stdout does. Paths are
// never cleaned: after a link to a folder, ".." is not what it seems.
func FollowLinks(path string) (target string, descriptor bool) {
	const maxLinks = 255 // os.Stat has refused a loop already
	for range maxLinks {
		folder, _ := filepath.Split(path)
		resolved, _ := filepath.EvalSymlinks(folder)
		if resolved == "/dev/fd" || strings.HasPrefix(resolved, "/proc/") && strings.HasSuffix(resolved, "/fd") {
			return path, true
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = link
		if !filepath.IsAbs(link) {
			path = folder + link
		}
	}
	return path, false
}

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, stdout)
}

// Write words its errors for the user, because callers pass them on.
func (d *Draft) Write(p []byte) (int, error) {
	n, err := d.file.Write(p)
	return n, d.Explain(err)
}

// Complete fills the draft and puts it in its place, or else discards it.
func (d *Draft) Complete(write func(io.Writer) error) error {
	defer d.Discard()
	buffer := bufio.NewWriterSize(d, 64<<10)
	if err := write(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if d.file == os.Stdout {
		return nil
	}
	if err := d.file.Close(); err != nil || d.target == "" {
		return d.Explain(err)
	}
	return d.Explain(renameTemporary(d.file, d.target))
}

// Discard does nothing to a draft that is complete.
func (d *Draft) Discard() {
	if d.target != "" {
		RemoveTemporary(d.file)
	} else if d.file != os.Stdout {
		d.file.Close()
	}
}

// Explain names the output, in place of the temporary file that err names.
func (d *Draft) Explain(err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, syscall.ENOSPC) {
		return fmt.Errorf("cannot write %s: the disk is full (%w)", d.Path, syscall.ENOSPC)
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
	}
	return fmt.Errorf("cannot write %s: %w", d.Path, err)
}
