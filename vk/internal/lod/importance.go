package lod

import "vkview/mgl"

// contrasts returns, for each triangle, how much a picture changes when it moves: the squared steps of colour at its
// pixels, over many views. They are large at the silhouette and round an eye, and zero for what is always hidden.
func contrasts(m *mesh) []float32 {
	views, pixelsAcross := int(tune.views), tune.res
	bounds, size := m.bounds()
	sums := make([]float32, m.triangles())
	var c canvas
	var colors []mgl.Vec3
	for i := range views {
		c.draw(m, newView(i, bounds, size/pixelsAcross))
		colors = colors[:0]
		for y := range c.height {
			for x := range c.width {
				here := len(colors)
				colors = append(colors, displayed(c.shade(c.pixels[here].facets[middle], x, y)))
				if x > 0 && y > 0 {
					c.credit(sums, here, here-1, colors)
					c.credit(sums, here, here-c.width, colors)
				}
			}
		}
	}
	return sums
}

// credit gives the step between two pixels to the triangle in front, or to both if neither is.
func (c *canvas) credit(sums []float32, a, b int, colors []mgl.Vec3) {
	front, behind := &c.pixels[a], &c.pixels[b]
	if front.facets[middle] == 0 || behind.facets[middle] != 0 && behind.depths[middle] > front.depths[middle] {
		front, behind = behind, front
	}
	if front.facets[middle] == 0 {
		return
	}
	step, triangle := squared(colors[a].Sub(colors[b])), c.facets[front.facets[middle]].triangle
	if behind.facets[middle] == 0 || front.depths[middle]-behind.depths[middle] > 3 {
		sums[triangle] += step
		return
	}
	if front.facets[middle] == behind.facets[middle] {
		step *= tune.same
	}
	sums[triangle] += tune.inner * step / 2
	sums[c.facets[behind.facets[middle]].triangle] += tune.inner * step / 2
}

// spread evens out chance: each triangle gets the mean density round its corners.
func spread(m *mesh, amounts, areas []float32) {
	amountAt, areaAt := make([]float32, len(m.points)), make([]float32, len(m.points))
	for t := range amounts {
		for _, point := range m.corners(t) {
			amountAt[point] += amounts[t]
			areaAt[point] += areas[t]
		}
	}
	for t := range amounts {
		amounts[t] = 0
		for _, point := range m.corners(t) {
			amounts[t] += amountAt[point] / 3 * (areas[t] / (areaAt[point] + 1e-30))
		}
	}
}
