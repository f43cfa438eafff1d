//go:build !amd64

package cull

var useSIMD = false

func (*projection) projectSIMD([]point, []float32, int) int { return 0 }

func (*raster) keepsSIMD(*[batch / 64]uint64, []uint32, []point) int { return 0 }
