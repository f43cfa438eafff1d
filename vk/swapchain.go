package vk

import (
	"errors"
	"image"
	"slices"
	"unsafe"

	"vkview/vk/internal/api"
)

// Window is what the renderer needs of a window library such as GLFW.
type Window interface {
	// InstanceExtensions lists the Vulkan instance extensions that the window needs.
	InstanceExtensions() []string
	// CreateSurface returns a new VkSurfaceKHR for the window, given the VkInstance.
	CreateSurface(instance unsafe.Pointer) (uint64, error)
}

// swapchain is the queue of images that a window shows. The renderer draws to its
// own target and copies that in, so a window and a file get the very same picture.
type swapchain struct {
	owner
	format       api.Format
	copies       bool // if not, the converter draws to it
	converter    *converter
	framebuffers []api.Framebuffer // for the converter
	uncapped     bool
	stale        bool // it no longer matches the window
	handle       api.Swapchain
	size         image.Point
	images       []api.Image
	// One for each image, and not each frame: only getting an image back proves
	// that the window has finished waiting on its semaphore.
	drawn []api.Semaphore
}

// chooseFormat picks the swapchain's format, and returns the target's: sRGB, with
// the same channel order, since a copy converts nothing.
func (s *swapchain) chooseFormat() (api.Format, error) {
	support, err := s.gpu.physical.SurfaceSupport(s.gpu.surface)
	if err != nil {
		return 0, err
	}
	for _, pair := range [][2]api.Format{
		{api.BGRA8SRGB, api.BGRA8SRGB}, {api.RGBA8SRGB, api.RGBA8SRGB}, {api.BGRA8Unorm, api.BGRA8SRGB}, {api.RGBA8Unorm, api.RGBA8SRGB},
	} {
		if slices.Contains(support.Formats, pair[0]) && support.Usage&api.ImageTransferDst != 0 && !testProfile.minimal {
			s.format, s.copies = pair[0], true
			return pair[1], nil
		}
	}
	if len(support.Formats) == 0 {
		return 0, unsupported("the window offers no format in the sRGB colour space")
	}
	s.format = support.Formats[0]
	return api.RGBA8SRGB, nil
}

// rebuild matches the swapchain to the window. While that has no area, the swapchain stays stale.
func (s *swapchain) rebuild(wanted image.Point) error {
	support, err := s.gpu.physical.SurfaceSupport(s.gpu.surface)
	if err != nil {
		return err
	}
	size := image.Pt(min(max(wanted.X, support.MinSize.X), support.MaxSize.X), min(max(wanted.Y, support.MinSize.Y), support.MaxSize.Y))
	if size.X == 0 || size.Y == 0 {
		return nil
	}
	info := api.SwapchainInfo{Surface: s.gpu.surface, Support: support, Format: s.format, Size: size, Images: max(support.MinImages, 3), Mode: api.PresentFIFO, Replaces: s.handle}
	info.Usage = api.ImageColor
	if s.copies {
		info.Usage |= api.ImageTransferDst
	}
	if support.MaxImages > 0 {
		info.Images = min(info.Images, support.MaxImages)
	}
	for _, mode := range []api.PresentMode{api.PresentMailbox, api.PresentImmediate} {
		if s.uncapped && slices.Contains(support.Modes, mode) {
			info.Mode = mode
		}
	}
	s.gpu.WaitIdle()
	s.handle, err = s.gpu.CreateSwapchain(info)
	s.release() // the old one is retired even if that failed
	if s.keep(s.handle, err) != nil {
		return err
	}
	if s.images, err = s.gpu.SwapchainImages(s.handle); err != nil {
		return err
	}
	s.drawn = make([]api.Semaphore, len(s.images))
	for i := range s.drawn {
		if s.drawn[i], err = s.gpu.CreateSemaphore(); s.keep(s.drawn[i], err) != nil {
			return err
		}
	}
	if !s.copies {
		if err := s.createFramebuffers(size); err != nil {
			return err
		}
	}
	s.size, s.stale = size, false
	return nil
}

func (s *swapchain) createFramebuffers(size image.Point) error {
	s.framebuffers = make([]api.Framebuffer, len(s.images))
	for i, img := range s.images {
		view, err := s.gpu.CreateImageView(img, api.ImageInfo{Format: s.format})
		if s.keep(view, err) != nil {
			return err
		}
		if s.framebuffers[i], err = s.gpu.CreateFramebuffer(s.converter.pass, []api.ImageView{view}, size.X, size.Y); s.keep(s.framebuffers[i], err) != nil {
			return err
		}
	}
	return nil
}

// present finishes a frame's commands with a copy of the picture to the window,
// and submits them. It reports false if the window changed first, and shows nothing.
func (s *swapchain) present(f *frameSlot, picture *target) (shown bool, err error) {
	index, err := s.gpu.AcquireImage(s.handle, f.acquired)
	if shown, err = s.outcome(err); !shown {
		return false, err
	}
	// Only the copy waits for the window to let go of the image, not the drawing.
	handover := api.Handover{Wait: f.acquired, WaitStage: api.StageTransfer, Signal: s.drawn[index]}
	if s.copies {
		f.ImageBarrier(s.images[index], api.Scope{Stage: api.StageTransfer}, api.LayoutUndefined, transferWrite, api.LayoutTransferDst)
		f.CopyImage(picture.result.image, s.images[index], s.size)
		f.ImageBarrier(s.images[index], transferWrite, api.LayoutTransferDst, api.Scope{Stage: api.StageBottom}, api.LayoutPresent)
	} else {
		handover.WaitStage = api.StageColorOutput
		if err := s.converter.draw(f, picture.result, s.framebuffers[index], s.size); err != nil {
			return false, err
		}
	}
	if err := f.submit(handover); err != nil {
		return false, err
	}
	return s.outcome(s.gpu.Present(s.handle, index, s.drawn[index]))
}

// outcome sorts a resized window, which is no error, from real ones.
func (s *swapchain) outcome(err error) (usable bool, _ error) {
	if suboptimal := errors.Is(err, api.Suboptimal); suboptimal || errors.Is(err, api.OutOfDate) {
		s.stale = true
		return suboptimal, nil
	}
	return err == nil, err
}
