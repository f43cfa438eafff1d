package importer_test

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"vkview/gltf"
	"vkview/importer"
	"vkview/scene"
)

func (f folder) inMemory() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, content := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return fsys
}

func TestOpenFSFindsTheModelsFiles(t *testing.T) {
	rigged := limb()
	rigged.texture = `..\maps\RED.png`
	fsys := folder{
		"art/maps/red.png": red, "art/models/a.ms3d": rigged.String(),
		"art/models/a.obj": "mtllib a.mtl\nusemtl m\n" + triangle, "art/models/a.mtl": "newmtl m\nmap_Kd ../maps/red.png",
		"art/models/a.gltf": `{"asset":{"version":"2.0"},"images":[{"uri":"../maps/red.png"}],"textures":[{"source":0}],` +
			`"materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}]}`,
	}.inMemory()
	for _, name := range []string{"art/models/a.ms3d", "art/models/a.obj", "art/models/a.gltf"} {
		doc, err := importer.OpenFS(t.Context(), fsys, name, importer.Options{})
		if err != nil {
			t.Fatal(err)
		}
		warned(t, doc)
		near(t, name, string(doc.Images[0].Data), red)
		near(t, name, []string{doc.Files[0], filepath.ToSlash(doc.Files[len(doc.Files)-1])}, []string{name, "art/maps/red.png"})

		if doc, err = importer.OpenFS(t.Context(), fsys, name, importer.Options{Options: gltf.Options{Confine: true}}); err != nil {
			t.Fatal(err)
		}
		warned(t, doc, "confined")
	}
}

func TestOpenFSNeverTurnsToTheDisk(t *testing.T) {
	folder{"red.png": red, "disk.obj": triangle}.enter(t)
	fsys := folder{"a.obj": "mtllib a.mtl\nusemtl m\n" + triangle, "a.mtl": "newmtl m\nmap_Kd red.png", "b.obj": triangle}.inMemory()
	doc, err := importer.OpenFS(t.Context(), fsys, "a.obj", importer.Options{Morphs: []string{"b.obj"}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "texture", pixelsOf(t, doc, scene.BaseColorSlot), nil)
	near(t, "poses", doc.Meshes[0].TargetNames(), []string{"b"})
	_, err = importer.OpenFS(t.Context(), fsys, "disk.obj", importer.Options{})
	if !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), "disk.obj: ") {
		t.Errorf("got %v", err)
	}
}
