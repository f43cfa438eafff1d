package retarget

import (
	"maps"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/optional"
	"vkview/internal/gltfedit"
	"vkview/internal/gltfedit/expression"
	"vkview/retarget/internal/rig"
)

// expressionNodes names the nodes of a .vrma file that stand for expressions.
func (l *looks) expressionNodes() map[int]string {
	names, all := map[int]string{}, optional.OrZero(l.source.Doc.Extensions.VRMAnimation).Expressions
	for _, nodes := range []map[string]gltf.VRMNode{all.Custom, all.Preset} {
		for _, name := range slices.Sorted(maps.Keys(nodes)) {
			names[nodes[name].Node] = name
		}
	}
	return names
}

// expressions lists what the target can show. In a model that is no avatar, a morph target stands for the expression with its name.
func (l *looks) expressions(wanted []string) []expression.Expression {
	doc := l.target.Doc
	if doc.Extensions.VRM != nil {
		return expression.List(doc)
	}
	list := make([]expression.Expression, len(wanted))
	for node := range doc.Nodes {
		keys := morphNames(doc, node)
		for i, name := range wanted {
			if index := slices.Index(keys, bare(name)); index >= 0 {
				list[i].Name, list[i].Morphs = name, append(list[i].Morphs, gltf.VRMMorphBind{Node: node, Index: index, Weight: 1})
			}
		}
	}
	return list
}

// express bakes the tracks of expressions into the morph weights and material properties that they drive.
func (l *looks) express(tracks map[string]rig.Channel) (out rig.Clip, err error) {
	if len(tracks) == 0 {
		return nil, nil
	}
	wanted := slices.Sorted(maps.Keys(tracks))
	list, times := l.expressions(wanted), rig.Timeline(slices.Collect(maps.Values(tracks)))
	size := len(list)
	for _, e := range list {
		size += len(e.Changes)
	}
	for _, mesh := range l.target.Doc.Meshes {
		size += mesh.TargetCount()
	}
	if err := l.target.Fits(len(times), size/4+1); err != nil {
		return nil, err
	}
	weights := make([]float32, len(times)*len(list)) // a row for each time
	var driven []int
	for _, name := range wanted {
		track := tracks[name]
		i := slices.IndexFunc(list, func(e expression.Expression) bool { return e.Name != "" && bare(e.Name) == bare(name) })
		if i < 0 {
			l.leaveOut(name)
			continue
		}
		values := track.Sample(times)
		for frame := range times {
			weights[frame*len(list)+i] = values[min(3*frame, len(values)-3)]
		}
		driven = append(driven, i)
	}
	for frame := range times {
		expression.Resolve(list, weights[frame*len(list):][:len(list)])
	}
	type property struct {
		node    int
		pointer string
	}
	baked := map[property][]float32{}
	// add moves one number of a property by amount times an expression's weight.
	add := func(to rig.Channel, rest []float32, index int, amount float32, by int) {
		key := property{to.Node, to.Pointer}
		if baked[key] == nil {
			baked[key] = slices.Repeat(rest, len(times))
			to.Track = &gltfedit.Track{Times: times, Values: baked[key]}
			out = append(out, to)
		}
		for frame := range times {
			baked[key][frame*len(rest)+index] += amount * weights[frame*len(list)+by]
		}
	}
	for _, i := range driven {
		for _, bind := range list[i].Morphs {
			add(rig.Channel{Node: bind.Node, Path: "weights"}, restWeights(l.target.Doc, bind.Node), bind.Index, bind.Weight, i)
		}
		for _, change := range list[i].Changes {
			for index := range change.From {
				add(rig.Channel{Node: rig.None, Path: "pointer", Pointer: change.Pointer}, change.From, index, change.To[index]-change.From[index], i)
			}
		}
	}
	return out, nil
}
