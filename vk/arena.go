package vk

import (
	"unsafe"

	"vkview/vk/internal/api"
)

const (
	minPageBytes = 1 << 20
	maxPageBytes = 64 << 20 // within every device's range for a storage buffer
)

// arena hands out pieces of a few large buffers, one after another, and takes
// them all back at once. Once it has grown to fit a frame, it allocates nothing.
type arena struct {
	owner
	use      memoryUse
	usage    api.BufferUsage
	texels   api.Format // if set, each page also has a view as texels
	maxPage  int
	nextPage int // the size of the next page to be made
	pages    []*page
	current  int
}

// page is one buffer, with its own memory.
type page struct {
	buffer     api.Buffer
	texels     api.BufferView // if the arena asks for one
	memory     api.Memory
	size, used int
	coherent   bool
	bytes      []byte // nil unless the CPU can reach it
	mapped     []byte // the same as bytes, except under a test profile
}

// span is a piece of a page.
type span struct {
	*page
	offset, size int
}

func (s span) data() []byte { return s.bytes[s.offset:][:s.size] }

func (s span) part(offset, size int) span { return span{s.page, s.offset + offset, size} }

func (s span) descriptor() api.Descriptor {
	return api.Descriptor{Buffer: s.buffer, Offset: s.offset, Size: s.size}
}

func newArena(gpu *device, use memoryUse, usage api.BufferUsage) arena {
	return arena{owner: owner{gpu: gpu}, use: use, usage: usage, maxPage: maxPageBytes, nextPage: minPageBytes}
}

// newVertexArena is for vertices that a shader may read by itself, a word at a time.
func newVertexArena(gpu *device, use memoryUse, usage api.BufferUsage) arena {
	a := newArena(gpu, use, usage|api.BufferVertex|api.BufferStorage|api.BufferTexels)
	a.texels = api.R32Uint
	return a
}

func (a *arena) mostTexelBytes() int {
	if a.texels == api.R32Uint {
		return a.gpu.limits.TexelElements * 4
	}
	return a.gpu.limits.TexelElements * rowBytes
}

// take returns size bytes. A piece larger than the largest page gets a page of its own.
func (a *arena) take(size, alignment int) (span, error) {
	for ; ; a.current++ {
		if a.current == len(a.pages) {
			if err := a.addPage(max(size, a.nextPage)); err != nil {
				return span{}, err
			}
			a.nextPage = min(2*a.nextPage, a.maxPage)
		}
		p := a.pages[a.current]
		if offset := alignUp(p.used, alignment); offset+size <= p.size {
			p.used = offset + size
			return span{p, offset, size}, nil
		}
	}
}

// write copies data into a new piece.
func (a *arena) write(data []byte, alignment int) (span, error) {
	s, err := a.take(len(data), alignment)
	if err == nil {
		copy(s.data(), data)
	}
	return s, err
}

func (a *arena) addPage(size int) (err error) {
	p := &page{size: alignUp(size, max(a.gpu.limits.NonCoherentAtom, rowBytes))}
	if p.buffer, err = a.gpu.CreateBuffer(p.size, a.usage); a.keep(p.buffer, err) != nil {
		return err
	}
	var memoryType int
	if p.memory, memoryType, err = a.allocate(a.gpu.BufferRequirements(p.buffer), a.use); err != nil {
		return err
	}
	if err := a.gpu.BindBufferMemory(p.buffer, p.memory); err != nil {
		return err
	}
	if a.use[0]&api.HostVisible != 0 {
		if p.mapped, err = a.gpu.MapMemory(p.memory, p.size); err != nil {
			return err
		}
		p.bytes, p.coherent = testProfile.hostCache(p.mapped), a.gpu.physical.MemoryTypes[memoryType]&api.HostCoherent != 0
	}
	if a.texels != 0 {
		if p.texels, err = a.gpu.CreateBufferView(p.buffer, a.texels, min(p.size, a.mostTexelBytes())); a.keep(p.texels, err) != nil {
			return err
		}
	}
	a.pages = append(a.pages, p)
	return nil
}

// reset takes back every piece. If the first page is too small for the expected
// bytes, the arena starts afresh with one that is large enough.
func (a *arena) reset(expected int) {
	if expected = min(expected, a.maxPage); len(a.pages) == 0 || a.pages[0].size < expected {
		a.free()
		a.nextPage = min(max(expected+expected/4, minPageBytes), a.maxPage)
	}
	for _, p := range a.pages {
		p.used = 0
	}
	a.current = 0
}

// free gives the pages back to Vulkan.
func (a *arena) free() {
	a.release()
	a.pages, a.current = nil, 0
}

func (a *arena) usedBytes() (total int) {
	for _, p := range a.pages {
		total += p.used
	}
	return total
}

// flush makes the CPU's writes visible to the GPU. Coherent memory needs no help.
func (a *arena) flush() error {
	for _, p := range a.pages {
		if !p.coherent && p.used > 0 {
			copyUnlessSame(p.mapped, p.bytes[:p.used])
			if err := a.gpu.FlushMemory(p.memory, alignUp(p.used, a.gpu.limits.NonCoherentAtom)); err != nil {
				return err
			}
		}
	}
	return nil
}

// invalidate makes the GPU's writes visible to the CPU.
func (a *arena) invalidate() error {
	for _, p := range a.pages {
		if !p.coherent && p.used > 0 {
			if err := a.gpu.InvalidateMemory(p.memory, alignUp(p.used, a.gpu.limits.NonCoherentAtom)); err != nil {
				return err
			}
			copyUnlessSame(p.bytes, p.mapped[:p.used])
		}
	}
	return nil
}

func copyUnlessSame(to, from []byte) {
	if unsafe.SliceData(to) != unsafe.SliceData(from) {
		copy(to, from)
	}
}
