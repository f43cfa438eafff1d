package mannequin

import (
	"math"

	"vkview/gltf"
	"vkview/internal/base/turn"
	"vkview/internal/gltfedit"
	"vkview/mgl"
)

// addMesh puts an ellipsoid along each bone.
func addMesh(doc *gltf.Document, joints []joint, bind []mgl.Transform, color mgl.Vec4) {
	const rings, sides = 8, 12
	var (
		positions, normals []mgl.Vec3
		owners             [][4]uint16
		weights            []mgl.Vec4
		indices            []uint32
		inverseBinds       []mgl.Mat4
		skin               gltf.Skin
	)
	for i, j := range joints {
		skin.Joints, inverseBinds = append(skin.Joints, i), append(inverseBinds, bind[i].Affine().Inv().Mat4())
		if j.girth == 0 {
			continue
		}
		from, to := bind[j.parent].Translation, bind[i].Translation
		along, half := turn.Between(mgl.Vec3{0, 1, 0}, to.Sub(from)), to.Sub(from).Len()/2+j.girth/3
		for ring := range rings + 1 {
			sin, cos := math.Sincos(math.Pi * float64(ring) / rings)
			for side := range sides {
				z, x := math.Sincos(2 * math.Pi * float64(side) / sides)
				p := mgl.Vec3{float32(x * sin), float32(cos), float32(z * sin)}
				here, next := uint32(len(positions)), uint32(len(positions)-side+(side+1)%sides)
				if ring < rings {
					indices = append(indices, here, next, here+sides, next, next+sides, here+sides)
				}
				positions = append(positions, from.Lerp(to, 0.5).Add(along.Rotate(mgl.Vec3{p[0] * j.girth, p[1] * half, p[2] * j.girth})))
				normals = append(normals, along.Rotate(mgl.Vec3{p[0] / j.girth, p[1] / half, p[2] / j.girth}).Normalize())
				owners, weights = append(owners, [4]uint16{uint16(j.parent)}), append(weights, mgl.Vec4{1})
			}
		}
	}
	skin.InverseBindMatrices = new(gltfedit.Accessor(doc, inverseBinds))
	doc.Skins, doc.Materials = []gltf.Skin{skin}, make([]gltf.Material, 1)
	doc.Materials[0].PBRMetallicRoughness.BaseColorFactor, doc.Materials[0].PBRMetallicRoughness.MetallicFactor = &color, new(float32(0))
	doc.Meshes = []gltf.Mesh{{Primitives: []gltf.Primitive{{
		Attributes: gltf.Attributes{
			"POSITION": gltfedit.Accessor(doc, positions), "NORMAL": gltfedit.Accessor(doc, normals),
			"JOINTS_0": gltfedit.Accessor(doc, owners), "WEIGHTS_0": gltfedit.Accessor(doc, weights),
		},
		Indices: new(gltfedit.Accessor(doc, indices)), Material: new(0),
	}}}}
	gltfedit.Root(doc, gltf.Node{Name: "Body", Mesh: new(0), Skin: new(0)})
}
