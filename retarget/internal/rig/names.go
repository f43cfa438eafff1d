package rig

import (
	"slices"
	"strings"
	"unicode"
)

// Words splits a name into words in lower case, without its namespace: "rig:LeftArm_01" has left, arm and 01.
func Words(name string) (words []string) {
	letters := []rune(name[strings.LastIndexAny(name, ":|")+1:])
	start := 0
	cut := func(end, next int) {
		if end > start {
			words = append(words, strings.ToLower(string(letters[start:end])))
		}
		start = next
	}
	for i, letter := range letters {
		switch {
		case !unicode.IsLetter(letter) && !unicode.IsDigit(letter):
			cut(i, i+1)
		case i == start:
		case unicode.IsDigit(letter) != unicode.IsDigit(letters[i-1]),
			unicode.IsUpper(letter) && (unicode.IsLower(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1])):
			cut(i, i)
		}
	}
	cut(len(letters), 0)
	return words
}

// IsTip reports whether a node only marks where its parent's bone ends.
func (r *Rig) IsTip(node int) bool {
	return len(r.Children(node)) == 0 && slices.ContainsFunc(Words(r.Name(node)), func(word string) bool {
		return word == "end" || word == "nub" || word == "site" || word == "endsite"
	})
}

// MatchNames returns, for each node of target, the node of source with its name, or [None]. It tries
// whole names, then names without a namespace, then without the prefix that most of a rig's joints share.
func MatchNames(target, source *Rig) []int {
	matches, taken := slices.Repeat([]int{None}, len(target.Order)), make([]bool, len(source.Order))
	targetKeys, sourceKeys := target.keys(), source.keys()
	for attempt := range targetKeys {
		// A joint and its mesh often share a name, and a file of clips has only the joint.
		for _, meshes := range []bool{false, true} {
			free := map[string][]int{}
			for _, node := range source.Order {
				if key := sourceKeys[attempt][node]; !taken[node] && key != "" && (meshes || source.Doc.Nodes[node].Mesh == nil) {
					free[key] = append(free[key], node)
				}
			}
			for _, node := range target.Order {
				key := targetKeys[attempt][node]
				if matches[node] == None && len(free[key]) > 0 && (meshes || target.Doc.Nodes[node].Mesh == nil) {
					matches[node], free[key] = free[key][0], free[key][1:]
					taken[matches[node]] = true
				}
			}
		}
	}
	return matches
}

func (r *Rig) keys() (keys [3][]string) {
	words := make([][]string, len(r.Order))
	for node := range words {
		words[node] = Words(r.Doc.Nodes[node].Name)
	}
	prefix := r.sharedPrefix(words)
	for node := range words {
		own := words[node]
		if len(own) > len(prefix) && slices.Equal(own[:len(prefix)], prefix) {
			own = own[len(prefix):]
		}
		keys[0], keys[1], keys[2] = append(keys[0], r.Name(node)), append(keys[1], strings.Join(words[node], "")), append(keys[2], strings.Join(own, ""))
	}
	return keys
}

// sharedPrefix returns the first words of most joints' names, as long as that leaves more than a number.
func (r *Rig) sharedPrefix(words [][]string) (prefix []string) {
	var names [][]string
	for node, joint := range r.Joints {
		if joint {
			names = append(names, words[node])
		}
	}
	for most := max(len(names)*2/3, 2); ; {
		counts, next := map[string]int{}, ""
		for _, name := range names {
			if len(name) > 1 && slices.ContainsFunc(name[1:], func(word string) bool { return word[0] > '9' }) {
				counts[name[0]]++
				if counts[name[0]] > most {
					next = name[0]
				}
			}
		}
		if next == "" {
			return prefix
		}
		prefix, names = append(prefix, next), slices.DeleteFunc(names, func(name []string) bool { return len(name) == 0 || name[0] != next })
		for i := range names {
			names[i] = names[i][1:]
		}
	}
}
