package main

// These tests hold the program to each release in testdata/releases. See testdata/README.md.

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vkview/internal/app/bench/report"
	"vkview/internal/app/compare"
	"vkview/internal/app/info"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/fixture"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
)

var recordAs = flag.String("record", "", "have TestRecordRelease record this source as the release of this `name`")

// jsonReports holds the type that each command prints with --json, and arguments that make it do so quickly.
var jsonReports = map[string]struct {
	of    reflect.Type
	args  []string
	draws bool
}{
	"bench":   {reflect.TypeFor[report.Report](), []string{testdata("limb.glb"), "--frames", "2", "--skinning", "cpu"}, true},
	"compare": {reflect.TypeFor[compare.Report](), []string{testdata("limb.glb"), "--frames", "2", "--skinning", "cpu", "--samples", "2"}, true},
	"info":    {reflect.TypeFor[info.Report](), []string{testdata("limb.glb")}, false},
	"devices": {reflect.TypeFor[deviceList](), nil, false},
}

func testdata(names ...string) string {
	return filepath.Join(testenv.Root(), "testdata", filepath.Join(names...))
}

// eachRelease runs a subtest on the folder of each release.
func eachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	releases, err := os.ReadDir(testdata("releases"))
	if len(releases) == 0 {
		t.Fatal("no release is recorded:", err)
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) { test(t, testdata("releases", release.Name())) })
	}
}

// flagLines lists each way to write each flag of a command and of those below it.
func flagLines(cmd *cobra.Command) (lines []string) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		start, operand := cmd.CommandPath()+" --"+f.Name, " VALUE"
		if f.NoOptDefVal != "" {
			operand = ""
		}
		lines = append(lines, start+operand)
		if f.Shorthand != "" {
			lines = append(lines, start+" -"+f.Shorthand)
		}
		for word := range strings.SplitSeq(f.Value.Type(), "|") {
			if word != f.Value.Type() && word == strings.ToLower(word) { // upper case stands for a value
				lines = append(lines, start+" "+word)
			}
		}
	})
	for _, below := range cmd.Commands() {
		lines = append(lines, flagLines(below)...)
	}
	return lines
}

// fieldLines lists the path and the JSON type of all that a type can print, optional fields included.
func fieldLines(path string, of reflect.Type) (lines []string) {
	switch of.Kind() {
	case reflect.Pointer:
		return fieldLines(path, of.Elem())
	case reflect.Slice, reflect.Array:
		return fieldLines(path+"[]", of.Elem())
	case reflect.Map:
		return fieldLines(path+".*", of.Elem())
	case reflect.Struct:
		for field := range of.Fields() {
			switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
			case field.Anonymous && name == "":
				lines = append(lines, fieldLines(path, field.Type)...)
			case !field.IsExported() || name == "-":
			case name == "":
				lines = append(lines, fieldLines(path+"."+field.Name, field.Type)...)
			default:
				lines = append(lines, fieldLines(path+"."+name, field.Type)...)
			}
		}
		return lines
	case reflect.String, reflect.Bool:
		return []string{path + " " + of.Kind().String()}
	case reflect.Float32, reflect.Float64:
		return []string{path + " number"}
	}
	return []string{path + " integer"}
}

func allFieldLines() (lines []string) {
	for command, printed := range jsonReports {
		lines = append(lines, fieldLines(command+" ", printed.of)...)
	}
	return lines
}

// lost returns the lines of a file that are not among those of today.
func lost(t *testing.T, path string, today []string) []string {
	return slices.DeleteFunc(strings.Split(strings.TrimSpace(strings.ReplaceAll(string(read(t, path)), "\r", "")), "\n"), func(line string) bool { return slices.Contains(today, line) })
}

func TestPromiseKeepsFlagsAndFields(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		for file, today := range map[string][]string{"flags.txt": flagLines(rootCommand()), "fields.txt": allFieldLines()} {
			for _, line := range lost(t, filepath.Join(folder, file), today) {
				t.Errorf("the release had %q", line)
			}
		}
	})
}

func TestPromiseNoticesALostFlagOrField(t *testing.T) {
	root := rootCommand()
	bench, _, err := root.Find([]string{"bench"})
	expect.NoError(t, err)
	bench.Flag("baseline").Name, bench.Flag("output").Shorthand = "reference", ""
	bench.Flag("method").Value = into(new(int), "linear|spherical", whole(0))
	got := lost(t, testdata("releases", "f4dc752", "flags.txt"), flagLines(root))
	if want := []string{"vkview bench --baseline VALUE", "vkview bench --method dual-quaternion", "vkview bench --output -o"}; !slices.Equal(got, want) {
		t.Errorf("lost %q, want %q", got, want)
	}

	type changed struct {
		Version string `json:"version"`
	}
	got = lost(t, testdata("releases", "f4dc752", "fields.txt"), fieldLines("devices ", reflect.TypeFor[changed]()))
	if !slices.Contains(got, "devices .version integer") || !slices.Contains(got, "devices .devices[].name string") {
		t.Errorf("lost %q, want the version and the names of devices", got)
	}
}

func printedJSON(t *testing.T, command string) (stdout string) {
	args := append([]string{command, "--json"}, jsonReports[command].args...)
	if jsonReports[command].draws {
		stdout, _ = drawing(t, 0, args...)
		return stdout
	}
	if command == "devices" {
		needVulkan(t)
	}
	stdout, _ = expectExit(t, 0, args...)
	return stdout
}

// The lists of fields come from types, which says nothing unless the commands print just those.
func TestPromiseCoversWhatIsPrinted(t *testing.T) {
	for command, printed := range jsonReports {
		t.Run(command, func(t *testing.T) {
			stdout, decoded := printedJSON(t, command), reflect.New(printed.of).Interface()
			expect.NoError(t, json.Unmarshal([]byte(stdout), decoded))
			var again strings.Builder
			expect.NoError(t, printJSON(&again, decoded))
			if strings.Join(strings.Fields(again.String()), "") != strings.Join(strings.Fields(stdout), "") {
				t.Errorf("it prints\n%s\nwhich as a %v is\n%s", stdout, printed.of, &again)
			}
		})
	}
}

// spoilt returns a copy of a file, with one piece of text replaced.
func spoilt(t *testing.T, path, old, replacement string) string {
	spoilt := filepath.Join(t.TempDir(), filepath.Base(path))
	expect.NoError(t, os.WriteFile(spoilt, []byte(strings.ReplaceAll(string(read(t, path)), old, replacement)), 0o600))
	return spoilt
}

func TestPromiseOpensOldBaselines(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		baseline := filepath.Join(folder, "bench.json")
		args := append([]string{"bench", "--max-regression", "100000000%"}, jsonReports["bench"].args...)
		if stdout, _ := drawing(t, 0, append(args, "--baseline", baseline)...); !strings.Contains(stdout, "Against the baseline") {
			t.Errorf("it prints\n%s", stdout)
		}
		drawing(t, exitFailed, append(args, "--baseline", spoilt(t, baseline, `"frame_ms"`, `"frame"`))...)
	})
}

func TestPromiseOpensOldBakes(t *testing.T) {
	// Travel carries the limb's lowest ring along +Z at one unit a second. Reading the wrong frame rate would show.
	footAt := func(t *testing.T, folder, bake string) (foot mgl.Vec3) {
		path := filepath.Join(t.TempDir(), "posed.obj")
		expectExit(t, 0, "pose", filepath.Join(folder, "bake.obj"), "--bake", bake, "--time", "1.25", "--skinning", "cpu", "-o", path)
		for line := range strings.Lines(string(read(t, path))) {
			var v mgl.Vec3
			if n, _ := fmt.Sscanf(line, "v %g %g %g", &v[0], &v[1], &v[2]); n == 3 && v[1] == 0 && v[2] > foot[2] {
				foot[2] = v[2]
			}
		}
		return foot
	}
	eachRelease(t, func(t *testing.T, folder string) {
		bake := filepath.Join(folder, "bake.xml")
		foot := footAt(t, folder, bake)
		fixture.Near(t, "the front of the foot", foot, mgl.Vec3{0, 0, 1.5}, 1e-5)
		if footAt(t, folder, spoilt(t, bake, "FrameRate", "Rate")) == foot {
			t.Error("a bake that has lost its frame rate passes too")
		}
	})
}

func TestRecordRelease(t *testing.T) {
	if *recordAs == "" {
		return
	}
	folder := testdata("releases", *recordAs)
	expect.NoError(t, os.Mkdir(folder, 0o755)) // a release's record never changes
	sorted := func(lines []string) string { return strings.Join(slices.Sorted(slices.Values(lines)), "\n") + "\n" }
	for name, text := range map[string]string{"flags.txt": sorted(flagLines(rootCommand())), "fields.txt": sorted(allFieldLines()), "bench.json": printedJSON(t, "bench")} {
		expect.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644))
	}
	expectExit(t, 0, "convert", testdata("limb.glb"), "--clip", "Travel", "--fps", "1", "-o", filepath.Join(folder, "bake.xml"))
	recordAPI(t, filepath.Join(folder, "api.zip"))
}
