package cull

import "golang.org/x/sys/cpu"

//go:generate go run vkview/tools/asm cull

var useSIMD = cpu.X86.HasAVX2 && cpu.X86.HasFMA

const lanes = 8

type projectJob struct {
	projection  *projection
	points      *point
	vertices    *float32
	strideBytes int
	blocks      int
}

type keepsJob struct {
	raster    *raster
	survivors *uint64
	indices   *uint32
	points    *point
	blocks    int
	lastPoint uint32 // indices are clamped to this, so that misuse cannot read past the points
}

//go:noescape
func projectAVX2(job *projectJob)

//go:noescape
func keepsAVX2(job *keepsJob)

// projectSIMD projects some of the first vertices, and returns how many.
func (p *projection) projectSIMD(points []point, vertices []float32, stride int) int {
	// The assembly reads a float past each position, so the last vertex is left out.
	blocks := (len(points) - 1) / lanes
	if !useSIMD || blocks == 0 {
		return 0
	}
	projectAVX2(&projectJob{p, &points[0], &vertices[0], 4 * stride, blocks})
	return blocks * lanes
}

// keepsSIMD judges some of the first triangles, setting a bit for each survivor, and returns how many.
func (r *raster) keepsSIMD(survivors *[batch / 64]uint64, indices []uint32, points []point) int {
	blocks := len(indices) / (3 * lanes)
	if !useSIMD || blocks == 0 {
		return 0
	}
	keepsAVX2(&keepsJob{r, &survivors[0], &indices[0], &points[0], blocks, uint32(len(points) - 1)})
	return blocks * lanes
}
