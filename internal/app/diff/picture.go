package diff

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"math"
	"slices"

	"vkview/gltf"
	"vkview/internal/base/numeric"
	"vkview/internal/fileio/text"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/encode"
	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// PanelSize returns the size of the renderer that gives pictures of a size: two panels side by side, above the legend.
func PanelSize(picture image.Point) image.Point {
	return image.Pt(max(picture.X/2, 1), max(picture.Y-picture.Y/9, 1))
}

// Picture draws both models at the worst moment of any clip.
func (r *Report) Picture(renderer *vk.Renderer, size image.Point) (*image.NRGBA, error) {
	return r.picture(r.worstClip(), renderer, size)
}

// picture draws both models at a clip's worst moment, coloured by their distance from each other.
func (r *Report) picture(clip *Clip, renderer *vk.Renderer, size image.Point) (*image.NRGBA, error) {
	g := newGauge(r.shapes, r.Size, noise*r.Size)
	if err := g.pose(clip, clip.Worst.Time); err != nil {
		return nil, err
	}
	// The scale reaches the tolerance at least, so that a file which passes looks cool.
	top := max(clip.Largest.Units, r.Tolerance.Units, noise*r.Size)
	canvas, panel := image.NewNRGBA(image.Rectangle{Max: size}), PanelSize(size)
	draw.Draw(canvas, canvas.Rect, image.NewUniform(legendBackground), image.Point{}, draw.Src)
	labels, err := encode.NewLabeler(panel.Mul(2).Div(3))
	if err != nil {
		return nil, err
	}
	aspect := float32(panel.X) / float32(panel.Y)
	cameras, apart := g.cameras(clip.Worst, aspect)
	for side, b := range g.bodies {
		cell := canvas.SubImage(image.Rectangle{Max: panel}.Add(image.Pt(side*(size.X-panel.X), 0))).(*image.NRGBA)
		if err := g.drawHeat(renderer, cell, side, cameras[side], top); err != nil {
			return nil, err
		}
		if at := cameras[side].Clip(aspect, b.bounds()).Mul4x1(clip.Worst.Position.Vec4(1)); at[3] > 0 && clip.Largest.Share > 10*noise {
			ring(cell, (at[0]/at[3]+1)/2, (at[1]/at[3]+1)/2)
		}
		label := text.Printable(b.Name)
		if apart {
			label += fmt.Sprintf(" (size %.3g; framed by itself)", b.size())
		}
		labels.Draw(cell, label)
	}
	legend := canvas.SubImage(image.Rect(0, panel.Y, size.X, size.Y)).(*image.NRGBA)
	return canvas, r.drawLegend(legend, clip, top)
}

func (b *body) bounds() mgl.Box {
	if !b.visible() {
		return mgl.Box{}
	}
	return b.boxes[0]
}

func (b *body) visiblePoints() (points []mgl.Vec3) {
	for _, vertex := range b.used {
		if !b.hides(vertex) {
			points = append(points, b.points[vertex])
		}
	}
	return points
}

// cameras look at the side where the worst place is. Both are the same, unless that would leave a model too small to see.
func (g *gauge) cameras(worst Place, aspect float32) (cameras [2]scene.Camera, apart bool) {
	first, second := g.bodies[0], g.bodies[1]
	outward := worst.Position.Sub(first.centre())
	if worst.Side == "second" {
		outward = worst.Position.Sub(second.centre())
	}
	from := mgl.Vec3{float32(math.Copysign(0.6, float64(outward[0]))), 0.25, 1}
	if outward[2] < -float32(0.05*g.size) {
		from[2] = -1
	}
	if travel := first.centre().Sub(second.centre()); numeric.Abs(travel[2]) > max(numeric.Abs(travel[0]), float32(0.1*g.size)) {
		from[0], from[2] = 3*from[0], from[2]/2 // from the side, where a difference in travel shows
	}
	both := first.bounds().Union(second.bounds())
	apart = first.visible() && second.visible() && distance(both.Min, both.Max) > 5*min(first.size(), second.size())
	for side, b := range g.bodies {
		points := b.visiblePoints()
		if !apart {
			points = slices.Concat(first.visiblePoints(), second.visiblePoints())
		}
		cameras[side] = scene.Camera{Position: from}.Fit(aspect, slices.Values(points))
	}
	return cameras, apart
}

func (g *gauge) drawHeat(renderer *vk.Renderer, cell *image.NRGBA, side int, camera scene.Camera, top float64) error {
	doc, err := g.heatMap(side, top)
	if err != nil {
		return err
	}
	model, err := scene.New(doc, scene.Options{Limits: gltf.Limits{Scale: 16}}) // the input has passed its own limits
	if err != nil {
		return err
	}
	defer renderer.Forget(model)
	// Soft light and no highlights, so that the colours stay near the legend's.
	stage := vk.DefaultStage()
	right, up, forward := camera.Axes()
	stage.Sun.Direction, stage.Sun.Intensity = forward.Add(right.Mul(0.4)).Sub(up.Mul(0.5)).Normalize(), 0.6*math.Pi
	stage.Ambient, stage.Specular = mgl.Vec3{0.4, 0.4, 0.4}, 0
	frame := &vk.Frame{Instances: []*scene.Instance{scene.NewInstance(model)}, Camera: camera, Stage: stage, Style: vk.Style{BackFaces: true, LOD: vk.FullDetail}}
	if err := renderer.Draw(frame); err != nil {
		return err
	}
	picture, err := renderer.Image(nil)
	if err == nil {
		draw.Draw(cell, cell.Rect, picture, image.Point{}, draw.Src)
	}
	return err
}

// heatMap returns a body as it is posed, textured with the legend's colours. Vertex colours would blend to others.
func (g *gauge) heatMap(side int, top float64) (*gltf.Document, error) {
	b, doc := g.bodies[side], gltfedit.New()
	if !b.visible() {
		return doc, nil
	}
	var ramp bytes.Buffer
	if err := encode.PNG(&ramp, rampImage()); err != nil {
		return nil, err
	}
	surface := gltf.MetallicRoughness{BaseColorTexture: gltfedit.Texture(doc, "Heat", ramp.Bytes()), MetallicFactor: new(float32(0))}
	doc.Materials = []gltf.Material{{PBRMetallicRoughness: surface, DoubleSided: true}}
	const linear, clampToEdge = 9729, 33071
	doc.Textures[0].Sampler, doc.Samplers = new(0), []gltf.Sampler{{MagFilter: linear, MinFilter: linear, WrapS: clampToEdge, WrapT: clampToEdge}}

	points, heat, guess := make([]mgl.Vec3, b.vertices), make([]mgl.Vec2, b.vertices), int32(0)
	for _, vertex := range b.used {
		if !b.hides(vertex) {
			points[vertex] = b.points[vertex]
			heat[vertex] = mgl.Vec2{float32(math.Sqrt(g.squared(side, vertex, guess, g.noise*g.noise)) / top), 0.5}
			guess = g.spots[side][vertex].triangle
		}
	}
	attributes := gltf.Attributes{"POSITION": gltfedit.Accessor(doc, points), "TEXCOORD_0": gltfedit.Accessor(doc, heat)}
	var mesh gltf.Mesh
	for mode, indices := range b.elements() {
		if len(indices) > 0 {
			mesh.Primitives = append(mesh.Primitives, gltf.Primitive{Attributes: attributes, Mode: new(gltf.Mode(mode)), Indices: new(gltfedit.Accessor(doc, indices)), Material: new(0)})
		}
	}
	gltfedit.Root(doc, gltf.Node{Mesh: new(gltfedit.Append(&doc.Meshes, mesh))})
	return doc, nil
}

// elements returns the indices of what is visible, for each primitive mode. A bare skeleton has its bones.
func (b *body) elements() (indices [gltf.Triangles + 1][]uint32) {
	for _, t := range b.triangles {
		switch first, second, third := uint32(t[0]), uint32(t[1]), uint32(t[2]); {
		case b.hides(t[0]):
		case first == third && second == third:
			indices[gltf.Points] = append(indices[gltf.Points], first)
		case second == third:
			indices[gltf.Lines] = append(indices[gltf.Lines], first, second)
		default:
			indices[gltf.Triangles] = append(indices[gltf.Triangles], first, second, third)
		}
	}
	for i, node := range b.joints {
		if parent := slices.Index(b.joints, b.Model.Skeleton.Nodes()[node].Parent); parent >= 0 {
			indices[gltf.Lines] = append(indices[gltf.Lines], uint32(parent), uint32(i))
		}
	}
	return indices
}
