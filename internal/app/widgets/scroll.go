package widgets

import "image"

// Scroll is how far a list has been scrolled.
type Scroll struct {
	offset int
	height int // of the window onto it, when last drawn
}

// Reveal scrolls a list so that one of its rows shows.
func (s *Scroll) Reveal(row, rowHeight int) {
	if top := row * rowHeight; top < s.offset || top+rowHeight > s.offset+s.height {
		s.offset = top - (s.height/rowHeight-1)/2*rowHeight
	}
}

// Scroll lets the wheel and a bar move content of some height through area. It
// returns where the content's top is, and narrows the clip, which the caller restores.
func (u *UI) Scroll(s *Scroll, area image.Rectangle, height int) (top int) {
	u.Clip, s.height = u.Clip.Intersect(area), area.Dy()
	hidden := height - area.Dy()
	if hidden <= 0 || area.Empty() {
		s.offset = 0
		return area.Min.Y
	}
	if u.Over(area, "") {
		s.offset -= int(u.Pointer.Wheel * float32(u.Px(66)))
	}
	track := CutRight(&area, u.Px(10))
	thumb := min(max(track.Dy()*track.Dy()/height, u.Px(24)), track.Dy()-1)
	travel := track.Dy() - thumb
	if u.Clicked(track) {
		// Taking hold of the thumb does not move it, and a click beside it brings it there.
		u.heldAt = float32(s.offset)
		if !between(u.Pointer.At.Y-track.Min.Y-s.offset*travel/hidden, 0, thumb) {
			u.heldAt = float32((u.Pointer.At.Y - track.Min.Y - thumb/2) * hidden / travel)
		}
	}
	if u.held == track {
		s.offset = int(u.heldAt) + (u.Pointer.At.Y-u.heldFrom.Y)*hidden/travel
	}
	s.offset = min(max(s.offset, 0), hidden)
	ink := Faint
	if u.Over(track, "") {
		ink = Dim
	}
	CutTop(&track, s.offset*travel/hidden)
	u.Round(Pad(CutTop(&track, thumb), u.Px(3), 0), ink)
	return area.Min.Y - s.offset
}

func between(x, low, high int) bool { return x >= low && x <= high }

// List is the rows of a scrolling list that show, so that a long one costs no more than a short one.
type List struct {
	First, End int
	top        image.Rectangle // row 0
}

// List is [UI.Scroll] for rows of one height.
func (u *UI) List(s *Scroll, area image.Rectangle, rows, rowHeight int) List {
	top := u.Scroll(s, area, rows*rowHeight)
	area = Pad(area, u.Px(10), 0)
	return List{
		First: s.offset / rowHeight, End: min((s.offset+area.Dy()+rowHeight-1)/rowHeight, rows),
		top: image.Rect(area.Min.X, top, area.Max.X, top+rowHeight),
	}
}

// Row returns where a row is.
func (l List) Row(index int) image.Rectangle { return l.top.Add(image.Pt(0, index*l.top.Dy())) }
