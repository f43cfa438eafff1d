// Package collada imports COLLADA 1.4 and 1.5, alone or in a ZAE archive.
package collada

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"strings"

	"vkview/importer/internal/affine"
	"vkview/importer/internal/phong"
	"vkview/importer/internal/polymesh"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
)

// Recognises reports whether a file that starts with head is Collada, or an archive that holds some.
func Recognises(head []byte) bool {
	if isZip(head) {
		return listsCollada(head)
	}
	content := bytes.TrimSpace(text.Decode(head))
	return bytes.HasPrefix(content, []byte("<")) && (bytes.Contains(content, []byte("<COLLADA")) || bytes.Contains(content, []byte(":COLLADA ")))
}

// reader is the import of one file.
type reader struct {
	src    *source.Source
	cancel func() error
	spent  int

	root     *element
	ids      map[key]*element
	sids     map[scoped]*element
	channels []*element
	tables   map[*element]table

	unit float64       // in metres; it is baked into every length
	up   affine.Matrix // turns the root nodes
	tool string        // that wrote the file, in lower case

	scene
	shapes      map[*element]*shape   // by geometry or controller
	strayMorphs map[*element]*element // by geometry
	images      map[*element]phong.Map
	builder     *polymesh.Builder
	meshes      map[meshKey]int
	looks       *phong.Library
	materials   map[materialKey]int
}

// Import adds the scene in data to the document of src. It returns the frame rate that the exporter noted, or 0.
func Import(ctx context.Context, src *source.Source, data []byte) (fps float64, err error) {
	if isZip(data) {
		if data, err = unpack(src, data); err != nil {
			return 0, err
		}
	}
	r := &reader{
		src: src, cancel: ctx.Err, builder: polymesh.NewBuilder(ctx, src), looks: phong.NewLibrary(src),
		ids: map[key]*element{}, sids: map[scoped]*element{}, tables: map[*element]table{},
		images: map[*element]phong.Map{}, shapes: map[*element]*shape{}, meshes: map[meshKey]int{}, materials: map[materialKey]int{},
	}
	if r.root, err = r.parse(text.Decode(data)); err != nil {
		return 0, err
	}
	if r.root.tag != "COLLADA" {
		return 0, r.root.errorf("this is XML, but not Collada")
	}
	if r.root.child("library") != nil {
		return 0, errors.New("this is Collada 1.3 or earlier, and only 1.4 and 1.5 are read")
	}
	r.readAsset()
	r.addAnimatedParts()
	visual := r.visualScene()
	if err := r.buildScene(visual); err != nil {
		return 0, err
	}
	if fps = visual.extra("frame_rate").numberOr(0); fps < 1 || fps > 1000 {
		fps = 0
	}
	return fps, r.animate(ctx, cmp.Or(fps, 30))
}

// spend counts memory, or work of about that size, against the limit. References let a small file ask for much.
func (r *reader) spend(bytes int) error {
	r.spent += bytes
	return cmp.Or(r.src.Fits("the scene", r.spent), r.cancel())
}

func (r *reader) readAsset() {
	asset := r.root.child("asset")
	for contributor := range asset.all("contributor") {
		r.tool += strings.ToLower(contributor.child("authoring_tool").word()) + "\n"
	}
	r.unit, r.up = r.frameOf(asset, 1, affine.Identity)
}

// frameOf returns the unit and the turn to +Y up that an <asset> declares, or else the given ones.
func (r *reader) frameOf(asset *element, unit float64, up affine.Matrix) (float64, affine.Matrix) {
	if word := asset.child("unit").attr("meter"); word != "" {
		if metres := parseOr(word, 0); metres > 1e-20 {
			unit = metres
		} else {
			r.src.Warn("a unit of %.40q metres is unusable, and is ignored", word)
		}
	}
	switch axis := asset.child("up_axis").word(); strings.ToUpper(axis) {
	case "X_UP":
		up = affine.Matrix{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}
	case "Y_UP":
		up = affine.Identity
	case "Z_UP":
		up = affine.Matrix{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}
	case "":
	default:
		r.src.Warn("the up axis %.40q is unknown, and is ignored", axis)
	}
	return unit, up
}

// warnOfOwnFrame is for a part of the file that declares other units or axes than the whole.
func (r *reader) warnOfOwnFrame(e *element) {
	if unit, up := r.frameOf(e.child("asset"), r.unit, r.up); unit != r.unit || up != r.up {
		r.src.Warn("%v has a unit or up axis of its own, which is ignored", e)
	}
}

// inMetres returns a transform for lengths in metres.
func (r *reader) inMetres(m affine.Matrix) affine.Matrix {
	m[3] = m[3].Mul(r.unit)
	return m
}

func (r *reader) visualScene() *element {
	chosen := r.follow(r.root.child("scene", "instance_visual_scene"), "url", "visual_scene")
	if all := r.library("visual_scenes", "visual_scene"); chosen == nil && len(all) > 0 {
		return all[0]
	}
	return chosen
}
