package retarget

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/retarget/internal/rig"
)

// looks carries over what is not the motion of joints: morph weights, VRM expressions, and materials and visibility.
type looks struct {
	target, source *rig.Rig
	named          []int // the source's node with each target node's name

	clips  []rig.Clip // one for each call of take
	unused []string
}

func newLooks(target, source *rig.Rig, named []int) *looks {
	return &looks{target: target, source: source, named: named}
}

// take converts a clip's looks, and returns the rest of it.
func (l *looks) take(clip rig.Clip) (rest rig.Clip, err error) {
	var out, weights rig.Clip
	expressions := map[string]rig.Channel{}
	expressionNodes := l.expressionNodes()
	for _, c := range clip {
		name, isExpression := expressionNodes[c.Node]
		switch {
		case isExpression:
			if c.Path == "translation" {
				expressions[name] = c
			}
		case c.Path == "weights":
			weights = append(weights, c)
		case c.Pointer != "":
			out = append(out, l.point(c)...)
		default:
			rest = append(rest, c)
		}
	}
	morphs, err := l.morphs(weights)
	if err != nil {
		return nil, err
	}
	faces, err := l.express(expressions)
	l.clips = append(l.clips, slices.Concat(out, morphs, faces))
	return rest, err
}

func (l *looks) leaveOut(name string) {
	if !slices.Contains(l.unused, name) {
		l.unused = append(l.unused, name)
	}
}

// mismatch explains why clips that move no joints were of no use. It is nil if they do move joints.
func (l *looks) mismatch(clips []rig.Clip) error {
	if len(slices.Concat(clips...)) > 0 {
		return nil
	}
	return fmt.Errorf("%w, and no morph target or material: the clips move only %s", ErrNoMatch, listed(l.unused))
}

// morphNames returns a key for each morph target of a node, which is empty if it has no name. Maya puts the deformer's name before a dot.
func morphNames(doc *gltf.Document, node int) []string {
	if doc.Nodes[node].Mesh == nil {
		return nil
	}
	mesh := &doc.Meshes[*doc.Nodes[node].Mesh]
	keys := make([]string, mesh.TargetCount())
	copy(keys, mesh.TargetNames())
	for i, name := range keys {
		if before, after, ok := strings.Cut(name, "."); ok && strings.HasPrefix(bare(before), "blendshape") {
			name = after
		}
		keys[i] = bare(name)
	}
	return keys
}

func restWeights(doc *gltf.Document, node int) []float32 {
	mesh := &doc.Meshes[*doc.Nodes[node].Mesh]
	weights := make([]float32, mesh.TargetCount())
	copy(weights, mesh.Weights)
	copy(weights, doc.Nodes[node].Weights)
	return weights
}

// column is one morph target's numbers in one of a list of channels.
type column struct{ channel, index int }

// morphs gives each of the target's morph targets the keys of its namesake: on the node of the same name if it is there, and else on any.
func (l *looks) morphs(channels rig.Clip) (out rig.Clip, err error) {
	if len(channels) == 0 {
		return nil, nil
	}
	keys, byName, used := make([][]string, len(channels)), map[string][]column{}, map[column]bool{}
	for i, c := range channels {
		keys[i] = morphNames(l.source.Doc, c.Node)
		for index, key := range keys[i] {
			byName[key] = append(byName[key], column{i, index})
		}
	}
	for node := range l.target.Doc.Nodes {
		own, columns := morphNames(l.target.Doc, node), map[int]column{}
		twin := slices.IndexFunc(channels, func(c rig.Channel) bool { return c.Node == l.named[node] })
		// Without names, the only guide is that the node is the same.
		byIndex := twin >= 0 && len(own) == len(keys[twin]) && (slices.Equal(own, keys[twin]) || slices.Max(own) == "" || slices.Max(keys[twin]) == "")
		for index, key := range own {
			found := byName[key]
			if byIndex {
				columns[index] = column{twin, index}
			} else if key != "" && len(found) > 0 {
				columns[index] = found[max(slices.IndexFunc(found, func(c column) bool { return c.channel == twin }), 0)]
			}
		}
		if len(columns) == 0 {
			continue
		}
		track, err := l.gather(channels, columns, restWeights(l.target.Doc, node), used)
		if err != nil {
			return nil, err
		}
		out = append(out, rig.Channel{Track: track, Node: node, Path: "weights"})
	}
	for i, c := range channels {
		named := append(l.source.Doc.Meshes[*l.source.Doc.Nodes[c.Node].Mesh].TargetNames(), make([]string, len(keys[i]))...)
		for index := range keys[i] {
			for at := index; at < len(c.Values) && !used[column{i, index}]; at += len(keys[i]) {
				if c.Values[at] != 0 {
					l.leaveOut(strings.TrimSpace(l.source.Name(c.Node) + " " + named[index]))
					break
				}
			}
		}
	}
	return out, nil
}

// gather builds one node's weights from columns. Keys are kept as they are, unless they come from several channels.
func (l *looks) gather(channels rig.Clip, columns map[int]column, rest []float32, used map[column]bool) (*gltfedit.Track, error) {
	values := map[int][]float32{}
	var sources rig.Clip
	for _, c := range columns {
		if values[c.channel] == nil {
			values[c.channel], sources = channels[c.channel].Values, append(sources, channels[c.channel])
		}
		used[c] = true
	}
	track := &gltfedit.Track{Times: sources[0].Times, Interpolation: sources[0].Interpolation}
	if len(sources) > 1 {
		track = &gltfedit.Track{Times: rig.Timeline(sources)}
		for i := range values {
			values[i] = channels[i].Sample(track.Times)
		}
	}
	rows, cubic := len(track.Times), track.Interpolation == "CUBICSPLINE"
	if cubic {
		rows *= 3
	}
	if err := l.target.Fits(rows, len(rest)/16+1); err != nil {
		return nil, err
	}
	track.Values = make([]float32, rows*len(rest))
	for index := range rest {
		c, keyed := columns[index]
		from, width := values[c.channel], len(channels[c.channel].At(0))
		for row := range rows {
			if keyed {
				track.Values[row*len(rest)+index] = from[min(row*width, len(from)-width)+c.index]
			} else if !cubic || row%3 == 1 {
				track.Values[row*len(rest)+index] = rest[index]
			}
		}
	}
	return track, nil
}

// point returns the channel with its pointer moved to the node, mesh or material of the same name, if the target has one.
func (l *looks) point(c rig.Channel) rig.Clip {
	parts := strings.SplitN(c.Pointer, "/", 4)
	from, to, index := l.source.Doc, l.target.Doc, rig.None
	if number, err := strconv.Atoi(parts[min(2, len(parts)-1)]); err == nil && len(parts) == 4 {
		switch {
		case parts[1] == "nodes" && !strings.HasPrefix(parts[3], "weights"):
			index = slices.Index(l.named, number)
		case parts[1] == "nodes":
			if node := slices.Index(l.named, number); node >= 0 && slices.Equal(morphNames(to, node), morphNames(from, number)) {
				index = node
			}
		case parts[1] == "materials" && from.Materials[number].Name != "":
			index = slices.IndexFunc(to.Materials, func(m gltf.Material) bool { return m.Name == from.Materials[number].Name })
		}
	}
	if index == rig.None {
		l.leaveOut(c.Pointer)
		return nil
	}
	c.Pointer = fmt.Sprintf("/%s/%d/%s", parts[1], index, parts[3])
	return rig.Clip{c}
}
