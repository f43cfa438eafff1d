package ms3d

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/importer/internal/source"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

type influence struct {
	joints  [4]uint16
	weights mgl.Vec4
}

// addSkeleton adds the joints as the document's first nodes, then their skin and their clip.
func (b *builder) addSkeleton() error {
	if len(b.joints) == 0 {
		return nil
	}
	if limit := b.src.Limits.Joints(); len(b.joints) >= limit {
		return &gltf.LimitError{What: "the number of joints", Value: len(b.joints) + 1, Max: limit}
	}
	doc := b.src.Doc
	clip := gltf.Animation{Name: source.Stem(b.src.Path)}
	skin := gltf.Skin{}
	for i := range b.joints {
		if err := addJoint(doc, &clip, &b.joints[i]); err != nil {
			return fmt.Errorf("joint %d: %w", i, err)
		}
		skin.Joints = append(skin.Joints, i)
	}
	// glTF wants one root above all joints. It never moves, so it also holds the unskinned vertices.
	root := gltfedit.Root(doc, gltf.Node{Name: "skeleton"})
	b.link(root)
	inverseBinds, err := inverseBindMatrices(doc, root)
	if err != nil {
		return err
	}
	for i := range b.vertices {
		in, err := b.influence(i)
		if err != nil {
			return fmt.Errorf("vertex %d: %w", i, err)
		}
		if in.weights == (mgl.Vec4{}) {
			in = influence{[4]uint16{uint16(root)}, mgl.Vec4{1}}
			skin.Joints = append(skin.Joints[:root], root)
		}
		b.influences = append(b.influences, in)
	}
	skin.InverseBindMatrices = new(gltfedit.Accessor(doc, inverseBinds[:len(skin.Joints)]))
	b.skin = new(gltfedit.Append(&doc.Skins, skin))
	if len(clip.Channels) > 0 {
		doc.Animations = append(doc.Animations, clip)
	}
	return nil
}

// addJoint folds the rest pose into the keys, which MS3D stores relative to it.
// That commutes with both kinds of interpolation, so nothing is resampled.
func addJoint(doc *gltf.Document, clip *gltf.Animation, j *joint) error {
	if !number.Finite(j.Rotation[:]...) || !number.Finite(j.Translation[:]...) {
		return fmt.Errorf("its rest pose %w", number.ErrNotFinite)
	}
	for _, k := range slices.Concat(j.rotations, j.translations) {
		if !number.Finite(k.Time, k.Value[0], k.Value[1], k.Value[2]) {
			return fmt.Errorf("a key %w", number.ErrNotFinite)
		}
	}
	rest := mgl.QuatEuler(j.Rotation)
	node := gltfedit.Append(&doc.Nodes, gltf.Node{Name: name(j.Name[:]), Translation: &j.Translation, Rotation: new(rest.XYZW())})
	addChannel(doc, clip, node, "translation", j.translations, func(offset mgl.Vec3) mgl.Vec3 {
		return j.Translation.Add(rest.Rotate(offset))
	})
	addChannel(doc, clip, node, "rotation", j.rotations, func(angles mgl.Vec3) mgl.Vec4 {
		return rest.Mul(mgl.QuatEuler(angles)).XYZW()
	})
	return nil
}

func addChannel[T gltfedit.Element](doc *gltf.Document, clip *gltf.Animation, node int, path string, keys []key, value func(mgl.Vec3) T) {
	if len(keys) == 0 {
		return
	}
	slices.SortStableFunc(keys, func(a, b key) int { return cmp.Compare(a.Time, b.Time) })
	times, values := make([]float32, len(keys)), make([]T, len(keys))
	for i, k := range keys {
		times[i], values[i] = k.Time, value(k.Value)
	}
	gltfedit.Channel(clip, node, path, gltfedit.Accessor(doc, times), gltfedit.Accessor(doc, values))
}

// link hangs each joint from the one that it names, or else from root.
func (b *builder) link(root int) {
	nodes := b.src.Doc.Nodes
	exact, folded := map[string]int{}, map[string]int{}
	for i, node := range slices.Backward(nodes[:root]) { // so that the first of a name wins
		exact[node.Name], folded[strings.ToLower(node.Name)] = i, i
	}
	for i := range b.joints {
		parent := root
		if wanted := name(b.joints[i].Parent[:]); wanted != "" {
			if found, ok := exact[wanted]; ok {
				parent = found
			} else if found, ok := folded[strings.ToLower(wanted)]; ok && found != i {
				parent = found
			} else {
				b.src.Warn("joint %q has the parent %q, which the file lacks", nodes[i].Name, wanted)
			}
		}
		nodes[parent].Children = append(nodes[parent].Children, i)
	}
}

// inverseBindMatrices inverts the rest pose of root and the nodes before it.
func inverseBindMatrices(doc *gltf.Document, root int) ([]mgl.Mat4, error) {
	world := make([]mgl.Affine, root+1)
	inverses := make([]mgl.Mat4, root+1)
	world[root] = mgl.IdentAffine()
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		inverses[node] = world[node].Inv().Mat4()
		for _, child := range doc.Nodes[node].Children {
			world[child] = world[node].Mul(doc.Nodes[child].Transform().Affine())
			queue = append(queue, child)
		}
	}
	if unreached := slices.Index(inverses, mgl.Mat4{}); unreached >= 0 {
		return nil, fmt.Errorf("the ancestors of joint %q form a cycle", doc.Nodes[unreached].Name)
	}
	return inverses, nil
}

// influence returns a vertex's joints, with weights that sum to one, or to zero if it is unskinned.
func (b *builder) influence(vertex int) (in influence, err error) {
	joints, shares := [4]uint8{b.vertices[vertex].Joint, none, none, none}, [4]int{1}
	if b.weights != nil {
		extra := b.weights[vertex]
		if extra.Joints != [3]uint8{none, none, none} && extra.Weights != [3]uint8{} {
			copy(joints[1:], extra.Joints[:])
			shares = [4]int{int(extra.Weights[0]), int(extra.Weights[1]), int(extra.Weights[2])}
			shares[3] = max(0, b.fullWeight-shares[0]-shares[1]-shares[2])
		}
	}
	if joints[0] == none {
		return in, nil
	}
	used, total := 0, 0
	for i, joint := range joints {
		if joint == none || shares[i] == 0 {
			continue
		}
		if int(joint) >= len(b.joints) {
			return in, fmt.Errorf("joint index %d is out of range: the file has %d", joint, len(b.joints))
		}
		in.joints[used], in.weights[used] = uint16(joint), float32(shares[i])
		used, total = used+1, total+shares[i]
	}
	if total == 0 {
		return influence{[4]uint16{uint16(joints[0])}, mgl.Vec4{1}}, nil
	}
	in.weights = in.weights.Mul(1 / float32(total))
	return in, nil
}
