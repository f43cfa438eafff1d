package assimp

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
	"vkview/internal/gltfedit"
)

// convertMD5 converts either half of an MD5 model, along with the other half
// from beside it: the file of the same name, or else those with the same joints.
func (s *stage) convertMD5(ctx context.Context, data []byte, extension string) (*gltf.Document, error) {
	own := md5File{filepath.Base(s.src.Path), data}
	mesh, clips := own, []md5File{own}
	if extension == ".md5mesh" {
		clips = s.partners(own, ".md5anim")
	} else if meshes := s.partners(own, ".md5mesh"); len(meshes) > 0 {
		mesh, extension = meshes[0], ".md5mesh"
	}
	path, err := s.putMD5(extension, mesh.data)
	if err != nil {
		return nil, err
	}
	const smoothNormals = "-gsn" // MD5 stores none, and its engines derive smooth ones
	if len(clips) == 0 {
		return s.convert(ctx, path, false, smoothNormals)
	}
	var doc *gltf.Document
	for _, clip := range clips { // assimp takes one at a time
		if _, err := s.putMD5(".md5anim", clip.data); err != nil {
			return nil, err
		}
		next, err := s.convert(ctx, path, false, smoothNormals)
		if err != nil {
			return nil, fmt.Errorf("with %s: %w", clip.name, err)
		}
		for i := range next.Animations {
			next.Animations[i].Name = source.Stem(clip.name)
		}
		if doc == nil {
			doc = next
		} else if len(next.Nodes) == len(doc.Nodes) {
			appendClips(doc, next)
		}
	}
	return doc, nil
}

// putMD5 ends each line with a space. Without one, assimp reads on from a line such
// as "numJoints 3" into the next, and so misses the frame rate or a whole block.
func (s *stage) putMD5(extension string, data []byte) (string, error) {
	return s.put("model"+extension, bytes.ReplaceAll(normalise(data), []byte("\n"), []byte(" \n")), false)
}

type md5File struct {
	name string
	data []byte
}

func (s *stage) partners(own md5File, extension string) (found []md5File) {
	names := slices.DeleteFunc(s.src.Siblings(), func(name string) bool { return !strings.EqualFold(filepath.Ext(name), extension) })
	namesake := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(source.Stem(name), source.Stem(own.name)) })
	if namesake >= 0 {
		names = names[namesake : namesake+1]
	}
	joints := jointNames(own.data)
	for _, name := range names {
		data, err := s.src.Find(name)
		switch {
		case err != nil:
			s.src.Warn("%v", err)
		case slices.Equal(joints, jointNames(data)):
			found = append(found, md5File{name, data})
		case namesake >= 0:
			s.src.Warn("%s is left out: its joints are not this file's", name)
		}
	}
	return found
}

// jointNames lists the quoted names in the first block, which is a mesh's joints or a clip's hierarchy.
func jointNames(data []byte) (names []string) {
	_, block, _ := bytes.Cut(text.Decode(data), []byte("{"))
	block, _, _ = bytes.Cut(block, []byte("}"))
	for line := range bytes.FieldsFuncSeq(block, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if parts := bytes.Split(line, []byte(`"`)); len(parts) >= 3 {
			names = append(names, string(parts[1]))
		}
	}
	return names
}

// appendClips copies the clips of a document that has the same nodes.
func appendClips(doc, from *gltf.Document) {
	copyAccessor := func(index int) int {
		accessor := from.Accessors[index]
		if accessor.BufferView != nil {
			view := from.BufferViews[*accessor.BufferView]
			accessor.BufferView = new(gltfedit.View(doc, bytes.Clone(from.Buffers[view.Buffer].Data[view.ByteOffset:][:view.ByteLength])))
		}
		return gltfedit.Append(&doc.Accessors, accessor)
	}
	for _, clip := range from.Animations {
		for i, sampler := range clip.Samplers {
			clip.Samplers[i].Input, clip.Samplers[i].Output = copyAccessor(sampler.Input), copyAccessor(sampler.Output)
		}
		doc.Animations = append(doc.Animations, clip)
	}
}
