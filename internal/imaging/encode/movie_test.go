package encode

import (
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"vkview/internal/testkit/expect"
	"vkview/internal/testkit/testenv"
)

func readPNG(t *testing.T, path string) image.Image {
	file, err := os.Open(path)
	expect.NoError(t, err)
	defer file.Close()
	img, err := png.Decode(file)
	expect.NoError(t, err)
	return img
}

func TestKind(t *testing.T) {
	for path, want := range map[string]PathKind{
		"a.png": Still, "A.PNG": Still, "{frames}.png": Still, "{frame}.png": Sequence, "f_{frame:04}.png": Sequence,
		"a.gif": GIF, "a.mp4": Video, "a.WebM": Video,
	} {
		if got, err := Kind(path); got != want || err != nil {
			t.Errorf("%s: got %v, %v", path, got, err)
		}
	}
	for path, want := range map[string]string{
		"a.jpg": "must end in", "a": "must end in", "{frame}.gif": "must end in .png",
		"{frame:x}.png": "{frame:04}", "{frame:4.png": "{frame:04}", "{frame:999999}.png": "{frame:04}",
	} {
		_, err := Kind(path)
		expect.Error(t, err, want)
	}
}

func TestSequence(t *testing.T) {
	dir := t.TempDir()
	second := ball(20, 10, 5, backdrop)
	writeMovie(t, dir+"/%d{frame}_{frame:04}.png", MovieOptions{FirstFrame: 9}, ball(20, 10, 0, backdrop), second)
	expect.Files(t, dir, "%d10_0010.png", "%d9_0009.png")
	if differences(readPNG(t, dir+"/%d10_0010.png"), image.Point{}, second) > 0 {
		t.Error("frame 10 is not the second frame")
	}
}

func TestContactSheet(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sheet.png")
	frames := []*image.NRGBA{ball(120, 90, 0, backdrop), ball(120, 90, 20, backdrop), ball(120, 90, 40, backdrop)}
	writeMovie(t, path, MovieOptions{FPS: 4, Columns: 2}, frames...)
	sheet := readPNG(t, path)
	if sheet.Bounds().Size() != image.Pt(240, 180) || color.NRGBAModel.Convert(sheet.At(200, 170)) != backdrop {
		t.Fatalf("the sheet is %v, and its spare cell %v", sheet.Bounds(), sheet.At(200, 170))
	}
	for i, frame := range frames {
		if label := differences(sheet, image.Pt(i%2*120, i/2*90), frame); label < 100 || label > 800 {
			t.Errorf("cell %d differs from its frame in %d pixels, which is no small label", i, label)
		}
	}
	// Frame 2 at 4 a second and frame 3 at 10 a second from 0.2 s are at one time; frame 4 is not.
	for first, same := range map[int]bool{3: true, 4: false} {
		writeMovie(t, path, MovieOptions{FPS: 10, FirstFrame: first, Columns: 3, Start: 0.2}, frames[2])
		alone := image.NewNRGBA(frames[2].Rect)
		alone.Pix = readPNG(t, path).(*image.RGBA).Pix
		if (differences(sheet, image.Pt(0, 90), alone) == 0) != same {
			t.Errorf("frame %d has the wrong label", first)
		}
	}
}

func TestVideo(t *testing.T) {
	ffmpeg := testenv.Tool(t, "ffmpeg")
	for _, name := range []string{"-y.mp4", "concat:a|b %d.webm"} {
		dir := expect.WorkFolder(t)
		t.Chdir(dir)
		green := color.NRGBA{30, 200, 60, 255} // far off under the wrong matrix
		frame := ball(65, 33, 0, green)
		writeMovie(t, name, MovieOptions{FPS: 29.97}, frame, frame, frame)
		expect.Files(t, dir, name)
		expect.NoError(t, os.Rename(name, "movie"))
		pixels, err := exec.Command(ffmpeg, "-i", "movie", "-f", "rawvideo", "-pix_fmt", "rgb24", "-").Output()
		expect.NoError(t, err)
		if len(pixels) != 3*66*34*3 {
			t.Fatalf("%s: %d bytes are not three frames of 66x34", name, len(pixels))
		}
		for i, want := range []byte{green.R, green.G, green.B} {
			if corner := pixels[len(pixels)-3:]; math.Abs(float64(corner[i])-float64(want)) > 8 { // OpenH264 is the least exact
				t.Errorf("%s: the corner is %v, want %v", name, corner, green)
			}
		}
	}
}

func TestUnfinishedMoviesLeaveNothing(t *testing.T) {
	testenv.Tool(t, "ffmpeg")
	dir := expect.WorkFolder(t)
	for name, columns := range map[string]int{"a.gif": 0, "a.mp4": 0, "a.png": 2} {
		start := func() Movie {
			movie, err := NewMovie(filepath.Join(dir, name), MovieOptions{FPS: 10, Frames: 2, Columns: columns})
			expect.NoError(t, err)
			return movie
		}
		expect.Error(t, start().Close(), "no frames")

		movie := start()
		expect.NoError(t, movie.Add(ball(16, 16, 0, backdrop)))
		movie.Abort()
		expect.Error(t, movie.Close(), "ended")

		movie = start()
		expect.NoError(t, movie.Add(ball(16, 16, 0, backdrop)))
		expect.Error(t, movie.Add(ball(18, 16, 0, backdrop)), "the first was 16x16")
		expect.Files(t, dir)
	}
}

func TestNewMovieRefuses(t *testing.T) {
	dir := expect.WorkFolder(t)
	for name, c := range map[string]struct {
		o    MovieOptions
		want string
	}{
		"nan.gif":   {MovieOptions{FPS: math.NaN()}, "frame rate"},
		"sheet.gif": {MovieOptions{FPS: 1, Frames: 2, Columns: 2}, "one .png"},
		"two.png":   {MovieOptions{FPS: 1, Frames: 2}, "one picture"},
		"no/a.gif":  {MovieOptions{FPS: 1}, "does not exist"},
	} {
		_, err := NewMovie(filepath.Join(dir, name), c.o)
		expect.Error(t, err, c.want)
	}
	expect.Files(t, dir)
}
