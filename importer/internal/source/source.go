// Package source is what the importers share: the document under way, and the
// ways to read a model's files within the user's limits.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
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

	fsys        fs.FS // nil for the disk
	folder      *files.Folder
	archive     *files.Folder // may be nil
	done, total int64         // bytes streamed, and expected
}

// New starts an empty document for the model at path.
func New(path string, options gltf.Options) *Source {
	s := &Source{Options: options, Path: path, Doc: gltfedit.New()}
	s.folder = files.NewFolder(filepath.Dir(path), options.Confine, options.Limits.FileBytes())
	s.Used(path)
	return s
}

// NewFS is New for a model in fsys.
func NewFS(fsys fs.FS, name string, options gltf.Options) *Source {
	s := New(name, options)
	s.fsys = fsys
	s.folder = files.FromFS(s.beside(), options.Limits.FileBytes())
	return s
}

func (s *Source) beside() fs.FS { return files.Below(s.fsys, path.Dir(s.Path), s.Confine) }

// Open opens a file that the user named.
func (s *Source) Open(path string) (fs.File, error) {
	if s.fsys != nil {
		return files.OpenFS(s.fsys, path)
	}
	return files.Open(path)
}

// Read returns the whole of the model's own file.
func (s *Source) Read() ([]byte, error) {
	file, err := s.Open(s.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return files.ReadAll(file, s.Limits.FileBytes())
}

// ReadGLTF replaces the document with the model's own file, which is glTF.
func (s *Source) ReadGLTF() (err error) {
	if s.fsys == nil {
		s.Doc, err = gltf.Open(s.Path, s.Options)
		return err
	}
	data, err := s.Read()
	if err != nil {
		return err
	}
	if s.Doc, err = gltf.Decode(data, s.beside(), s.Options); err != nil {
		return err
	}
	s.Doc.Files = slices.Insert(s.Doc.Files, 0, s.Path)
	return nil
}

// Siblings lists the other files in the model's folder.
func (s *Source) Siblings() []string {
	return slices.DeleteFunc(s.folder.List(), func(name string) bool { return name == filepath.Base(s.Path) })
}

// Stem returns a file's name without its folder or extension.
func Stem(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// Warn records a fault that was worked round, once.
func (s *Source) Warn(format string, args ...any) { s.warn(nil, fmt.Sprintf(format, args...)) }

// WarnOfTexture is Warn for a texture that is left out.
func (s *Source) WarnOfTexture(format string, args ...any) {
	s.warn(gltf.ErrTexture, fmt.Sprintf(format, args...))
}

func (s *Source) warn(cause error, warning string) {
	if len(s.Doc.Warnings) > maxWarnings {
		return
	}
	warning = text.Printable(warning)
	if slices.Contains(s.Doc.Warnings, warning) {
		return
	}
	switch {
	case len(s.Doc.Warnings) == maxWarnings:
		s.Doc.Warnings = append(s.Doc.Warnings, "further warnings are left out")
	case cause != nil:
		s.Doc.Warn(cause, warning)
	default:
		s.Doc.Warnings = append(s.Doc.Warnings, warning)
	}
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

// Mount makes the model's files be looked for in an archive first.
func (s *Source) Mount(archive fs.FS) { s.archive = files.FromFS(archive, s.Limits.FileBytes()) }

// Find reads a file that the model names.
func (s *Source) Find(name string) ([]byte, error) {
	if s.archive != nil {
		if data, _, err := s.archive.Find(name); !errors.Is(err, fs.ErrNotExist) {
			return data, err
		}
	}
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
		file, err := s.Open(path)
		if err != nil {
			continue // Stream will report it
		}
		if info, err := file.Stat(); err == nil {
			s.total += info.Size()
		}
		file.Close()
	}
}

// Stream calls read with the text of a file that the user named, as UTF-8. It
// reports progress, and the reader fails once ctx is done.
func (s *Source) Stream(ctx context.Context, path string, read func(io.Reader) error) error {
	file, err := s.Open(path)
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
