// Package assimp imports the formats that the assimp program reads. It runs as a
// child process, because it crashes or runs for ever on some files.
package assimp

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"vkview/gltf"
	"vkview/importer/internal/source"
)

// Import replaces the document of src with assimp's conversion of its file, which starts with head.
func Import(ctx context.Context, src *source.Source, head []byte, timeout time.Duration) error {
	data, err := src.Read()
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "vkview-assimp-")
	if err != nil {
		return fmt.Errorf("making a folder for assimp to work in: %w", err)
	}
	defer os.RemoveAll(dir)
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("assimp timed out: it did not finish within the time limit of %v", timeout))
	defer cancel()

	s, format := &stage{src, dir}, identify(src.Path, head, len(data))
	var doc *gltf.Document
	if format.extension == ".md5mesh" || format.extension == ".md5anim" {
		doc, err = s.convertMD5(ctx, data, format.extension)
	} else {
		doc, err = s.convertFile(ctx, data, format)
	}
	if err != nil {
		return err
	}
	// The reader's warnings are about assimp's way of writing glTF, which nobody can act on.
	doc.Warnings, doc.Causes, doc.Files = src.Doc.Warnings, src.Doc.Causes, src.Doc.Files
	src.Doc = doc
	s.warnOfFrames(data)
	return repair(src, format)
}

func (s *stage) convertFile(ctx context.Context, data []byte, format kind) (*gltf.Document, error) {
	name, linked := "model"+format.extension, !listed(selfContained, format.extension)
	if linked {
		name = filepath.Base(s.src.Path)
		if !Claims(format.extension) {
			name = "model" // assimp will go by the content
		} else if err := s.putCompanions(data); err != nil {
			return nil, err
		}
	}
	convert := func(data []byte) (*gltf.Document, error) {
		path, err := s.put(name, data, format.isText)
		if err != nil {
			return nil, err
		}
		return s.convert(ctx, path, linked)
	}
	doc, err := convert(data)
	if err != nil {
		return nil, err
	}
	return s.keepPrecision(doc, data, format, convert), context.Cause(ctx)
}
