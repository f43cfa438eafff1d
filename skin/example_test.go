package skin_test

import (
	"fmt"
	"log"

	"vkview/mgl"
	"vkview/skin"
)

func Example() {
	mesh := &skin.Mesh{
		Positions:  []mgl.Vec3{{0, 0, 0}, {0, 1, 0}},
		Influences: 2,
		Joints:     []uint16{0, 0, 1, 0},
		Weights:    []float32{1, 0, 0.75, 0.25},
	}
	deformer, err := skin.NewDeformer(mesh)
	if err != nil {
		log.Fatal(err)
	}

	still, moved := mgl.IdentAffine(), mgl.IdentAffine()
	moved[0][3] = 2
	pose := skin.Pose{Method: skin.Linear, Joints: append(still[:], moved[:]...)}

	vertices := make([]float32, len(mesh.Positions)*mesh.Stride())
	deformer.Deform(vertices, pose, 0, len(mesh.Positions))
	fmt.Println(vertices)
	// Output: [0 0 0 1.5 1 0]
}
