package retarget_test

import (
	"context"
	"fmt"
	"log"

	"vkview/importer"
	"vkview/retarget"
	"vkview/scene"
)

func ExampleAdd() {
	hero, err := importer.Open(context.Background(), "hero.glb", importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	walk, err := importer.Open(context.Background(), "walk.bvh", importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	hero, reports, err := retarget.Add(hero, retarget.Options{PlantFeet: true}, walk)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reports[0].Method, reports[0].Warnings)

	model, err := scene.New(hero, scene.Options{})
	if err != nil {
		log.Fatal(err)
	}
	character := scene.NewInstance(model) // plays the walk, which is now the first clip
	character.Advance(0.5)
	character.Update()
}
