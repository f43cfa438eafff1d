package selfcheck

import (
	"encoding/binary"
	"io/fs"
	"path"
	"slices"
	"strings"
	"testing"

	"vkview/internal/base/spirv"
	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
	"vkview/shaders"
	"vkview/vk"
)

func checked(t *testing.T, checks []check) *Report {
	t.Helper()
	_, err := vk.Devices(vk.Options{Validate: true})
	testenv.Vulkan(t, err)
	r, err := run(t.Context(), Options{Validate: true}, checks)
	expect.NoError(t, err)
	return r
}

// intercept passes each shader that the renderer reads through a function, until the test ends.
func intercept(t *testing.T, change func(name string, code []byte) []byte) {
	read := spirv.Read
	t.Cleanup(func() { spirv.Read = read })
	spirv.Read = func(name string) ([]byte, error) {
		code, err := read(name)
		return change(name, code), err
	}
}

// miscompiled returns valid SPIR-V that swaps adding and subtracting, adds where it should multiply, and transposes matrices.
// A shader that does no such sums reads the wrong component, and has the wrong constants.
func miscompiled(sound []byte) []byte {
	const headerBytes, opExtInst, opFAdd, opFSub, opFMul, opVectorTimesMatrix, opMatrixTimesVector, glslFMix, glslFma = 20, 12, 129, 131, 133, 144, 145, 46, 50
	code := slices.Clone(sound)
	for rest := code[headerBytes:]; len(rest) > 0; rest = rest[4*int(binary.LittleEndian.Uint16(rest[2:])):] {
		switch binary.LittleEndian.Uint16(rest) {
		case opFAdd:
			binary.LittleEndian.PutUint16(rest, opFSub)
		case opFSub:
			binary.LittleEndian.PutUint16(rest, opFAdd)
		case opFMul:
			binary.LittleEndian.PutUint16(rest, opFAdd)
		case opExtInst:
			if rest[16] == glslFma {
				rest[16] = glslFMix
			}
		case opMatrixTimesVector:
			binary.LittleEndian.PutUint16(rest, opVectorTimesMatrix)
			copy(rest[12:], slices.Concat(rest[16:20], rest[12:16]))
		}
	}
	if !slices.Equal(code, sound) {
		return code
	}
	const opConstant, opCompositeExtract, one = 43, 81, 0x3f800000
	for rest := code[headerBytes:]; len(rest) > 0; rest = rest[4*int(binary.LittleEndian.Uint16(rest[2:])):] {
		switch op := binary.LittleEndian.Uint16(rest); {
		case op == opCompositeExtract:
			rest[16] ^= 1
		case op == opConstant && binary.LittleEndian.Uint32(rest[12:]) == one:
			clear(rest[12:16])
		}
	}
	return code
}

func TestSoundShadersPassAndEachWrongOneFails(t *testing.T) {
	firstUser := map[string]check{}
	t.Run("sound", func(t *testing.T) {
		var running check
		intercept(t, func(name string, code []byte) []byte {
			if _, used := firstUser[name]; !used {
				firstUser[name] = running
			}
			return code
		})
		var watched []check
		for _, c := range checks() {
			watched = append(watched, check{c.name, c.samples, func(device *checker) error {
				running = c
				return c.run(device)
			}})
		}
		r := checked(t, watched)
		var printed strings.Builder
		expect.NoError(t, r.Print(&printed))
		if !r.Passed || len(r.Checks) != len(watched) || !strings.Contains(printed.String(), "maxStorageBufferRange") {
			t.Fatal(&printed)
		}
	})
	if len(firstUser) == 0 {
		return
	}
	files, err := fs.Glob(shaders.SPIRV, "spirv/*.spv")
	expect.NoError(t, err)
	for _, file := range files {
		shader := strings.TrimSuffix(path.Base(file), ".spv")
		if shader == "present.frag" {
			continue // only a window uses it
		}
		t.Run(shader, func(t *testing.T) {
			user, used := firstUser[shader]
			if !used {
				t.Fatal("no check draws with this shader")
			}
			intercept(t, func(name string, code []byte) []byte {
				if name == shader {
					return miscompiled(code)
				}
				return code
			})
			// It must be the result that gives the shader away, and not the validation layer.
			if r := checked(t, []check{user}); r.Passed || !strings.Contains(r.Checks[0].Fault, "should be") {
				t.Errorf("got %+v", r.Checks)
			}
		})
	}
}

func TestAFailureDoesNotStopTheRest(t *testing.T) {
	intercept(t, func(name string, code []byte) []byte {
		if name == "sky.frag" {
			return miscompiled(code)
		}
		return code
	})
	r := checked(t, []check{{"sky", 4, (*checker).skyAndFog}, {"MSAA", 4, (*checker).multisampling}})
	expect.Error(t, r.Err(), "1 of 2 checks failed: sky")
	var printed strings.Builder
	expect.NoError(t, r.Print(&printed))
	for _, want := range []string{"FAILED  sky", "pixels are wrong", "ok      MSAA"} {
		if !strings.Contains(printed.String(), want) {
			t.Errorf("want %q in\n%s", want, &printed)
		}
	}
}

func TestMissingToolsComeWithTheWayToInstallThem(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for system, want := range map[string]string{"linux": "apt install ffmpeg", "darwin": "brew install assimp", "windows": "winget install ffmpeg"} {
		var printed strings.Builder
		r := &Report{Tools: findTools(system)}
		expect.NoError(t, r.Print(&printed))
		if !strings.Contains(printed.String(), want) || r.Err() != nil {
			t.Errorf("want %q, and no failure, in\n%s", want, &printed)
		}
	}
}
