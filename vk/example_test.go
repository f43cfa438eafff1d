package vk_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"testing/fstest"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

// The programs in the examples folder go on to write a PNG and to open a window.
func Example() {
	assets := fstest.MapFS{"card.obj": {Data: []byte("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")}} // or an embed.FS
	doc, err := importer.OpenFS(context.Background(), assets, "card.obj", importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	model, err := scene.New(doc, scene.Options{})
	if err != nil {
		log.Fatal(err)
	}
	instances := []*scene.Instance{scene.NewInstance(model)}
	camera := scene.Camera{Position: mgl.Vec3{0, 0, 1}}.Fit(1, scene.Outline(instances, skin.Linear))

	renderer, err := vk.New(vk.Options{Width: 128, Height: 128, Validate: true})
	if errors.Is(err, vk.ErrNoValidation) {
		renderer, err = vk.New(vk.Options{Width: 128, Height: 128})
	}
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
