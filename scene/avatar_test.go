package scene_test

import (
	"math"
	"slices"
	"testing"

	"vkview/anim"
	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/testkit/fixture"
	"vkview/mgl"
	"vkview/scene"
)

func TestExpressions(t *testing.T) {
	doc := fixture.Quad(fixture.Matte(1, 1, 1))
	target := gltf.Attributes{"POSITION": gltfedit.Accessor(doc, make([]mgl.Vec3, 4))}
	doc.Meshes[0].Primitives[0].Targets = []gltf.Attributes{target, target}
	doc.Extensions.VRM = &gltf.VRM{Expressions: gltf.VRMExpressions{
		Preset: map[string]gltf.VRMExpression{
			"blink": {MorphTargetBinds: []gltf.VRMMorphBind{{Index: 1, Weight: 1}}, IsBinary: true},
			"happy": {MorphTargetBinds: []gltf.VRMMorphBind{{Index: 0, Weight: 0.5}}, OverrideBlink: "block"},
			"sad":   {},
		},
		Custom: map[string]gltf.VRMExpression{"blush": {MaterialColorBinds: []gltf.VRMColorBind{{Type: "color", TargetValue: mgl.Vec4{1, 0, 0, 1}}}}},
	}}
	inst := fixture.Instance(t, doc)
	if names := inst.Model().Expressions; !slices.Equal(names, []string{"happy", "blink", "blush"}) {
		t.Fatalf("the expressions are %q", names)
	}
	check := func(green float32, want ...anim.Weight) {
		t.Helper()
		inst.Update()
		if _, material := inst.Material(0); !slices.Equal(inst.Morphs(0), want) || material.BaseColor[1] != green {
			t.Errorf("the morphs are %v and the colour is %v, want %v and a green of %g", inst.Morphs(0), material.BaseColor, want, green)
		}
	}
	inst.SetExpression(1, 0.6)
	inst.SetExpression(2, 0.25)
	check(0.75, anim.Weight{Target: 1, Value: 1})
	inst.SetExpression(0, 0.5)
	check(0.75, anim.Weight{Target: 0, Value: 0.25})
	if allocs := testing.AllocsPerRun(5, inst.Update); allocs > 0 {
		t.Errorf("an update allocates %v times", allocs)
	}
	inst.ReleaseMorphs()
	check(1)
}

func TestConstraints(t *testing.T) {
	doc := gltfedit.New()
	add := func(name string, set func(*gltf.NodeConstraint)) {
		node := gltf.Node{Name: name, Extensions: gltf.NodeExtensions{Constraint: &gltf.NodeConstraint{}}}
		set(node.Extensions.Constraint)
		gltfedit.Root(doc, node)
	}
	const copier, driver = 1, 4
	add("second", func(c *gltf.NodeConstraint) {
		c.Constraint.Rotation = &gltf.ConstraintSource{Source: copier, Weight: new(float32(0.5))}
	})
	add("copier", func(c *gltf.NodeConstraint) { c.Constraint.Rotation = &gltf.ConstraintSource{Source: driver} })
	add("roller", func(c *gltf.NodeConstraint) {
		c.Constraint.Roll = &gltf.ConstraintSource{Source: driver, RollAxis: "X"}
	})
	add("aimer", func(c *gltf.NodeConstraint) {
		c.Constraint.Aim = &gltf.ConstraintSource{Source: driver, AimAxis: "NegativeZ"}
	})
	gltfedit.Root(doc, gltf.Node{Translation: &mgl.Vec3{0, 2, 0}})
	roll := mgl.QuatRotate(0.8, mgl.Vec3{1, 0, 0})
	turn := mgl.QuatRotate(0.6, mgl.Vec3{0, 0, 1}).Mul(roll)
	doc.Animations = make([]gltf.Animation, 1)
	gltfedit.Channel(&doc.Animations[0], driver, "rotation", gltfedit.Accessor(doc, []float32{0}), gltfedit.Accessor(doc, []mgl.Vec4{turn.XYZW()}))
	inst, probe := fixture.Instance(t, doc), mgl.Vec3{1, 2, 3}
	for name, want := range map[string]mgl.Quat{
		"copier": turn, "second": mgl.QuatIdent().Slerp(turn, 0.5), "roller": roll, "aimer": mgl.QuatRotate(math.Pi/2, mgl.Vec3{1, 0, 0}),
	} {
		fixture.Near(t, name, inst.World(inst.Model().Skeleton.Find(name)).Point(probe), want.Rotate(probe), 1e-5)
	}
}

// The nodes of a ponytail.
const head, hairTip = 0, 3

// ponytail hangs three nodes from a head that moves 1 along X in half a second, and then waits.
func ponytail(seconds float32) *gltf.Document {
	doc := gltfedit.New()
	gltfedit.Root(doc, gltf.Node{})
	var spring gltf.Spring
	for parent := range hairTip {
		spring.Joints = append(spring.Joints, gltf.SpringJoint{Node: gltfedit.Child(doc, parent, gltf.Node{Translation: &mgl.Vec3{0, -0.2, 0}})})
	}
	doc.Extensions.SpringBones, doc.Animations = &gltf.SpringBones{Springs: []gltf.Spring{spring}}, make([]gltf.Animation, 1)
	gltfedit.Channel(&doc.Animations[0], head, "translation", gltfedit.Accessor(doc, []float32{0, 0.5, seconds}), gltfedit.Accessor(doc, []mgl.Vec3{{}, {1, 0, 0}, {1, 0, 0}}))
	return doc
}

// hairAt returns the tip's place from the head.
func hairAt(inst *scene.Instance, seconds float32) mgl.Vec3 {
	inst.Seek(seconds)
	inst.Update()
	return inst.World(hairTip).Col(3).Sub(inst.World(head).Col(3))
}

func TestSpringsLagAndSettle(t *testing.T) {
	inst, hanging := fixture.Instance(t, ponytail(4)), mgl.Vec3{0, -0.6, 0}
	fixture.Near(t, "at first", hairAt(inst, 0), hanging, 1e-5)
	if tip := hairAt(inst, 0.4); tip[0] > -0.1 {
		t.Errorf("on the move, the tip is at %v", tip)
	}
	fixture.Near(t, "at last", hairAt(inst, 4), hanging, 1e-3)

	doc := ponytail(4)
	doc.Extensions.SpringBones.Springs[0].Center = new(head)
	fixture.Near(t, "centred on the head", hairAt(fixture.Instance(t, doc), 0.4), hanging, 1e-4)
}

func TestSpringsFallAndKeepOutOfColliders(t *testing.T) {
	doc := ponytail(4)
	bones := doc.Extensions.SpringBones
	for i := range 2 {
		joint := &bones.Springs[0].Joints[i]
		joint.GravityPower, joint.GravityDir, joint.Stiffness = 1, &mgl.Vec3{0, 0, 1}, new(float32(0))
	}
	fixture.Near(t, "blown forwards", hairAt(fixture.Instance(t, doc), 4), mgl.Vec3{0, -0.2, 0.4}, 1e-3)

	doc = ponytail(4)
	bones = doc.Extensions.SpringBones
	bones.Colliders, bones.ColliderGroups, bones.Springs[0].ColliderGroups = make([]gltf.SpringCollider, 1), []gltf.SpringColliderGroup{{Colliders: []int{0}}}, []int{0}
	bones.Colliders[0].Shape.Capsule = &gltf.SpringShape{Offset: mgl.Vec3{-5, -0.6, -0.02}, Tail: &mgl.Vec3{5, -0.6, -0.02}, Radius: 0.1}
	tip := hairAt(fixture.Instance(t, doc), 4)
	if distance := (mgl.Vec3{0, tip[1] + 0.6, tip[2] + 0.02}).Len(); distance < 0.095 || distance > 0.11 {
		t.Errorf("the tip is %g from the middle of a capsule of 0.1", distance)
	}
}

func TestSpringsDependOnlyOnTheTime(t *testing.T) {
	const time, long = 0.625, 1e6
	want := hairAt(fixture.Instance(t, ponytail(long)), time)
	inst := fixture.Instance(t, ponytail(long))
	hairAt(inst, long/2)
	hairAt(inst, 0)
	for range 20 {
		inst.Advance(time / 20)
		scene.Update([]*scene.Instance{inst, scene.NewInstance(inst.Model())})
	}
	if got := hairAt(inst, inst.Time()); got != want {
		t.Errorf("in steps the tip is at %v, and after one seek at %v", got, want)
	}
	if allocs := testing.AllocsPerRun(50, func() { inst.Advance(0.02); inst.Update() }); allocs > 0 {
		t.Errorf("a frame allocates %v times", allocs)
	}
}

func TestSpringsCarryOnWhenACycleRepeats(t *testing.T) {
	doc := ponytail(1)
	doc.Animations[0].Samplers[0].Output = gltfedit.Accessor(doc, []mgl.Vec3{{}, {1, 0, 0}, {2, 0, 0}})
	nod := mgl.QuatRotate(0.5, mgl.Vec3{1, 0, 0}).XYZW()
	gltfedit.Channel(&doc.Animations[0], head, "rotation", doc.Animations[0].Samplers[0].Input, gltfedit.Accessor(doc, []mgl.Vec4{{3: 1}, nod, {3: 1}}))
	inst := fixture.Instance(t, doc)
	if tip := hairAt(inst, 0); tip[0] > -0.1 {
		t.Errorf("the cycle starts with its hair hanging, at %v", tip)
	}
	fixture.Near(t, "the end", hairAt(inst, 1), hairAt(inst, 0), 2e-3)
}
