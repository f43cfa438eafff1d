package selfcheck

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/internal/imaging/encode"
	"vkview/mgl"
)

var (
	clay     = mgl.Vec3{0.7, 0.3, 0.1}
	backdrop = mgl.Vec3{0.02, 0.03, 0.08}
)

func matte(c mgl.Vec4) gltf.Material {
	return gltf.Material{PBRMetallicRoughness: gltf.MetallicRoughness{BaseColorFactor: &c, MetallicFactor: new(float32(0))}}
}

// patch is a grid of triangles on a curved surface.
type patch struct {
	positions, normals []mgl.Vec3
	uvs                []mgl.Vec2
	indices            []uint32
}

// add adds a grid of cells × cells squares, with u and v from 0 to 1.
func (p *patch) add(cells uint32, at func(u, v float32) (position, normal mgl.Vec3)) *patch {
	for row := range cells + 1 {
		for column := range cells + 1 {
			here := uint32(len(p.positions))
			if row > 0 && column > 0 {
				above := here - cells - 1
				p.indices = append(p.indices, above-1, here-1, here, above-1, here, above)
			}
			u, v := float32(column)/float32(cells), float32(row)/float32(cells)
			position, normal := at(u, v)
			p.positions, p.normals, p.uvs = append(p.positions, position), append(p.normals, normal), append(p.uvs, mgl.Vec2{u, v})
		}
	}
	return p
}

// card adds a square that faces +Z.
func (p *patch) card(centre mgl.Vec3, half float32) *patch {
	return p.add(1, func(u, v float32) (position, normal mgl.Vec3) {
		return centre.Add(mgl.Vec3{2*u - 1, 1 - 2*v, 0}.Mul(half)), mgl.Vec3{0, 0, 1}
	})
}

func card(centre mgl.Vec3, half float32) *patch { return new(patch).card(centre, half) }

// ball is a sphere of radius one on the origin.
func ball(cells uint32) *patch {
	return new(patch).add(cells, func(u, v float32) (position, normal mgl.Vec3) {
		x, z := math.Sincos(2 * math.Pi * float64(u))
		radius, y := math.Sincos(math.Pi * float64(v))
		position = mgl.Vec3{float32(radius * x), float32(y), float32(radius * z)}
		return position, position
	})
}

// place adds a patch to a document, on a new root node, and returns its primitive.
func (p *patch) place(doc *gltf.Document, material gltf.Material) *gltf.Primitive {
	mesh := gltfedit.Append(&doc.Meshes, gltf.Mesh{Primitives: []gltf.Primitive{{
		Attributes: gltf.Attributes{"POSITION": gltfedit.Accessor(doc, p.positions), "NORMAL": gltfedit.Accessor(doc, p.normals), "TEXCOORD_0": gltfedit.Accessor(doc, p.uvs)},
		Indices:    new(gltfedit.Accessor(doc, p.indices)), Material: new(gltfedit.Append(&doc.Materials, material)),
	}}})
	gltfedit.Root(doc, gltf.Node{Mesh: &mesh})
	return &doc.Meshes[mesh].Primitives[0]
}

func (p *patch) alone(material gltf.Material) *gltf.Document {
	doc := gltfedit.New()
	p.place(doc, material)
	return doc
}

// rig is a ball with a morph target and six joints on each vertex, which its clip twists and scales unevenly.
// With tangents and colours it takes the renderer's full shaders, and without them the lean ones.
func rig(cells uint32, full bool) *gltf.Document {
	const joints = 6
	doc, shape, clip := gltfedit.New(), ball(cells), gltf.Animation{}
	primitive := shape.place(doc, matte(clay.Vec4(1)))
	var weights [2][]mgl.Vec4
	var tangents []mgl.Vec4
	var swell []mgl.Vec3
	for _, p := range shape.positions {
		var shares [8]float32
		var sum float32
		for joint := range joints {
			away := p[1] - (2*float32(joint)/(joints-1) - 1)
			shares[joint] = 1 / (1 + 6*away*away)
			sum += shares[joint]
		}
		for set := range weights {
			weights[set] = append(weights[set], mgl.Vec4(shares[4*set:]).Mul(1/sum))
		}
		tangents, swell = append(tangents, mgl.Vec3{p[2] + 1e-3, 0, -p[0]}.Normalize().Vec4(1)), append(swell, mgl.Vec3{0.3 * p[0] * p[1], 0, 0})
	}
	for set, four := range [][4]uint16{{0, 1, 2, 3}, {4, 5}} {
		primitive.Attributes["JOINTS_"+strconv.Itoa(set)] = gltfedit.Accessor(doc, slices.Repeat([][4]uint16{four}, len(swell)))
		primitive.Attributes["WEIGHTS_"+strconv.Itoa(set)] = gltfedit.Accessor(doc, weights[set])
	}
	if full {
		primitive.Attributes["TANGENT"] = gltfedit.Accessor(doc, tangents)
		primitive.Attributes["COLOR_0"] = gltfedit.Accessor(doc, slices.Repeat([]mgl.Vec4{{0.5, 1, 0.75, 1}}, len(swell)))
	}
	primitive.Targets = []gltf.Attributes{{"POSITION": gltfedit.Accessor(doc, swell), "NORMAL": gltfedit.Accessor(doc, swell)}}

	times := gltfedit.Accessor(doc, []float32{0, 1})
	gltfedit.Channel(&clip, 0, "weights", times, gltfedit.Accessor(doc, []float32{0, 1}))
	doc.Nodes[0].Skin, doc.Skins = new(0), make([]gltf.Skin, 1)
	for i := range joints {
		joint, along := gltfedit.Root(doc, gltf.Node{}), float32(i)/(joints-1)
		doc.Skins[0].Joints = append(doc.Skins[0].Joints, joint)
		gltfedit.Channel(&clip, joint, "translation", times, gltfedit.Accessor(doc, []mgl.Vec3{{}, {0.4 * along, 0, 0}}))
		gltfedit.Channel(&clip, joint, "rotation", times, gltfedit.Accessor(doc, []mgl.Vec4{{3: 1}, mgl.QuatEuler(mgl.Vec3{0, 2 * along, -0.5 * along}).XYZW()}))
		gltfedit.Channel(&clip, joint, "scale", times, gltfedit.Accessor(doc, []mgl.Vec3{{1, 1, 1}, {1, 1.2, 1 - 0.3*along}}))
	}
	doc.Animations = []gltf.Animation{clip}
	return doc
}

// blocks is a picture of equal blocks of colour, in rows.
type blocks [][]color.NRGBA

func (b blocks) at(uv mgl.Vec2) color.NRGBA {
	row := b[min(max(int(uv[1]*float32(len(b))), 0), len(b)-1)]
	return row[min(max(int(uv[0]*float32(len(row))), 0), len(row)-1)]
}

// png encodes it large enough that filtering blurs only the edges.
func (b blocks) png() []byte {
	const width, height = 256, 128
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for i := range width * height {
		x, y := i%width, i/width
		picture.SetNRGBA(x, y, b.at(mgl.Vec2{(float32(x) + 0.5) / width, (float32(y) + 0.5) / height}))
	}
	var encoded bytes.Buffer
	_ = encode.PNG(&encoded, picture) // a buffer takes any write
	return encoded.Bytes()
}
