package files

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"vkview/internal/base/limit"
)

// tree makes files that hold their own names.
func tree(t *testing.T, names ...string) string {
	t.Helper()
	top := t.TempDir()
	for _, name := range names {
		path := filepath.Join(top, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(name), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return top
}

func TestFind(t *testing.T) {
	top := tree(t, "up.png", "m/a b.png", "m/50%.png", "m/x%20y.png", "m/Maps/Skin.png", "m/skin.png", "m/Textures/wood.png", "m/e\u0301.png")
	folder := NewFolder(filepath.Join(top, "m"), false, 100)
	for uri, want := range map[string]string{
		"a%20b.png":               "m/a b.png",
		"./a b.png":               "m/a b.png",
		"50%.png":                 "m/50%.png",
		"x%20y.png":               "m/x%20y.png",
		`Maps\Skin.png`:           "m/Maps/Skin.png",
		"maps/skin.png":           "m/Maps/Skin.png",
		"gone/skin.png":           "m/skin.png",
		`C:\Users\me\skin.png`:    "m/skin.png",
		"file:///home/a%20b.png":  "m/a b.png",
		`\\server\share\WOOD.PNG`: "m/Textures/wood.png",
		"../UP.png":               "up.png",
		"É.png":                   "m/e\u0301.png",
	} {
		data, path, err := folder.Find(uri)
		if err != nil || string(data) != want {
			t.Errorf("%s: %q, %v", uri, data, err)
		} else if again, _ := os.ReadFile(path); string(again) != want {
			t.Errorf("%s is not at %s", uri, path)
		}
	}
	outside := filepath.Join(top, "up.png")
	for _, uri := range []string{"gone.png", "skin.png/x", "a\x00b", outside, "file://" + outside, strings.ReplaceAll(outside, "/", "%2F"), "https://assets.invalid/skin.png"} {
		if _, _, err := folder.Find(uri); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%q: %v", uri, err)
		}
	}
}

func TestConfine(t *testing.T) {
	top := tree(t, "secret", "m/plain")
	for link, target := range map[string]string{"out": "../secret", "folder": "..", "in": "plain"} {
		if err := os.Symlink(target, filepath.Join(top, "m", link)); err != nil {
			t.Skip(err)
		}
	}
	free, confined := NewFolder(filepath.Join(top, "m"), false, 100), NewFolder(filepath.Join(top, "m"), true, 100)
	for _, uri := range []string{"../secret", `..\secret`, "%2E%2E/secret", "out", "OUT", "folder/secret"} {
		if data, _, err := free.Find(uri); string(data) != "secret" {
			t.Errorf("%s, unconfined: %v", uri, err)
		}
		if _, _, err := confined.Find(uri); err == nil || !strings.Contains(err.Error(), "confined") {
			t.Errorf("%s, confined: %v", uri, err)
		}
	}
	if data, _, err := confined.Find("in"); string(data) != "m/plain" {
		t.Errorf("a link that stays inside: %v", err)
	}
}

func TestReadRefuses(t *testing.T) {
	top := tree(t, "seven.b")
	if _, err := Read(top, 100); err == nil || !strings.Contains(err.Error(), "directory") {
		t.Errorf("a directory: %v", err)
	}
	if _, err := Read(filepath.Join(top, "seven.b"), 6); !errors.As(err, new(*limit.Error)) {
		t.Errorf("past the limit: %v", err)
	}
	if data, err := Read(filepath.Join(top, "seven.b"), 7); string(data) != "seven.b" {
		t.Errorf("at the limit: %v", err)
	}
}
