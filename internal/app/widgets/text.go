package widgets

import (
	"image"
	"image/color"
	"math"
	"strconv"
	"unicode/utf8"
	"unsafe"
)

// Align says where text sits along its rectangle.
type Align int

// The alignments.
const (
	Start Align = iota
	Middle
	End
)

// Width returns how many pixels text takes, up to a little past the width of the clip rectangle.
func (c *Canvas) Width(face Face, text string) int {
	_, width := c.fit(face, text, c.Clip.Dx()+c.Px(32))
	return width
}

// fit returns how many bytes of text fit in a width, and how wide they are. A name of a megabyte costs no more than a short one.
func (c *Canvas) fit(face Face, text string, room int) (bytes, width int) {
	t := c.typeface(face)
	for i, r := range text {
		advance := t.glyph(&c.atlas, r).advance
		if width+advance > room {
			return i, width
		}
		width += advance
	}
	return len(text), width
}

// fitEnd is fit from the other end. It returns where the part that fits starts.
func (c *Canvas) fitEnd(face Face, text string, room int) (start int) {
	t := c.typeface(face)
	for start = len(text); start > 0; {
		r, size := utf8.DecodeLastRuneInString(text[:start])
		if room -= t.glyph(&c.atlas, r).advance; room < 0 {
			break
		}
		start -= size
	}
	return start
}

// Text draws one line, centred on r's height, and returns its width. Text that is
// too long loses its middle, since the names in a rig differ mostly at their ends.
func (c *Canvas) Text(r image.Rectangle, face Face, align Align, ink color.NRGBA, text string) int {
	if text == "" || r.Dx() <= 0 {
		return 0
	}
	bytes, width := c.fit(face, text, r.Dx())
	pen := image.Pt(r.Min.X, r.Min.Y+(r.Dy()+c.typeface(face).capHeight)/2)
	if bytes == len(text) {
		pen.X += (r.Dx() - width) * int(align) / 2
		c.run(pen, face, ink, text)
		return width
	}
	const ellipsis = "…"
	room := r.Dx() - c.Width(face, ellipsis)
	if room < 0 {
		return 0
	}
	head, width := c.fit(face, text, room*2/5)
	pen = c.run(c.run(pen, face, ink, text[:head]), face, ink, ellipsis)
	return c.run(pen, face, ink, text[c.fitEnd(face, text, room-width):]).X - r.Min.X
}

func (c *Canvas) run(pen image.Point, face Face, ink color.NRGBA, text string) image.Point {
	t := c.typeface(face)
	for _, r := range text {
		glyph := t.glyph(&c.atlas, r)
		c.copy(pen.Add(glyph.offset), glyph.source, ink)
		pen.X += glyph.advance
	}
	return pen
}

// Wrap splits off the first line of text that fits a width, at a space if there is one.
func (c *Canvas) Wrap(face Face, text string, width int) (line, rest string) {
	end, _ := c.fit(face, text, width)
	if end == len(text) {
		return text, ""
	}
	for space := end; space > 0; space-- {
		if text[space] == ' ' {
			return text[:space], text[space+1:]
		}
	}
	return text[:end], text[end:]
}

// Tag draws text on a dark plate, so that it can be read over any picture. At is the middle of its top edge.
func (c *Canvas) Tag(at image.Point, ink color.NRGBA, text string) {
	width := min(c.Width(Body, text)+c.Px(20), c.Clip.Dx())
	left := min(max(at.X-width/2, c.Clip.Min.X), c.Clip.Max.X-width)
	plate := image.Rect(left, at.Y, left+width, at.Y+c.Px(24))
	c.Round(plate, Panel)
	c.Text(Pad(plate, c.Px(6), 0), Body, Middle, ink, text)
}

// Phrase builds text without allocating. Finish one before starting the next.
type Phrase struct {
	canvas *Canvas
	start  int
}

// Say starts a phrase.
func (c *Canvas) Say(text string) Phrase { return Phrase{c, len(c.scratch)}.Then(text) }

// Then adds text, or the two ends of a very long one.
func (p Phrase) Then(text string) Phrase {
	const most = 256
	if len(text) > 2*most {
		return p.Then(text[:most]).Then(text[len(text)-most:])
	}
	p.canvas.scratch = append(p.canvas.scratch, text...)
	return p
}

// Int adds a whole number, with commas between its thousands.
func (p Phrase) Int(n int) Phrase {
	if n < 1000 {
		p.canvas.scratch = strconv.AppendInt(p.canvas.scratch, int64(n), 10)
		return p
	}
	p.Int(n / 1000)
	p.canvas.scratch = append(p.canvas.scratch, ',', byte('0'+n/100%10), byte('0'+n/10%10), byte('0'+n%10))
	return p
}

// Count adds a number and what it counts, as in "1 joint" and "2 joints".
func (p Phrase) Count(n int, noun string) Phrase {
	p.Int(n).Then(" ").Then(noun)
	if n != 1 {
		p.Then("s")
	}
	return p
}

// Float adds a number with some decimals. One that rounds to zero has no sign.
func (p Phrase) Float(x float32, decimals int) Phrase {
	format, size := byte('f'), math.Abs(float64(x))
	if size < 0.5*math.Pow10(-decimals) {
		x = 0
	} else if size >= 1e7 {
		format, decimals = 'e', 1
	}
	p.canvas.scratch = strconv.AppendFloat(p.canvas.scratch, float64(x), format, decimals, 32)
	return p
}

// String returns the phrase. The next [Canvas.Begin] overwrites it.
func (p Phrase) String() string {
	text := p.canvas.scratch[p.start:]
	return unsafe.String(unsafe.SliceData(text), len(text))
}
