package diff

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"vkview/anim"
	"vkview/scene"
)

// standInName matches what package scene calls things that have no name. Its number says nothing about another file.
var standInName = regexp.MustCompile(`^(node|clip|target) \d+$`)

// spellings holds the ways to read a name, strictest first. Exporters change case and punctuation, and add
// or drop a prefix, as in mixamorig:Hips, Armature|Walk and blendShape1.Smile.
var spellings = []func(string) string{
	func(name string) string { return name },
	lettersAndDigits,
	func(name string) string { return lettersAndDigits(name[strings.LastIndexAny(name, ":|/")+1:]) },
	func(name string) string {
		if last := name[strings.LastIndexAny(name, ":|/.")+1:]; strings.IndexFunc(last, unicode.IsLetter) == 0 && len(last) > 2 {
			return lettersAndDigits(last) // but neither the L of Hand.L nor the 001 of Cube.001
		}
		return lettersAndDigits(name)
	},
}

func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// pairing matches two lists of names.
type pairing struct {
	names    [2][]string
	partners [2][]int // an index into the other list, or -1
}

// pairByName matches what it can. Equal names pair off in order.
func pairByName(first, second []string) *pairing {
	p := &pairing{names: [2][]string{first, second}, partners: [2][]int{slices.Repeat([]int{-1}, len(first)), slices.Repeat([]int{-1}, len(second))}}
	for _, spell := range spellings {
		waiting := map[string][]int{}
		for _, j := range p.unpaired(1) {
			if key := spell(second[j]); key != "" && !standInName.MatchString(second[j]) {
				waiting[key] = append(waiting[key], j)
			}
		}
		for _, i := range p.unpaired(0) {
			if key := spell(first[i]); len(waiting[key]) > 0 && !standInName.MatchString(first[i]) {
				p.join(i, waiting[key][0])
				waiting[key] = waiting[key][1:]
			}
		}
	}
	return p
}

func (p *pairing) join(i, j int) { p.partners[0][i], p.partners[1][j] = j, i }

func (p *pairing) unpaired(side int) (indices []int) {
	for i, partner := range p.partners[side] {
		if partner < 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// pairByOrder matches the rest in order. With unnamedOnly, two real names that differ are never matched.
func (p *pairing) pairByOrder(unnamedOnly bool) {
	first, second := p.unpaired(0), p.unpaired(1)
	for n := range min(len(first), len(second)) {
		if i, j := first[n], second[n]; !unnamedOnly || standInName.MatchString(p.names[0][i]) || standInName.MatchString(p.names[1][j]) {
			p.join(i, j)
		}
	}
}

func namesOf[T any](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}

// matchClips adds a result for each pair of clips, or for the rest poses if there is none.
func (c *comparison) matchClips() {
	first, second := c.inputs[0].Model.Clips, c.inputs[1].Model.Clips
	p := pairByName(namesOf(first, (*anim.Clip).Name), namesOf(second, (*anim.Clip).Name))
	byName := slices.Clone(p.partners[0])
	p.pairByOrder(false)
	for i, j := range p.partners[0] {
		if j < 0 {
			continue
		}
		clip := Clip{Name: first[i].Name(), SecondName: second[j].Name(), MatchedBy: "name", clips: [2]*anim.Clip{first[i], second[j]}}
		if byName[i] < 0 {
			clip.MatchedBy = "order"
		}
		clip.Duration, clip.SecondDuration = first[i].Duration(), second[j].Duration()
		c.Clips = append(c.Clips, clip)
	}
	if len(c.Clips) == 0 {
		c.Clips = []Clip{{Name: "rest pose", SecondName: "rest pose", MatchedBy: "none"}}
	}
	for side, only := range c.only() {
		only.Clips = namesOf(p.unpaired(side), func(i int) string { return p.names[side][i] })
	}
}

// jointPair is a joint that both files have.
type jointPair struct {
	nodes  [2]int
	parent int // the nearest pair above it in the first file, or -1
}

func (c *comparison) matchJoints() {
	// An exporter may leave a joint that moves no vertex out of the skin, so every node is a candidate, after the joints.
	var candidates [2][]int
	var names [2][]string
	var joints [2]int
	for side, in := range c.inputs {
		nodes := in.Model.Skeleton.Nodes()
		candidates[side] = slices.Clone(in.Model.Joints())
		joints[side] = len(candidates[side])
		isJoint := make([]bool, len(nodes))
		for _, node := range candidates[side] {
			isJoint[node] = true
		}
		for node := range nodes {
			if !isJoint[node] && !standInName.MatchString(nodes[node].Name) {
				candidates[side] = append(candidates[side], node)
			}
		}
		names[side] = namesOf(candidates[side], func(node int) string { return nodes[node].Name })
	}
	p := pairByName(names[0], names[1])
	if joints[0] == joints[1] {
		p.pairByOrder(true)
	}
	for side, only := range c.only() {
		lone := slices.DeleteFunc(p.unpaired(side), func(i int) bool { return i >= joints[side] })
		only.Joints = namesOf(lone, func(i int) string { return names[side][i] })
	}

	nodes := c.inputs[0].Model.Skeleton.Nodes()
	partner, pairAbove := slices.Repeat([]int{-1}, len(nodes)), slices.Repeat([]int{-1}, len(nodes))
	for i, j := range p.partners[0] {
		if j >= 0 && (i < joints[0] || j < joints[1]) {
			partner[candidates[0][i]] = candidates[1][j]
		}
	}
	for i, node := range nodes {
		if node.Parent >= 0 {
			pairAbove[i] = pairAbove[node.Parent]
		}
		if partner[i] >= 0 {
			c.joints = append(c.joints, jointPair{[2]int{i, partner[i]}, pairAbove[i]})
			pairAbove[i] = len(c.joints) - 1
		}
	}
}

// matchMorphs matches the targets of each mesh with those of the mesh of the same name. Exporters also
// rename, merge and split meshes, so the targets of a mesh that has no namesake may be anywhere.
func (c *comparison) matchMorphs() {
	var meshes [2]map[string][]int
	var names [2][]string
	var found [2][]bool
	for side, in := range c.inputs {
		nodes := in.Model.Skeleton.Nodes()
		meshes[side], found[side] = map[string][]int{}, make([]bool, len(in.Model.Morphs))
		names[side] = namesOf(in.Model.Morphs, func(m scene.Morph) string { return m.Name })
		for _, placed := range in.Model.Parts {
			if name := nodes[placed.Node].Name; !standInName.MatchString(name) {
				meshes[side][name] = nil
			}
		}
		for i, morph := range in.Model.Morphs {
			name := nodes[morph.Node].Name
			meshes[side][name] = append(meshes[side][name], i)
		}
	}
	for side := range c.inputs {
		for mesh, own := range meshes[side] {
			others, hasNamesake := meshes[1-side][mesh]
			otherNames := names[1-side]
			if hasNamesake && !standInName.MatchString(mesh) {
				otherNames = namesOf(others, func(i int) string { return names[1-side][i] })
			}
			p := pairByName(namesOf(own, func(i int) string { return names[side][i] }), otherNames)
			p.pairByOrder(true)
			for n, partner := range p.partners[0] {
				found[side][own[n]] = partner >= 0
			}
		}
	}
	for side, only := range c.only() {
		model := c.inputs[side].Model
		only.Morphs = []Morph{}
		if !slices.Contains(found[side], false) {
			continue
		}
		moving := animatedMorphs(model)
		for i, morph := range model.Morphs {
			if !found[side][i] {
				only.Morphs = append(only.Morphs, Morph{Name: morph.Name, Node: model.Skeleton.Nodes()[morph.Node].Name, Animated: moving[i]})
			}
		}
	}
}

// animatedMorphs reports, for each of a model's morphs, whether any clip moves it from its rest weight.
func animatedMorphs(model *scene.Model) []bool {
	animated, pose, nodes := make([]bool, len(model.Morphs)), anim.NewPose(model.Skeleton), model.Skeleton.Nodes()
	for _, clip := range model.Clips {
		for _, time := range sampleTimes(clip) {
			clip.Sample(pose, time)
			for i, morph := range model.Morphs {
				if animated[i] {
					continue
				}
				weights, weight := pose.Weights(morph.Node), float32(0)
				if at, active := slices.BinarySearchFunc(weights, morph.Target, func(w anim.Weight, target int) int { return w.Target - target }); active {
					weight = weights[at].Value
				}
				animated[i] = weight != nodes[morph.Node].Weights[morph.Target]
			}
		}
	}
	return animated
}
