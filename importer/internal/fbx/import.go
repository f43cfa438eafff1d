// Package fbx reads Autodesk FBX, binary and ASCII, from version 6100 to 7700.
//
// Lengths are converted to metres wherever they occur, and the nodes at the top
// are turned to glTF's axes, so the document needs no root of its own.
package fbx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"

	"vkview/gltf"
	"vkview/importer/internal/curves"
	"vkview/importer/internal/fbx/record"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/polymesh"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
)

const oldestVersion, newestVersion = 6000, 7700

var asciiHead = regexp.MustCompile(`\A\s*(; FBX \d|(;[^\r\n]*\s+)*(FBXHeaderExtension|GlobalSettings|Definitions|Objects):\s*\{)`)

// Recognises reports whether a file's head is that of FBX.
func Recognises(head []byte) bool {
	return record.IsBinary(head) || asciiHead.Match(text.Decode(head[:min(len(head), 4096)]))
}

// reader holds one file on its way into a document.
type reader struct {
	src  *source.Source
	doc  *gltf.Document
	file *record.File
	settings
	graph

	takes []*take
	nodes []*node // parents first
	size  extent

	builder    *polymesh.Builder
	geometries map[geometryKey]*geometry
	meshes     map[meshKey]int
	skins      []*skin
	skinned    map[*object]bool
	library    *phong.Library
	materials  map[materialKey]int
	images     images
	drives     []drive
	baker      *curves.Baker
}

// Import adds the FBX in data to the document of src, and returns its frame rate.
func Import(ctx context.Context, src *source.Source, data []byte) (fps float64, err error) {
	file, err := record.Parse(data, src.Limits)
	switch {
	case err != nil && !Recognises(data):
		return 0, fmt.Errorf("this is not an FBX file: %w", err)
	case err != nil:
		return 0, err
	case file.Version != 0 && file.Version < oldestVersion:
		return 0, fmt.Errorf("this is FBX version %d, and the oldest that can be read is 6100: export it again", file.Version)
	case file.Root.Child("Objects") == nil:
		return 0, errors.New("the file is truncated, or is not FBX: it has no Objects section")
	case file.Version > newestVersion:
		src.Warn("this is FBX version %d, and is read as if it were %d", file.Version, newestVersion)
	}
	empty := *src.Doc
	r, err := read(ctx, src, file, site{})
	if err != nil {
		return 0, err
	}
	// Only the finished meshes tell where the model lies, and few are far enough out to need reading again.
	if found := siteOf(r.size); found.far() {
		*src.Doc = empty
		src.Doc.Scenes = make([]gltf.Scene, 1)
		if r, err = read(ctx, src, file, found); err != nil {
			return 0, err
		}
	}
	return r.fps, nil
}

func read(ctx context.Context, src *source.Source, file *record.File, at site) (*reader, error) {
	r := &reader{
		src: src, doc: src.Doc, file: file, settings: settings{site: at},
		builder: polymesh.NewBuilder(ctx, src), library: phong.NewLibrary(src), baker: curves.NewBaker(ctx, src, 1),
		geometries: map[geometryKey]*geometry{}, meshes: map[meshKey]int{}, skinned: map[*object]bool{}, materials: map[materialKey]int{},
	}
	for _, step := range [...]func() error{r.readObjects, r.readSettings, r.readTakes, r.addNodes, r.findImages, r.addMeshes, r.addFixtures, r.addClips} {
		// A value that could not be read is the cause of whatever else went wrong.
		err := step()
		if err = cmp.Or(file.Err(), err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	r.warnOfOmissions()
	return r, nil
}

// warnOfOmissions names what the file has that would change its picture, and is not read.
func (r *reader) warnOfOmissions() {
	for _, o := range r.objects {
		switch {
		case o.kind == "Deformer" && o.class == "VertexCacheDeformer":
			r.src.Warn("the file's geometry caches are not played")
		case o.kind == "Constraint" && o.class != "Character" && o.flag("Active", true):
			r.src.Warn("the file's constraints are not solved: bake them into the keys when exporting")
		case o.kind == "Model" && (o.class == "Nurb" || o.class == "NurbsSurface" || o.class == "TrimNurbsSurface" || o.class == "Patch"):
			r.src.Warn("the surface %q is NURBS or a patch, and is not drawn: convert it to polygons when exporting", o.name)
		}
	}
}
