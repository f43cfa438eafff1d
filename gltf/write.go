package gltf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"vkview/internal/base/limit"
)

// writer builds the document that is written. That one shares its bulk data with the source.
type writer struct {
	src *Document
	out Document

	blocks     []block // one for each buffer view of out
	binarySize int
	padding    int // morph weights and targets that were added to make counts agree
	accessors  map[accessorUse]int
	extensions map[string]bool // true if required
	err        error           // the first failure, so that the many calls that add data need no checks
}

// block is data for the binary chunk: count elements of size bytes, whose stride may change on the way.
type block struct {
	data                           []byte
	count, size, stride, newStride int
}

// WriteGLB writes the document as one self-contained GLB, and does not change it. Images are
// embedded, as PNG if glTF does not allow their format; textures whose image is missing are
// left out. Only the accessors and images that are used are written, so their indices may change.
func (d *Document) WriteGLB(w io.Writer) error {
	if err := d.Check(d.Limits); err != nil {
		return err
	}
	plan := &writer{src: d, accessors: map[accessorUse]int{}, extensions: map[string]bool{}}
	plan.out.Asset = Asset{Version: "2.0", Generator: d.Asset.Generator, Copyright: d.Asset.Copyright}
	plan.out.Scene, plan.out.Scenes = d.Scene, d.Scenes
	untextured := plan.addMaterials()
	meshes := plan.addMeshes()
	plan.addNodes(meshes, plan.addSkins())
	plan.addAnimations(meshes, untextured)
	plan.addCamerasAndLights()
	plan.addVRM()
	if plan.err != nil {
		return plan.err
	}
	for _, name := range slices.Sorted(maps.Keys(plan.extensions)) {
		plan.out.ExtensionsUsed = append(plan.out.ExtensionsUsed, name)
		if plan.extensions[name] {
			plan.out.ExtensionsRequired = append(plan.out.ExtensionsRequired, name)
		}
	}
	if plan.binarySize > 0 {
		plan.out.Buffers = []Buffer{{ByteLength: plan.binarySize}}
	}
	return plan.stream(w)
}

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// pad accounts for entries that are about to be made up, and reports whether to go on.
func (w *writer) pad(entries int) bool {
	w.padding += max(entries, 0)
	w.fail(limit.Check("the number of missing morph targets and weights", w.padding, w.src.Limits.Parts()))
	return w.err == nil
}

// note lists an extension as used, if it is present.
func (w *writer) note(extension string, present bool) {
	if _, listed := w.extensions[extension]; present && !listed {
		w.extensions[extension] = false
	}
}

func (w *writer) require(extension string) { w.extensions[extension] = true }

func (w *writer) addBlock(b block, target int) int {
	view := BufferView{ByteOffset: w.binarySize, ByteLength: b.count * b.newStride, Target: target}
	if b.newStride != b.size {
		view.ByteStride = b.newStride
	}
	w.binarySize += align4(view.ByteLength)
	w.blocks, w.out.BufferViews = append(w.blocks, b), append(w.out.BufferViews, view)
	return len(w.blocks) - 1
}

func (w *writer) addBytes(data []byte) int { return w.addBlock(block{data, len(data), 1, 1, 1}, 0) }

func (w *writer) stream(to io.Writer) error {
	var source bytes.Buffer
	encoder := json.NewEncoder(&source)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(&w.out); err != nil {
		return fmt.Errorf("the model cannot be written as JSON: %w", err)
	}
	source.Truncate(source.Len() - len("\n"))
	source.WriteString("   "[:align4(source.Len())-source.Len()])
	total := glbHeaderSize + chunkHeaderSize + source.Len()
	if w.binarySize > 0 {
		total += chunkHeaderSize + w.binarySize
	}
	if total > math.MaxUint32 {
		return fmt.Errorf("the model takes %d bytes, and a GLB cannot hold more than 4 GiB", total)
	}

	out := bufio.NewWriterSize(to, 64<<10) // it keeps the first error for Flush
	put := func(data []byte) { _, _ = out.Write(data) }
	word := func(n int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(n)) }
	put(slices.Concat([]byte(glbMagic), word(2), word(total), word(source.Len()), []byte(chunkJSON)))
	put(source.Bytes())
	if w.binarySize > 0 {
		put(append(word(w.binarySize), chunkBinary...))
	}
	zeros := make([]byte, 3)
	for _, b := range w.blocks {
		if b.stride == b.size && b.newStride == b.size {
			put(b.data)
		} else {
			for i := range b.count {
				put(b.data[i*b.stride:][:b.size])
				put(zeros[:b.newStride-b.size])
			}
		}
		size := b.count * b.newStride
		put(zeros[:align4(size)-size])
	}
	return out.Flush()
}
