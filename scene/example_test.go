package scene_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"vkview/importer"
	"vkview/scene"
)

// An arm whose shoulder and elbow each turn a quarter in a second.
const arm = `HIERARCHY
ROOT shoulder {
	OFFSET 0 0 0 CHANNELS 1 Zrotation
	JOINT elbow {
		OFFSET 1 0 0 CHANNELS 1 Zrotation
		JOINT hand { OFFSET 1 0 0 CHANNELS 0 }
	}
}
MOTION
Frames: 2
Frame Time: 1
0 0
90 90
`

func loadArm() *scene.Model {
	assets := fstest.MapFS{"arm.bvh": {Data: []byte(arm)}} // or an embed.FS
	doc, err := importer.OpenFS(context.Background(), assets, "arm.bvh", importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return model
}

func Example() {
	model := loadArm()
	inst := scene.NewInstance(model) // it plays the first clip
	for range 30 {
		inst.Advance(1.0 / 60)
		inst.Update()
	}
	fmt.Printf("%.2f at %.1f s\n", inst.World(model.Skeleton.Find("hand")).Col(3), inst.Time())
	// Output: [0.71 1.71 0.00] at 0.5 s
}
