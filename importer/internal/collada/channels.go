package collada

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
)

// channel is a curve that drives some of an element's numbers, from offset on.
type channel struct {
	*curve
	declared *element
	target   *element
	offset   int
	isCell   bool // one number of a matrix, named by two indices
	used     bool
}

// members holds the places of the numbers that a target can name, as in "rotateX.ANGLE".
var members = map[string]int{
	"X": 0, "Y": 1, "Z": 2, "W": 3, "ANGLE": 3, "R": 0, "G": 1, "B": 2, "A": 3, "S": 0, "T": 1, "P": 2, "Q": 3, "U": 0, "V": 1,
}

// readChannels returns the channels of an <animation> and of those within it.
func (r *reader) readChannels(animation *element, known map[*element][]*channel) (channels []*channel, err error) {
	for _, e := range animation.children {
		switch e.tag {
		case "animation":
			inner, err := r.readChannels(e, known)
			if err != nil {
				return nil, err
			}
			channels = append(channels, inner...)
		case "channel":
			c, err := r.readChannel(e)
			if err != nil {
				return nil, err
			}
			if c != nil {
				channels = append(channels, c)
			}
		}
	}
	known[animation] = channels
	return channels, animation.fault(r.spend(8 * len(channels)))
}

// readChannel returns nil for a channel with no keys.
func (r *reader) readChannel(e *element) (c *channel, err error) {
	address := e.attr("target")
	c = &channel{declared: e}
	c.target, c.offset, c.isCell = r.locate(address)
	c.curve, err = r.readCurve(r.follow(e, "source", "sampler"))
	switch {
	case errors.Is(err, errTooFewValues) && (c.target == nil || c.target.parent.tag == "technique"):
		return nil, nil // Blender writes these for a bone's settings
	case c.curve == nil:
		return nil, err
	case c.target == nil:
	case c.target.tag == "float_array":
		c.target = c.target.parent
	case c.target.tag == "matrix":
		c.isMatrix = c.values.width == 16 && c.offset == 0
	case c.target.tag == "rotate" && c.values.width == 1 && r.resolve(address) != nil:
		c.offset = members["ANGLE"] // the only one of its numbers that is ever keyed alone
	}
	return c, nil
}

// locate finds the target of an address such as "arm/rotateX.ANGLE" or "weights(2)", if there is one.
func (r *reader) locate(address string) (target *element, offset int, isCell bool) {
	if target = r.resolve(address); target != nil { // names hold dots and brackets too
		return target, 0, false
	}
	match := selector.FindStringSubmatch(address)
	if match == nil {
		return nil, 0, false
	}
	offset, known := members[strings.ToUpper(match[1])]
	if !known && match[1] != "" {
		return nil, 0, false
	}
	column, row := parseOr(match[2], 0), parseOr(match[3], 0)
	return r.resolve(strings.TrimSuffix(address, match[0])), offset + int(column+4*row), match[3] != ""
}

var selector = regexp.MustCompile(`(?:\.([A-Za-z]+)|\((\d{1,6})\)(?:\(([0-3])\))?)$`)

// resolve follows an id, and then any sids.
func (r *reader) resolve(path string) *element {
	parts := strings.Split(path, "/")
	for _, tag := range [...]string{"node", "source", ""} {
		e := r.ids[key{nil, tag, parts[0]}]
		for _, sid := range parts[1:] {
			if e != nil {
				e = r.sids[scoped{e, sid}]
			}
		}
		if e != nil {
			return e
		}
	}
	return nil
}

// transposeCells mends a file that names a matrix's cells by row and then column. Most
// have the column first, and the other way shows as a translation in the bottom row.
func transposeCells(channels []*channel) {
	if slices.ContainsFunc(channels, func(c *channel) bool {
		return c.isCell && c.offset >= 12 && c.offset < 15 && slices.ContainsFunc(c.values.values, func(x float64) bool { return math.Abs(x) > 1e-5 })
	}) {
		for _, c := range channels {
			if c.isCell && c.offset < 16 {
				c.offset = c.offset%4*4 + c.offset/4
			}
		}
	}
}

// drive sets out to an element's numbers at a time.
func drive(out, rest []float64, channels []*channel, time float64) []float64 {
	copy(out, rest)
	for _, c := range channels {
		if c.offset < len(out) {
			c.at(time, out[c.offset:min(len(out), c.offset+c.values.width)])
		}
	}
	return out
}
