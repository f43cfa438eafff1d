// Package info is `vkview info`: what a model holds, and what in it will hurt in an engine.
package info

import (
	"context"
	"errors"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/mgl"
	"vkview/scene"
)

// version is that of the JSON format. It changes when a field goes or changes its meaning.
const version = 1

// Report describes a model, laid out as its JSON is. Lists keep the document's order,
// so a place in one is the file's own index. Names are as the file has them.
type Report struct {
	Version    int         `json:"version"`
	File       File        `json:"file"`
	Scene      Shown       `json:"scene"`
	Scenes     []Scene     `json:"scenes"`
	Meshes     []Mesh      `json:"meshes"`
	Materials  []Material  `json:"materials"`
	Images     []Image     `json:"images"`
	Skins      []Skin      `json:"skins"`
	Clips      []Clip      `json:"clips"`
	Cameras    []Object    `json:"cameras"`
	Lights     []Object    `json:"lights"`
	Variants   []string    `json:"variants"`
	Extensions []Extension `json:"extensions"`
	Avatar     *Avatar     `json:"avatar,omitempty"`
	Animations []Animation `json:"animations,omitempty"`
	Influences Influences  `json:"influences"`
	Findings   []Finding   `json:"findings"`
	Warnings   []string    `json:"warnings"` // from reading, bar those that became findings
}

// Code names a kind of finding.
type Code string

// The kinds of finding.
const (
	WeightSums     Code = "weight_sums"
	Unweighted     Code = "unweighted_vertices"
	ManyInfluences Code = "many_influences"
	UnusedJoints   Code = "unused_joints"
	BindPose       Code = "bind_pose"
	LoopPop        Code = "loop_pop"
	BadTexture     Code = "bad_texture"
)

// Codes lists the kinds of finding, in the order in which they are reported.
var Codes = []Code{WeightSums, Unweighted, ManyInfluences, UnusedJoints, BindPose, LoopPop, BadTexture}

// Finding is one thing that is wrong.
type Finding struct {
	Code    Code      `json:"code"`
	Message string    `json:"message"`
	Subject string    `json:"subject,omitempty"` // the mesh, skin or clip
	Count   int       `json:"count,omitempty"`   // of vertices or joints
	Error   *Distance `json:"error,omitempty"`
	Example *Vertex   `json:"example,omitempty"`
	Joints  []string  `json:"joints,omitempty"`
}

// Distance is a length in the model's units, and as a share of its size.
type Distance struct {
	Units float32 `json:"units"`
	Share float32 `json:"share"`
}

// Vertex locates a vertex by the document's indices.
type Vertex struct {
	Mesh      int `json:"mesh"`
	Primitive int `json:"primitive"`
	Vertex    int `json:"vertex"`
}

// inspector holds what the checks share.
type inspector struct {
	*Report
	ctx   context.Context
	doc   *gltf.Document
	model *scene.Model
	rest  *scene.Instance
}

// New lists a document and checks one of its scenes. Name is what to call the file.
func New(ctx context.Context, name string, doc *gltf.Document, options scene.Options) (*Report, error) {
	model, err := scene.New(doc, options)
	if err != nil {
		return nil, err
	}
	in := &inspector{Report: &Report{Version: version, Findings: []Finding{}}, ctx: ctx, doc: doc, model: model, rest: scene.NewInstance(model)}
	in.rest.Play(nil)
	in.rest.Update()
	in.list(name, options.Scene)
	if in.overflows() {
		return nil, errors.New("the rest pose is too large to measure: a transform overflows to infinity")
	}
	if err := in.checkWeights(); err != nil {
		return nil, err
	}
	in.checkCutToFour()
	in.checkBindPoses()
	in.checkLoops()
	in.sortWarnings()
	slices.SortStableFunc(in.Findings, func(a, b Finding) int { return slices.Index(Codes, a.Code) - slices.Index(Codes, b.Code) })
	return in.Report, ctx.Err()
}

func (in *inspector) overflows() bool {
	for rig := range in.model.Rigs {
		for _, joint := range in.rest.Joints(rig) {
			if !(joint.Point(mgl.Vec3{1, 1, 1}).Len() <= math.MaxFloat32) {
				return true
			}
		}
	}
	return !(in.Scene.Size <= math.MaxFloat32)
}

// Ignore drops the findings of some kinds.
func (r *Report) Ignore(codes []Code) {
	r.Findings = slices.DeleteFunc(r.Findings, func(f Finding) bool { return slices.Contains(codes, f.Code) })
}

func (in *inspector) find(f Finding) { in.Findings = append(in.Findings, f) }

// distance relates a length to the model. JSON has no infinity, so an overflow is held at the largest number.
func (in *inspector) distance(units float32) Distance {
	d := Distance{Units: min(units, math.MaxFloat32)}
	if in.Scene.Size > 0 {
		d.Share = min(d.Units/in.Scene.Size, math.MaxFloat32)
	}
	return d
}
