package gltf

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"vkview/internal/base/limit"
	"vkview/internal/fileio/text"
	"vkview/internal/imaging/picture"
)

func isDataURI(uri string) bool { return len(uri) >= 5 && strings.EqualFold(uri[:5], "data:") }

// fetch returns the bytes that a URI holds or names. A data URI is cleared, to free its text.
func (r *reader) fetch(uri *string) ([]byte, error) {
	if isDataURI(*uri) {
		data, err := decodeDataURI(*uri)
		*uri = ""
		return data, err
	}
	if data, ok := r.loaded[*uri]; ok {
		return data, nil
	}
	if r.folder == nil {
		return nil, fmt.Errorf("%s: not found, as there is no folder to look in", text.Printable(*uri))
	}
	data, path, err := r.folder.Find(*uri)
	if err != nil {
		return nil, err
	}
	r.loaded[*uri] = data
	r.loadedBytes += len(data)
	if !slices.Contains(r.Files, path) {
		r.Files = append(r.Files, path)
	}
	return data, limit.Check("the total size in bytes of the model's files", r.loadedBytes, r.Limits.FileBytes()+r.Limits.DecodedBytes())
}

func decodeDataURI(uri string) ([]byte, error) {
	header, payload, found := strings.Cut(uri, ",")
	if !found {
		return nil, errors.New("its data URI has no comma")
	}
	payload, err := url.PathUnescape(payload)
	if err != nil {
		return nil, fmt.Errorf("its data URI is damaged: %w", err)
	}
	if !strings.HasSuffix(strings.ToLower(header), ";base64") {
		return []byte(payload), nil
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(payload, "=\r\n"))
	if err != nil { // the URL-safe alphabet, or white space
		data, err = base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/", " ", "", "\t", "", "=", "").Replace(payload))
	}
	if err != nil {
		return nil, fmt.Errorf("its data URI is damaged: %w", err)
	}
	return data, nil
}

// loadBuffers reads each buffer, bar those that only stand in for compressed data.
func (r *reader) loadBuffers() error {
	needed := make([]int, len(r.Buffers)) // the end of the last view in each
	standsIn := make([]bool, len(r.Buffers))
	for _, view := range r.BufferViews {
		buffer, end := view.Buffer, view.ByteOffset+view.ByteLength
		if packed := view.meshopt(); packed != nil {
			if inRange(buffer, r.Buffers) {
				standsIn[buffer] = true
			}
			buffer, end = packed.Buffer, packed.ByteOffset+packed.ByteLength
		}
		if inRange(buffer, r.Buffers) {
			needed[buffer] = max(needed[buffer], end)
		}
	}
	for i := range r.Buffers {
		buffer := &r.Buffers[i]
		var err error
		switch {
		case needed[i] == 0 && (standsIn[i] || buffer.URI == ""):
			*buffer = Buffer{}
		case buffer.URI != "":
			buffer.Data, err = r.fetch(&buffer.URI)
		case r.binary != nil:
			buffer.Data, r.binary = r.binary, nil
		default:
			err = errors.New("it has no URI, and there is no GLB binary chunk for it")
		}
		if err == nil && len(buffer.Data) < buffer.ByteLength {
			if len(buffer.Data) < needed[i] {
				err = shortBuffer(buffer)
			}
			r.warn("buffer %d has %d bytes and not %d, but none that is used is missing", i, len(buffer.Data), buffer.ByteLength)
		}
		if err != nil {
			return fmt.Errorf("buffer %d: %w", i, err)
		}
		buffer.ByteLength, buffer.Extensions = len(buffer.Data), BufferExtensions{}
	}
	return nil
}

func shortBuffer(buffer *Buffer) error {
	name := "its data"
	if buffer.URI != "" {
		name = text.Printable(buffer.URI)
	}
	if strings.HasPrefix(string(buffer.Data[:min(len(buffer.Data), 32)]), "version https://git-lfs") {
		return fmt.Errorf("%s is a Git LFS pointer, not the data itself: run `git lfs pull`", name)
	}
	return fmt.Errorf("%s is truncated: it has %d bytes of %d", name, len(buffer.Data), buffer.ByteLength)
}

func (v *BufferView) meshopt() *Meshopt {
	if v.Extensions.MeshoptKHR != nil {
		return v.Extensions.MeshoptKHR
	}
	return v.Extensions.MeshoptEXT
}

// loadImages reads the encoded images, and points each texture at one that can be decoded.
func (r *reader) loadImages() error {
	if err := r.checkTextures(); err != nil {
		return err
	}
	for i := range r.Images {
		image := &r.Images[i]
		var err error
		switch {
		case image.BufferView != nil:
			image.Data = r.viewData(*image.BufferView)
		case image.URI != "":
			image.Data, err = r.fetch(&image.URI)
		default:
			err = errors.New("it has neither a URI nor a buffer view")
		}
		if _, tooLarge := errors.AsType[*LimitError](err); tooLarge {
			return fmt.Errorf("image %d: %w", i, err)
		}
		if err != nil { // every one is listed, since each names a file to go and find
			r.Warn(ErrTexture, fmt.Sprintf("image %d is left out: %v", i, err))
		}
	}
	for i := range r.Textures {
		r.chooseSource(i)
	}
	return nil
}

func (r *reader) chooseSource(index int) {
	texture := &r.Textures[index]
	readable := func(source *int) bool {
		if source == nil {
			return false
		}
		_, _, err := picture.Size(r.Images[*source].Data)
		return err == nil
	}
	for _, e := range []*TextureSource{texture.Extensions.BasisU, texture.Extensions.WebP} {
		if e != nil && (texture.Source == nil || readable(e.Source)) {
			texture.Source = e.Source
		}
	}
}

func (d *Document) imageLabel(index int) string {
	image := &d.Images[index]
	for _, name := range []string{image.URI, image.Name} {
		if name != "" && !isDataURI(name) {
			return fmt.Sprintf("image %d (%s)", index, text.Printable(name))
		}
	}
	return fmt.Sprintf("image %d", index)
}
