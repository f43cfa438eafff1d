package cull

import "testing"

func eachKernel(t *testing.T, test func(t *testing.T)) {
	if useSIMD {
		t.Run("simd", test)
		useSIMD = false
		defer func() { useSIMD = true }()
	}
	t.Run("portable", test)
}
