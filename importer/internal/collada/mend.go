package collada

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"

	"vkview/importer/internal/affine"
)

// The sids that exporters give to the parts of a plain transform, in their order.
var (
	blenderParts = []string{"location", "rotationZ", "rotationY", "rotationX", "scale"}
	fbxParts     = []string{"translate", "rotateZ", "rotateY", "rotateX", "scale"}
)

// addAnimatedParts gives nodes the transform elements that channels name, but that the
// exporter left out: Blender folds them into a matrix, and FBX omits those that start at zero.
func (r *reader) addAnimatedParts() {
	seen := map[*element]bool{}
	animatedWhole := map[*element]bool{}
	for _, c := range r.channels {
		if target, _, _ := r.locate(c.attr("target")); target != nil && target.tag == "matrix" {
			animatedWhole[target.parent] = true
		}
	}
	for _, c := range r.channels {
		id, rest, _ := strings.Cut(c.attr("target"), "/")
		sid, _, _ := strings.Cut(rest, ".")
		node := r.ids[key{nil, "node", id}]
		if node == nil || seen[node] || animatedWhole[node] || r.sids[scoped{node, sid}] != nil {
			continue
		}
		parts := fbxParts
		if r.isFrom("blender") {
			parts = blenderParts
		}
		if slices.Contains(parts, sid) {
			seen[node] = true
			r.spellOut(node, parts)
		}
	}
}

// spellOut replaces a node's transform with all five parts, if it is one matrix or some of them.
func (r *reader) spellOut(node *element, sids []string) {
	steps, err := readSteps(node)
	if err != nil {
		return // building the node will report it
	}
	whole := affine.Identity
	if len(steps) == 1 && steps[0].tag == "matrix" {
		whole, steps = steps[0].matrix(steps[0].rest), nil
	}
	next := 0
	for _, s := range steps {
		at := slices.Index(sids[next:], s.attr("sid"))
		if at < 0 {
			return
		}
		next += at + 1
	}
	if whole.Shears() {
		return
	}
	t := whole.Decompose()
	x, y, z := eulerAngles(t.Rotation.Matrix())
	values := [][]float64{t.Translation[:], {0, 0, 1, z}, {0, 1, 0, y}, {1, 0, 0, x}, t.Scale[:]}
	node.children = slices.DeleteFunc(node.children, func(e *element) bool { return transformSizes[e.tag] > 0 })
	for i, tag := range [...]string{"translate", "rotate", "rotate", "rotate", "scale"} {
		part := &element{
			tag: tag, parent: node, line: node.line, text: []byte(strings.Trim(fmt.Sprint(values[i]), "[]")),
			attributes: []xml.Attr{{Name: xml.Name{Local: "sid"}, Value: sids[i]}},
		}
		if len(steps) > 0 && steps[0].attr("sid") == sids[i] {
			part, steps = steps[0].element, steps[1:]
		}
		node.children, r.sids[scoped{node, sids[i]}] = append(node.children, part), part
	}
}

// eulerAngles returns the degrees for which a rotation is Rz·Ry·Rx.
func eulerAngles(m affine.Matrix) (x, y, z float64) {
	level := math.Hypot(m[0][0], m[0][1])
	y = math.Atan2(-m[0][2], level) / degree
	if level < 1e-6 { // the first and last turns are about one axis
		return math.Atan2(-m[2][1], m[1][1]) / degree, y, 0
	}
	return math.Atan2(m[1][2], m[2][2]) / degree, y, math.Atan2(m[0][1], m[0][0]) / degree
}

// rejoin mends a list of names that hold spaces, as the FBX exporter writes for "Bip01 L Calf".
// It takes the longest run of words that is an element's id.
func (r *reader) rejoin(words []string) (names []string) {
	const mostWords = 8
	for len(words) > 0 {
		count := min(len(words), mostWords)
		for count > 1 && r.ids[key{nil, "", strings.Join(words[:count], " ")}] == nil {
			count--
		}
		names, words = append(names, strings.Join(words[:count], " ")), words[count:]
	}
	return names
}
