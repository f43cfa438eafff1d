package widgets

import "image"

// Layout is by cutting: each of these takes a strip off r and returns it. None takes more than there is.

// CutTop takes a strip off the top.
func CutTop(r *image.Rectangle, height int) image.Rectangle {
	strip := *r
	strip.Max.Y = min(r.Min.Y+height, r.Max.Y)
	r.Min.Y = strip.Max.Y
	return strip
}

// CutBottom takes a strip off the bottom.
func CutBottom(r *image.Rectangle, height int) image.Rectangle {
	strip := *r
	strip.Min.Y = max(r.Max.Y-height, r.Min.Y)
	r.Max.Y = strip.Min.Y
	return strip
}

// CutLeft takes a strip off the left.
func CutLeft(r *image.Rectangle, width int) image.Rectangle {
	strip := *r
	strip.Max.X = min(r.Min.X+width, r.Max.X)
	r.Min.X = strip.Max.X
	return strip
}

// CutRight takes a strip off the right.
func CutRight(r *image.Rectangle, width int) image.Rectangle {
	strip := *r
	strip.Min.X = max(r.Max.X-width, r.Min.X)
	r.Max.X = strip.Min.X
	return strip
}

// Pad returns r less a margin at the sides, and another above and below.
func Pad(r image.Rectangle, x, y int) image.Rectangle {
	margin := image.Pt(min(x, r.Dx()/2), min(y, r.Dy()/2))
	return image.Rectangle{Min: r.Min.Add(margin), Max: r.Max.Sub(margin)}
}

// Centered returns a rectangle of a size in the middle of r.
func Centered(r image.Rectangle, width, height int) image.Rectangle {
	corner := r.Min.Add(r.Size().Sub(image.Pt(width, height)).Div(2))
	return image.Rectangle{Min: corner, Max: corner.Add(image.Pt(width, height))}
}

// Cell returns one of count equal columns of r, with gaps between them.
func Cell(r image.Rectangle, index, count, gap int) image.Rectangle {
	left, span := r.Min.X, r.Dx()+gap
	r.Min.X, r.Max.X = left+span*index/count, left+span*(index+1)/count-gap
	return r
}

// Center returns the middle of r.
func Center(r image.Rectangle) image.Point { return r.Min.Add(r.Max).Div(2) }
