package demo

import (
	"image"

	"vkview/gltf"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// expression holds the weights of the morph targets.
type expression struct{ blink, smile float32 }

var morphTargets = [...]expression{{blink: 1}, {smile: 1}}

// surface gives a point for u and v from 0 to 1. Seen from outside, u runs right and v down.
type surface func(u, v float32) vec

// patch is one part of the character.
type patch struct {
	columns, rows int
	shape         surface                  // for a part that does not morph
	morph         func(expression) surface // for one that does
	weigh         func(p vec, v float32) influence
	paint         func(texel) color
	tile          image.Point // its size in the atlas
	furRepeats    mgl.Vec2
	paired        bool // it has a mirror image on the right side

	corner  image.Point // its place in the atlas
	grid    []point     // columns+1 by rows+1
	targets [][]point
}

type point struct{ position, normal, tangent vec }

func (p *patch) uv(index int) (u, v float32) {
	return float32(index%(p.columns+1)) / float32(p.columns), float32(index/(p.columns+1)) / float32(p.rows)
}

func (p *patch) tessellate() {
	if p.morph != nil {
		p.shape = p.morph(expression{})
		for _, e := range morphTargets {
			p.targets = append(p.targets, p.sample(p.morph(e)))
		}
	}
	p.grid = p.sample(p.shape)
}

func (p *patch) sample(at surface) []point {
	const step = 0.004
	grid := make([]point, (p.columns+1)*(p.rows+1))
	for i := range grid {
		u, v := p.uv(i)
		inside := min(max(v, 2*step), 1-2*step) // at a pole, u has no direction
		across := at(u+step, inside).Sub(at(u-step, inside)).Normalize()
		down := at(u, inside+step).Sub(at(u, inside-step)).Normalize()
		grid[i] = point{at(u, v), down.Cross(across).Normalize(), across}
	}
	return grid
}

// mesh gathers the patches of one material.
type mesh struct {
	positions, normals []vec
	tangents, weights  []mgl.Vec4
	atlasUVs, furUVs   []mgl.Vec2
	joints             [][4]uint16
	indices            []uint32
	moves, turns       [len(morphTargets)][]vec
}

func (m *mesh) add(p *patch, mirrored bool) {
	place, handedness := func(v vec) vec { return v }, float32(1)
	if mirrored {
		place, handedness = mirror, -1
	}
	first := len(m.positions)
	for i, at := range p.grid {
		u, v := p.uv(i)
		joints, weights := p.weigh(at.position, v).strongest()
		for k := 0; mirrored && k < len(joints); k++ {
			joints[k] = uint16(joint(joints[k]).mirrored())
		}
		m.joints, m.weights = append(m.joints, joints), append(m.weights, weights)
		m.positions, m.normals = append(m.positions, place(at.position)), append(m.normals, place(at.normal))
		m.tangents = append(m.tangents, place(at.tangent).Vec4(handedness))
		m.atlasUVs = append(m.atlasUVs, p.atlasUV(u, v))
		m.furUVs = append(m.furUVs, mgl.Vec2{u * p.furRepeats[0], v * p.furRepeats[1]})
		for k, target := range p.targets {
			m.moves[k] = append(m.moves[k], place(target[i].position.Sub(at.position)))
			m.turns[k] = append(m.turns[k], place(target[i].normal.Sub(at.normal)))
		}
	}
	triangle := func(a, b, c int) {
		if mirrored {
			b, c = c, b
		}
		m.indices = append(m.indices, uint32(first+a), uint32(first+b), uint32(first+c))
	}
	// At a pole, half of each quad has no area.
	apart := func(i int) bool { return p.grid[i].position.Sub(p.grid[i+1].position).Len() > 1e-5 }
	for row := range p.rows {
		for column := range p.columns {
			above := row*(p.columns+1) + column
			below := above + p.columns + 1
			if apart(above) {
				triangle(above, below, above+1)
			}
			if apart(below) {
				triangle(above+1, below, below+1)
			}
		}
	}
}

// addPrimitive joins patches, of which all or none must morph.
func addPrimitive(doc *gltf.Document, patches []*patch, material int) gltf.Primitive {
	var m mesh
	for _, p := range patches {
		m.add(p, false)
		if p.paired {
			m.add(p, true)
		}
	}
	attributes := gltf.Attributes{
		"POSITION":  gltfedit.Accessor(doc, m.positions),
		"NORMAL":    gltfedit.Accessor(doc, m.normals),
		"JOINTS_0":  gltfedit.Accessor(doc, m.joints),
		"WEIGHTS_0": gltfedit.Accessor(doc, m.weights),
	}
	if doc.Materials[material].PBRMetallicRoughness.BaseColorTexture != nil {
		attributes["TEXCOORD_0"] = gltfedit.Accessor(doc, m.atlasUVs)
	}
	if doc.Materials[material].NormalTexture != nil {
		attributes["TEXCOORD_1"] = gltfedit.Accessor(doc, m.furUVs)
		attributes["TANGENT"] = gltfedit.Accessor(doc, m.tangents)
	}
	primitive := gltf.Primitive{Attributes: attributes, Indices: new(gltfedit.Accessor(doc, m.indices)), Material: &material}
	for k := range patches[0].targets {
		primitive.Targets = append(primitive.Targets, gltf.Attributes{
			"POSITION": gltfedit.Accessor(doc, m.moves[k]),
			"NORMAL":   gltfedit.Accessor(doc, m.turns[k]),
		})
	}
	return primitive
}

// tube is a closed surface round a curve: a limb, an ear or the tail.
type tube struct {
	path  [4]vec
	radii []float32
	caps  [2]float32 // the share of the length that each rounded end takes
	front vec        // where u is one half
	depth float32    // the thickness towards front, as a share of the width
}

// along says how far along a tube v is. Rows crowd at the ends, where it curves most.
func along(v float32) float32 { return (1 - cos(pi*v)) / 2 }

func (s tube) at(u, v float32) vec {
	t := along(v)
	center, direction := bezier(s.path, t)
	side := s.front.Cross(direction).Normalize()
	round := func(x float32) float32 { return sqrt(min(x, 1) * (2 - min(x, 1))) }
	radius := spline(s.radii, t) * round(t/s.caps[0]) * round((1-t)/s.caps[1])
	angle := tau * (u - 0.5)
	return center.Add(side.Mul(radius * sin(angle))).Add(direction.Cross(side).Mul(radius * s.depth * cos(angle)))
}
