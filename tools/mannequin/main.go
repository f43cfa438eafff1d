// Command mannequin writes a walk, and two figures of other builds to play it on: go run ./tools/mannequin FOLDER
package main

import (
	"bytes"
	"log"
	"os"
	"path/filepath"

	"vkview/exporter"
	"vkview/internal/testkit/mannequin"
	"vkview/mgl"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: mannequin FOLDER")
	}
	files := map[string][]byte{"walk.bvh": mannequin.BVH(mannequin.Walk, 2, 30)}
	for name, figure := range map[string]mannequin.Figure{
		"tall.glb":   {Axes: 1, Size: 0.8, Thigh: 1.2, Shin: 1.3, Color: &mgl.Vec4{0.1, 0.45, 0.5, 1}},
		"stocky.glb": {Axes: 2, Size: 1.05, Thigh: 0.6, Shin: 0.5, Droop: 45, Color: &mgl.Vec4{0.75, 0.55, 0.25, 1}},
	} {
		var glb bytes.Buffer
		if err := exporter.WriteGLB(&glb, figure.Document(nil, 0, 0)); err != nil {
			log.Fatal(err)
		}
		files[name] = glb.Bytes()
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), data, 0o600); err != nil {
			log.Fatal(err)
		}
	}
}
