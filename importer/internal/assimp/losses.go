package assimp

import (
	"bytes"
	"context"
	"encoding/binary"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"vkview/gltf"
	"vkview/importer/internal/number"
	"vkview/internal/base/optional"
	"vkview/mgl"
)

// onlyShape lists the formats that hold nothing that the export could lose.
const onlyShape = ".off .raw .stl .ter .dxf"

// withOptics lists the formats that can hold cameras or lights.
const withOptics = ".3ds .ac .ac3d .acc .ase .ask .blend .cob .enff .irr .lws .md5camera .nff .ogex .q3o .q3s .scn .x3d .xgl .zgl"

// compareWithDump holds the export against assimp's dump of the same scene. It puts
// back the opacity that 5.4 and later lose, and warns of what cannot be put back.
func (s *stage) compareWithDump(ctx context.Context, doc *gltf.Document, path string, linked bool) error {
	crowded := hasFullWeights(doc)
	var flags []string
	if !crowded {
		flags = []string{"-s"} // leaves out vertices, weights and keys
	}
	dump, err := s.run(ctx, "dump", path, linked, flags...)
	if err != nil {
		s.src.Warn("what assimp's export loses could not be checked: %v", err)
		return context.Cause(ctx)
	}
	if materials := bytes.Split(dump, []byte("<Material>"))[1:]; len(materials) == len(doc.Materials) {
		for i, properties := range materials {
			properties, _, _ = bytes.Cut(properties, []byte("</Material>"))
			s.restoreOpacity(&doc.Materials[i], properties)
		}
	}
	if most := mostWeights(dump); crowded && most > 4 {
		s.src.Warn("vertices have up to %d weights, of which assimp keeps four: the pose will be wrong there", most)
	}
	if listed(withOptics, filepath.Ext(path)) {
		s.warnOfCamerasAndLights(ctx, doc, path, linked)
	}
	return context.Cause(ctx)
}

// warnOfCamerasAndLights asks for a summary, because the dump leaves them out too.
func (s *stage) warnOfCamerasAndLights(ctx context.Context, doc *gltf.Document, path string, linked bool) {
	summary, _ := s.execute(ctx, linked, "info", path, "--raw", "--silent") // the same file has just been read twice
	for _, match := range summaryCount.FindAllStringSubmatch(summary, -1) {
		if match[1] == "Cameras" && len(doc.Cameras) == 0 || match[1] == "Lights" && doc.Extensions.Lights == nil {
			s.src.Warn("the %s are left out: assimp does not export them", strings.ToLower(match[1]))
		}
	}
}

var (
	summaryCount    = regexp.MustCompile(`(?m)^(Cameras|Lights): +[1-9]`)
	opacityProperty = regexp.MustCompile(`key="\$mat\.opacity"[^>]*>\s*(\S+)`)
	textureProperty = regexp.MustCompile(`key="\$tex\.file"[^>]*tex_usage="(\w+)"[^>]*>\s*(.*)`)
	weightIndex     = regexp.MustCompile(`^(\d+)">\s*(\S+)`)
)

func (s *stage) restoreOpacity(m *gltf.Material, properties []byte) {
	if match := opacityProperty.FindSubmatch(properties); match != nil {
		if opacity, err := number.Float(match[1]); err == nil && opacity >= 0 && opacity < 1 {
			color := optional.Or(m.PBRMetallicRoughness.BaseColorFactor, mgl.Vec4{1, 1, 1, 1})
			m.PBRMetallicRoughness.BaseColorFactor, m.AlphaMode = new(color.Vec3().Vec4(opacity)), "BLEND"
		}
	}
	files := map[string]string{}
	for _, match := range textureProperty.FindAllSubmatch(properties, -1) {
		files[string(match[1])] = string(bytes.TrimSpace(match[2]))
	}
	if file := files["Opacity"]; file != "" && file != files["Diffuse"] {
		s.src.WarnOfTexture("the opacity map %s is left out: assimp does not export it", file)
	}
}

// hasFullWeights reports whether any vertex has four weights, and so may have had more.
func hasFullWeights(doc *gltf.Document) bool {
	for _, mesh := range doc.Meshes {
		for _, p := range mesh.Primitives {
			accessor, skinned := p.Attributes["WEIGHTS_0"]
			if _, hasMore := p.Attributes["WEIGHTS_1"]; !skinned || hasMore {
				continue
			}
			weights, _ := doc.Floats(accessor) // flattening will report it
			for vertex := range slices.Chunk(weights, 4) {
				if !slices.Contains(vertex, 0) {
					return true
				}
			}
		}
	}
	return false
}

// mostWeights returns the most weights that any vertex in a dump has.
func mostWeights(dump []byte) (most int) {
	for mesh := range bytes.SplitSeq(dump, []byte("<Mesh ")) {
		counts := map[string]int{}
		for weight := range bytes.SplitSeq(mesh, []byte(`<Weight index="`)) {
			match := weightIndex.FindSubmatch(weight)
			if match == nil {
				continue
			}
			if value, _ := number.Float(match[2]); value > 1e-4 {
				counts[string(match[1])]++
				most = max(most, counts[string(match[1])])
			}
		}
	}
	return most
}

// frameCounts holds where the header of each of id Software's formats counts its frames of vertex positions.
var frameCounts = map[string]int{"IDPO": 68, "IDP2": 40, "IDP3": 76, "IDPC": 76}

func (s *stage) warnOfFrames(data []byte) {
	if at, ok := frameCounts[string(data[:min(len(data), 4)])]; ok && len(data) >= at+4 {
		if frames := binary.LittleEndian.Uint32(data[at:]); frames > 1 {
			s.src.Warn("the file has %d frames of vertex animation, of which assimp reads only the first", frames)
		}
	}
}
