package fbx

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"vkview/importer/internal/fbx/record"
)

// take becomes one clip.
type take struct {
	name       string
	start, end float64
	tracks     map[target][]*track // from the bottom layer up
	moved      map[*object]bool
}

// target is a property of an object.
type target struct {
	owner *object
	name  string
}

// track is what one layer of a take says of one property.
type track struct {
	layer  *layer
	curves [3]*record.Record // read when they are baked, so that a file's keys are never all in memory
	fixed  [3]record.Value   // for a component with no keys
}

type layer struct {
	*object
	bottom bool
}

func newTake(name string) *take {
	return &take{name: name, tracks: map[target][]*track{}, moved: map[*object]bool{}}
}

func (t *take) add(to target, tr *track) {
	t.tracks[to], t.moved[to.owner] = append(t.tracks[to], tr), true
}

func (r *reader) readTakes() error {
	listed := map[string]*record.Record{}
	old := r.file.Root.Child("Takes").Named("Take")
	for _, entry := range old {
		listed[entry.Value(0).Text()] = entry
	}
	driven := map[*object][]target{} // by curve node
	for _, o := range r.objects {
		for _, c := range o.sources {
			if c.kind == "AnimationCurveNode" && c.property != "" {
				driven[c.object] = append(driven[c.object], target{o, c.property})
			}
		}
	}
	for _, o := range r.objects {
		if o.kind != "AnimationStack" {
			continue
		}
		t, err := r.readStack(o, driven)
		if err = cmp.Or(err, r.addTake(t, o, listed[o.name])); err != nil {
			return err
		}
	}
	if len(r.takes) > 0 {
		return nil
	}
	for _, entry := range old {
		if err := r.addTake(r.readOldTake(entry), nil, entry); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readStack(stack *object, driven map[*object][]target) (*take, error) {
	t := newTake(stack.name)
	layers := stack.connected("AnimationLayer", "")
	solo := slices.ContainsFunc(layers, func(o *object) bool { return o.flag("Solo", false) })
	for i, o := range layers {
		if o.flag("Mute", false) || solo && i > 0 && !o.flag("Solo", false) {
			continue
		}
		l := &layer{o, i == 0}
		for _, curveNode := range o.connected("AnimationCurveNode", "") {
			// Objects may be shared, so the work is not bounded by the size of the file.
			if err := r.baker.Spend(1 + len(curveNode.sources) + 10*len(driven[curveNode])); err != nil {
				return t, err
			}
			tr := readTrack(l, curveNode)
			for _, to := range driven[curveNode] {
				t.add(to, tr)
			}
		}
	}
	return t, nil
}

func readTrack(l *layer, curveNode *object) *track {
	tr := &track{layer: l}
	for p := range curveNode.Child("Properties70").All {
		if name := p.Value(0).Text(); strings.HasPrefix(name, "d|") {
			tr.fixed[component(name[2:])] = p.Value(4)
		}
	}
	for _, c := range curveNode.sources {
		if i := component(strings.TrimPrefix(c.property, "d|")); c.kind == "AnimationCurve" && tr.curves[i] == nil {
			tr.curves[i] = c.Record
		}
	}
	return tr
}

// component returns which of a property's numbers a channel drives. That of a single number bears its name.
func component(name string) int {
	switch name {
	case "Y":
		return 1
	case "Z":
		return 2
	}
	return 0
}

// readOldTake reads a take from before version 7000, which holds its own curves, in one layer.
func (r *reader) readOldTake(from *record.Record) *take {
	t, l := newTake(from.Value(0).Text()), &layer{bottom: true}
	add := func(owner *object, name string, channel *record.Record) {
		tr, parts := &track{layer: l}, channel.Named("Channel")
		if len(parts) == 0 {
			parts = append(parts, channel)
		}
		for i, part := range parts[:min(len(parts), 3)] {
			if name := part.Value(0).Text(); name == "X" || component(name) > 0 {
				i = component(name)
			}
			tr.curves[i], tr.fixed[i] = part, part.Child("Default").Value(0)
		}
		t.add(target{owner, name}, tr)
	}
	for entry := range from.All {
		owner := r.byID[identityOf(entry.Value(0))]
		for _, channel := range entry.Named("Channel") {
			name := channel.Value(0).Text()
			if name != "Transform" {
				add(owner, strings.TrimSuffix(name, " (Shape)"), channel)
				continue
			}
			for _, part := range channel.Named("Channel") {
				add(owner, map[string]string{"T": "Lcl Translation", "R": "Lcl Rotation", "S": "Lcl Scaling"}[part.Value(0).Text()], part)
			}
		}
	}
	return t
}

// addTake keeps a take if it has any keys, and finds its ends: in its stack, in the Takes section, or else at its keys.
func (r *reader) addTake(t *take, stack *object, listed *record.Record) error {
	var keyed []*record.Record
	for _, tracks := range t.tracks {
		for _, tr := range tracks {
			for _, c := range tr.curves {
				if c.Child("KeyTime") != nil || c.Child("Key") != nil {
					keyed = append(keyed, c)
				}
			}
		}
	}
	if len(keyed) == 0 {
		return nil
	}
	r.takes = append(r.takes, t)
	local := listed.Child("LocalTime")
	for _, ends := range [...][2]record.Value{
		{stack.value("LocalStart", 0), stack.value("LocalStop", 0)},
		{local.Value(0), local.Value(1)},
		{stack.value("ReferenceStart", 0), stack.value("ReferenceStop", 0)},
	} {
		t.start, t.end = float64(ends[0].Int())/r.ticks, float64(ends[1].Int())/r.ticks
		// The SDK writes the ends of time for a span that was never set.
		const longest = 1e7
		if t.start < t.end && t.end-t.start < longest {
			return nil
		}
	}
	t.start, t.end = math.Inf(1), math.Inf(-1)
	for _, from := range keyed {
		keys, _, err := r.readKeys(from)
		if err != nil {
			return err
		}
		for _, k := range keys {
			t.start, t.end = min(t.start, k.time), max(t.end, k.time)
		}
	}
	if t.start > t.end {
		r.takes = r.takes[:len(r.takes)-1]
	}
	return nil
}
