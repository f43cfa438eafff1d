package encode

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"

	"vkview/internal/fileio/atomicfile"
)

// video pipes frames to ffmpeg. That writes a scratch file, so it never sees
// the user's file name, which it might take for an option or a protocol.
type video struct {
	out      *atomicfile.Draft
	scratch  *os.File
	job      ffmpegJob
	encoders []videoEncoder

	ffmpeg   *exec.Cmd // nil unless it is running
	input    io.WriteCloser
	messages bytes.Buffer
	frame    *image.NRGBA // with even sides, as 4:2:0 colour requires
}

func newVideo(path string, fps float64) (*video, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, fmt.Errorf("%s: video needs ffmpeg: install it (apt install ffmpeg, brew install ffmpeg or winget install ffmpeg), or write a .gif", path)
	}
	v := &video{job: ffmpegJob{program: program, webm: extensionOf(path) == ".webm", fps: fps}}
	if v.encoders, err = v.job.installedEncoders(); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	if v.out, err = atomicfile.NewDraft(path); err != nil {
		return nil, err
	}
	if v.scratch, err = atomicfile.CreateScratch(); err != nil {
		v.out.Discard()
		return nil, err
	}
	return v, nil
}

func (v *video) start(first *image.NRGBA) error {
	v.job.size = image.Pt((first.Rect.Dx()+1)&^1, (first.Rect.Dy()+1)&^1)
	v.job.alpha = v.job.webm && !first.Opaque()
	v.frame = image.NewNRGBA(image.Rectangle{Max: v.job.size})
	encoder, err := v.job.choose(v.encoders, v.frame)
	if err != nil {
		return err
	}
	container := []string{"-f", "mp4", "-movflags", "+faststart"}
	if v.job.webm {
		container = []string{"-f", "webm"}
	}
	command := v.job.command(encoder, append(container, "file:"+v.scratch.Name())...)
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
	if !v.job.alpha {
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
	err := explainExit(atomicfile.WaitForChild(v.ffmpeg), &v.messages)
	v.ffmpeg = nil
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", v.out.Path, err)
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
