package files

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/text/unicode/norm"

	"vkview/internal/fileio/text"
)

// Folder finds the files that a model names. It is safe for concurrent use.
type Folder struct {
	dir      string
	fsys     fs.FS
	confined bool
	maxBytes int

	mutex    sync.Mutex
	listings map[string]map[string]string // folder, then folded name, to real name
}

// NewFolder searches from dir. With confine, neither ".." nor a symbolic link can leave it.
func NewFolder(dir string, confine bool, maxBytes int) *Folder {
	return &Folder{dir: dir, fsys: disk{filepath.Clean(dir), confine}, confined: confine, maxBytes: maxBytes}
}

// FromFS searches fsys, which no name can leave.
func FromFS(fsys fs.FS, maxBytes int) *Folder {
	if b, ok := fsys.(below); ok {
		return &Folder{dir: b.dir, fsys: b, confined: b.confined, maxBytes: maxBytes}
	}
	return &Folder{fsys: fsys, confined: true, maxBytes: maxBytes}
}

// Below is [fs.Sub] for [FromFS]. Unless it is confined, ".." reaches the rest of fsys.
func Below(fsys fs.FS, dir string, confine bool) fs.FS { return below{fsys, dir, confine} }

type below struct {
	fsys     fs.FS
	dir      string
	confined bool
}

func (b below) Open(name string) (fs.File, error) {
	if name = path.Join(b.dir, name); !fs.ValidPath(name) {
		return nil, fs.ErrNotExist
	}
	return b.fsys.Open(name)
}

func (b below) Stat(name string) (fs.FileInfo, error) {
	if name = path.Join(b.dir, name); !fs.ValidPath(name) {
		return nil, fs.ErrNotExist
	}
	return fs.Stat(b.fsys, name)
}

// List returns the names of the files in the folder itself.
func (f *Folder) List() (names []string) {
	entries, _ := fs.ReadDir(f.fsys, ".") // a folder that cannot be listed has none to offer
	for _, entry := range entries {
		if !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}

// absent is a reason why there is no file to read.
type absent string

func (a absent) Error() string      { return string(a) }
func (absent) Is(target error) bool { return target == fs.ErrNotExist }

// Find reads the file that uri names, and returns the path where it was. It tries
// the URI percent-decoded and raw, with either slash, then in any letter case, then
// by its base name, in the folder and in "textures" below it. An absolute path is
// only tried by its base name, and a URL not at all. Errors start with the URI.
func (f *Folder) Find(uri string) (data []byte, path string, err error) {
	shown := text.Printable(uri)
	if remote(uri) {
		return nil, "", named(shown, absent("is a remote URL, which is never fetched"))
	}
	var refusal error
	for _, names := range candidates(uri) {
		for _, anyCase := range []bool{false, true} {
			for _, name := range names {
				data, path, err := f.read(name, anyCase)
				if err == nil {
					return data, path, nil
				}
				if refusal == nil && !missing(err) {
					refusal = err
				}
			}
		}
	}
	if refusal == nil {
		refusal = absent("not found")
	}
	return nil, "", named(shown, refusal)
}

func missing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.EINVAL)
}

func remote(uri string) bool {
	scheme, _, found := strings.Cut(uri, "://")
	return found && len(scheme) > 1 && !strings.ContainsAny(scheme, `/\`) && !strings.EqualFold(scheme, "file")
}

// candidates returns the relative, slash-separated names to try, in groups from best to worst.
func candidates(uri string) [3][]string {
	spellings := []string{uri}
	if decoded, err := url.PathUnescape(uri); err == nil && decoded != uri {
		spellings = []string{decoded, uri}
	}
	var whole, beside, below []string
	for _, name := range spellings {
		name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
		if !absolute(name) {
			whole = append(whole, name)
		}
		if base := path.Base(name); !absolute(base) {
			if !slices.Contains(whole, base) {
				beside = append(beside, base)
			}
			below = append(below, "textures/"+base)
		}
	}
	return [3][]string{whole, beside, below}
}

// absolute reports whether name is rooted on any system.
func absolute(name string) bool {
	return strings.HasPrefix(name, "/") || len(name) > 1 && name[1] == ':' || strings.HasPrefix(strings.ToLower(name), "file:")
}

func (f *Folder) read(name string, anyCase bool) ([]byte, string, error) {
	if f.confined && (name == ".." || strings.HasPrefix(name, "../")) {
		return nil, "", errors.New("is outside the model's folder, to which reading is confined")
	}
	if anyCase {
		if name = f.realName(name); name == "" {
			return nil, "", fs.ErrNotExist
		}
	}
	if err := regular(fs.Stat(f.fsys, name)); err != nil {
		return nil, "", err
	}
	file, err := f.fsys.Open(name)
	if err != nil {
		return nil, "", err
	}
	defer file.Close()
	data, err := ReadAll(file, f.maxBytes)
	return data, filepath.Join(f.dir, filepath.FromSlash(name)), err
}

// realName spells name as the file system does, or returns "" if nothing is like it.
func (f *Folder) realName(name string) string {
	found := "."
	for part := range strings.SplitSeq(name, "/") {
		if part != ".." {
			if part = f.listing(found)[fold(part)]; part == "" {
				return ""
			}
		}
		found = path.Join(found, part)
	}
	return found
}

// fold removes differences of case, of legacy encoding, and of how macOS stores accents.
func fold(name string) string {
	return strings.ToLower(norm.NFC.String(string(text.Decode([]byte(name)))))
}

func (f *Folder) listing(dir string) map[string]string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if names, ok := f.listings[dir]; ok {
		return names
	}
	names := map[string]string{}
	if info, err := fs.Stat(f.fsys, dir); err == nil && info.IsDir() {
		entries, _ := fs.ReadDir(f.fsys, dir) // a folder that cannot be listed matches nothing
		for _, entry := range slices.Backward(entries) {
			names[fold(entry.Name())] = entry.Name()
		}
	}
	if f.listings == nil {
		f.listings = map[string]map[string]string{}
	}
	f.listings[dir] = names
	return names
}

// disk is like os.DirFS, but never waits on a FIFO, and allows ".." unless confined.
type disk struct {
	dir      string
	confined bool
}

func (d disk) Open(name string) (fs.File, error) {
	if !d.confined {
		return os.OpenFile(filepath.Join(d.dir, name), readFlags, 0)
	}
	root, err := os.OpenRoot(d.dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	return root.OpenFile(name, readFlags, 0)
}

func (d disk) Stat(name string) (fs.FileInfo, error) {
	if !d.confined {
		return os.Stat(filepath.Join(d.dir, name))
	}
	root, err := os.OpenRoot(d.dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	info, err := root.Stat(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && !missing(err) {
		return nil, fmt.Errorf("cannot be reached while confined to the model's folder: %w", pathErr.Err)
	}
	return info, err
}
