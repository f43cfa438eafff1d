package anim

import "cmp"

// bundle animates one part of the transform for some of the nodes in a block.
// The assembly reads this layout.
type bundle struct {
	mask [laneCount]int32 // -1 in the lanes that it animates
	row  int32            // the first row in Pose.rows
	arcs int32            // 1 for rotations, whose keys have arcWidth rows, and 0 for vectors
}

// bundles holds a group's keys in the shape of the pose, so that sampling is a
// pass over two runs of memory.
type bundles struct {
	list   []bundle
	keys   []lanes // all bundles' rows for the first key, then for the second, and so on
	stride int     // rows a key
}

func byBundle(a, b source) int {
	return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Target/laneCount, b.Target/laneCount))
}

func keyRows(p Path) int {
	if p == Rotation {
		return arcWidth
	}
	return 3
}

func newBundles(runs [][]source, keyCount int) (b bundles) {
	for _, run := range runs {
		b.stride += keyRows(run[0].Path)
	}
	b.keys = make([]lanes, keyCount*b.stride)
	offset := 0
	for _, run := range runs {
		next := bundle{row: int32(run[0].Target/laneCount*blockRows + firstRow(run[0].Path))}
		width := keyRows(run[0].Path)
		for _, c := range run {
			lane, values := c.Target%laneCount, c.Values
			next.mask[lane] = -1
			if c.Path == Rotation {
				next.arcs, values = 1, arcs(values)
			}
			for key := range keyCount {
				for i, value := range values[key*width:][:width] {
					b.keys[key*b.stride+offset+i][lane] = value
				}
			}
		}
		b.list, offset = append(b.list, next), offset+width
	}
	return b
}

func (b *bundles) sample(pose []lanes, at span) {
	sampleBundles(pose, b.list, b.keys[at.from*b.stride:], b.keys[at.to*b.stride:], at.t)
}
