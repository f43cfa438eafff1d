package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"vkview/gltf"
	"vkview/internal/fileio/atomicfile"
	"vkview/internal/fileio/files"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// maxBakeFrames is the most that the importer plays.
const maxBakeFrames = math.MaxUint16

// BakeOptions adjusts [Bake].
type BakeOptions struct {
	FPS      float64 // 0 means 24
	Method   skin.Method
	Origin   mgl.Vec3                // added to every position
	Inputs   []string                // files that must not be overwritten: the document's Files
	Progress func(done, total int64) // may be nil
}

// Bake writes what inst is playing as a point bake at path. Beside it, with the
// same stem, go the OBJ that it animates, an MTL and the base colour textures.
// It returns their paths, the bake's first and the OBJ's second. No file appears
// until all are written.
func Bake(ctx context.Context, path string, inst *scene.Instance, o BakeOptions) ([]string, error) {
	if o.FPS = cmp.Or(o.FPS, 24); !(o.FPS >= 1e-6 && o.FPS <= 1e9) {
		return nil, fmt.Errorf("the frame rate must be a positive, finite number, not %g", o.FPS)
	}
	if inst.Clip() == nil {
		return nil, errors.New("there is no animation clip to bake")
	}
	// The margin keeps a float32's rounding from adding a frame.
	frames := math.Ceil(float64(inst.Duration())*o.FPS*(1-1e-6)) + 1
	if frames > maxBakeFrames {
		return nil, &gltf.LimitError{What: "the number of frames", Value: int(min(frames, 1<<53)), Max: maxBakeFrames}
	}
	b := &baker{BakeOptions: o, inst: inst, frames: int(frames), stem: strings.TrimSuffix(path, filepath.Ext(path))}
	if err := b.weld(ctx); err != nil {
		return nil, err
	}
	pending := []pendingFile{{path, func(w io.Writer) error { return b.writeXML(ctx, w) }}, {b.stem + ".obj", b.writeOBJ}}
	pending = append(pending, b.materialFiles()...)
	var paths []string
	for _, file := range pending {
		if err := checkNotInput(file.path, o.Inputs); err != nil {
			return nil, err
		}
		paths = append(paths, file.path)
	}
	if err := cmp.Or(checkOurs(b.stem+".obj"), checkOurs(b.stem+".mtl")); err != nil {
		return nil, err
	}
	if err := writeTogether(pending); err != nil {
		return nil, err
	}
	return paths, nil
}

type pendingFile struct {
	path  string
	write func(io.Writer) error
}

// writeTogether nests the writes, so that a failure in any abandons them all.
func writeTogether(pending []pendingFile) error {
	if len(pending) == 0 {
		return nil
	}
	return atomicfile.Write(pending[0].path, func(w io.Writer) error {
		if err := pending[0].write(w); err != nil {
			return err
		}
		return writeTogether(pending[1:])
	})
}

func checkNotInput(path string, inputs []string) error {
	for _, input := range inputs {
		existing, missing := os.Stat(path)
		if info, err := os.Stat(input); err == nil && missing == nil && os.SameFile(info, existing) {
			return fmt.Errorf("the bake would overwrite %s, which is one of the model's own files: choose another output name", path)
		}
	}
	return nil
}

// checkOurs protects a file that the user never named as an output, unless vkview wrote it.
func checkOurs(path string) error {
	file, err := files.Open(path)
	if err != nil {
		return nil // there is nothing to lose, or writing will say what is wrong
	}
	defer file.Close()
	const mark = "# vkview "
	head, err := io.ReadAll(io.LimitReader(file, int64(len(mark))))
	if err == nil && len(head) > 0 && string(head) != mark {
		return fmt.Errorf("the bake would overwrite %s, which vkview did not write: remove it, or choose another output name", path)
	}
	return err
}

type baker struct {
	BakeOptions
	inst   *scene.Instance
	frames int
	stem   string

	parts    []bakedPart
	vertices []vertexOf // for each v line, one of the vertices that it stands for
	deformed []float32
}

type bakedPart struct {
	index    int
	rest     scene.Surface // at the first frame
	material int
	lines    []int // for each vertex, its v line, from 1
}

type vertexOf struct{ part, vertex int }

// pose returns every part's surface at a frame. A bake cannot hide one, so a hidden one shrinks to a point.
func (b *baker) pose(ctx context.Context, frame int) ([]scene.Surface, error) {
	b.inst.Seek(float32(float64(frame) / b.FPS))
	b.inst.Update()
	model := b.inst.Model()
	surfaces := make([]scene.Surface, len(model.Parts))
	for i, part := range model.Parts {
		mesh := &model.Primitives[part.Primitive].Mesh
		size := len(mesh.Positions) * mesh.Stride()
		if len(b.deformed) < size {
			b.deformed = make([]float32, size)
		}
		skin.Reference(b.deformed[:size], mesh, b.inst.SkinPose(i, b.Method))
		surfaces[i] = b.inst.Surface(i, b.deformed[:size])
		positions := surfaces[i].Positions
		if b.inst.PartBounds(i).Empty() {
			for v := range positions {
				positions[v] = positions[0]
			}
		}
		if err := checkFinite(surfaces[i]); err != nil {
			return nil, fmt.Errorf("frame %d: %w", frame, err)
		}
	}
	return surfaces, ctx.Err()
}

// weld gives one v line to the vertices that stay together throughout. glTF splits
// them at seams, where normals derived from the bake would otherwise show a crease.
func (b *baker) weld(ctx context.Context) error {
	var first []scene.Surface
	paths := make([][]pathHash, len(b.inst.Model().Parts))
	shown := make([]bool, len(paths))
	for frame := range b.frames {
		surfaces, err := b.pose(ctx, frame)
		if err != nil {
			return err
		}
		for i, s := range surfaces {
			if frame == 0 {
				first, paths[i] = surfaces, make([]pathHash, len(s.Positions))
			}
			shown[i] = shown[i] || !b.inst.PartBounds(i).Empty()
			for v, position := range s.Positions {
				paths[i][v].add(position)
			}
		}
		b.report(frame + 1)
	}
	lines := map[pathHash]int{}
	for i, s := range first {
		if !shown[i] || len(s.Indices) == 0 {
			continue
		}
		part := bakedPart{index: i, rest: s, lines: make([]int, len(s.Positions))}
		part.material, _ = b.inst.Material(i)
		used, _ := usedVertices(s)
		for _, v := range used {
			if lines[paths[i][v]] == 0 {
				b.vertices = append(b.vertices, vertexOf{len(b.parts), int(v)})
				lines[paths[i][v]] = len(b.vertices)
			}
			part.lines[v] = lines[paths[i][v]]
		}
		b.parts = append(b.parts, part)
	}
	if len(b.parts) == 0 {
		return errors.New("there is no mesh to bake")
	}
	return nil
}

// pathHash sums up where a vertex has been, one axis to a word.
type pathHash [3]uint64

func (h *pathHash) add(position mgl.Vec3) {
	for axis, x := range position {
		if x == 0 {
			x = 0 // and not -0
		}
		mixed := (h[axis] ^ uint64(math.Float32bits(x))) * 0x9e3779b97f4a7c15
		h[axis] = mixed ^ mixed>>32
	}
}

// report counts the frames of both passes.
func (b *baker) report(done int) {
	if b.Progress != nil {
		b.Progress(int64(done), int64(2*b.frames))
	}
}

func (b *baker) writeXML(ctx context.Context, w io.Writer) error {
	out := newLineWriter(w)
	name := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(safeName(filepath.Base(b.stem)))
	out.printf("<?xml version=\"1.0\" encoding=\"UTF-8\" ?>\n<!-- vkview bake 1 -->\n<NCCAPointBake>\n")
	out.printf("\t<MeshName> %s </MeshName>\n\t<NumVerts> %d </NumVerts>\n", name, len(b.vertices))
	out.printf("\t<StartFrame> 0 </StartFrame>\n\t<EndFrame> %d </EndFrame>\n\t<NumFrames> %[1]d </NumFrames>\n", b.frames)
	out.printf("\t<TranslateMode> absolute </TranslateMode>\n\t<FrameRate> %g </FrameRate>\n", b.FPS)
	for frame := range b.frames {
		surfaces, err := b.pose(ctx, frame)
		if err != nil {
			return err
		}
		out.printf("\t<Frame number=\"%d\">\n", frame)
		for i, v := range b.vertices {
			line := strconv.AppendInt(append(out.AvailableBuffer(), "\t\t<Vertex number=\""...), int64(i), 10)
			line = appendPosition(append(line, `" attrib="translate">`...), surfaces[b.parts[v.part].index].Positions[v.vertex], b.Origin)
			out.finish(append(line, " </Vertex>"...))
		}
		if _, err := out.WriteString("\t</Frame>\n"); err != nil {
			return err
		}
		b.report(b.frames + frame + 1)
	}
	out.printf("</NCCAPointBake>\n")
	return out.Flush()
}
