package mikktspace

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"vkview/internal/base/reinterpret"
)

// weld makes the result independent of how the file happens to share its vertices.
func (m *mesh) weld() {
	seed := maphash.MakeSeed()
	table := filled(2 << bits.Len(uint(len(m.positions))))
	mask := uint64(len(table) - 1)
	first := make([]uint32, len(m.positions))
	for vertex, p := range m.positions {
		n, uv := m.normals[vertex], m.uvs[vertex]
		first[vertex] = uint32(vertex)
		key := [8]float32{p[0], p[1], p[2], n[0], n[1], n[2], uv[0], uv[1]}
		hasNaN := false
		for i, value := range key {
			if value == 0 {
				key[i] = 0 // not -0
			}
			hasNaN = hasNaN || value != value
		}
		if hasNaN { // it equals nothing, and many alike would crowd one slot
			continue
		}
		slot := maphash.Bytes(seed, reinterpret.BytesOf(&key)) & mask
		for ; table[slot] != none; slot = (slot + 1) & mask {
			if other := table[slot]; m.positions[other] == p && m.normals[other] == n && m.uvs[other] == uv {
				first[vertex] = uint32(other)
				break
			}
		}
		table[slot] = int32(first[vertex])
	}
	m.welded = make([]uint32, len(m.indices))
	for corner, vertex := range m.indices {
		m.welded[corner] = first[vertex]
	}
}

// joinEdges pairs each edge with one that runs the other way. Where more than two meet, they pair in order.
func (m *mesh) joinEdges() {
	// Edges are bucketed by their lower vertex, and sort by the higher one, then direction, then corner.
	const cornerBits = 31
	ends := make([]int32, len(m.positions)+1)
	for c := range int32(len(m.welded)) {
		if !m.triangles[c/3].collapsed {
			ends[min(m.welded[c], m.welded[next(c)])+1]++
		}
	}
	for i := range m.positions {
		ends[i+1] += ends[i]
	}
	edges := make([]uint64, len(m.welded))
	for c := range int32(len(m.welded)) {
		if m.triangles[c/3].collapsed {
			continue
		}
		low, high, backward := m.welded[c], m.welded[next(c)], uint64(0)
		if low > high {
			low, high, backward = high, low, 1
		}
		edges[ends[low]] = (uint64(high)<<1|backward)<<cornerBits | uint64(c)
		ends[low]++
	}
	m.across = filled(len(m.welded))
	start := int32(0)
	for _, end := range ends[:len(m.positions)] {
		bucket := edges[start:end]
		start = end
		slices.Sort(bucket)
		for i, j := 0, 0; i < len(bucket); i++ {
			way := bucket[i] >> cornerBits
			if way&1 == 1 {
				continue
			}
			for j < len(bucket) && bucket[j]>>cornerBits <= way {
				j++
			}
			if j < len(bucket) && bucket[j]>>cornerBits == way+1 {
				a, b := int32(bucket[i]%(1<<cornerBits)), int32(bucket[j]%(1<<cornerBits))
				m.across[a], m.across[b] = b, a
				j++
			}
		}
	}
}
