package vk

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"vkview/vk/internal/api"
)

// DeviceInfo describes a Vulkan device.
type DeviceInfo struct {
	Index       int    `json:"index"`
	Name        string `json:"name"`
	Type        string `json:"type"` // discrete, integrated, virtual, software or other
	Driver      string `json:"driver"`
	Vulkan      string `json:"vulkan"`
	MemoryBytes int64  `json:"memory_bytes"`
	MaxSamples  int    `json:"max_samples"`
	Timestamps  bool   `json:"timestamps"`
	Chosen      bool   `json:"chosen"` // by the same options given to [New]
}

// Software reports whether the device is the CPU acting as a GPU.
func (d DeviceInfo) Software() bool { return d.Type == "software" }

// Devices lists the system's Vulkan devices. Of the options, only Device and Validate count.
func Devices(options Options) ([]DeviceInfo, error) {
	instance, err := connect(Options{Validate: options.Validate})
	if err != nil {
		return nil, err
	}
	defer instance.Destroy()
	candidates, err := listCandidates(instance, 0)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(candidates, options.Device)
	if err != nil && options.Device != "" {
		return nil, err
	}
	infos := make([]DeviceInfo, len(candidates))
	for i, c := range candidates {
		infos[i] = c.info
		infos[i].Chosen = err == nil && i == chosen.info.Index
	}
	return infos, validationError(instance)
}

// device is an open GPU, and what is known about it.
type device struct {
	*api.Device
	candidate
	instance         *api.Instance
	surface          api.Surface
	depthFormat      api.Format
	jointsAsTexels   bool
	verticesAsTexels bool
	layered          bool // on another API, as MoltenVK is on Metal
	allocated        int64
}

// candidate is a device that could be opened.
type candidate struct {
	physical *api.PhysicalDevice
	limits   *api.Limits
	info     DeviceInfo
	family   int    // of the queue
	unusable string // why not
}

func (d *device) open(options Options) (err error) {
	if d.instance, err = connect(options); err != nil {
		return err
	}
	if options.Window != nil {
		surface, err := options.Window.CreateSurface(d.instance.Handle())
		if err != nil {
			return fmt.Errorf("creating the window's surface: %w", err)
		}
		d.surface = api.Surface(surface)
	}
	candidates, err := listCandidates(d.instance, d.surface)
	if err != nil {
		return err
	}
	if d.candidate, err = choose(candidates, options.Device); err != nil {
		return err
	}
	d.info.Chosen = true
	var extensions []string
	if d.surface != 0 {
		extensions = append(extensions, swapchainExtension)
	}
	if d.layered = slices.Contains(d.physical.Extensions, portabilitySubset); d.layered {
		extensions = append(extensions, portabilitySubset) // required of whoever uses such a device
	}
	// Vulkan promises one of these two.
	if d.depthFormat = api.Depth32Float; !d.physical.SupportsDepth(d.depthFormat) {
		d.depthFormat = api.Depth24Unorm
	}
	// A software device fetches a texel for eight vertices at once, but reads
	// a storage buffer a float and a vertex at a time.
	d.jointsAsTexels = testProfile.jointsAsTexels(d.info.Software() && d.limits.TexelElements*rowBytes >= maxPageBytes)
	d.verticesAsTexels = d.jointsAsTexels && d.limits.TexelElements*4 >= maxPageBytes
	d.Device, err = d.physical.CreateDevice(d.family, extensions)
	return err
}

// close destroys whatever open got as far as making. Destroying the device is
// when the validation layer reports leaks.
func (d *device) close() error {
	if d.Device != nil {
		d.Close()
	}
	if d.instance == nil {
		return nil
	}
	if d.surface != 0 {
		d.instance.DestroySurface(d.surface)
	}
	defer d.instance.Destroy()
	return validationError(d.instance)
}

const (
	validationLayer        = "VK_LAYER_KHRONOS_validation"
	swapchainExtension     = "VK_KHR_swapchain"
	portabilityEnumeration = "VK_KHR_portability_enumeration"
	portabilitySubset      = "VK_KHR_portability_subset"
)

func connect(options Options) (*api.Instance, error) {
	if err := api.Load(); err != nil {
		return nil, noDriver(err)
	}
	var info api.InstanceInfo
	if options.Window != nil {
		info.Extensions = slices.Clone(options.Window.InstanceExtensions())
	}
	// Asking for the list loads every driver an extra time, and only macOS has portability drivers.
	if runtime.GOOS == "darwin" {
		available, err := api.InstanceExtensions()
		if err != nil {
			return nil, err
		}
		if info.Portability = slices.Contains(available, portabilityEnumeration); info.Portability {
			info.Extensions = append(info.Extensions, portabilityEnumeration)
		}
	}
	if options.Validate {
		layers, err := api.InstanceLayers()
		if err != nil {
			return nil, err
		}
		if !slices.Contains(layers, validationLayer) {
			return nil, fmt.Errorf("%w: install vulkan-validationlayers (Debian, Ubuntu), vulkan-validation-layers (Fedora, Arch) or the Vulkan SDK", ErrNoValidation)
		}
		info.Layers, info.Validation, info.BestPractices = []string{validationLayer}, true, testProfile.bestPractices
		info.Extensions = append(info.Extensions, "VK_EXT_debug_utils", "VK_EXT_validation_features")
	}
	instance, err := api.CreateInstance(info)
	if errors.Is(err, api.IncompatibleDriver) {
		return nil, noDriver(err)
	}
	return instance, err
}

func noDriver(cause error) error {
	advice := "install your GPU's Vulkan driver, or Mesa's, which also works with no GPU: `apt install libvulkan1 mesa-vulkan-drivers` (Debian, Ubuntu), " +
		"`dnf install vulkan-loader mesa-vulkan-drivers` (Fedora) or `pacman -S vulkan-icd-loader vulkan-swrast` (Arch)"
	switch runtime.GOOS {
	case "darwin":
		advice = "install MoltenVK: `brew install molten-vk vulkan-loader`"
	case "windows":
		advice = "install the latest driver from your GPU's maker"
	}
	return fmt.Errorf("%w (%w): %s", ErrNoDriver, cause, advice)
}

func validationError(instance *api.Instance) error {
	if messages := instance.Messages(); messages != "" {
		return fmt.Errorf("the Vulkan validation layer reported:\n%s", strings.TrimSpace(messages))
	}
	return nil
}

// deviceTypes names the types, best first.
var deviceTypes = []string{"discrete", "integrated", "virtual", "other", "software"}

func listCandidates(instance *api.Instance, surface api.Surface) ([]candidate, error) {
	devices, err := instance.PhysicalDevices()
	if err == nil && len(devices) == 0 {
		err = api.IncompatibleDriver
	}
	if errors.Is(err, api.InitFailed) || errors.Is(err, api.IncompatibleDriver) {
		return nil, noDriver(err)
	}
	if err != nil {
		return nil, err
	}
	candidates := make([]candidate, len(devices))
	for i := range devices {
		testProfile.restrict(&devices[i])
		if candidates[i], err = examine(&devices[i], surface); err != nil {
			return nil, err
		}
		candidates[i].info.Index = i
	}
	return candidates, nil
}

func examine(physical *api.PhysicalDevice, surface api.Surface) (candidate, error) {
	kind, known := map[api.DeviceType]string{api.DiscreteGPU: "discrete", api.IntegratedGPU: "integrated", api.VirtualGPU: "virtual", api.CPU: "software"}[physical.Type]
	if !known {
		kind = "other"
	}
	v := physical.Version
	c := candidate{physical: physical, limits: &physical.Limits, info: DeviceInfo{
		Name: physical.Name, Type: kind, Driver: strings.TrimSpace(physical.Driver), Vulkan: fmt.Sprintf("%d.%d.%d", v[0], v[1], v[2]),
		MemoryBytes: physical.LocalBytes, MaxSamples: supportedSamples(physical.Limits, 64),
	}}
	if v[0] == 1 && v[1] == 0 {
		c.unusable = "it lacks Vulkan 1.1"
		return c, nil
	}
	c.unusable = "it cannot draw"
	for i, family := range physical.Queues {
		if !family.GraphicsAndCompute {
			continue
		}
		if surface != 0 {
			presents, err := physical.CanPresent(i, surface)
			if err != nil {
				return c, err
			}
			if !presents || !slices.Contains(physical.Extensions, swapchainExtension) {
				c.unusable = "it cannot draw to this window"
				continue
			}
		}
		c.family, c.unusable, c.info.Timestamps = i, "", family.TimestampBits > 0
		break
	}
	return c, nil
}

// supportedSamples returns the highest sample count that the device has, up to wanted.
func supportedSamples(limits api.Limits, wanted int) int {
	samples := 64
	for samples > 1 && (samples > wanted || limits.SampleCounts&samples == 0) {
		samples /= 2
	}
	return samples
}

// choose picks the best usable device that matches wanted: an index, a type or part of a name.
func choose(candidates []candidate, wanted string) (candidate, error) {
	index, err := strconv.Atoi(wanted)
	byIndex := err == nil && index >= 0 && index < max(len(candidates), 10)
	var matches []candidate
	var listed []string
	for _, c := range candidates {
		named := c.info.Type == wanted || strings.Contains(strings.ToLower(c.info.Name), strings.ToLower(wanted))
		if byIndex && c.info.Index == index || !byIndex && named {
			matches = append(matches, c)
		}
		listed = append(listed, fmt.Sprintf("%d %q", c.info.Index, c.info.Name))
	}
	if len(matches) == 0 {
		return candidate{}, fmt.Errorf("no device %q: the devices are %s", wanted, strings.Join(listed, ", "))
	}
	rank := func(c candidate) int {
		if c.unusable != "" {
			return len(deviceTypes)
		}
		return slices.Index(deviceTypes, c.info.Type)
	}
	best := slices.MinFunc(matches, func(a, b candidate) int { return rank(a) - rank(b) })
	if best.unusable != "" {
		return best, unsupported("%s cannot be used: %s", best.info.Name, best.unusable)
	}
	return best, nil
}
