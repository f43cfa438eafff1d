package window

import (
	"image"

	"vkview/anim"
	"vkview/internal/app/widgets"
)

// modelPanel is the left side: what the file holds.
func (v *viewer) modelPanel(area image.Rectangle) {
	u, p := &v.ui, &v.panels
	v.fileHeading(&area)
	a, whole := v.actor(), u.Clip
	lists := [...]struct {
		section     *section
		title       string
		count, rows int
		draw        func(*viewer, widgets.List)
	}{
		{&p.clips, "CLIPS", len(a.Model.Clips), v.clipRows(), (*viewer).clipList},
		{&p.expressions, "EXPRESSIONS", len(a.Model.Expressions), len(a.Model.Expressions), (*viewer).expressionList},
		{&p.morphs, "MORPHS", len(a.Model.Morphs), len(a.Model.Morphs), (*viewer).morphList},
		{&p.joints, "JOINTS", len(a.Joints()), len(p.tree.visible(a)), (*viewer).jointList},
	}
	gap, row := u.Px(6), u.Px(rowHeight)
	room := area.Dy()
	var heights [len(lists)]int
	for i, list := range lists {
		if list.count > 0 {
			room -= u.Px(headerHeight)
			if !list.section.folded {
				heights[i] = list.rows*row + gap
			}
		}
	}
	share(heights[:], room)
	if height := u.Px(inspectorHeight); v.marks.Selected.Actor != nil && room >= height+row {
		v.inspector(widgets.CutBottom(&area, height))
		// The joints give up the room if they can, so that no row moves from under the pointer.
		if left := room - height - heights[0] - heights[1] - heights[2]; left >= 2*row {
			heights[3] = min(heights[3], left)
		} else {
			share(heights[:], room-height)
		}
	}
	for i, list := range lists {
		if list.count == 0 {
			continue
		}
		header, detail := widgets.CutTop(&area, u.Px(headerHeight)), u.Say("").Int(list.count).String()
		if (list.section == &p.morphs || list.section == &p.expressions) && a.HoldsMorphs() {
			v.releaseButton(header)
			detail = ""
		}
		open := u.Header(header, list.title, detail, &list.section.folded)
		body := widgets.CutTop(&area, heights[i])
		if open {
			widgets.CutBottom(&body, gap)
			list.draw(v, u.List(&list.section.scroll, body, list.rows, row))
			u.Clip = whole
		}
	}
}

// share cuts the largest heights down to one level, so that together they fit in room.
func share(heights []int, room int) {
	level := 0
	for range heights { // each round hands out what the short ones left over
		spare, wanting := room, 0
		for _, height := range heights {
			spare -= min(height, level)
			if height > level {
				wanting++
			}
		}
		level += max(spare, 0) / max(wanting, 1)
	}
	for i := range heights {
		heights[i] = min(heights[i], level)
	}
}

func (v *viewer) fileHeading(area *image.Rectangle) {
	u, actors := &v.ui, v.show.Actors
	heading := widgets.Pad(widgets.CutTop(area, u.Px(58)), u.Px(margin), u.Px(8))
	name := widgets.CutTop(&heading, u.Px(24))
	if len(actors) == 1 {
		u.Text(name, widgets.Title, widgets.Start, widgets.Bright, v.actor().Name)
	} else {
		v.file = wrap(v.file+u.Stepper(name, v.actor().Name, "Which file the panels are about"), len(actors))
	}
	counts := u.Say("").Count(v.actor().Triangles, "triangle").Then(" · ").Int(v.actor().Vertices).Then(" vertices")
	if copies := len(v.actor().Instances); copies > 1 {
		counts.Then(" × ").Int(copies)
	}
	u.Text(heading, widgets.Small, widgets.Start, widgets.Dim, counts.String())
}

// clipRows counts the clips, then the rest pose, then all at once if that differs.
func (v *viewer) clipRows() int {
	clips := len(v.actor().Model.Clips)
	return clips + min(clips, 2)
}

func (v *viewer) clipList(list widgets.List) {
	u, a := &v.ui, v.actor()
	clips := a.Model.Clips
	for i := list.First; i < list.End; i++ {
		row := widgets.Pad(list.Row(i), 0, u.Px(1))
		switch {
		case i < len(clips):
			v.clipRow(row, clips[i])
		case i == len(clips):
			if v.extraRow(row, "Rest pose", v.lead().Clip() == nil) {
				v.play(nil)
			}
		case v.extraRow(row, "All at once", a.PlaysAll()):
			if all, err := a.AllClips(); err != nil {
				v.warn(err.Error())
			} else {
				v.play(all)
			}
		}
	}
}

func (v *viewer) clipRow(row image.Rectangle, clip *anim.Clip) {
	u, weight := &v.ui, v.lead().Weight(clip)
	if to, changed := u.Slider(widgets.CutRight(&row, u.Px(weightWidth)), "", weight, 0, 1, 2, "Drag to mix this clip in"); changed {
		v.actor().SetWeight(clip, to)
	}
	widgets.CutRight(&row, u.Px(3))
	ink := u.Row(row, weight > 0, "Cross-fade to this clip (Tab)")
	if u.Clicked(row) {
		v.play(clip)
	}
	row = widgets.Pad(row, u.Px(7), 0)
	faded := widgets.Dim
	if weight > 0 {
		faded = widgets.Ink
	}
	widgets.CutRight(&row, u.Text(row, widgets.Small, widgets.End, faded, u.Say("").Float(clip.Duration(), 1).Then(" s").String())+u.Px(6))
	u.Text(row, widgets.Body, widgets.Start, ink, clip.Name())
}

const weightWidth = 44

func (v *viewer) extraRow(row image.Rectangle, label string, chosen bool) (clicked bool) {
	u := &v.ui
	ink := u.Row(row, chosen, "")
	if ink == widgets.Ink {
		ink = widgets.Dim
	}
	u.Text(widgets.Pad(row, u.Px(7), 0), widgets.Body, widgets.Start, ink, label)
	return u.Clicked(row)
}

func (v *viewer) releaseButton(header image.Rectangle) {
	u := &v.ui
	widgets.CutRight(&header, u.Px(10))
	if u.Button(widgets.Pad(widgets.CutRight(&header, u.Px(64)), 0, u.Px(4)), "Release", false, "Hand the morphs back to the clip") {
		v.actor().ReleaseMorphs()
	}
}

func (v *viewer) expressionList(list widgets.List) {
	u, a := &v.ui, v.actor()
	for i := list.First; i < list.End; i++ {
		now, _ := v.lead().Expression(i)
		if weight, changed := u.Slider(widgets.Pad(list.Row(i), 0, u.Px(1)), a.Model.Expressions[i], now, 0, 1, 2, "Drag to hold this expression"); changed {
			a.HoldExpression(i, weight)
		}
	}
}

func (v *viewer) morphList(list widgets.List) {
	u, a := &v.ui, v.actor()
	morphs := a.Model.Morphs
	severalMeshes := morphs[0].Node != morphs[len(morphs)-1].Node
	for i := list.First; i < list.End; i++ {
		name := morphs[i].Name
		if mesh := a.NodeName(morphs[i].Node); severalMeshes && mesh != "" {
			name = u.Say(mesh).Then(": ").Then(name).String()
		}
		if weight, changed := u.Slider(widgets.Pad(list.Row(i), 0, u.Px(1)), name, a.Morph(i), 0, 1, 2, "Drag to hold this morph at a weight"); changed {
			a.HoldMorph(i, weight)
		}
	}
}
