package encode

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"vkview/internal/fileio/atomicfile"
)

// videoEncoder is one of ffmpeg's encoders whose output browsers play.
type videoEncoder struct {
	name, options string
	mp4, webm     bool
	alpha         bool // in WebM
	needsBitRate  bool // it cannot aim at a quality
}

// videoEncoders is in order of preference. Left to choose, an ffmpeg without libx264 writes MPEG-4 Part 2.
var videoEncoders = []videoEncoder{
	{name: "libx264", options: "-crf 18", mp4: true},
	{name: "libopenh264", mp4: true, needsBitRate: true},
	{name: "h264_videotoolbox", options: "-allow_sw 1", mp4: true, needsBitRate: true},
	{name: "h264_mf", mp4: true, needsBitRate: true},
	{name: "libvpx-vp9", options: "-crf 24 -b:v 0 -cpu-used 4 -row-mt 1", mp4: true, webm: true, alpha: true},
	{name: "libvpx", options: "-crf 8 -cpu-used 4 -auto-alt-ref 0", webm: true, alpha: true, needsBitRate: true},
	{name: "libsvtav1", options: "-crf 24 -preset 8", mp4: true, webm: true},
	{name: "libaom-av1", options: "-crf 24 -b:v 0 -cpu-used 6 -row-mt 1", mp4: true, webm: true},
}

// ffmpegJob is a run of ffmpeg on raw RGBA frames.
type ffmpegJob struct {
	program string
	webm    bool
	alpha   bool
	size    image.Point
	fps     float64
}

// installedEncoders returns those that ffmpeg lists, and that suit the container.
func (j *ffmpegJob) installedEncoders() (installed []videoEncoder, err error) {
	var list bytes.Buffer
	command := exec.Command(j.program, "-hide_banner", "-encoders")
	command.Stdout = &list
	if err := run(command); err != nil {
		return nil, err
	}
	var listed, wanted []string
	for line := range strings.Lines(list.String()) {
		if words := strings.Fields(line); len(words) > 1 && words[0][0] == 'V' {
			listed = append(listed, words[1])
		}
	}
	for _, e := range videoEncoders {
		if j.webm && !e.webm || !j.webm && !e.mp4 {
			continue
		}
		wanted = append(wanted, e.name)
		if slices.Contains(listed, e.name) {
			installed = append(installed, e)
		}
	}
	if installed == nil {
		return nil, fmt.Errorf("%s has no encoder for this kind of file whose video browsers play: install an ffmpeg with one of %s, or write a .gif",
			j.program, strings.Join(wanted, ", "))
	}
	return installed, nil
}

// choose returns the first encoder that takes a frame. One can be listed and
// yet lack its library or its hardware, or refuse the size.
func (j *ffmpegJob) choose(installed []videoEncoder, frame *image.NRGBA) (videoEncoder, error) {
	var firstErr error
	for _, e := range installed {
		if j.alpha && !e.alpha {
			continue
		}
		trial := j.command(e, "-f", "null", "-")
		trial.Stdin = bytes.NewReader(frame.Pix)
		err := run(trial)
		if err == nil {
			return e, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return videoEncoder{}, cmp.Or(firstErr, fmt.Errorf("%s needs libvpx-vp9 or libvpx for a transparent background", j.program))
}

func (j *ffmpegJob) command(e videoEncoder, output ...string) *exec.Cmd {
	pixels := "yuv420p"
	if j.alpha {
		pixels = "yuva420p"
	}
	arguments := []string{
		"-v", "error", "-xerror", "-y",
		"-f", "rawvideo", "-pix_fmt", "rgba", "-s", fmt.Sprintf("%dx%d", j.size.X, j.size.Y),
		"-framerate", strconv.FormatFloat(j.fps, 'f', -1, 64), "-i", "pipe:0",
		// Left alone, ffmpeg converts with BT.601 and does not say so, and players assume BT.709.
		// Newer versions take the tags from the frames, and older ones from the options.
		"-vf", "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_int,format=" + pixels +
			",setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv",
		"-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv",
		"-c:v", e.name,
	}
	if e.needsBitRate {
		const bitsAPixel, least, most = 0.25, 1e6, 100e6
		rate := min(max(bitsAPixel*float64(j.size.X*j.size.Y)*j.fps, least), most)
		arguments = append(arguments, "-b:v", strconv.Itoa(int(rate)))
	}
	return exec.Command(j.program, slices.Concat(arguments, strings.Fields(e.options), output)...)
}

func run(ffmpeg *exec.Cmd) error {
	var messages bytes.Buffer
	ffmpeg.Stderr = &messages
	err := atomicfile.StartChild(ffmpeg)
	if err == nil {
		err = atomicfile.WaitForChild(ffmpeg)
	}
	return explainExit(err, &messages)
}

func explainExit(err error, messages *bytes.Buffer) error {
	if err == nil {
		return nil
	}
	cause, _, _ := strings.Cut(strings.TrimSpace(messages.String()), "\n")
	return fmt.Errorf("ffmpeg failed: %s", cmp.Or(strings.TrimSpace(cause), err.Error()))
}
