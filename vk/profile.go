package vk

import "vkview/vk/internal/api"

// profile makes a forgiving software device act like the least that Vulkan
// allows, so that tests meet what real GPUs would. Only tests, and builds with
// the vkprofile tag, set one.
type profile struct {
	minimal       bool
	joints        string // "storage" or "texels" forces that way of reading them
	bestPractices bool
}

var testProfile profile

func (p profile) jointsAsTexels(chosen bool) bool {
	return p.joints == "texels" || chosen && p.joints != "storage"
}

// restrict lowers a device to the guaranteed limits, with no optional feature.
func (p profile) restrict(d *api.PhysicalDevice) {
	if !p.minimal {
		return
	}
	d.Type, d.Features = api.DiscreteGPU, api.Features{}
	d.Limits = api.Limits{
		ImageSize: 4096, ImageLayers: 256, FramebufferSize: 4096,
		StorageRange: 1 << 27, TexelElements: 65536, AllocationSize: 1 << 30,
		UniformAlignment: 256, StorageAlignment: 256, NonCoherentAtom: 256, StageTextures: 16,
		GroupCount: 65535, IndexValue: 1<<24 - 1, SubpixelBits: 4, SampleCounts: 1 | 4, Anisotropy: 1, PointSize: 1,
	}
	for i := range d.Queues {
		d.Queues[i].TimestampBits = 0
	}
	// Two views of the real memory: one that cannot be mapped, and one that must be flushed.
	d.MemoryTypes = []api.MemoryFlags{api.DeviceLocal, api.HostVisible}
}

// memoryType returns the driver's own index of a memory type.
func (p profile) memoryType(index int) int {
	if p.minimal {
		return 0
	}
	return index
}

// hostCache returns what the CPU sees of mapped memory. Under the minimal profile
// that is a copy, so that a missing flush or invalidation spoils the picture.
func (p profile) hostCache(mapped []byte) []byte {
	if p.minimal {
		return make([]byte, len(mapped))
	}
	return mapped
}
