package compare

import (
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"vkview/internal/app/stage"
	"vkview/internal/testkit/testenv"
	"vkview/mgl"
	"vkview/scene"
	"vkview/skin"
	"vkview/vk"
)

var (
	allPaths = []vk.Skinning{vk.GPU, vk.Compute, vk.CPU}
	methods  = []skin.Method{skin.Linear, skin.DualQuaternion}
	usual    = Options{Paths: allPaths, Samples: 2, NormalTolerance: DefaultNormalTolerance}
)

func newRenderer(t *testing.T) *vk.Renderer {
	t.Helper()
	if _, err := vk.Devices(vk.Options{Validate: true}); err != nil {
		testenv.Missing(t, err.Error())
	}
	renderer, err := vk.New(vk.Options{Width: 64, Height: 64, Samples: 1, Validate: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := renderer.Close(); err != nil {
			t.Error(err)
		}
	})
	return renderer
}

func load(t *testing.T, change func(*stage.Settings)) *stage.Show {
	t.Helper()
	settings := stage.Defaults()
	change(&settings)
	s, err := stage.Load(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func compared(t *testing.T, s *stage.Show, deformer Deformer, o Options) *Report {
	t.Helper()
	r, err := Run(t.Context(), s, deformer, o)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCorpus(t *testing.T) {
	renderer := newRenderer(t)
	for _, folder := range []string{"models", "rigs"} {
		dir := testenv.Corpus(t, folder)
		files, err := os.ReadDir(dir)
		if err != nil || len(files) == 0 {
			t.Fatalf("%s has %d files: %v", dir, len(files), err)
		}
		for _, file := range files {
			t.Run(file.Name(), func(t *testing.T) {
				s := load(t, func(s *stage.Settings) { s.Files = []string{filepath.Join(dir, file.Name())} })
				for _, s.State.Style.Method = range methods {
					r := compared(t, s, renderer, Options{Paths: allPaths, Samples: 32, NormalTolerance: DefaultNormalTolerance})
					if !r.Passed || r.Tolerance.Position > 10*DefaultTolerance {
						t.Errorf("%s, within %g: %v", r.Method, r.Tolerance.Position, r.Err())
					}
					if normals := r.Results[0].Normal; normals.Undefined > normals.Compared/4 {
						t.Errorf("%s: only %d normals were compared, and %d were not", r.Method, normals.Compared, normals.Undefined)
					}
				}
			})
		}
	}
}

func TestHardPlacements(t *testing.T) {
	renderer := newRenderer(t)
	for name, c := range map[string]struct {
		position, scale mgl.Vec3
		raised          bool
	}{
		"far away": {mgl.Vec3{20000, -5000, 300}, mgl.Vec3{1, 1, 1}, true},
		"tiny":     {scale: mgl.Vec3{-1e-14, 1e-14, 1e-14}},
		"huge":     {scale: mgl.Vec3{1e7, 1e7, 1e7}},
		"mirrored": {scale: mgl.Vec3{-1, 2, 1}},
		"thin":     {scale: mgl.Vec3{1, 1e-5, 1}},
		"flat":     {scale: mgl.Vec3{1, 0, 1}},
		"a line":   {scale: mgl.Vec3{0, 1, 0}},
		"a point":  {},
	} {
		s := load(t, func(s *stage.Settings) {
			s.Positions, s.Scales, s.Rotations = []mgl.Vec3{c.position}, []mgl.Vec3{c.scale}, []mgl.Vec3{{20, 30, 40}}
		})
		for _, s.State.Style.Method = range methods {
			if r := compared(t, s, renderer, usual); !r.Passed || r.Tolerance.Raised != c.raised {
				t.Errorf("%s, %s, within %+v: %v", name, r.Method, r.Tolerance, r.Err())
			}
		}
	}
}

// spoiled is the reference, but for one vertex of the demo's first part on the compute path, from two seconds on.
type spoiled func(s *scene.Surface, vertex int)

const spoiledVertex = 1234 // as the file numbers it

func (spoiled) Device() vk.DeviceInfo { return vk.DeviceInfo{Name: "test"} }

func (spoil spoiled) Surfaces(inst *scene.Instance, path vk.Skinning, method skin.Method) ([]scene.Surface, error) {
	surfaces := inst.Surfaces(method)
	s := &surfaces[0]
	if path == vk.Compute && inst.Time() >= 2 {
		spoil(s, slices.Index(s.Primitive.Source, spoiledVertex))
	}
	return surfaces, nil
}

func TestWrongPathsFail(t *testing.T) {
	nan, infinity := float32(math.NaN()), float32(math.Inf(1))
	s := load(t, func(*stage.Settings) {})
	for _, c := range []struct {
		says  string
		spoil spoiled
	}{
		{"position is off", func(s *scene.Surface, v int) { s.Positions[v][0] += 1e-4 }},
		{"normal is off by 180°", func(s *scene.Surface, v int) { s.Normals[v] = s.Normals[v].Mul(-1) }},
		{"normal is off by 0.573°", func(s *scene.Surface, v int) {
			s.Normals[v] = s.Normals[v].Add(s.Normals[v].Cross(mgl.Vec3{1, 2, 3}).Normalize().Mul(0.01)).Normalize()
		}},
		{"tangent is off by 180°", func(s *scene.Surface, v int) { s.Tangents[v][3] *= -1 }},
		{"NaN", func(s *scene.Surface, v int) { s.Positions[v][1] = nan }},
		{"NaN", func(s *scene.Surface, v int) { s.Normals[v][2] = nan }},
		{"infinity", func(s *scene.Surface, v int) { s.Tangents[v][0] = infinity }},
	} {
		r := compared(t, s, c.spoil, usual)
		if r.Passed || !r.Results[0].Passed || r.Results[1].Passed || !r.Results[2].Passed || r.WorstTime() < 2 {
			t.Fatalf("%s: got %+v", c.says, r)
		}
		place := fmt.Sprintf(`vertex %d of mesh "Body"`, spoiledVertex)
		if message := r.Err().Error(); !strings.Contains(message, c.says) || !strings.Contains(message, place) || !strings.Contains(message, "compute") {
			t.Errorf("%s: the error is %q", c.says, message)
		}
	}
}

func TestFigures(t *testing.T) {
	s := load(t, func(s *stage.Settings) { s.Time = 3 })
	shift := spoiled(func(s *scene.Surface, v int) { s.Positions[v][2] += 0.25 })
	r := compared(t, s, shift, Options{Paths: allPaths, Samples: 1, Tolerance: new(0.5)})
	got, model := r.Results[1], r.Models[0]
	for name, pair := range map[string][2]float64{
		"largest": {got.Position.Max, 0.25},
		"RMS":     {got.Position.RMS, 0.25 / math.Sqrt(float64(model.Vertices))},
		"share":   {got.Share.Max, 0.25 / float64(model.Size)},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 1e-5) {
			t.Errorf("the %s is %g, want %g", name, pair[0], pair[1])
		}
	}
	if !r.Passed || !slices.Equal(r.Times, []float32{3}) {
		t.Errorf("at %v: %v", r.Times, r.Err())
	}
}

func TestWhatFloat32Excuses(t *testing.T) {
	far := load(t, func(s *stage.Settings) { s.Positions = []mgl.Vec3{{20000}} })
	oneStep := spoiled(func(s *scene.Surface, v int) { s.Positions[v][0] = math.Nextafter32(s.Positions[v][0], 0) })
	if err := compared(t, far, oneStep, usual).Err(); err != nil {
		t.Error(err)
	}
	if compared(t, far, oneStep, Options{Paths: allPaths, Samples: 2, Tolerance: new(DefaultTolerance)}).Passed {
		t.Error("a tolerance that was asked for was raised")
	}
	if compared(t, far, spoiled(func(s *scene.Surface, v int) { s.Positions[v][0] += 0.1 }), usual).Passed {
		t.Error("a real error passed, far from the origin")
	}
	point := load(t, func(s *stage.Settings) { s.Scales = []mgl.Vec3{{}} })
	if err := compared(t, point, spoiled(func(s *scene.Surface, v int) { s.Normals[v] = mgl.Vec3{1} }), usual).Err(); err != nil {
		t.Error(err)
	}
	if compared(t, point, spoiled(func(s *scene.Surface, v int) { s.Normals[v][0] = float32(math.NaN()) }), usual).Passed {
		t.Error("NaN passed as a normal with no direction")
	}
}

func TestMissingVerticesAreAnError(t *testing.T) {
	short := spoiled(func(s *scene.Surface, _ int) { s.Normals = nil })
	if _, err := Run(t.Context(), load(t, func(*stage.Settings) {}), short, usual); err == nil || !strings.Contains(err.Error(), "compute") {
		t.Errorf("got %v", err)
	}
}

func TestTimes(t *testing.T) {
	s := load(t, func(s *stage.Settings) { s.Clips = []string{"Walk"} })
	got := times(s, 32)
	for _, key := range s.Instances[0].Clip().KeyTimes() {
		if !slices.Contains(got, key) {
			t.Errorf("%v lacks the key at %v", got, key)
		}
	}
	if got = times(s, 3); len(got) > 6 || got[0] != 0 || got[len(got)-1] != s.Duration() || !slices.Contains(got, s.Duration()/2) {
		t.Errorf("three samples are %v", got)
	}
}

func TestSheet(t *testing.T) {
	shots := make([]shot, 3)
	for i := range shots {
		shots[i] = shot{"path", image.NewNRGBA(image.Rect(0, 0, 200, 100))}
		shots[i].picture.SetNRGBA(5, 5, color.NRGBA{100, 100, 100, 255})
	}
	shots[1].picture.SetNRGBA(5, 5, color.NRGBA{99, 100, 200, 255})
	picture, err := sheet(shots, 0)
	if err != nil {
		t.Fatal(err)
	}
	differs, same := color.NRGBA{gain, 0, 255, 255}, color.NRGBA{A: 255}
	for column, want := range []color.NRGBA{differs, same, differs} {
		above, below := picture.NRGBAAt(200*column+5, 5), picture.NRGBAAt(200*column+5, 105)
		if above != shots[column].picture.NRGBAAt(5, 5) || below != want {
			t.Errorf("column %d has %v above %v", column, above, below)
		}
	}
}
