package vk

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"vkview/scene"
	"vkview/vk/internal/api"
)

func TestDeviceChoice(t *testing.T) {
	var candidates []candidate
	for i, d := range [][3]string{{"llvmpipe", "software"}, {"Intel UHD 630", "integrated"}, {"Old Card", "discrete", "it lacks Vulkan 1.1"}, {"RTX 4070", "discrete"}} {
		candidates = append(candidates, candidate{info: DeviceInfo{Index: i, Name: d[0], Type: d[1]}, unusable: d[2]})
	}
	for wanted, want := range map[string]string{
		"": "RTX 4070", "1": "Intel", "LLVM": "llvmpipe", "integrated": "Intel", "630": "Intel", "discrete": "RTX",
		"2": "lacks Vulkan 1.1", "7": `no device "7": the devices are 0 "llvmpipe"`,
	} {
		c, err := choose(candidates, wanted)
		got := c.info.Name
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %q, want %q", wanted, got, want)
		}
	}
}

func TestLoaderNames(t *testing.T) {
	for goos, want := range map[string]string{"linux": "libvulkan.so.1", "windows": "vulkan-1.dll", "darwin": "libvulkan.1.dylib"} {
		if got := api.LoaderNames(goos)[0]; got != want {
			t.Errorf("on %s it loads %s", goos, got)
		}
	}
}

func TestFeaturesMatchTheShaders(t *testing.T) {
	source, err := os.ReadFile("../shaders/glsl/features.glsl")
	if err != nil {
		t.Fatal(err)
	}
	var glsl, goFields []string
	for _, match := range regexp.MustCompile(`(?:constant_id = |RARE\()(\d+)\) const \w+ (\w+)`).FindAllStringSubmatch(string(source), -1) {
		glsl = append(glsl, match[1]+strings.ReplaceAll(match[2], "_", ""))
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[features]()) {
		if field.Type.Kind() == reflect.Uint32 {
			goFields = append(goFields, strconv.Itoa(len(goFields))+strings.ToUpper(field.Name))
		}
	}
	slots := glsl[min(len(goFields), len(glsl)):]
	glsl = glsl[:len(glsl)-len(slots)]
	for i, slot := range slots {
		if !strings.HasPrefix(slot, strconv.Itoa(len(glsl)+i)) || !strings.HasSuffix(slot, "MAP") {
			t.Errorf("slot %d is the constant %s", i, slot)
		}
	}
	if len(slots) != scene.SlotCount || !strings.Contains(string(source), "SLOT_COUNT = "+strconv.Itoa(scene.SlotCount)) {
		t.Errorf("the shaders have %d slots, and Go has %d", len(slots), scene.SlotCount)
	}
	if !slices.Equal(glsl, goFields) {
		t.Errorf("the shaders have %v, and Go has %v", glsl, goFields)
	}
}

func TestResolutionPastTheDeviceIsAnError(t *testing.T) {
	useProfile(t, profile{minimal: true})
	r := newRenderer(t, Options{Width: 4097, Height: 1})
	if err := r.Draw(&Frame{}); err == nil || !strings.Contains(err.Error(), "4096") {
		t.Errorf("got %v, want the limit", err)
	}
}
