package encode

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"vkview/internal/fileio/atomicfile"
)

// PathKind is the kind of picture output that a path asks for.
type PathKind int

// The kinds of picture output.
const (
	Still    PathKind = iota // one PNG, which may be a contact sheet
	Sequence                 // PNGs, with {frame} or {frame:04} in the path
	GIF
	Video // MP4 or WebM
)

// Kind tells from a path what to write there. A device or pipe with no
// extension, such as /dev/stdout, gets a still.
func Kind(path string) (PathKind, error) {
	_, numbered, err := framePath(path, 0)
	if err != nil {
		return 0, err
	}
	switch extension := extensionOf(path); {
	case numbered && extension == ".png":
		return Sequence, nil
	case numbered:
		return 0, fmt.Errorf("%s: a name with {frame} must end in .png", path)
	case extension == ".png", extension == "" && isStream(path):
		return Still, nil
	case extension == ".gif":
		return GIF, nil
	case extension == ".mp4", extension == ".webm":
		return Video, nil
	}
	return 0, fmt.Errorf("%s: the name must end in .png, .gif, .mp4 or .webm", path)
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func isStream(path string) bool {
	_, descriptor := atomicfile.FollowLinks(path)
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && (descriptor || !info.Mode().IsRegular())
}

// framePath puts a number in place of each {frame} and {frame:DIGITS}, and reports whether there was one.
func framePath(pattern string, frame int) (path string, numbered bool, err error) {
	const maxDigits = 20
	pieces := strings.Split(pattern, "{frame")
	path = pieces[0]
	for _, piece := range pieces[1:] {
		if rest, ok := strings.CutPrefix(piece, "}"); ok {
			path, numbered = path+strconv.Itoa(frame)+rest, true
		} else if rest, ok := strings.CutPrefix(piece, ":"); ok {
			format, rest, closed := strings.Cut(rest, "}")
			digits, err := strconv.Atoi(strings.TrimSuffix(format, "d"))
			if !closed || err != nil || digits < 0 || digits > maxDigits {
				return "", false, fmt.Errorf("%s: write the frame number as {frame}, or as {frame:04} for four digits", pattern)
			}
			path, numbered = fmt.Sprintf("%s%0*d%s", path, digits, frame, rest), true
		} else {
			path += "{frame" + piece
		}
	}
	return path, numbered, nil
}
