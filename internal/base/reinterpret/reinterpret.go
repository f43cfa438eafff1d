// Package reinterpret views memory as another plain type, without copying. glTF, Vulkan
// and every platform that vkview builds for are little-endian, so the bytes agree.
package reinterpret

import "unsafe"

// Cast views s as a slice of To. Neither type may hold pointers, and s must be aligned for To.
func Cast[To, From any](s []From) []To {
	var from From
	var to To
	if len(s) == 0 {
		return nil
	}
	length := uintptr(len(s)) * unsafe.Sizeof(from) / unsafe.Sizeof(to)
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), length)
}

// Bytes views the elements of s as bytes.
func Bytes[T any](s []T) []byte { return Cast[byte](s) }

// BytesOf views one value as bytes.
func BytesOf[T any](value *T) []byte { return Bytes(unsafe.Slice(value, 1)) }
