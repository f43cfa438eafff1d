package humanoid

import (
	"cmp"
	"slices"
	"strings"

	"vkview/retarget/internal/rig"
)

// spellings gives each word that rigs use its usual meaning. Some mean one of two things, which fromNames settles.
var spellings = func() map[string]string {
	all := map[string]string{}
	for meaning, words := range map[string]string{
		"hips": "hips pelvis", "hip": "hip", "spine": "spine", "neck": "neck necklower lowerneck", "head": "head", "jaw": "jaw jawroot lowerjaw",
		"eye": "eye", "clavicle": "clavicle collar collarbone clav", "shoulder": "shoulder",
		"upperarm": "upperarm uparm armupper humerus shldr bicep", "arm": "arm",
		"lowerarm": "forearm lowerarm lowarm loarm armlower elbow radius", "wrist": "wrist", "hand": "hand",
		"upperleg": "thigh upleg upperleg legupper femur", "leg": "leg",
		"lowerleg": "calf shin knee lowerleg lowleg loleg leglower tibia", "ankle": "ankle", "foot": "foot", "toes": "toe toes toebase ball",
		"thumb": "thumb handthumb", "index": "index handindex", "middle": "middle mid handmiddle", "ring": "ring handring",
		"little": "little pinky pinkie handpinky", "finger": "finger",
	} {
		for word := range strings.FieldsSeq(words) {
			all[word] = meaning
		}
	}
	return all
}()

// helperWords mark the joints that sit among a body's own: twist joints, IK targets and controls.
var helperWords = strings.Fields("twist roll ik pole target mch ctrl control effector share helper corrective tweak end nub site top " +
	"palm carpal metacarpal in heel lid brow lash skirt hair sleeve cloth adj sec")

// sighting is a node whose name has a known word.
type sighting struct {
	node  int
	doubt int // the lower, the more surely it is the joint itself and not something named after it
}

// nameIndex lists the sightings of each meaning, on the left, the right and in the middle.
type nameIndex [3]map[string][]sighting

const centre = 2

func indexNames(r *rig.Rig) (index nameIndex) {
	for side := range index {
		index[side] = map[string][]sighting{}
	}
	for _, node := range r.Order {
		side, meaning, doubt := parseName(r.Doc.Nodes[node].Name)
		if !r.Joints[node] {
			doubt += 10
		}
		if r.Doc.Nodes[node].Mesh != nil {
			doubt += 20
		}
		if meaning != "" {
			index[side][meaning] = append(index[side][meaning], sighting{node, doubt})
		}
	}
	for side := range index {
		for _, list := range index[side] {
			slices.SortStableFunc(list, func(a, b sighting) int { return cmp.Or(a.doubt-b.doubt, r.Depths[a.node]-r.Depths[b.node]) })
		}
	}
	return index
}

func parseName(name string) (side int, meaning string, doubt int) {
	const longestName = 200
	var words []string
	number := ""
	side = centre
	for _, word := range rig.Words(name[:min(len(name), longestName)]) {
		switch {
		case slices.Contains(helperWords, word):
			return side, "", 0
		case word == "l" || word == "left" || word == "lf" || word == "lft":
			side = 0
		case word == "r" || word == "right" || word == "rt" || word == "rgt":
			side = 1
		case word[0] <= '9':
			if len(words) > 0 && words[len(words)-1] == "finger" {
				number = word
			}
		default:
			joined, joinedSide := splitSide(word)
			words, side = append(words, joined), min(side, joinedSide)
		}
	}
	longest := 0
	for start := range words {
		for end := start + 1; end <= min(start+2, len(words)); end++ {
			spelling := strings.Join(words[start:end], "")
			weight := len(spelling)
			if spelling == "finger" || spelling == "hand" { // they only qualify a finger's own name
				weight = 1
			}
			if found, ok := spellings[spelling]; ok && weight > longest {
				longest, meaning, doubt = weight, found, 2*(len(words)-(end-start))
			}
		}
	}
	if meaning == "finger" && number != "" && number[0] <= '4' { // a Biped's Finger0, Finger01, Finger1 and so on
		meaning = fingerNames[number[0]-'0']
	}
	if slices.Contains(words, "def") { // Rigify's joints that deform, rather than their twins
		doubt -= 3
	}
	return side, meaning, doubt
}

// splitSide takes apart a name all in one case, such as lfemur or leftarm.
func splitSide(word string) (rest string, side int) {
	for i, prefix := range []string{"left", "right", "l", "r"} {
		if rest, ok := strings.CutPrefix(word, prefix); ok && spellings[rest] != "" && spellings[word] == "" {
			return rest, i % 2
		}
	}
	return word, centre
}

var fingerNames = [...]string{"thumb", "index", "middle", "ring", "little"}

// fromNames finds the limbs by the names that Mixamo, Unreal, Blender, Rigify, 3ds Max, Character Creator, Daz, CMU and others give them.
func fromNames(r *rig.Rig) *Body {
	b, index, used := newBody(r, "joint names"), indexNames(r), map[int]bool{}
	// take claims the surest node with one of the meanings. A name that is only a mesh's is the last resort.
	take := func(side int, fits func(node int) bool, meanings ...string) int {
		best := sighting{rig.None, 1 << 20}
		for _, meaning := range meanings {
			i := slices.IndexFunc(index[side][meaning], func(s sighting) bool { return !used[s.node] && (fits == nil || fits(s.node)) })
			if i >= 0 && index[side][meaning][i].doubt+5 < best.doubt {
				best = index[side][meaning][i]
			}
		}
		used[best.node] = true
		return best.node
	}
	below := func(top int) func(int) bool {
		return func(node int) bool { return top != rig.None && r.Holds(top, node) }
	}
	for i := range b.Sides {
		side := &b.Sides[i]
		side[UpperArm] = take(i, nil, "upperarm", "arm", "shoulder")
		side[LowerArm] = take(i, nil, "lowerarm", "arm")
		side[Shoulder] = take(i, func(node int) bool { return !below(side[UpperArm])(node) && r.Doc.Nodes[node].Mesh == nil }, "clavicle", "shoulder")
		side[Hand] = take(i, func(node int) bool { return below(side[LowerArm])(node) || r.Joints[node] }, "wrist", "hand")
		side[UpperLeg] = take(i, nil, "upperleg", "hip", "leg")
		side[LowerLeg] = take(i, nil, "lowerleg", "leg")
		side[Foot] = take(i, nil, "ankle", "foot", "leg")
		side[Toes] = take(i, below(side[Foot]), "toes", "foot")
		side[Eye] = take(i, func(node int) bool { return r.Doc.Nodes[node].Mesh == nil }, "eye")
		for which, name := range fingerNames {
			for joint, above := finger(which), side[LowerArm]; joint < finger(which+1); joint++ {
				side[joint] = take(i, below(above), name)
				above = side[joint]
			}
		}
		if side[UpperArm] == rig.None || side[UpperLeg] == rig.None {
			return b
		}
	}
	top := b.fork()
	b.Hips = take(centre, func(node int) bool { return top != rig.None && r.Holds(node, top) }, "hips", "hip")
	b.Head = take(centre, nil, "head")
	if b.Hips == rig.None {
		b.Hips = top
		// With only the deforming joints, Rigify's limbs hang from the root, beside a spine that starts at the hips.
		if top == rig.None || top == r.Common(b.Sides[0][UpperArm], b.Sides[1][UpperArm]) || !r.Joints[top] {
			b.Hips = take(centre, nil, "hips", "hip", "spine")
		}
	}
	if b.Hips == rig.None {
		return b
	}
	b.findTrunk(r.World, take(centre, below(b.Hips), "neck"))
	b.Jaw = take(centre, below(b.Head), "jaw")
	for i := range b.Sides {
		if side := &b.Sides[i]; side[Eye] != rig.None && !below(b.Head)(side[Eye]) {
			side[Eye] = rig.None
		}
	}
	return b
}

// fork returns the lowest node that all four limbs hang from.
func (b *Body) fork() int {
	return b.Common(b.Sides[0][UpperLeg], b.Sides[1][UpperLeg], b.Sides[0][UpperArm], b.Sides[1][UpperArm])
}
