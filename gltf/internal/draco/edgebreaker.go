package draco

// Edgebreaker's symbols, in the order in which the valence coding numbers them. Each adds one face.
const (
	symbolC = iota // closes the fan round a vertex
	symbolS        // joins two strips
	symbolL        // adds a vertex, on the left
	symbolR        // adds a vertex, on the right
	symbolE        // starts a strip
)

// split says that an edge of one face is where a later S must join, as it does round a handle or a hole.
type split struct {
	source, join int // faces
	rightEdge    bool
}

// edgebreaker rebuilds a surface in the reverse of the encoder's order (Isenburg and Snoeyink's Spirale Reversi).
type edgebreaker struct {
	*decoder
	cornerTable

	splits  []split
	joins   map[int]int32 // by face
	gates   []int32       // the corners that face each strip's open edge
	alias   []int32       // by vertex: the one that an S merged it into, or itself
	merged  []int32       // the vertices that were merged away, in order
	valence []int32       // by vertex

	plain     bitReader
	byValence *[6][]uint32 // nil if the symbols are plain
}

func (d *decoder) readEdgebreaker() {
	const standard, valenceCoded = 0, 2
	coding, _, faces, attributes, symbols, _ := d.byte(), d.varint(), d.varint(), d.byte(), d.varint(), d.varint()
	if coding != standard && coding != valenceCoded {
		d.unsupported("Edgebreaker coding %d", coding)
	}
	const bytesAFace = 64
	if !d.afford(faces, bytesAFace) || !d.check(symbols <= faces && faces <= 2*symbols, "its counts of faces disagree") {
		return
	}
	e := &edgebreaker{decoder: d, joins: map[int]int32{}}
	e.readSplits(symbols)
	if coding == standard {
		e.plain.data = d.take(d.varint())
	}
	closed := d.startFlags()
	seams := make([]*flagReader, attributes)
	for i := range seams {
		seams[i] = d.startFlags()
	}
	if coding == valenceCoded {
		e.readValenceSymbols(symbols)
	}
	if d.err != nil {
		return
	}
	e.vertex, e.opposite = make([]int32, 0, 3*faces), nones(3*faces)
	for face := 0; face < symbols && d.err == nil; face++ {
		e.addFace(face, e.nextSymbol())
	}
	for i := len(e.gates) - 1; i >= 0 && d.err == nil; i-- {
		if closed.next() {
			e.addLastFace(e.gates[i])
		}
	}
	for c := range e.vertex {
		e.vertex[c] = e.vertexAt(int32(c))
	}
	if d.err != nil || !d.check(len(e.vertex) == 3*faces && e.plain.bytesUsed() <= len(e.plain.data) && e.isSound(), badSurface) {
		return
	}
	if attributes == 0 {
		e.fillGaps()
	}
	d.surface = new(e.cornerTable)
	d.readSeams(seams)
	if d.err == nil {
		d.assignPoints()
	}
}

const badSurface = "its triangles do not form a surface"

func (e *edgebreaker) readSplits(symbols int) {
	source := 0 // as the encoder counts, from the other end
	for count := e.varint(); count > 0 && e.check(len(e.splits) < symbols, badSurface); count-- {
		source += e.varint()
		e.splits = append(e.splits, split{source: symbols - 1 - source, join: symbols - 1 - source + e.varint()})
	}
	edges := bitReader{data: e.take((len(e.splits) + 7) / 8)}
	for i := range e.splits {
		e.splits[i].rightEdge = edges.bits(1) == 1
	}
}

func (e *edgebreaker) readValenceSymbols(most int) {
	e.byValence = new([6][]uint32)
	for i := range e.byValence {
		count := e.varint()
		if !e.check(count <= most, "it has more symbols than faces") {
			return
		}
		most -= count
		e.byValence[i] = make([]uint32, count)
		e.symbols(e.byValence[i], 1)
	}
}

func (e *edgebreaker) nextSymbol() uint32 {
	switch {
	case e.byValence == nil && e.plain.bits(1) == 0:
		return symbolC
	case e.byValence == nil:
		return symbolS + e.plain.bits(2)
	case len(e.vertex) == 0:
		return symbolE
	}
	const leastValence, mostValence = 2, 7
	valence := e.valence[e.vertexAt(int32(len(e.vertex)-2))]
	list := &e.byValence[min(max(valence, leastValence), mostValence)-leastValence]
	if !e.check(len(*list) > 0, badSurface) {
		return symbolE
	}
	symbol := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return symbol
}

// vertexAt follows merges. Renumbering the corners at each merge instead could take quadratic time.
func (e *edgebreaker) vertexAt(corner int32) int32 {
	v := e.vertex[corner]
	for e.alias[v] != v {
		e.alias[v] = e.alias[e.alias[v]]
		v = e.alias[v]
	}
	return v
}

func (e *edgebreaker) newVertex(corner int32) int32 {
	v := int32(len(e.leftmost))
	e.leftmost, e.alias, e.valence = append(e.leftmost, corner), append(e.alias, v), append(e.valence, 0)
	return v
}

func (e *edgebreaker) glue(old, added int32) {
	if e.check(e.opposite[old] == none, badSurface) {
		e.opposite[old], e.opposite[added] = added, old
	}
}

func (e *edgebreaker) popGate() int32 {
	if !e.check(len(e.gates) > 0, badSurface) {
		return none
	}
	gate := e.gates[len(e.gates)-1]
	e.gates = e.gates[:len(e.gates)-1]
	return gate
}

// beyond returns the corner that faces the next open edge along the boundary from gate's.
func (e *edgebreaker) beyond(gate int32) int32 { return next(e.leftmost[e.vertexAt(next(gate))]) }

// newEdges is how many edges each symbol adds at each corner of its face.
var newEdges = [...][3]int32{symbolC: {0, 1, 1}, symbolS: {0, 1, 1}, symbolL: {1, 2, 1}, symbolR: {1, 1, 2}, symbolE: {2, 2, 2}}

func (e *edgebreaker) addFace(face int, symbol uint32) {
	c, gate := int32(3*face), int32(none)
	if symbol != symbolE {
		gate = e.popGate()
	}
	if !e.check(symbol <= symbolE, badSurface) {
		return
	}
	var v [3]int32
	switch symbol {
	case symbolC:
		other := e.beyond(gate)
		v = [3]int32{e.vertexAt(next(gate)), e.vertexAt(next(other)), e.vertexAt(previous(gate))}
		e.glue(gate, c+1)
		e.glue(other, c+2)
		e.leftmost[v[2]] = c + 2
	case symbolS:
		other, found := e.joins[face]
		if !found {
			other = e.popGate()
		}
		if e.err != nil {
			return
		}
		v = [3]int32{e.vertexAt(previous(other)), e.vertexAt(next(other)), e.vertexAt(previous(gate))}
		e.glue(other, c+2)
		e.glue(gate, c+1)
		e.leftmost[v[2]] = c + 2
		e.merge(e.vertexAt(next(gate)), v[0])
	case symbolL:
		v = [3]int32{e.vertexAt(next(gate)), e.newVertex(c + 1), e.vertexAt(previous(gate))}
		e.glue(gate, c+1)
		e.leftmost[v[2]] = c + 2
	case symbolR:
		v = [3]int32{e.vertexAt(previous(gate)), e.vertexAt(next(gate)), e.newVertex(c + 2)}
		e.glue(gate, c+2)
		e.leftmost[v[0]] = c
	case symbolE:
		v = [3]int32{e.newVertex(c), e.newVertex(c + 1), e.newVertex(c + 2)}
	}
	e.vertex, e.gates = append(e.vertex, v[0], v[1], v[2]), append(e.gates, c)
	for i, vertex := range v {
		e.valence[vertex] += newEdges[symbol][i]
	}
	for last := len(e.splits) - 1; last >= 0 && e.splits[last].source == face; last-- {
		s := e.splits[last]
		e.joins[s.join], e.splits = c+2, e.splits[:last]
		if s.rightEdge {
			e.joins[s.join] = c + 1
		}
	}
}

func (e *edgebreaker) merge(from, into int32) {
	if e.check(from != into, badSurface) {
		e.valence[into] += e.valence[from]
		e.leftmost[into], e.leftmost[from] = e.leftmost[from], none
		e.alias[from], e.merged = into, append(e.merged, from)
	}
}

// addLastFace fills the three-sided hole where the encoder began a piece that had no boundary there.
func (e *edgebreaker) addLastFace(gate int32) {
	c := int32(len(e.vertex))
	if !e.check(int(c) < len(e.opposite), badSurface) {
		return
	}
	second := e.beyond(gate)
	third := e.beyond(second)
	e.glue(gate, c)
	e.glue(second, c+1)
	e.glue(third, c+2)
	e.vertex = append(e.vertex, e.vertexAt(next(second)), e.vertexAt(next(third)), e.vertexAt(next(gate)))
}

// fillGaps moves the last vertices into the places of those that were merged away. It gives points
// the order that Draco's own decoder does, which any uncompressed morph targets rely on.
func (e *edgebreaker) fillGaps() {
	last := int32(len(e.leftmost) - 1)
	for _, gap := range e.merged {
		for e.leftmost[last] == none {
			last--
		}
		if last < gap {
			continue
		}
		for c := range e.rightFrom(e.leftmost[last]) {
			e.vertex[c] = gap
		}
		e.leftmost[gap], e.leftmost[last] = e.leftmost[last], none
	}
}
