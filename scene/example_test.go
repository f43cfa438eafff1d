package scene_test

import (
	"fmt"
	"log"

	"vkview/internal/demo"
	"vkview/scene"
)

func Example() {
	model, err := scene.New(demo.Document(), scene.Options{}) // or a document from importer.Open
	if err != nil {
		log.Fatal(err)
	}
	walk, err := model.Clip("Walk")
	if err != nil {
		log.Fatal(err)
	}
	inst := scene.NewInstance(model)
	inst.CrossFade(walk, 0.25)
	for range 30 {
		inst.Advance(1.0 / 60)
		inst.Update()
	}
	fmt.Printf("%s at %.1f s\n", inst.Clip().Name(), inst.Time())
	// Output: Walk at 0.5 s
}
