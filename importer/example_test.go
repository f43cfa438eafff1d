package importer_test

import (
	"context"
	"embed"
	"fmt"
	"log"

	"vkview/importer"
)

func ExampleOpen() {
	options := importer.Options{Morphs: []string{"testdata/folded.obj"}}
	doc, err := importer.Open(context.Background(), "testdata/card.obj", options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Meshes[0].Name, doc.Meshes[0].TargetNames())
	// Output: card [folded]
}

//go:embed testdata/*.obj
var assets embed.FS

func ExampleOpenFS() {
	doc, err := importer.OpenFS(context.Background(), assets, "testdata/card.obj", importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Meshes[0].Name)
	// Output: card
}
