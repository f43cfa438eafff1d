package collada

import "slices"

// faces is what a primitive's <p> elements list.
type faces struct {
	stride  int     // indices at each corner
	indices []int32 // corner after corner
	sizes   []int32 // corners in each face
}

func (f *faces) add(corners ...[]int32) {
	for _, corner := range corners {
		f.indices = append(f.indices, corner...)
	}
	f.sizes = append(f.sizes, int32(len(corners)))
}

// readFaces reads a primitive, in which a corner's index number vertex is that of its position.
func (m *meshReader) readFaces(e *element, stride, vertex int) (faces, error) {
	f := faces{stride: stride}
	for _, p := range e.children {
		var err error
		switch p.tag {
		case "p":
			var indices []int32
			if indices, err = m.corners(p, stride, vertex); err == nil {
				f.addRun(e.tag, indices)
			}
		case "ph":
			err = m.addHoled(&f, p, vertex)
		}
		if err != nil {
			return f, err
		}
	}
	corners := len(f.indices) / stride
	if size, fixed := map[string]int{"triangles": 3, "lines": 2}[e.tag]; fixed {
		if corners%size != 0 {
			return f, e.errorf("has %d corners, which is not a multiple of %d", corners, size)
		}
		f.sizes = slices.Repeat([]int32{int32(size)}, corners/size)
		if promised := parseOr(e.attr("count"), 0); promised > float64(len(f.sizes)) {
			m.src.Warn("line %d: %v says that it has %g, but lists %d", e.line, e, promised, len(f.sizes))
		}
	}
	if e.tag != "polylist" {
		return f, nil
	}
	var err error
	if f.sizes, err = m.integers(e.child("vcount")); err != nil {
		return f, err
	}
	wanted := 0
	for face, size := range f.sizes {
		if size < 0 {
			return f, e.errorf("face %d has %d corners", face, size)
		}
		wanted += int(size)
	}
	if wanted != corners {
		return f, e.errorf("<vcount> asks for %d corners, but <p> lists %d", wanted, corners)
	}
	return f, nil
}

// corners reads a list of corners, and checks their positions.
func (m *meshReader) corners(p *element, stride, vertex int) ([]int32, error) {
	indices, err := m.integers(p)
	switch {
	case err != nil || len(indices) == 0:
		return nil, err
	case vertex < 0:
		return nil, p.parent.errorf("has no VERTEX input")
	case len(indices)%stride != 0:
		return nil, p.errorf("has %d indices, but each corner takes %d", len(indices), stride)
	}
	for corner := range slices.Chunk(indices, stride) {
		if index := corner[vertex]; index < 0 || int(index) >= len(m.Positions) {
			return nil, p.errorf("vertex index %d is out of range: the mesh has %d vertices", index, len(m.Positions))
		}
	}
	return indices, nil
}

// addRun adds one <p> of a kind of primitive.
func (f *faces) addRun(kind string, indices []int32) {
	count := len(indices) / f.stride
	corner := func(i int) []int32 { return indices[i*f.stride:][:f.stride] }
	switch kind {
	case "tristrips":
		for i := 2; i < count; i++ {
			f.add(corner(i-2+i%2), corner(i-1-i%2), corner(i))
		}
	case "trifans":
		for i := 2; i < count; i++ {
			f.add(corner(0), corner(i-1), corner(i))
		}
	case "linestrips":
		for i := 1; i < count; i++ {
			f.add(corner(i-1), corner(i))
		}
	default: // the sizes of all but <polygons> are replaced afterwards
		f.indices, f.sizes = append(f.indices, indices...), append(f.sizes, int32(count))
	}
}
