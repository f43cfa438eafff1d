package draco

// rans is an asymmetric numeral system's state. It reads its bytes backwards.
type rans struct {
	data  []byte
	state uint32
}

// startRANS reads a block, which ends with the first state. The top two bits say how long that is.
func (r *reader) startRANS(base uint32) rans {
	data := r.take(r.varint())
	if !r.check(len(data) > 0 && int(data[len(data)-1]>>6) < len(data), "an entropy-coded block is too short") {
		return rans{}
	}
	size := 1 + int(data[len(data)-1]>>6)
	end := len(data) - size
	return rans{data[:end], base + littleEndian(data[end:])&(1<<(8*size-2)-1)}
}

func (s *rans) refill(base uint32) {
	for s.state < base && len(s.data) > 0 {
		last := len(s.data) - 1
		s.state, s.data = s.state<<8|uint32(s.data[last]), s.data[:last]
	}
}

// flagReader decodes bits that all have one probability.
type flagReader struct {
	rans
	chanceOfOne uint32 // in 256
}

const flagBase = 4096

func (r *reader) startFlags() *flagReader {
	chanceOfZero := uint32(r.byte())
	return &flagReader{r.startRANS(flagBase), (256 - chanceOfZero) % 256}
}

func (f *flagReader) next() bool {
	f.refill(flagBase)
	scaled, remainder := f.state/256*f.chanceOfOne, f.state%256
	if remainder < f.chanceOfOne {
		f.state = scaled + remainder
		return true
	}
	f.state -= scaled + f.chanceOfOne
	return false
}

// symbols fills out, which holds whole vectors of the given number of components.
func (d *decoder) symbols(out []uint32, components int) {
	if len(out) == 0 {
		return
	}
	const tagged, raw, leastPrecision, mostPrecision = 0, 1, 12, 20
	switch scheme := d.byte(); scheme {
	case raw:
		d.entropyCoded(out, min(max(3*uint32(d.byte())/2, leastPrecision), mostPrecision))
	case tagged: // only each vector's width in bits is entropy-coded
		widths := make([]uint32, len(out)/components)
		d.entropyCoded(widths, leastPrecision)
		bits := bitReader{data: d.data}
		for i, width := range widths {
			if !d.check(width <= 32, "a value is too wide") {
				return
			}
			for c := range components {
				out[i*components+c] = bits.bits(width)
			}
		}
		d.take(bits.bytesUsed())
	default:
		d.unsupported("symbol coding %d", scheme)
	}
}

// symbolRange is the share of the states that stands for one symbol.
type symbolRange struct{ symbol, start, size uint32 }

func (d *decoder) entropyCoded(out []uint32, precision uint32) {
	ranges, total := d.probabilities(), uint32(1)<<precision
	whole := len(ranges) > 0 && ranges[len(ranges)-1].start+ranges[len(ranges)-1].size == total
	if !d.check(whole, "a table of probabilities does not add up") || !d.afford(int(total), 4) {
		return
	}
	rangeAt := make([]uint32, total)
	for i, r := range ranges {
		for state := range r.size {
			rangeAt[r.start+state] = uint32(i)
		}
	}
	s := d.startRANS(4 * total)
	for i := range out {
		s.refill(4 * total)
		remainder := s.state & (total - 1)
		r := &ranges[rangeAt[remainder]]
		s.state, out[i] = s.state>>(precision%32)*r.size+remainder-r.start, r.symbol
	}
}

// probabilities returns the symbols that can occur.
func (d *decoder) probabilities() (ranges []symbolRange) {
	const runOfZeros, mostStates = 3, 1 << 20
	start := uint32(0)
	for symbol, count := 0, d.varint(); symbol < count && d.err == nil && start <= mostStates; symbol++ {
		first := uint32(d.byte())
		if first%4 == runOfZeros {
			symbol += int(first >> 2)
		} else if size := first>>2 | d.number(int(first%4))<<6; size > 0 {
			ranges = append(ranges, symbolRange{uint32(symbol), start, size})
			start += size
		}
	}
	return ranges
}
