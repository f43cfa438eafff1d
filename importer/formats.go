package importer

import (
	"context"

	"vkview/importer/internal/bvh"
	"vkview/importer/internal/collada"
	"vkview/importer/internal/fbx"
	"vkview/importer/internal/ms3d"
	"vkview/importer/internal/source"
)

// format is one of the formats that need nothing but their file's bytes.
type format struct {
	// extensions choose the reader when no format recognises the content, so that it can say what is wrong.
	extensions []string
	// recognises is given the first 64 KiB of a file, in any encoding.
	recognises func(head []byte) bool
	// read fills in src.Doc. It returns the frame rate of the file's timeline, or 0 if it has none.
	read func(ctx context.Context, src *source.Source, data []byte) (fps float64, err error)
}

// formats is where a new reader goes: a package under internal, and a row here.
// The rest of detection is for glTF, OBJ, which has no signature, and assimp.
var formats = []format{
	{[]string{".bvh"}, bvh.Recognises, bvh.Import},
	{[]string{".fbx"}, fbx.Recognises, fbx.Import},
	{[]string{".dae", ".zae"}, collada.Recognises, collada.Import},
	{[]string{".ms3d"}, ms3d.Recognises, ms3d.Import},
}

func (f *format) open(ctx context.Context, src *source.Source) (fps float64, err error) {
	data, err := src.Read()
	if err != nil {
		return 0, err
	}
	return f.read(ctx, src, data)
}
