package vk

import (
	"errors"
	"fmt"

	"vkview/internal/base/uninstalled"
	"vkview/vk/internal/api"
)

// The kinds of failure that a program may want to tell apart, with [errors.Is].
var (
	// ErrNoDriver means that the system has no Vulkan loader, or no driver for it.
	ErrNoDriver = uninstalled.ErrDriver
	// ErrNoValidation means that [Options.Validate] is set, and the layer is missing.
	ErrNoValidation = uninstalled.ErrValidation
	// ErrDeviceLost means that the GPU was reset or removed. Close the renderer, and make another.
	ErrDeviceLost error = api.DeviceLost
	// ErrUnsupported means that the device lacks a feature, or that something is past one of its
	// limits. The renderer is none the worse, and can draw a frame that asks for less.
	ErrUnsupported = errors.New("the device does not support it")
)

// lack is an [ErrUnsupported] in words of its own.
type lack string

func (l lack) Error() string      { return string(l) }
func (lack) Is(target error) bool { return target == ErrUnsupported }

func unsupported(format string, args ...any) error { return lack(fmt.Sprintf(format, args...)) }
