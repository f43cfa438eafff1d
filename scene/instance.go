package scene

import (
	"slices"
	"sync"

	"vkview/anim"
	"vkview/internal/base/parallel"
	"vkview/internal/base/reinterpret"
	"vkview/mgl"
	"vkview/skin"
)

// Instance is one copy of a model, with its own place, clips and time. Changes
// show after the next [Instance.Update].
type Instance struct {
	Transform mgl.Affine
	Speed     float32 // 1 is normal, and less than 0 is backwards
	Paused    bool
	Loop      Loop
	Variant   int  // index into [Model.Variants], or -1 for the default materials
	BindPose  bool // show meshes as they were modelled, with no deformation

	model      *Model
	layers     []playing
	fadeLeft   float32
	reach      func() mgl.Box // of the layers, in the model's space; nil if it is not known
	err        error
	overrides  []morphOverride
	face       face
	pose       *anim.Pose
	spares     [2]*anim.Pose
	properties properties
	hidden     []bool       // for each node; nil if none is ever hidden
	world      []mgl.Affine // for each node
	joints     []mgl.Affine // the joint buffer
	partBounds []mgl.Box
	bounds     mgl.Box
}

type morphOverride struct {
	morph  int
	weight float32
}

// NewInstance returns an instance at the origin, posed at the start of the model's first clip.
func NewInstance(m *Model) *Instance {
	nodes := len(m.Skeleton.Nodes())
	inst := &Instance{
		Transform: mgl.IdentAffine(), Speed: 1, Variant: -1,
		model: m, reach: m.reaches.choose(nil), pose: anim.NewPose(m.Skeleton), properties: m.properties,
		world: make([]mgl.Affine, nodes), joints: make([]mgl.Affine, m.jointCount), partBounds: make([]mgl.Box, len(m.Parts)),
	}
	if len(m.bindings) > 0 {
		inst.properties = m.properties.clone()
	}
	if m.properties.visible != nil {
		inst.hidden = make([]bool, nodes)
	}
	if len(m.Clips) > 0 {
		inst.Play(m.Clips[0])
	}
	inst.Update()
	return inst
}

// Model returns the model that the instance is a copy of.
func (inst *Instance) Model() *Model { return inst.model }

// SetMorph holds one of [Model.Morphs] at a weight, whatever the clips say.
func (inst *Instance) SetMorph(morph int, weight float32) {
	i := slices.IndexFunc(inst.overrides, func(o morphOverride) bool { return o.morph == morph })
	if i < 0 {
		i, inst.overrides = len(inst.overrides), append(inst.overrides, morphOverride{morph: morph})
	}
	inst.overrides[i].weight = weight
}

// ReleaseMorphs hands every morph and expression back to the clips.
func (inst *Instance) ReleaseMorphs() {
	inst.overrides = inst.overrides[:0]
	inst.face.release()
}

// Update samples the clips at the current time, and poses the instance.
func (inst *Instance) Update() {
	inst.animate()
	inst.SetPose(inst.pose)
}

// UpdateWithin is a quicker [Instance.Update], which takes a box from [Instance.Reach] for the bounds.
//
// A large crowd's matrices do not fit in a cache. So if standIn, another instance of the model, is not nil, it
// gets them for the caller to copy at once. The instance's own pose, World and Joints are then out of date.
func (inst *Instance) UpdateWithin(reach mgl.Box, standIn *Instance) {
	if standIn != nil {
		inst.swapMatrices(standIn)
		defer inst.swapMatrices(standIn)
	}
	inst.animate()
	inst.place()
	inst.bounds = reach
	for i := range inst.partBounds {
		inst.partBounds[i] = reach
		if !inst.nodeVisible(inst.model.Parts[i].Node) {
			inst.partBounds[i] = mgl.EmptyBox()
		}
	}
}

func (inst *Instance) swapMatrices(other *Instance) {
	inst.world, other.world, inst.joints, other.joints = other.world, inst.world, other.joints, inst.joints
	if len(inst.model.Morphs) == 0 { // otherwise the pose holds their weights
		inst.pose, other.pose = other.pose, inst.pose
	}
}

func (inst *Instance) animate() {
	if inst.BindPose {
		inst.pose.Reset()
	} else {
		inst.sample()
	}
	inst.addLoneWeights()
	inst.animateAvatar()
	for _, o := range inst.overrides {
		morph := &inst.model.Morphs[o.morph]
		inst.pose.SetWeight(morph.Node, morph.Target, o.weight)
	}
}

// crowd is the job of updating many instances.
type crowd struct {
	sync.Mutex
	instances []*Instance
}

func (c *crowd) Do(_, index int) { c.instances[index].Update() }

// sharedCrowd keeps [Update] from allocating. One will do, because only one loop at a time has the cores.
var sharedCrowd crowd

// Update updates many instances, on all cores.
func Update(instances []*Instance) {
	if !sharedCrowd.TryLock() {
		for _, inst := range instances {
			inst.Update()
		}
		return
	}
	defer sharedCrowd.Unlock()
	sharedCrowd.instances = instances
	parallel.For(len(instances), &sharedCrowd)
	sharedCrowd.instances = nil
}

// Pose returns the current pose. To move joints yourself, change it
// after [Instance.Update] and pass it to [Instance.SetPose].
func (inst *Instance) Pose() *anim.Pose { return inst.pose }

// SetPose works out world matrices, the joint buffer and bounds from a pose.
func (inst *Instance) SetPose(pose *anim.Pose) {
	if pose != inst.pose {
		inst.pose.CopyFrom(pose)
	}
	inst.place()
	inst.bounds = mgl.EmptyBox()
	for i, part := range inst.model.Parts {
		inst.partBounds[i] = mgl.EmptyBox()
		if inst.nodeVisible(part.Node) {
			inst.partBounds[i] = inst.model.Primitives[part.Primitive].posedBounds(inst.Joints(part.Rig), inst.Morphs(i))
			inst.bounds = inst.bounds.Union(inst.partBounds[i])
		}
	}
	if len(inst.model.Parts) == 0 { // a bare skeleton
		for i := range inst.world {
			inst.bounds = inst.bounds.Extend(inst.world[i].Col(3))
		}
	}
}

// place works out the world matrices and the joint buffer.
func (inst *Instance) place() {
	inst.pose.World(inst.Transform, inst.world)
	inst.applyProperties()
	for i := range inst.model.Rigs {
		inst.fillRig(i)
	}
}

func (inst *Instance) applyProperties() {
	for _, b := range inst.model.bindings {
		copy(b.field(&inst.properties), inst.pose.Values()[b.slot:])
	}
	nodes := inst.model.Skeleton.Nodes()
	for i := range inst.hidden {
		parent := nodes[i].Parent
		inst.hidden[i] = inst.properties.visible[i] == 0 || parent >= 0 && inst.hidden[parent]
	}
}

func (inst *Instance) nodeVisible(node int) bool { return inst.hidden == nil || !inst.hidden[node] }

func (inst *Instance) fillRig(index int) {
	rig, joints := &inst.model.Rigs[index], inst.Joints(index)
	s := rig.Skin
	if s == nil {
		joints[0] = inst.world[rig.node]
		if rig.offset != nil {
			joints[0] = joints[0].Mul(*rig.offset)
		}
		return
	}
	skin.Palette(joints[:len(s.Joints)], inst.world, s.Joints, s.InverseBind)
	joints[len(s.Joints)] = inst.Transform
	if inst.BindPose {
		// One matrix for all leaves the mesh undeformed, and the root's keeps it upright and to scale.
		whole := joints[s.root]
		for i, node := range s.Joints {
			joints[i], inst.world[node] = whole, whole.Mul(s.InverseBind[i].Inv())
		}
	}
}

// World returns the matrix from a node's space to the world.
func (inst *Instance) World(node int) mgl.Affine { return inst.world[node] }

// Joints returns one of [Model.Rigs]' matrices, each from the bind pose to the world. Do not change them.
func (inst *Instance) Joints(rig int) []mgl.Affine {
	r := &inst.model.Rigs[rig]
	return inst.joints[r.first:][:r.size()]
}

// WriteJoints writes a rig as shaders read it: method.Rows() rows for each of its
// [Instance.Joints]. A rigid mesh has nothing to blend, so its method must be linear.
func (inst *Instance) WriteJoints(rows []mgl.Vec4, rig int, method skin.Method) {
	if method == skin.Linear {
		copy(rows, reinterpret.Cast[mgl.Vec4](inst.Joints(rig)))
	} else {
		inst.model.Rigs[rig].Skin.dual().Convert(rows, inst.Joints(rig))
	}
}

// Morphs returns the active morph targets of one of [Model.Parts].
func (inst *Instance) Morphs(part int) []anim.Weight {
	p := &inst.model.Parts[part]
	targets := len(inst.model.Primitives[p.Primitive].Mesh.Targets)
	if targets == 0 {
		return nil
	}
	// The primitives of a mesh should all have the same targets, but some files' do not.
	weights := inst.pose.Weights(p.Node)
	for len(weights) > 0 && weights[len(weights)-1].Target >= targets {
		weights = weights[:len(weights)-1]
	}
	return weights
}

// Material returns the index into [Model.Materials] of a part's material, and its current state.
func (inst *Instance) Material(part int) (int, *Material) {
	p := inst.model.Primitives[inst.model.Parts[part].Primitive]
	index, ok := p.variants[inst.Variant]
	if !ok {
		index = p.Material
	}
	return index, &inst.properties.materials[index]
}

// Mirrored reports whether a part is a mirror image, whose front faces wind clockwise.
func (inst *Instance) Mirrored(part int) bool {
	rig, joint := inst.model.Parts[part].Rig, 0
	if s := inst.model.Rigs[rig].Skin; s != nil {
		joint = s.root
	}
	return inst.Joints(rig)[joint].Det() < 0
}

// Bounds returns a box in world space that holds the instance under linear
// skinning. It is seldom tight. A model with no mesh has the bounds of its nodes.
func (inst *Instance) Bounds() mgl.Box { return inst.bounds }

// PartBounds is [Instance.Bounds] for one part. It is empty if the part is hidden.
func (inst *Instance) PartBounds(part int) mgl.Box { return inst.partBounds[part] }
