// Package api is a thin cgo binding of the Vulkan calls that vkview makes. It
// holds no policy, and no C type leaves it.
//
// Calls made while setting up fill in Vulkan's structs from Go. Calls made every
// frame go through a few lines of C instead, because a Go value whose address is
// passed to C would have to be allocated.
package api

/*
#cgo linux LDFLAGS: -ldl
#cgo darwin CFLAGS: -I/opt/homebrew/include -I/usr/local/include
#include "calls.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

// ErrNoLoader means that the system has no Vulkan library.
var ErrNoLoader = errors.New("no Vulkan 1.1 loader was found")

// LoaderNames lists the names that the Vulkan library has on an operating system.
func LoaderNames(goos string) []string {
	switch goos {
	case "windows":
		return []string{"vulkan-1.dll"}
	case "darwin":
		return []string{"libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib", "libMoltenVK.dylib"}
	}
	return []string{"libvulkan.so.1", "libvulkan.so"}
}

// Load opens the Vulkan library. It must succeed before any other call.
func Load() error { return load() }

var load = sync.OnceValue(func() error {
	var p runtime.Pinner
	defer p.Unpin()
	for _, name := range LoaderNames(runtime.GOOS) {
		if C.openLoader(cString(&p, name)) != 0 && C.loaderSymbol(cString(&p, "vkGetPhysicalDeviceProperties2")) != nil {
			return nil
		}
	}
	return ErrNoLoader
})

// Result is a VkResult other than success.
type Result int32

// The results that the renderer tells apart.
const (
	Suboptimal         Result = C.VK_SUBOPTIMAL_KHR
	OutOfHostMemory    Result = C.VK_ERROR_OUT_OF_HOST_MEMORY
	OutOfDeviceMemory  Result = C.VK_ERROR_OUT_OF_DEVICE_MEMORY
	InitFailed         Result = C.VK_ERROR_INITIALIZATION_FAILED
	DeviceLost         Result = C.VK_ERROR_DEVICE_LOST
	IncompatibleDriver Result = C.VK_ERROR_INCOMPATIBLE_DRIVER
	SurfaceLost        Result = C.VK_ERROR_SURFACE_LOST_KHR
	OutOfDate          Result = C.VK_ERROR_OUT_OF_DATE_KHR
)

func (r Result) Error() string {
	switch r {
	case OutOfHostMemory:
		return "the system is out of memory"
	case OutOfDeviceMemory:
		return "the device is out of memory"
	case InitFailed:
		return "the driver could not start"
	case DeviceLost:
		return "the device was lost (the driver was reset, or the GPU removed)"
	case IncompatibleDriver:
		return "no compatible driver was found"
	case SurfaceLost:
		return "the window's surface was lost"
	case Suboptimal, OutOfDate:
		return "the swapchain no longer matches the window"
	case C.VK_ERROR_EXTENSION_NOT_PRESENT:
		return "the driver lacks an extension"
	case C.VK_ERROR_TOO_MANY_OBJECTS:
		return "the driver has too many objects"
	}
	return fmt.Sprintf("VkResult %d", int32(r))
}

// Fault is for tests. If set, it is asked before every call that can fail, and
// a result other than 0 is returned in place of making the call.
var Fault func(call string) Result

var live atomic.Int64

// LiveObjects returns how many objects have been created and not yet destroyed.
func LiveObjects() int { return int(live.Load()) }

// check makes a call, and names it in any error.
func check(name string, call func() C.VkResult) error {
	var result Result
	if Fault != nil {
		result = Fault(name)
	}
	if result == 0 {
		result = Result(call())
	}
	if result != 0 {
		return fmt.Errorf("%s: %w", name, result)
	}
	return nil
}

// create makes a call that returns a new object.
func create[H ~uint64](name string, call func(handle *C.u64) C.VkResult) (H, error) {
	var handle C.u64
	if err := check(name, func() C.VkResult { return call(&handle) }); err != nil {
		return 0, err
	}
	live.Add(1)
	return H(handle), nil
}

// enumerate follows Vulkan's habit of asking twice: for the count, then for the items.
func enumerate[T any](name string, call func(count *C.u32, items *T) C.VkResult) ([]T, error) {
	var count C.u32
	if err := check(name, func() C.VkResult { return call(&count, nil) }); err != nil || count == 0 {
		return nil, err
	}
	items := make([]T, count)
	// A positive result only says that the list grew in between.
	err := check(name, func() C.VkResult { return min(call(&count, &items[0]), 0) })
	return items[:count], err
}

// ref pins a value, as cgo requires of whatever a struct passed to C points to.
func ref[T any](p *runtime.Pinner, value T) *T {
	p.Pin(&value)
	return &value
}

// array is ref for a slice, and gives nil for an empty one. It pins a copy, because
// cgo would also look through whatever struct the items are a part of.
func array[T any](p *runtime.Pinner, items []T) *T {
	if len(items) == 0 {
		return nil
	}
	items = slices.Clone(items)
	p.Pin(&items[0])
	return &items[0]
}

func cString(p *runtime.Pinner, s string) *C.char {
	return (*C.char)(unsafe.Pointer(array(p, append([]byte(s), 0))))
}

func cStrings(p *runtime.Pinner, list []string) **C.char {
	return array(p, convert(list, func(s string) *C.char { return cString(p, s) }))
}

func convert[From, To any](list []From, each func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = each(item)
	}
	return converted
}

func length[T any](list []T) C.u32 { return C.u32(len(list)) }

func boolean(b bool) C.VkBool32 {
	if b {
		return C.VK_TRUE
	}
	return C.VK_FALSE
}
