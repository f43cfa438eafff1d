package bvh

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/internal/base/limit"
	"vkview/mgl"
)

// scanner reads words, and counts lines for errors.
type scanner struct {
	rest []byte
	line int
}

// skipSpace moves to the next word, and reports whether that passed the end of a line or of the file.
func (s *scanner) skipSpace() (lineEnded bool) {
	line := s.line
	for len(s.rest) > 0 {
		switch c := s.rest[0]; {
		case c == '#':
			s.until("\r\n")
			continue
		case c > ' ':
			s.line = line // blank lines at the end are no place for an error
			return lineEnded
		case c == '\n', c == '\r' && !bytes.HasPrefix(s.rest, []byte("\r\n")):
			line, lineEnded = line+1, true
		}
		s.rest = s.rest[1:]
	}
	return true
}

// until takes the text before the first of the stops.
func (s *scanner) until(stops string) (taken []byte) {
	end := bytes.IndexAny(s.rest, stops)
	if end < 0 {
		end = len(s.rest)
	}
	taken, s.rest = s.rest[:end], s.rest[end:]
	return taken
}

// word returns the next word, which is empty at the end. Braces and colons are words of their own.
func (s *scanner) word() (word []byte) {
	s.skipSpace()
	isMark := func(c byte) bool { return c == '{' || c == '}' || c == ':' }
	end := min(1, len(s.rest))
	for end < len(s.rest) && s.rest[end] > ' ' && !isMark(s.rest[end]) && !isMark(s.rest[0]) {
		end++
	}
	word, s.rest = s.rest[:end], s.rest[end:]
	return word
}

// accept takes the next word if it is the given one, in any letter case.
func (s *scanner) accept(want string) bool {
	before := *s
	if bytes.EqualFold(s.word(), []byte(want)) {
		return true
	}
	*s = before
	return false
}

func (s *scanner) expect(want string) error {
	if s.accept(want) {
		return nil
	}
	return unexpected(s.word(), want)
}

func unexpected(word []byte, want string) error {
	if len(word) == 0 {
		return fmt.Errorf("the file is truncated: %s is missing", want)
	}
	return fmt.Errorf("found %.40q where %s should be", word, want)
}

type property int

const (
	position property = iota
	rotation
	scale
)

type channel struct {
	property property
	axis     int
	column   int // in a frame
}

type joint struct {
	name     string
	parent   int // -1 for a root
	offset   mgl.Vec3
	channels []channel
}

type skeleton struct {
	joints  []joint // parents first
	columns int
}

// readHierarchy reads up to MOTION, or the end of the file.
func readHierarchy(s *scanner, limits gltf.Limits) (*skeleton, error) {
	s.accept("HIERARCHY")
	k, open := &skeleton{}, -1
	for {
		word := s.word()
		var err error
		switch keyword := strings.ToUpper(string(word)); {
		case keyword == "ROOT", keyword == "JOINT", keyword == "END" && open >= 0:
			err = k.addJoint(s, open, keyword == "END", limits)
			open = len(k.joints) - 1
		case open < 0 && len(k.joints) > 0 && (keyword == "MOTION" || keyword == ""):
			return k, nil
		case open < 0 && keyword == "HIERARCHY": // some exporters repeat it before each root
		case open < 0:
			err = unexpected(word, "ROOT or MOTION")
		case keyword == "OFFSET":
			err = readOffset(s, &k.joints[open].offset)
		case keyword == "CHANNELS":
			err = k.readChannels(s, &k.joints[open])
		case keyword == "}":
			open = k.joints[open].parent
		default:
			err = unexpected(word, fmt.Sprintf("the rest of joint %.40q", k.joints[open].name))
		}
		if err != nil {
			return nil, err
		}
	}
}

func (k *skeleton) addJoint(s *scanner, parent int, isEndSite bool, limits gltf.Limits) error {
	// A name runs to the end of its line, as in "Bip01 L Arm".
	name := strings.Trim(strings.Join(strings.Fields(string(s.until("{\r\n"))), " "), `"`)
	if isEndSite {
		name = fmt.Sprintf("%.200s_End", k.joints[parent].name)
	}
	k.joints = append(k.joints, joint{name: name, parent: parent})
	if err := limit.Check("the number of joints", len(k.joints), limits.Joints()); err != nil {
		return err
	}
	return s.expect("{")
}

func readOffset(s *scanner, offset *mgl.Vec3) (err error) {
	for axis := range offset {
		word := s.word()
		if len(word) == 0 {
			return unexpected(word, "the rest of an OFFSET")
		}
		if offset[axis], err = number.Float(word); err != nil {
			return fmt.Errorf("OFFSET: %w", err)
		}
	}
	return nil
}

var properties = map[string]property{"position": position, "translation": position, "rotation": rotation, "scale": scale}

func (k *skeleton) readChannels(s *scanner, j *joint) error {
	count, err := number.Int(s.word())
	if err != nil {
		return fmt.Errorf("CHANNELS: %w", err)
	}
	if count < 0 {
		return errors.New("CHANNELS: the count is negative")
	}
	for range count {
		word := s.word()
		name := strings.ToLower(string(word))
		property, known := properties[name[min(1, len(name)):]]
		if !known || name[0] < 'x' || name[0] > 'z' {
			return unexpected(word, "a channel such as Xrotation")
		}
		j.channels = append(j.channels, channel{property, int(name[0] - 'x'), k.columns})
		k.columns++
	}
	return nil
}
