package encode

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"vkview/internal/fileio/atomicfile"
)

// video pipes frames to ffmpeg. That writes a scratch file, so it never sees
// the user's file name, which it might take for an option or a protocol.
type video struct {
	out     *atomicfile.Draft
	scratch *os.File
	program string
	fps     float64

	ffmpeg    *exec.Cmd // nil unless it is running
	input     io.WriteCloser
	messages  bytes.Buffer
	keepAlpha bool
	frame     *image.NRGBA // with even sides, as 4:2:0 colour requires
}

func newVideo(path string, fps float64) (*video, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, fmt.Errorf("%s: video needs ffmpeg: install it (apt install ffmpeg, brew install ffmpeg or winget install ffmpeg), or write a .gif", path)
	}
	v := &video{program: program, fps: fps}
	if v.out, err = atomicfile.NewDraft(path); err != nil {
		return nil, err
	}
	if v.scratch, err = atomicfile.CreateScratch(); err != nil {
		v.out.Discard()
		return nil, err
	}
	return v, nil
}

func (v *video) start(first *image.NRGBA) (err error) {
	width, height := (first.Rect.Dx()+1)&^1, (first.Rect.Dy()+1)&^1
	v.frame = image.NewNRGBA(image.Rect(0, 0, width, height))
	// With no codec named, ffmpeg takes the best that it was built with: H.264 and VP9, as a rule.
	container, pixels := "-f mp4 -crf 18 -movflags +faststart", "yuv420p"
	if extensionOf(v.out.Path) == ".webm" {
		container = "-f webm -crf 24 -b:v 0 -cpu-used 4 -row-mt 1"
		if v.keepAlpha = !first.Opaque(); v.keepAlpha {
			pixels = "yuva420p"
		}
	}
	arguments := []string{
		"-v", "error", "-xerror", "-y",
		"-f", "rawvideo", "-pix_fmt", "rgba", "-s", fmt.Sprintf("%dx%d", width, height),
		"-framerate", strconv.FormatFloat(v.fps, 'f', -1, 64), "-i", "pipe:0",
		// Left alone, ffmpeg converts with BT.601 and does not say so, and players assume BT.709.
		"-vf", "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_int,format=" + pixels,
		"-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv",
	}
	arguments = append(append(arguments, strings.Fields(container)...), "file:"+v.scratch.Name())
	command := exec.Command(v.program, arguments...)
	command.Stderr = &v.messages
	if v.input, err = command.StdinPipe(); err != nil {
		return err
	}
	if err := atomicfile.StartChild(command); err != nil {
		return err
	}
	v.ffmpeg = command
	return nil
}

func (v *video) Add(img *image.NRGBA) error {
	if v.ffmpeg == nil {
		if err := v.start(img); err != nil {
			return v.out.Explain(err)
		}
	}
	for y := range v.frame.Rect.Dy() {
		from, to := row(img, min(y, img.Rect.Dy()-1)), row(v.frame, y)
		copy(to[copy(to, from):], from[len(from)-4:]) // an odd side repeats its last pixels
	}
	if !v.keepAlpha {
		blendOverBlack(v.frame.Pix)
	}
	if _, err := v.input.Write(v.frame.Pix); err != nil {
		return cmp.Or(v.finish(), fmt.Errorf("cannot write %s: ffmpeg stopped early", v.out.Path))
	}
	return nil
}

func blendOverBlack(pixels []byte) {
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		if alpha := int(pixels[3]); alpha != 255 {
			for c := range 3 {
				pixels[c] = byte(int(pixels[c]) * alpha / 255)
			}
		}
	}
}

// finish ends ffmpeg's input and waits for it.
func (v *video) finish() error {
	v.input.Close()
	err := atomicfile.WaitForChild(v.ffmpeg)
	v.ffmpeg = nil
	if err != nil {
		cause, _, _ := strings.Cut(strings.TrimSpace(v.messages.String()), "\n")
		return fmt.Errorf("cannot write %s: ffmpeg failed: %s", v.out.Path, cmp.Or(strings.TrimSpace(cause), err.Error()))
	}
	return nil
}

func (v *video) Close() error {
	defer v.Abort()
	if err := v.finish(); err != nil {
		return err
	}
	return v.out.Complete(func(w io.Writer) error {
		_, err := io.Copy(w, v.scratch)
		return err
	})
}

func (v *video) Abort() {
	if v.ffmpeg != nil {
		_ = v.ffmpeg.Process.Kill()
		_ = v.finish()
	}
	atomicfile.RemoveTemporary(v.scratch)
	v.out.Discard()
}
