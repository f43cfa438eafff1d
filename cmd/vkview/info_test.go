package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"vkview/internal/app/info"
)

// expectExit runs a command line, and returns what it printed.
func expectExit(t *testing.T, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if code := run(t.Context(), args, &out, &errs); code != want {
		t.Fatalf("%q exits %d, want %d\n%s%s", args, code, want, &out, &errs)
	}
	return out.String(), errs.String()
}

func TestInfo(t *testing.T) {
	t.Setenv("VK_ICD_FILENAMES", filepath.Join(t.TempDir(), "none.json"))
	if out, errs := expectExit(t, 0, "info", "--strict"); !strings.Contains(out, "Walk") || !strings.Contains(out, "No findings") || errs != "" {
		t.Errorf("the demo gives\n%s%s", out, errs)
	}

	path := filepath.Join(t.TempDir(), "faulty.gltf")
	const faulty = `{"asset":{"version":"2.0"},"images":[{"uri":"lost.png"}],"scenes":[{"name":"a\u009b\u202e\udb40\udc01b"}]}`
	if err := os.WriteFile(path, []byte(faulty), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, _ := expectExit(t, 0, "info", path); !strings.Contains(out, "bad_texture") {
		t.Errorf("printed\n%s", out)
	}
	out, _ := expectExit(t, exitFailed, "info", path, "--strict", "--json")
	var report info.Report
	if err := json.Unmarshal([]byte(out), &report); err != nil {
		t.Fatal(err)
	}
	if report.Version != 1 || len(report.Findings) != 1 || report.Scenes[0].Name != "a\u009b\u202e\U000e0001b" || strings.ContainsAny(out, "\u009b\u202e") {
		t.Errorf("printed %q", out)
	}
	expectExit(t, 0, "info", path, "--strict", "--ignore", "bad_texture", "--ignore", "loop_pop,bind_pose")
	expectExit(t, exitUsage, "info", path, "--ignore", "everything")
	expectExit(t, exitUsage, "info", path, path)
	expectExit(t, exitFailed, "info", path, "--scene", "3")
}
