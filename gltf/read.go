// Package gltf reads, checks and writes glTF 2.0, as JSON or GLB.
//
// [Open] and [Decode] return a [Document] whose buffers and images are loaded, whose
// compressed data is expanded, and which has passed [Document.Check]. Faults that
// exporters commonly make are mended, and listed in the document's Warnings. Reading
// never opens a network connection, or an absolute path that the model names.
package gltf

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"vkview/internal/base/limit"
	"vkview/internal/fileio/files"
	"vkview/internal/fileio/text"
)

// Options controls reading. The zero value is ready to use.
type Options struct {
	// Confine forbids reading any file outside the model's folder.
	Confine bool
	Limits  Limits
}

// Open reads a .gltf or .glb file, and the files that it names. Its errors start with path.
func Open(path string, o Options) (*Document, error) {
	data, err := files.Read(path, o.Limits.FileBytes())
	if err != nil {
		return nil, err
	}
	doc, err := decode(data, files.NewFolder(filepath.Dir(path), o.Confine, o.Limits.FileBytes()), o.Limits)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Printable(path), err)
	}
	doc.Files = slices.Insert(doc.Files, 0, path)
	return doc, nil
}

// Decode reads glTF or GLB from memory. The files that it names are looked for in
// fsys, which may be nil. The document may keep data, but never changes it.
func Decode(data []byte, fsys fs.FS, o Options) (*Document, error) {
	if err := limit.Check("the file's size in bytes", len(data), o.Limits.FileBytes()); err != nil {
		return nil, err
	}
	var folder *files.Folder
	if fsys != nil {
		folder = files.FromFS(fsys, o.Limits.FileBytes())
	}
	return decode(data, folder, o.Limits)
}

// reader holds a document while it is being loaded and mended.
type reader struct {
	*Document
	folder *files.Folder // nil if there are no other files
	binary []byte        // a GLB's binary chunk

	loaded      map[string][]byte // by URI
	loadedBytes int
	warned      map[string]int // by format
}

func decode(data []byte, folder *files.Folder, limits Limits) (*Document, error) {
	r := &reader{Document: &Document{Limits: limits}, folder: folder, loaded: map[string][]byte{}, warned: map[string]int{}}
	source, err := r.unwrap(data)
	if err != nil {
		return nil, err
	}
	if err := r.parse(source); err != nil {
		return nil, err
	}
	r.dropUnsetIndices()
	for _, step := range []func() error{r.checkExtensions, r.loadBuffers, r.expandMeshopt, r.checkViews, r.expandDraco, r.loadImages, r.mend, r.readVRM} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if err := r.Check(limits); err != nil {
		return nil, err
	}
	return r.Document, nil
}

// warn records a warning. An exporter repeats its mistakes, so only the first few of each kind are kept.
func (r *reader) warn(format string, args ...any) {
	const most = 5
	r.warned[format]++
	switch message := fmt.Sprintf(format, args...); {
	case r.warned[format] < most:
		r.Warnings = append(r.Warnings, text.Printable(message))
	case r.warned[format] == most:
		r.Warnings = append(r.Warnings, text.Printable(message)+" (any more like this are not listed)")
	}
}

// check refuses the versions of glTF that a reader of 2.0 must not guess at.
func (a Asset) check() error {
	number := func(version string) (major, minor int) {
		before, after, _ := strings.Cut(strings.TrimSpace(version), ".")
		major, _ = strconv.Atoi(before)
		after, _, _ = strings.Cut(after, ".")
		minor, _ = strconv.Atoi(after)
		return major, minor
	}
	switch major, _ := number(a.Version); {
	case major == 1:
		return errVersion1
	case major != 2 && a.Version != "":
		return fmt.Errorf("glTF version %.20q is not supported, only 2.x", a.Version)
	}
	if major, minor := number(a.MinVersion); major > 2 || major == 2 && minor > 0 {
		return fmt.Errorf("the file needs a reader of glTF version %.20q or later, and this one reads 2.0", a.MinVersion)
	}
	return nil
}

// checkExtensions refuses a file that cannot be shown without an extension that we lack.
func (r *reader) checkExtensions() error {
	required := slices.Sorted(slices.Values(r.ExtensionsRequired))
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.ExtensionsUsed, required)))) {
		_, isRequired := slices.BinarySearch(required, name)
		r.Declared = append(r.Declared, Extension{name, isRequired, supported(name)})
	}
	for _, name := range r.ExtensionsRequired {
		switch {
		case supported(name):
		case onlyAppearance(name):
			r.warn("the required extension %s is not supported, so the model may look different", name)
		default:
			return fmt.Errorf("the required extension %.80q is not supported", name)
		}
	}
	return nil
}

// onlyAppearance reports whether an extension leaves geometry and motion alone.
func onlyAppearance(extension string) bool {
	return slices.ContainsFunc([]string{
		"KHR_materials_", "EXT_materials_", "ADOBE_materials_", "NV_materials_", "KHR_texture_", "EXT_texture_",
		"MSFT_texture_", "MSFT_packing_", "KHR_lights_", "EXT_lights_", "KHR_technique", "KHR_blend", "KHR_xmp",
		"CESIUM_primitive_outline",
	}, func(prefix string) bool { return strings.HasPrefix(extension, prefix) })
}
