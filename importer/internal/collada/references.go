package collada

import (
	"net/url"
	"strings"
)

// key finds an element by its id. Ids should be unique, but exporters give a node,
// its geometry and its material one name, and repeat a source's in every mesh.
type key struct {
	parent  *element // nil for anywhere
	tag, id string   // no tag for any
}

// scoped finds an element by its sid.
type scoped struct {
	within *element
	sid    string
}

func (r *reader) register(e *element) {
	if id := e.attr("id"); id != "" {
		for _, k := range [...]key{{e.parent, e.tag, id}, {nil, e.tag, id}, {nil, "", id}} {
			if r.ids[k] == nil {
				r.ids[k] = e
			}
		}
	}
	if e.tag == "channel" {
		r.channels = append(r.channels, e)
	}
	sid := e.attr("sid")
	// A node that lacks the transform that a channel names must not borrow its child's.
	const reach = 6
	for above, steps := e.parent, 0; sid != "" && above != nil && steps < reach; above, steps = above.parent, steps+1 {
		if k := (scoped{above, sid}); r.sids[k] == nil {
			r.sids[k] = e
		}
		if above.tag == "node" {
			break
		}
	}
}

// lookUp returns the element with one of the tags that a URL names, or nil. One near from comes first.
func (r *reader) lookUp(from *element, address string, tags ...string) *element {
	id := strings.TrimPrefix(address, "#")
	spellings := []string{id}
	if decoded, err := url.PathUnescape(id); err == nil && decoded != id {
		spellings = append(spellings, decoded)
	}
	for _, id := range spellings {
		for _, tag := range tags {
			const reach = 4 // from an input to its mesh, or an accessor to its source
			for above, steps := from, 0; above != nil && steps < reach; above, steps = above.parent, steps+1 {
				if found := r.ids[key{above, tag, id}]; found != nil {
					return found
				}
			}
			if found := r.ids[key{nil, tag, id}]; found != nil {
				return found
			}
		}
	}
	return nil
}

// follow is lookUp for the URL in an attribute, with a warning if it leads nowhere.
func (r *reader) follow(from *element, attribute string, tags ...string) *element {
	if from == nil {
		return nil
	}
	address := from.attr(attribute)
	found := r.lookUp(from, address, tags...)
	switch {
	case found != nil:
	case strings.Index(address, "#") > 0:
		r.src.Warn("<%s> refers to %.120q in another file, which is not read", from.tag, address)
	default:
		r.src.Warn("<%s> refers to the %s %.120q, which the file lacks", from.tag, tags[0], address)
	}
	return found
}

// library returns what all the libraries of one kind hold.
func (r *reader) library(name, tag string) (items []*element) {
	for library := range r.root.all("library_" + name) {
		for item := range library.all(tag) {
			items = append(items, item)
		}
	}
	return items
}
