package vk

import "slices"

// sortByKey sorts entries by their upper 32 bits, and keeps equal ones in order. It is a
// radix sort, since a crowd's thousands of entries take several times as long to compare.
func sortByKey(entries []uint64, scratch *[]uint64) {
	const few = 128
	if len(entries) < few {
		slices.Sort(entries) // the lower bits ascend already
		return
	}
	*scratch = resized(*scratch, len(entries))
	from, to := entries, *scratch
	for shift := 32; shift < 64; shift += 8 {
		var starts [256]int
		for _, entry := range from {
			starts[byte(entry>>shift)]++
		}
		if starts[byte(from[0]>>shift)] == len(from) {
			continue // all have the same digit
		}
		total := 0
		for digit, count := range starts {
			starts[digit], total = total, total+count
		}
		for _, entry := range from {
			digit := byte(entry >> shift)
			to[starts[digit]] = entry
			starts[digit]++
		}
		from, to = to, from
	}
	copy(entries, from)
}
