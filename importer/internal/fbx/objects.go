package fbx

import (
	"errors"
	"fmt"
	"strings"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/fbx/record"
)

// object is one entry of the Objects section. A nil *object has no properties and no connections.
type object struct {
	*record.Record
	kind, name, class string // such as Model, Hips and LimbNode
	template          *object
	properties        map[string]*record.Record // made on first use
	sources           []connection              // what is connected to this, in the file's order
	node              *node                     // of a model
}

// connection joins an object to another, or to one of its properties.
type connection struct {
	*object
	property string
}

// identity is a number from version 7000, and before that a name with its class.
type identity struct {
	number int64
	name   string
}

func identityOf(v record.Value) identity {
	if v.IsText() {
		return identity{name: v.Text()}
	}
	return identity{number: v.Int()}
}

// graph is the file's objects and their connections.
type graph struct {
	objects []*object
	byID    map[identity]*object
	scene   *object // what the models at the top are connected to
}

func (r *reader) readObjects() error {
	root := &r.file.Root
	templates := readTemplates(root.Child("Definitions"))
	r.scene = &object{}
	r.byID = map[identity]*object{{}: r.scene, {name: "Model::Scene"}: r.scene}
	for entry := range root.Child("Objects").All {
		id, label := identityOf(entry.Value(0)), 0
		if entry.Value(0).IsNumber() {
			label = 1
		}
		o := &object{Record: entry, kind: entry.Name, name: entry.Value(label).Text(), class: entry.Value(label + 1).Text()}
		if _, name, ok := strings.Cut(o.name, "::"); ok {
			o.name = name
		}
		o.template = templates.of(o)
		r.objects = append(r.objects, o)
		if r.byID[id] == nil {
			r.byID[id] = o
		} else if id != (identity{}) {
			r.src.Warn("two objects have one ID, so %v is not connected to anything", o)
		}
	}
	connections := root.Child("Connections")
	if connections == nil && len(r.objects) > 0 && !r.file.Binary() {
		return errors.New("the file is truncated: it has no Connections section after its Objects")
	}
	for c := range connections.All {
		// Each end is an object, or an object and a property.
		ends, at := c.Value(0).Text(), 2
		if strings.HasPrefix(ends, "P") {
			at++
		}
		from, to := r.byID[identityOf(c.Value(1))], r.byID[identityOf(c.Value(at))]
		if from != nil && to != nil && from != r.scene && at == 2 {
			to.sources = append(to.sources, connection{from, c.Value(at + 1).Text()})
		}
	}
	return nil
}

// templates holds the default properties of each kind of object, and of each of its classes.
type templates map[[2]string]*object

func readTemplates(definitions *record.Record) templates {
	found := templates{}
	for _, kind := range definitions.Named("ObjectType") {
		for _, entry := range kind.Named("PropertyTemplate") {
			class := strings.TrimPrefix(strings.TrimPrefix(entry.Value(0).Text(), "K"), "Fbx")
			if name := kind.Value(0).Text(); name == "NodeAttribute" {
				found[[2]string{name, class}] = &object{Record: entry}
			} else {
				found[[2]string{name}] = &object{Record: entry}
			}
		}
	}
	return found
}

func (t templates) of(o *object) *object {
	if o.kind == "NodeAttribute" {
		return t[[2]string{o.kind, o.class}]
	}
	return t[[2]string{o.kind}]
}

func (o *object) String() string { return fmt.Sprintf("%s %.80q", strings.ToLower(o.kind), o.name) }

// wrap puts the object and its place before a cause, which may be nil.
func (o *object) wrap(cause error) error {
	if cause == nil {
		return nil
	}
	return o.Errorf("%v: %w", o, cause)
}

// connected returns the objects of a kind that are connected to o itself. An empty class means any.
func (o *object) connected(kind, class string) (found []*object) {
	if o == nil {
		return nil
	}
	for _, c := range o.sources {
		if c.kind == kind && c.property == "" && (class == "" || c.class == class) {
			found = append(found, c.object)
		}
	}
	return found
}

func (o *object) first(kind, class string) *object {
	if found := o.connected(kind, class); len(found) > 0 {
		return found[0]
	}
	return nil
}

// own returns a property that the object states itself, or nil.
func (o *object) own(name string) *record.Record {
	if o == nil {
		return nil
	}
	if o.properties == nil {
		o.properties = map[string]*record.Record{}
		for _, list := range [...]string{"Properties60", "Properties70"} {
			for p := range o.Child(list).All {
				o.properties[p.Value(0).Text()] = p
			}
		}
	}
	return o.properties[name]
}

// value returns one of the values of a property, which follow its name, type and flags.
func (o *object) value(name string, index int) record.Value {
	p := o.own(name)
	if p == nil && o != nil {
		p = o.template.own(name)
	}
	if p != nil && p.Name == "P" {
		index++ // the type has two names
	}
	return p.Value(3 + index)
}

// number returns a property, or fallback if it is absent or not finite.
func (o *object) number(name string, fallback float64) float64 {
	return finiteOr(o.value(name, 0), fallback)
}

func finiteOr(v record.Value, fallback float64) float64 {
	if x := v.Float(); v.IsNumber() && float32(x)*0 == 0 {
		return x
	}
	return fallback
}

func (o *object) flag(name string, fallback bool) bool {
	if v := o.value(name, 0); v.IsNumber() {
		return v.Float() != 0
	}
	return fallback
}

// vector returns up to three numbers of a property, and those of fallback for the rest.
func (o *object) vector(name string, fallback affine.Vec) affine.Vec {
	for i := range fallback {
		if v := o.value(name, i); v.IsNumber() {
			fallback[i] = v.Float()
		}
	}
	return fallback
}

// attribute returns what holds a model's camera or light. Before version 7000 that is the model itself.
func (o *object) attribute() *object {
	if found := o.first("NodeAttribute", ""); found != nil {
		return found
	}
	return o
}
