package window

import (
	"fmt"
	"image"
	"math"
	"slices"

	"vkview/internal/app/overlay"
	"vkview/internal/app/stage"
	"vkview/internal/app/widgets"
	"vkview/internal/fileio/text"
	"vkview/mgl"
)

// tree is which of an actor's joints are listed.
type tree struct {
	actor  *stage.Actor
	folded map[int]bool
	rows   []int // the joints that are in no folded branch; nil when that needs working out
}

func (t *tree) visible(a *stage.Actor) []int {
	if t.actor != a {
		*t = tree{actor: a, folded: map[int]bool{}}
	}
	joints := a.Joints()
	if t.rows == nil {
		for i := 0; i < len(joints); i++ {
			t.rows = append(t.rows, i)
			if t.folded[i] {
				i = joints[i].End - 1
			}
		}
	}
	return t.rows
}

// reveal unfolds all that is above a joint, and returns its row.
func (t *tree) reveal(a *stage.Actor, joint int) int {
	t.visible(a)
	for above := a.Joints()[joint].Parent; above >= 0; above = a.Joints()[above].Parent {
		if t.folded[above] {
			t.folded[above], t.rows = false, nil
		}
	}
	return slices.Index(t.visible(a), joint)
}

// selectJoint highlights a joint, and makes it the one whose weights are shown.
func (v *viewer) selectJoint(pick overlay.Pick) {
	style := &v.show.State.Style
	v.marks.Selected, style.JointModel = pick, nil
	if pick.Actor != nil {
		style.JointModel, style.Joint, v.file = pick.Actor.Model, pick.Node(), slices.Index(v.show.Actors, pick.Actor)
		v.panels.tree.reveal(pick.Actor, pick.Joint)
		v.panels.revealJoint = true
	}
}

// pick is selectJoint for a click. It also prints the joint, since text in the window cannot be copied.
func (v *viewer) pick(pick overlay.Pick) {
	v.selectJoint(pick)
	if pick.Actor == nil {
		return
	}
	fmt.Fprintf(v.options.Stdout, "joint %d \"%s\":", pick.Actor.Joints()[pick.Joint].Number, text.Printable(pick.Actor.NodeName(pick.Node())))
	for i, values := range jointValues(pick) {
		fmt.Fprintf(v.options.Stdout, " %s %.6g,%.6g,%.6g", [...]string{"translation", "rotation", "scale", "world"}[i], values[0], values[1], values[2])
	}
	fmt.Fprintln(v.options.Stdout)
}

// jointValues returns a joint's local translation, rotation in degrees and scale, and its place in the world.
func jointValues(pick overlay.Pick) [4]mgl.Vec3 {
	local := pick.Actor.Instances[pick.Copy].Pose().Local(pick.Node())
	if matrix := pick.Actor.Model.Skeleton.Nodes()[pick.Node()].Matrix; matrix != nil {
		local = matrix.Decompose()
	}
	return [...]mgl.Vec3{local.Translation, eulerDegrees(local.Rotation), local.Scale, pick.World().Col(3)}
}

// eulerDegrees undoes [mgl.QuatEuler]: turns about X, then Y, then Z.
func eulerDegrees(q mgl.Quat) mgl.Vec3 {
	m := mgl.Transform{Rotation: q, Scale: mgl.Vec3{1, 1, 1}}.Affine()
	angle := func(y, x float32) float32 { return mgl.RadToDeg(float32(math.Atan2(float64(y), float64(x)))) + 0 } // never -0
	level := mgl.Vec3{m[0][0], m[1][0], 0}.Len()
	if level < 1e-4 { // X and Z turn about the same line, so X takes it all
		return mgl.Vec3{angle(-m[1][2], m[1][1]), angle(-m[2][0], level), 0}
	}
	return mgl.Vec3{angle(m[2][1], m[2][2]), angle(-m[2][0], level), angle(m[1][0], m[0][0])}
}

func (v *viewer) jointList(list widgets.List) {
	u, a, t := &v.ui, v.actor(), &v.panels.tree
	joints, rows := a.Joints(), t.visible(a)
	if selected := v.marks.Selected; v.panels.revealJoint && selected.Actor == a {
		v.panels.revealJoint, v.dirty = false, true
		v.panels.joints.scroll.Reveal(t.reveal(a, selected.Joint), u.Px(rowHeight))
	}
	// A deep chain would be indented out of sight, so the rows on screen share out what room there is.
	shallowest, deepest := math.MaxInt, 0
	for _, joint := range rows[list.First:list.End] {
		shallowest, deepest = min(shallowest, joints[joint].Depth), max(deepest, joints[joint].Depth)
	}
	const fullIndents = 7
	shallowest = min(shallowest, max(deepest-fullIndents, 0))
	indent := u.Px(10) * fullIndents / max(deepest-shallowest, fullIndents)
	for i := list.First; i < list.End; i++ {
		pick, joint, row := overlay.Pick{Actor: a, Joint: rows[i]}, joints[rows[i]], list.Row(i)
		selected := v.marks.Selected.Actor == a && v.marks.Selected.Joint == pick.Joint
		ink, label := u.Row(row, selected, "Pick this joint. Weights shading shows what it moves"), row
		widgets.CutLeft(&label, (joint.Depth-shallowest)*indent)
		arrow := widgets.CutLeft(&label, u.Px(18))
		if joint.End > pick.Joint+1 {
			icon := widgets.Down
			if t.folded[pick.Joint] {
				icon = widgets.Right
			}
			u.Icon(arrow, icon, widgets.Dim)
			if u.Clicked(arrow) {
				t.folded[pick.Joint], t.rows = !t.folded[pick.Joint], nil
			}
		}
		widgets.CutRight(&label, u.Px(6))
		faded := widgets.Faint
		if ink != widgets.Ink {
			faded = widgets.Ink
		}
		widgets.CutRight(&label, u.Text(label, widgets.Small, widgets.End, faded, u.Say("").Int(joint.Number).String())+u.Px(6))
		u.Text(label, widgets.Body, widgets.Start, ink, pick.Name(&u.Canvas))
		if u.Clicked(row) {
			if selected {
				pick = overlay.Pick{}
			}
			v.pick(pick)
		}
	}
}

const inspectorHeight = 116

// inspector shows the picked joint's transform as it moves.
func (v *viewer) inspector(area image.Rectangle) {
	u, pick := &v.ui, v.marks.Selected
	u.Fill(widgets.CutTop(&area, u.Px(1)), widgets.Rule)
	area = widgets.Pad(area, u.Px(margin), u.Px(6))
	u.Text(widgets.CutTop(&area, u.Px(24)), widgets.Body, widgets.Start, widgets.Amber, pick.Name(&u.Canvas))
	for i, values := range jointValues(pick) {
		row := widgets.CutTop(&area, u.Px(19))
		u.Over(row, [...]string{"Translation, in the parent's space", "Degrees about X, then Y, then Z", "Scale, in the parent's space", "Position in the world"}[i])
		u.Text(widgets.CutLeft(&row, u.Px(52)), widgets.Small, widgets.Start, widgets.Dim, [...]string{"Translate", "Rotate", "Scale", "World"}[i])
		for axis, x := range values {
			decimals := 3
			if size := max(x, -x); i == 1 || size >= 100 {
				decimals = 1
			}
			u.Text(widgets.Cell(row, axis, 3, 0), widgets.Body, widgets.End, widgets.Ink, u.Say("").Float(x, decimals).String())
		}
	}
}
