package main

import (
	goparser "go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

var (
	aboveTheLibrary = regexp.MustCompile(`^(cmd|tools|internal/app)/`)
	declaresExample = regexp.MustCompile(`(?m)^func Example`)
)

// wrongImports reads the source, so that it sees the files of every system and build tag.
func wrongImports(t *testing.T, module fs.FS) (faults []string) {
	expect.NoError(t, fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "build", "node_modules", "testdata"}, entry.Name()):
			return fs.SkipDir
		case path.Ext(name) != ".go":
			return nil
		}
		source, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, err := goparser.ParseFile(token.NewFileSet(), name, source, goparser.ImportsOnly)
		if err != nil {
			return err
		}
		example := strings.HasPrefix(name, "examples/") || strings.HasSuffix(name, "_test.go") && declaresExample.Match(source)
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, "\"`")+"/", "vkview/")
			switch {
			case !ours:
			case example && strings.Contains("/"+imported, "/internal/"):
				faults = append(faults, name+": an example cannot be copied if it imports "+spec.Path.Value)
			case aboveTheLibrary.MatchString(imported) && !aboveTheLibrary.MatchString(name):
				faults = append(faults, name+": the library may not import "+spec.Path.Value)
			}
		}
		return nil
	}))
	return faults
}

func TestImportsKeepToTheLayers(t *testing.T) {
	for _, fault := range wrongImports(t, os.DirFS(testenv.Root())) {
		t.Error(fault)
	}
}

func TestImportsAcrossTheLayersAreNoticed(t *testing.T) {
	file := func(imported, rest string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte("package p\nimport \"vkview/" + imported + "\"\n" + rest)}
	}
	var got []string
	for _, fault := range wrongImports(t, fstest.MapFS{
		"cmd/vkview/main.go":      file("internal/app/stage", ""),
		"examples/png/main.go":    file("internal/demo", ""),
		"gltf/example_test.go":    file("gltf/internal/meshopt", "func ExampleOpen() {}"),
		"gltf/read_test.go":       file("internal/demo", "func TestOpen() {}"),
		"internal/demo/demo.go":   file("internal/app/stage", ""),
		"scene/model_windows.go":  file("internal/app", ""),
		"scene/something_test.go": file("gltf", "func Example() {}"),
	}) {
		name, _, _ := strings.Cut(fault, ":")
		got = append(got, name)
	}
	if want := []string{"examples/png/main.go", "gltf/example_test.go", "internal/demo/demo.go", "scene/model_windows.go"}; !slices.Equal(got, want) {
		t.Errorf("got faults in %q, want %q", got, want)
	}
}
