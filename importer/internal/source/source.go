// Package source is what the importers share: the document under way, and the
// ways to read a model's files within the user's limits.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/internal/fileio/files"
	"vkview/internal/fileio/text"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/picture"
)

// DefaultFPS is the frame rate when neither the user nor the file gives one.
const DefaultFPS = 24

// maxWarnings keeps a file with the same fault on every line from flooding the terminal.
const maxWarnings = 100

// Source is one model being imported.
type Source struct {
	gltf.Options
	Path     string
	Doc      *gltf.Document
	Progress func(done, total int64) // may be nil

	folder      *files.Folder
	done, total int64 // bytes streamed, and expected
}

// New starts an empty document for the model at path.
func New(path string, options gltf.Options) *Source {
	s := &Source{Options: options, Path: path, Doc: gltfedit.New()}
	s.folder = files.NewFolder(filepath.Dir(path), options.Confine, options.Limits.FileBytes())
	s.Used(path)
	return s
}

// Stem returns a file's name without its folder or extension.
func Stem(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// Warn records a fault that was worked round, once.
func (s *Source) Warn(format string, args ...any) {
	if len(s.Doc.Warnings) > maxWarnings {
		return
	}
	warning := text.Printable(fmt.Sprintf(format, args...))
	if slices.Contains(s.Doc.Warnings, warning) {
		return
	}
	if len(s.Doc.Warnings) == maxWarnings {
		warning = "further warnings are left out"
	}
	s.Doc.Warnings = append(s.Doc.Warnings, warning)
}

// Used records that the document depends on a file.
func (s *Source) Used(path string) {
	if !slices.Contains(s.Doc.Files, path) {
		s.Doc.Files = append(s.Doc.Files, path)
	}
}

// Fits returns a [gltf.LimitError] if size bytes of geometry are too many.
func (s *Source) Fits(what string, size int) error {
	if limit := s.Limits.DecodedBytes(); size > limit {
		return &gltf.LimitError{What: what + "'s size in bytes", Value: size, Max: limit}
	}
	return nil
}

// Find reads a file that the model names.
func (s *Source) Find(name string) ([]byte, error) {
	data, path, err := s.folder.Find(name)
	if err == nil {
		s.Used(path)
	}
	return data, err
}

// FindImage reads an image that the model names. Artists convert textures and
// leave the model as it was, so the same name with another extension will do.
func (s *Source) FindImage(name string) ([]byte, error) {
	data, firstErr := s.findDecodable(name)
	if firstErr == nil {
		return data, nil
	}
	slashed := strings.ReplaceAll(name, `\`, "/")
	stem := strings.TrimSuffix(slashed, path.Ext(slashed))
	for _, extension := range [...]string{".png", ".jpg", ".jpeg", ".tga", ".bmp", ".webp", ".gif"} {
		if data, err := s.findDecodable(stem + extension); err == nil {
			return data, nil
		}
	}
	if errors.Is(firstErr, fs.ErrNotExist) {
		return nil, fmt.Errorf("texture %s was not found", name)
	}
	return nil, fmt.Errorf("texture %s: %w", name, firstErr)
}

func (s *Source) findDecodable(name string) ([]byte, error) {
	data, err := s.Find(name)
	if err == nil {
		_, _, err = picture.Size(data)
	}
	return data, err
}

// Expect lists the files that will be streamed, so that progress has one total.
func (s *Source) Expect(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil { // Stream will report any error
			s.total += info.Size()
		}
	}
}

// Stream calls read with the text of a file that the user named, as UTF-8. It
// reports progress, and the reader fails once ctx is done.
func (s *Source) Stream(ctx context.Context, path string, read func(io.Reader) error) error {
	file, err := files.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	s.Used(path)
	return read(text.NewReader(readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, err := file.Read(p)
		s.done += int64(n)
		if s.Progress != nil && n > 0 {
			s.Progress(s.done, max(s.done, s.total))
		}
		return n, err
	})))
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
