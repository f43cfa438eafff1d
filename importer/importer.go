// Package importer opens a model in any format that vkview reads, as a glTF document.
//
// It reads glTF, GLB, FBX, Collada, BVH, MilkShape 3D, OBJ with its blend shapes,
// and NCCA point bakes itself. For MD5, DirectX, PLY, STL and the rest it runs the
// assimp program, which must be on the PATH.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"strings"
	"time"

	"vkview/gltf"
	"vkview/importer/internal/assimp"
	"vkview/importer/internal/obj"
	"vkview/importer/internal/pointbake"
	"vkview/importer/internal/source"
	"vkview/internal/fileio/text"
)

// Options controls [Open]. The zero value is ready to use.
type Options struct {
	gltf.Options

	// Morphs lists OBJ files that hold other poses of an OBJ model. Each becomes
	// a morph target, named after its file.
	Morphs []string
	// Bake is a point bake that animates an OBJ model.
	Bake string
	// FPS is the frame rate of a bake, and of Range in a file that has none of
	// its own. Zero means 24, or the rate of a bake that vkview wrote.
	FPS float64
	// Range keeps only the frames from Range[0] to Range[1] of every clip, which
	// then starts at time 0.
	Range *[2]float64
	// Timeout is how long assimp may take. Zero means two minutes.
	Timeout time.Duration
	// Progress, if set, is told how many bytes have been read of an OBJ, its
	// poses and its bake together.
	Progress func(done, total int64)
}

// Open reads the model at path, whose format it tells from the content. The
// document has passed [gltf.Document.Check]. An error starts with the name of
// the file at fault.
func Open(ctx context.Context, path string, o Options) (*gltf.Document, error) {
	return open(ctx, source.New(path, o.Options), o)
}

// OpenFS is [Open] for a model in a file system, such as an [embed.FS]. Its
// textures and buffers, and the files in [Options], are read from fsys too.
func OpenFS(ctx context.Context, fsys fs.FS, name string, o Options) (*gltf.Document, error) {
	return open(ctx, source.NewFS(fsys, name, o.Options), o)
}

func open(ctx context.Context, src *source.Source, o Options) (*gltf.Document, error) {
	if err := read(ctx, src, o); err != nil {
		if _, ok := errors.AsType[*fileError](err); !ok {
			err = &fileError{src.Path, err}
		}
		return nil, err
	}
	return src.Doc, nil
}

func read(ctx context.Context, src *source.Source, o Options) error {
	if err := cmp.Or(o.check(), ctx.Err()); err != nil {
		return err
	}
	head, err := readHead(src)
	if err != nil {
		return err
	}
	way, format, err := detect(head, strings.ToLower(filepath.Ext(src.Path)))
	if err != nil {
		return err
	}
	if way != viaOBJ && (o.Bake != "" || len(o.Morphs) > 0) {
		return errors.New("blend shapes and point bakes need an OBJ mesh, and this is not one")
	}
	src.Progress = o.Progress
	var ownFPS float64
	switch way {
	case viaGLTF:
		err = src.ReadGLTF()
		if o.Range == nil {
			return err // checked already
		}
	case viaTable:
		ownFPS, err = format.open(ctx, src)
	case viaOBJ:
		err = openOBJ(ctx, src, o)
	case viaAssimp:
		err = assimp.Import(ctx, src, head, cmp.Or(o.Timeout, 2*time.Minute))
	}
	if err != nil {
		return err
	}
	src.Doc.Limits = o.Limits
	if o.Range != nil && o.Bake == "" { // a bake never loads the frames outside it
		if err := trim(src.Doc, *o.Range, cmp.Or(ownFPS, o.FPS, source.DefaultFPS)); err != nil {
			return err
		}
	}
	return src.Doc.Check(o.Limits)
}

func (o *Options) check() error {
	if o.FPS != 0 && !(o.FPS >= 1e-6 && o.FPS <= 1e9) {
		return fmt.Errorf("the frame rate must be a positive, finite number, not %g", o.FPS)
	}
	if r := o.Range; r != nil && (!(r[0] <= r[1]) || math.IsInf(r[0], 0) || math.IsInf(r[1], 0)) {
		return fmt.Errorf("the range %g:%g must be two finite frame numbers, the earlier first", r[0], r[1])
	}
	return nil
}

func openOBJ(ctx context.Context, src *source.Source, o Options) error {
	src.Expect(append([]string{src.Path, o.Bake}, o.Morphs...)...)
	mesh, err := obj.Import(ctx, src, o.Bake != "" || len(o.Morphs) > 0)
	if err != nil {
		return err
	}
	for _, path := range o.Morphs {
		if err := mesh.AddBlendShape(ctx, path); err != nil {
			return &fileError{path, err}
		}
	}
	if o.Bake != "" {
		if err := pointbake.Import(ctx, src, mesh, o.Bake, o.FPS, o.Range); err != nil {
			return &fileError{o.Bake, err}
		}
	}
	return nil
}

// fileError puts a file's name before a cause, unless the cause starts with it.
type fileError struct {
	path  string
	cause error
}

func (e *fileError) Error() string {
	name, cause := text.Printable(e.path)+": ", text.Printable(e.cause.Error())
	return name + strings.TrimPrefix(cause, name)
}

func (e *fileError) Unwrap() error { return e.cause }
