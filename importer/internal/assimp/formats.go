package assimp

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"

	"vkview/internal/fileio/text"
)

// kind is what we must know of a format before assimp sees it.
type kind struct {
	extension string // assimp picks its reader by this
	isText    bool
}

// signatures lists the formats that their first bytes give away.
var signatures = [...]struct {
	prefix string
	kind
}{
	{"MD5Version", kind{".md5mesh", true}},
	{"xof ", kind{".x", false}},
	{"BLENDER", kind{".blend", false}},
	{"INTERQUAKEMODEL", kind{".iqm", false}},
	{"IDP2", kind{".md2", false}},
	{"BB3D", kind{".b3d", false}},
	{"AC3D", kind{".ac", true}},
	{"*3DSMAX_ASCIIEXPORT", kind{".ase", true}},
	{"ISO-10303-21", kind{".ifc", true}},
	{"ply", kind{".ply", false}},
	{"solid", kind{".stl", false}},
}

// selfContained lists the formats in which a file cannot make assimp open another.
const selfContained = ".3ds .3mf .ac .ac3d .acc .amf .ase .ask .b3d .blend .cob .csm .dxf .hmp .ifc .ifczip .iqm .lwo .lxo " +
	".md2 .md5anim .md5camera .md5mesh .mdc .ndo .off .ogex .ply .pmx .q3o .q3s .raw .sib .stl .ter .x .xgl .zgl"

// linking lists the formats that are, or can be, spread over several files.
const linking = ".3d .bsp .enff .irr .irrmesh .lws .md3 .mdl .mesh .mot .nff .pk3 .scn .smd .uc .vta .x3d .x3db .xml"

func listed(list, extension string) bool { return slices.Contains(strings.Fields(list), extension) }

// Claims reports whether assimp reads files with a lower-case extension such as ".3ds".
func Claims(extension string) bool {
	return listed(selfContained, extension) || listed(linking, extension)
}

// Recognises reports whether a file's head has the signature of one of assimp's formats.
func Recognises(head []byte) bool { return bySignature(head) != kind{} }

func bySignature(head []byte) kind {
	content := bytes.TrimSpace(text.Decode(head))
	has := func(word string) bool { return bytes.Contains(content, []byte(word)) }
	for _, signature := range signatures {
		if !bytes.HasPrefix(head, []byte(signature.prefix)) && !bytes.HasPrefix(content, []byte(signature.prefix)) {
			continue
		}
		found := signature.kind
		switch found.extension {
		case ".md5mesh":
			if has("numCuts") {
				found.extension = ".md5camera"
			} else if has("numAnimatedComponents") {
				found.extension = ".md5anim"
			}
		case ".x":
			found.isText = bytes.Contains(content[:min(len(content), 12)], []byte("txt"))
		case ".ply":
			found.isText = has("format ascii")
		case ".stl":
			found.isText = has("facet") && !has("\x00")
		}
		return found
	}
	return kind{}
}

// identify returns a file's kind, from its content if that says, and else from its name.
func identify(path string, head []byte, size int) kind {
	if found := bySignature(head); found != (kind{}) {
		return found
	}
	const stlHeader, stlTriangle = 84, 50
	word := func(at int) int { return int(binary.LittleEndian.Uint32(head[at:])) }
	switch {
	case len(head) > stlHeader && size == stlHeader+stlTriangle*word(80):
		return kind{extension: ".stl"}
	case len(head) > 6 && string(head[:2]) == "MM" && word(2) == size:
		return kind{extension: ".3ds"}
	}
	extension := strings.ToLower(filepath.Ext(path))
	return kind{extension, listed(".amf .csm .dxf .enff .irr .irrmesh .lws .nff .off .ogex .raw .smd .uc .x3d .xgl .xml", extension) &&
		!bytes.Contains(text.Decode(head), []byte{0}) && !bytes.HasPrefix(head, []byte("PK"))}
}
