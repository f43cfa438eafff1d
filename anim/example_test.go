package anim_test

import (
	"fmt"
	"log"

	"vkview/anim"
	"vkview/mgl"
)

func Example() {
	hand := mgl.IdentTransform()
	hand.Translation = mgl.Vec3{2, 0, 0}
	skeleton, err := anim.NewSkeleton([]anim.Node{
		{Name: "shoulder", Parent: -1, Rest: mgl.IdentTransform()},
		{Name: "hand", Parent: 0, Rest: hand},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	// A quarter turn about Z, in three seconds.
	raise, err := anim.NewClip("raise", skeleton, []anim.Channel{{
		Path: anim.Rotation, Target: 0,
		Times: []float32{0, 3}, Values: []float32{0, 0, 0, 1, 0, 0, 0.7071, 0.7071},
	}})
	if err != nil {
		log.Fatal(err)
	}

	pose, world := anim.NewPose(skeleton), make([]mgl.Affine, len(skeleton.Nodes()))
	raise.Sample(pose, 1)
	pose.World(mgl.IdentAffine(), world)
	fmt.Printf("%.2f\n", world[skeleton.Find("hand")].Col(3))
	// Output: [1.73 1.00 0.00]
}
