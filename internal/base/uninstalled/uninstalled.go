// Package uninstalled holds the errors behind vk.ErrNoDriver and vk.ErrNoValidation, for the test helpers that vk's own tests import.
package uninstalled

import "errors"

// What a machine may lack.
var (
	ErrDriver     = errors.New("no Vulkan driver is available")
	ErrValidation = errors.New("the Khronos validation layer is not installed")
)
