package lod

import (
	"math"
	"testing"

	"vkview/anim"
	"vkview/internal/base/reinterpret"
	"vkview/internal/testkit/expect"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
)

// build returns a model's levels, having checked all that the renderer relies on.
func build(t *testing.T, model *scene.Model) []Level {
	t.Helper()
	levels, err := Build(t.Context(), model)
	expect.NoError(t, err)
	before := Level{Primitives: model.Primitives}
	for i, level := range levels {
		if !(level.Error > before.Error && level.Error < math.MaxFloat32) || trianglesOf(level) >= trianglesOf(before) {
			t.Fatalf("level %d has %d triangles and error %g, after %d and %g", i, trianglesOf(level), level.Error, trianglesOf(before), before.Error)
		}
		for j, p := range level.Primitives {
			if p != nil && p != before.Primitives[j] {
				checkPrimitive(t, p, model.Primitives[j])
			}
		}
		before = level
	}
	return levels
}

func trianglesOf(level Level) (count int) {
	for _, p := range level.Primitives {
		if p != nil && p.Topology == scene.Triangles {
			count += len(p.Indices) / 3
		}
	}
	return count
}

func checkPrimitive(t *testing.T, p, full *scene.Primitive) {
	t.Helper()
	_, err := skin.NewDeformer(&p.Mesh)
	expect.NoError(t, err)
	if p.Mesh.Stride() != full.Mesh.Stride() || p.Mesh.Influences != full.Mesh.Influences || len(p.Mesh.Targets) != len(full.Mesh.Targets) ||
		len(p.PaintTargets) != len(full.PaintTargets) || len(p.TexCoords) != len(full.TexCoords) || (p.Colors == nil) != (full.Colors == nil) ||
		p.Material != full.Material || p.Topology != full.Topology {
		t.Fatalf("%s has lost or gained an attribute", p.Name)
	}
	used := map[uint32]bool{}
	for _, index := range p.Indices {
		used[index] = true
		if int(index) >= len(p.Mesh.Positions) {
			t.Fatalf("index %d, with %d vertices", index, len(p.Mesh.Positions))
		}
	}
	if len(used) != len(p.Mesh.Positions) {
		t.Fatalf("%d of %d vertices are used", len(used), len(p.Mesh.Positions))
	}
	lists := [][]float32{reinterpret.Cast[float32](p.Mesh.Positions), reinterpret.Cast[float32](p.Mesh.Normals), reinterpret.Cast[float32](p.Colors)}
	for set, uvs := range p.TexCoords {
		if full.TexCoords[set] != nil && len(uvs) != len(used) {
			t.Fatalf("set %d has %d coordinates for %d vertices", set, len(uvs), len(used))
		}
		lists = append(lists, reinterpret.Cast[float32](uvs))
	}
	for _, list := range lists {
		for _, x := range list {
			if x*0 != 0 {
				t.Fatalf("%s has the value %g", p.Name, x)
			}
		}
	}
}

// posedPlaces deforms a primitive as an instance's first part.
func posedPlaces(inst *scene.Instance, p *scene.Primitive) []vec {
	s := source{Primitive: p, poses: []skin.Pose{{Joints: reinterpret.Cast[mgl.Vec4](inst.Joints(inst.Model().Parts[0].Rig)), Morphs: inst.Morphs(0)}}}
	return s.posedPositions()
}

// farthest returns the greatest distance from a vertex of an instance's first part to a level of it, in the instance's pose.
func farthest(inst *scene.Instance, level *scene.Primitive) (most float32) {
	places := posedPlaces(inst, level)
	for _, place := range posedPlaces(inst, inst.Model().Primitives[0]) {
		least := float32(math.MaxFloat32)
		for i := 0; i < len(level.Indices); i += 3 {
			a, b, c := places[level.Indices[i]], places[level.Indices[i+1]], places[level.Indices[i+2]]
			least = min(least, blend(a, b, c, nearestOnTriangle(b.sub(a), c.sub(a), place.sub(a))).sub(place).length())
		}
		most = max(most, least)
	}
	return most
}

// finestWithin returns the first level with no more than so many triangles.
func finestWithin(t *testing.T, levels []Level, triangles int) Level {
	t.Helper()
	for _, level := range levels {
		if trianglesOf(level) <= triangles {
			return level
		}
	}
	t.Fatalf("no level has as few as %d triangles", triangles)
	return Level{}
}

func turn(pose *anim.Pose, node int, angle float32, axis mgl.Vec3) {
	local := pose.Local(node)
	local.Rotation = mgl.QuatRotate(angle, axis)
	pose.SetLocal(node, local)
}
