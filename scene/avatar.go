package scene

import (
	"slices"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/gltfedit/expression"
)

// avatar holds what a VRM model does beyond its clips. It is empty for any other model.
type avatar struct {
	expressions []expression.Expression
	slots       map[string]anim.Channel // where a pose keeps each property that an expression changes
	constraints []constraint
	springs     *springs
	loose       []int // the nodes that constraints and springs turn
}

// face is the expressions that one instance holds.
type face struct {
	held             []bool // empty if there are none
	weights, applied []float32
}

func (f *face) holding() bool { return len(f.held) > 0 }

func (f *face) release() { f.held = f.held[:0] }

// readExpressions comes before the skeleton is made, since a pose has to carry the properties that they change.
func (f *flattener) readExpressions(pointers *pointerTable) {
	a := &f.model.avatar
	a.expressions, a.slots = expression.List(f.doc), map[string]anim.Channel{}
	for i := range a.expressions {
		e := &a.expressions[i]
		f.model.Expressions = append(f.model.Expressions, e.Name)
		e.Morphs = slices.Clone(e.Morphs)
		for j := range e.Morphs {
			e.Morphs[j].Node = f.sorted[e.Morphs[j].Node]
		}
		e.Changes = slices.DeleteFunc(e.Changes, func(c expression.Change) bool {
			field := pointers.field(c.Pointer)
			return field == nil || len(field(&f.model.properties)) != len(c.From)
		})
		for _, change := range e.Changes {
			a.slots[change.Pointer], _ = pointers.target(gltf.ChannelTarget{Extensions: gltf.TargetExtensions{Pointer: &gltf.Pointer{Pointer: change.Pointer}}})
		}
	}
}
