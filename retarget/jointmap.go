package retarget

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"vkview/internal/fileio/text"
	"vkview/retarget/internal/rig"
)

const jointMapVersion = 1

// JointMap says which joints follow which. It is stored as its own JSON.
type JointMap struct {
	Version int `json:"version"`
	// Joints gives, for a joint of the character, the one in the clips' file that it follows.
	// An empty name leaves the joint still. Joints that are not listed are matched as usual.
	Joints map[string]string `json:"joints"`
}

// ParseJointMap reads a stored joint map.
func ParseJointMap(data []byte) (*JointMap, error) {
	data, err := io.ReadAll(text.NewReader(bytes.NewReader(data)))
	var m JointMap
	if err == nil {
		err = json.Unmarshal(data, &m)
	}
	switch {
	case m.Version > jointMapVersion:
		return nil, fmt.Errorf("the joint map has version %d, and this vkview reads only version %d", m.Version, jointMapVersion)
	case err != nil:
		return nil, fmt.Errorf("not a joint map: %w", err)
	case m.Version != jointMapVersion || m.Joints == nil:
		return nil, errors.New(`not a joint map: want {"version": 1, "joints": {"the character's joint": "the clip's joint"}}`)
	}
	return &m, nil
}

// overrides holds a joint map by nodes: the source's, or rig.None, for some of the target's.
type overrides map[int]int

func (o overrides) apply(counterparts []int) {
	for node, from := range o {
		counterparts[node] = from
	}
}

// resolve also returns the names that the source lacks. One map serves all files, so those are faults only if no file has them.
func (m *JointMap) resolve(target, source *rig.Rig) (found overrides, lacking []string, err error) {
	if m == nil {
		return nil, nil, nil
	}
	found = overrides{}
	targets, sources := indexNames(target), indexNames(source)
	for _, name := range slices.Sorted(maps.Keys(m.Joints)) {
		node, from := targets.find(name), sources.find(m.Joints[name])
		switch {
		case node == rig.None:
			return nil, nil, fmt.Errorf("the joint map names %.60q, but the character has no such joint, only %s", name, listed(names(target, target.Order)))
		case from == rig.None && m.Joints[name] != "":
			lacking = append(lacking, m.Joints[name])
		default:
			found[node] = from
		}
	}
	return found, lacking, nil
}

// nodeIndex finds nodes by their whole names, or else without namespace, case or punctuation.
type nodeIndex struct{ whole, bare map[string]int }

func bare(name string) string { return strings.Join(rig.Words(name), "") }

func indexNames(r *rig.Rig) nodeIndex {
	index := nodeIndex{map[string]int{}, map[string]int{}}
	for _, meshes := range []bool{true, false} { // a joint wins over a mesh of the same name
		for _, node := range slices.Backward(r.Order) {
			if meshes == (r.Doc.Nodes[node].Mesh != nil) {
				index.whole[r.Name(node)], index.bare[bare(r.Name(node))] = node, node
			}
		}
	}
	return index
}

func (index nodeIndex) find(name string) int {
	if node, ok := index.whole[name]; ok {
		return node
	}
	if node, ok := index.bare[bare(name)]; ok && bare(name) != "" {
		return node
	}
	return rig.None
}
