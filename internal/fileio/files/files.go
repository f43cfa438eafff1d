// Package files reads a model and the files that it names, within the rules for untrusted input.
package files

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"vkview/internal/base/limit"
)

// readFlags keeps open from waiting on a FIFO that replaces the file after it was checked.
const readFlags = os.O_RDONLY | syscall.O_NONBLOCK

// Open opens a regular file for reading. Its errors start with the path.
func Open(path string) (*os.File, error) {
	// Opening a device can itself have effects, so look first.
	if err := regular(os.Stat(path)); err != nil {
		return nil, named(path, err)
	}
	file, err := os.OpenFile(path, readFlags, 0)
	if err != nil {
		return nil, named(path, err)
	}
	if err := regular(file.Stat()); err != nil {
		file.Close()
		return nil, named(path, err)
	}
	return file, nil
}

// OpenFS is Open for a file in fsys.
func OpenFS(fsys fs.FS, name string) (fs.File, error) {
	if err := regular(fs.Stat(fsys, name)); err != nil {
		return nil, named(name, err)
	}
	file, err := fsys.Open(name)
	if err != nil {
		return nil, named(name, err)
	}
	return file, nil
}

// Read returns the whole of a regular file. One of more than maxBytes gives a *gltf.LimitError.
func Read(path string, maxBytes int) ([]byte, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := ReadAll(file, maxBytes)
	if err != nil {
		return nil, named(path, err)
	}
	return data, nil
}

// ReadAll is Read for an open file.
func ReadAll(file fs.File, maxBytes int) ([]byte, error) {
	info, err := file.Stat()
	if err := regular(info, err); err != nil {
		return nil, err
	}
	if err := limit.Check("the file's size in bytes", int(info.Size()), maxBytes); err != nil {
		return nil, err
	}
	data := make([]byte, info.Size())
	n, err := io.ReadFull(file, data)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		err = nil // it is being rewritten: the parser will say what is missing
	}
	return data[:n], err
}

// regular takes the results of a Stat call, and refuses all but regular files.
func regular(info fs.FileInfo, err error) error {
	switch {
	case err != nil:
		return err
	case info.Mode().IsRegular():
		return nil
	case info.IsDir():
		return errors.New("is a directory, not a regular file")
	case info.Mode()&fs.ModeNamedPipe != 0:
		return errors.New("is a pipe (FIFO), not a regular file")
	case info.Mode()&fs.ModeDevice != 0:
		return errors.New("is a device, not a regular file")
	}
	return errors.New("is not a regular file")
}

// named puts name in front of an error's cause, in place of the system call and its path.
func named(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
