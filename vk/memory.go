package vk

import (
	"errors"
	"slices"

	"vkview/vk/internal/api"
)

// owner holds Vulkan objects that live and die together: a model's, or a render target's.
type owner struct {
	gpu     *device
	objects []api.Object
	memory  []api.Memory
	bytes   int64
	blocks  []imageBlock
}

// keep takes charge of a new object, unless creating it failed. It returns err.
func (o *owner) keep(object api.Object, err error) error {
	if err == nil {
		o.objects = append(o.objects, object)
	}
	return err
}

// release destroys everything, newest first and memory last. The GPU must have finished with it.
func (o *owner) release() {
	for _, object := range slices.Backward(o.objects) {
		o.gpu.Destroy(object)
	}
	for _, memory := range o.memory {
		o.gpu.Destroy(memory)
	}
	o.gpu.allocated -= o.bytes
	*o = owner{gpu: o.gpu}
}

// memoryUse lists the memory properties that suit some use, best first.
type memoryUse []api.MemoryFlags

var (
	// The GPU's own memory, which the CPU may not be able to reach.
	gpuOnly = memoryUse{api.DeviceLocal, 0}
	// Attachments that a tiled GPU need never store at all.
	transient = memoryUse{api.DeviceLocal | api.LazilyAllocated, api.DeviceLocal, 0}
	// Written once by the CPU and read once by the GPU. Reading it back would be very slow.
	streamed = memoryUse{api.HostVisible | api.HostCoherent, api.HostVisible}
	// The same, but small and read many times, so worth the CPU's narrow window on the GPU's memory.
	streamedHot = slices.Concat(memoryUse{api.HostVisible | api.HostCoherent | api.DeviceLocal}, streamed)
	// Written by the GPU and read by the CPU.
	readBack = memoryUse{api.HostVisible | api.HostCached, api.HostVisible}
)

// transientMemory avoids lazy memory on MoltenVK. That makes it Metal's memoryless
// storage, which fails when a pass has more geometry than fits on the chip.
func (d *device) transientMemory() memoryUse {
	if d.layered {
		return gpuOnly
	}
	return transient
}

// allocate returns memory of the best type that has room, and that type's index.
func (o *owner) allocate(needs api.Requirements, use memoryUse) (api.Memory, int, error) {
	if needs.Size > o.gpu.limits.AllocationSize {
		return 0, 0, unsupported("%d MiB in one piece is more than the device allows, %d MiB", needs.Size>>20, o.gpu.limits.AllocationSize>>20)
	}
	err := errors.New("the device has no suitable memory type")
	var tried uint32
	for _, wanted := range use {
		for index, flags := range o.gpu.physical.MemoryTypes {
			actual := testProfile.memoryType(index)
			if (needs.Types&^tried)>>actual&1 == 0 || flags&wanted != wanted {
				continue
			}
			tried |= 1 << actual
			var memory api.Memory
			if memory, err = o.gpu.AllocateMemory(needs.Size, actual); !errors.Is(err, api.OutOfDeviceMemory) {
				if err == nil {
					o.memory = append(o.memory, memory)
					o.bytes += int64(needs.Size)
					o.gpu.allocated += int64(needs.Size)
				}
				return memory, index, err
			}
		}
	}
	return 0, 0, err
}

// imageBlock is an allocation that images share, because a device may allow only 4,096 in all.
type imageBlock struct {
	memory     api.Memory
	memoryType int
	size, used int
}

// gpuImage is an image with its memory and a view of it all.
type gpuImage struct {
	image api.Image
	view  api.ImageView
}

func (o *owner) createImage(info api.ImageInfo) (img gpuImage, err error) {
	if img.image, err = o.gpu.CreateImage(info); o.keep(img.image, err) != nil {
		return img, err
	}
	memory, offset, err := o.placeImage(o.gpu.ImageRequirements(img.image), info.Usage)
	if err != nil {
		return img, err
	}
	if err := o.gpu.BindImageMemory(img.image, memory, offset); err != nil {
		return img, err
	}
	img.view, err = o.gpu.CreateImageView(img.image, info)
	return img, o.keep(img.view, err)
}

func (o *owner) placeImage(needs api.Requirements, usage api.ImageUsage) (memory api.Memory, offset int, err error) {
	if usage&api.ImageTransient != 0 {
		memory, _, err = o.allocate(needs, o.gpu.transientMemory())
		return memory, 0, err
	}
	for i := range o.blocks {
		block := &o.blocks[i]
		offset = alignUp(block.used, needs.Alignment)
		if needs.Types>>block.memoryType&1 == 1 && offset+needs.Size <= block.size {
			block.used = offset + needs.Size
			return block.memory, offset, nil
		}
	}
	// Blocks double, so that a small model takes little and a large one takes few.
	block := imageBlock{used: needs.Size, size: max(needs.Size, min(1<<20<<min(len(o.blocks), 8), 128<<20))}
	needs.Size = block.size
	if block.memory, block.memoryType, err = o.allocate(needs, gpuOnly); err == nil {
		o.blocks = append(o.blocks, block)
	}
	return block.memory, 0, err
}

func alignUp(n, alignment int) int { return ceilDiv(n, alignment) * alignment }

func ceilDiv(n, d int) int { return (n + d - 1) / d }
