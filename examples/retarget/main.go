// Command retarget gives a character the clips of other files, and saves
// it as a GLB: go run ./examples/retarget out.glb hero.fbx walk.fbx dance.bvh
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"vkview/exporter"
	"vkview/gltf"
	"vkview/importer"
	"vkview/retarget"
)

func main() {
	if len(os.Args) < 4 {
		log.Fatal("usage: retarget OUT.glb CHARACTER CLIPS...")
	}
	if err := run(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func run(out string, paths []string) error {
	var docs []*gltf.Document
	for _, path := range paths {
		doc, err := importer.Open(context.Background(), path, importer.Options{})
		if err != nil {
			return err
		}
		docs = append(docs, doc)
	}
	// To play the result and not save it, pass it to scene.New.
	character, reports, err := retarget.Add(docs[0], retarget.Options{PlantFeet: true}, docs[1:]...)
	if err != nil {
		return err
	}
	for _, report := range reports {
		fmt.Printf("%s: %d clips on %d joints (%s)\n", report.File, len(report.Clips), len(report.Joints), report.Method)
		for _, warning := range report.Warnings {
			fmt.Println("  warning:", warning)
		}
	}
	file, err := os.Create(out)
	if err != nil {
		return err
	}
	return errors.Join(exporter.WriteGLB(file, character), file.Close())
}
