package vk_test

import (
	"fmt"

	"vkview/internal/demo"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// The programs in the examples folder go on to write a PNG and to open a window.
func Example() {
	model, err := scene.New(demo.Document(), scene.Options{}) // or a document from importer.Open
	if err != nil {
		fmt.Println(err)
		return
	}
	instances := []*scene.Instance{scene.NewInstance(model)}
	camera := scene.Camera{Position: mgl.Vec3{0, 0, 1}}.Fit(1, scene.Outline(instances, skin.Linear))

	renderer, err := vk.New(vk.Options{Width: 128, Height: 128, Validate: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(renderer.Draw(&vk.Frame{Instances: instances, Camera: camera, Stage: vk.DefaultStage()}))
	if picture, err := renderer.Image(nil); err == nil {
		fmt.Println(picture.Bounds())
	}
	fmt.Println(renderer.Close())
	// Output:
	// <nil>
	// (0,0)-(128,128)
	// <nil>
}
