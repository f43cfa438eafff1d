// Command png draws a model to a PNG: go run ./examples/png fox.glb fox.png
package main

import (
	"context"
	"errors"
	"image/png"
	"log"
	"os"

	"vkview/importer"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: png MODEL OUT.png")
	}
	doc := must(importer.Open(context.Background(), os.Args[1], importer.Options{}))
	character := scene.NewInstance(must(scene.New(doc, scene.Options{})))
	character.Seek(0.5)
	character.Update()

	instances := []*scene.Instance{character}
	camera := scene.Camera{Position: mgl.Vec3{1, 0.5, 3}}.Fit(1, scene.Outline(instances, skin.Linear))
	renderer := must(vk.New(vk.Options{Width: 512, Height: 512, Validate: os.Getenv("VALIDATE") != ""}))
	check(renderer.Draw(&vk.Frame{Instances: instances, Camera: camera, Stage: vk.DefaultStage()}))
	picture := must(renderer.Image(nil))

	file := must(os.Create(os.Args[2]))
	check(errors.Join(png.Encode(file, picture), file.Close(), renderer.Close()))
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
