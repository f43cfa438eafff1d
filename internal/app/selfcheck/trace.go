package selfcheck

import (
	"cmp"
	"slices"

	"vkview/mgl"
	"vkview/scene"
	"vkview/vk"
)

// tracer casts rays at a frame's instances, as the portable reference deforms them. It shares no code with the renderer.
type tracer struct{ clusters []cluster }

// cluster is a few triangles of a surface, in a sphere that most rays miss.
type cluster struct {
	surface  *scene.Surface
	material *scene.Material
	indices  []uint32
	centre   mgl.Vec3
	radius   float32
}

type ray struct{ from, along mgl.Vec3 }

func (r ray) at(distance float32) mgl.Vec3 { return r.from.Add(r.along.Mul(distance)) }

// hit is where a ray meets the front of a triangle.
type hit struct {
	distance         float32
	position, normal mgl.Vec3
	uv               mgl.Vec2
	color            mgl.Vec4 // the base colour times the vertices'
}

func newTracer(frame *vk.Frame) *tracer {
	const clusterIndices = 3 * 16
	t := &tracer{}
	for _, inst := range frame.Instances {
		for part, surface := range inst.Surfaces(frame.Style.Method) {
			_, material := inst.Material(part)
			for indices := range slices.Chunk(surface.Indices, clusterIndices) {
				box := mgl.EmptyBox()
				for _, index := range indices {
					box = box.Extend(surface.Positions[index])
				}
				t.clusters = append(t.clusters, cluster{&surface, material, indices, box.Center(), box.Size().Len() / 2})
			}
		}
	}
	return t
}

// cast returns all that a ray hits, nearest first.
func (t *tracer) cast(r ray) (hits []hit) {
	for i := range t.clusters {
		c := &t.clusters[i]
		if aside := c.centre.Sub(r.from).Cross(r.along); aside.Dot(aside) > c.radius*c.radius {
			continue
		}
		for first := 0; first < len(c.indices); first += 3 {
			if h, ok := c.meet(r, c.indices[first:][:3]); ok {
				hits = append(hits, h)
			}
		}
	}
	slices.SortFunc(hits, func(a, b hit) int { return cmp.Compare(a.distance, b.distance) })
	// A ray through an edge meets both of its triangles.
	return slices.CompactFunc(hits, func(a, b hit) bool { return max(a.distance-b.distance, b.distance-a.distance) < 1e-4 })
}

// meet is Möller and Trumbore's test.
func (c *cluster) meet(r ray, corners []uint32) (h hit, ok bool) {
	const overlap = 1e-5 // so that no ray slips between two triangles
	s := c.surface
	origin := s.Positions[corners[0]]
	e, f, from := s.Positions[corners[1]].Sub(origin), s.Positions[corners[2]].Sub(origin), r.from.Sub(origin)
	p, q := r.along.Cross(f), from.Cross(e)
	det := e.Dot(p)
	u, v := from.Dot(p)/det, r.along.Dot(q)/det
	h.distance = f.Dot(q) / det
	if det < 1e-9 || u < -overlap || v < -overlap || u+v > 1+overlap || h.distance <= 0 {
		return h, false
	}
	tint := mgl.Vec4{1, 1, 1, 1}
	if s.Primitive.Colors != nil {
		tint = mgl.Vec4{}
	}
	for i, share := range [3]float32{1 - u - v, u, v} {
		h.normal = h.normal.Add(s.Normals[corners[i]].Mul(share))
		if uvs := s.Primitive.UVs[0]; uvs != nil {
			h.uv = mgl.Vec2{h.uv[0] + share*uvs[corners[i]][0], h.uv[1] + share*uvs[corners[i]][1]}
		}
		if s.Primitive.Colors != nil {
			tint = tint.Add(s.Primitive.Colors[corners[i]].Mul(share))
		}
	}
	h.position, h.normal = r.at(h.distance), h.normal.Normalize()
	h.color = times(c.material.BaseColor.Vec3(), tint.Vec3()).Vec4(c.material.BaseColor[3] * tint[3])
	return h, true
}

// shades reports whether anything is between a place and the sun.
func (t *tracer) shades(place, toSun mgl.Vec3) bool {
	const clearance = 0.05 // from the surface itself
	return len(t.cast(ray{place.Add(toSun.Mul(clearance)), toSun})) > 0
}

func times(a, b mgl.Vec3) mgl.Vec3 { return mgl.Vec3{a[0] * b[0], a[1] * b[1], a[2] * b[2]} }

// pixelRay returns the ray through a place in a square picture, from -1 to 1 to the right and upwards.
func pixelRay(camera scene.Camera, x, y float32) ray {
	right, up, forward := camera.Axes()
	across := right.Mul(x).Add(up.Mul(y))
	if camera.HalfHeight != 0 {
		return ray{camera.Position.Add(across.Mul(camera.HalfHeight)), forward}
	}
	return ray{camera.Position, forward.Add(across.Mul(camera.Slope())).Normalize()}
}
