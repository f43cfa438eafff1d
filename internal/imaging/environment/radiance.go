package environment

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"vkview/internal/base/limit"
	"vkview/mgl"
)

var (
	errTruncated = errors.New("the Radiance image is truncated")
	errRun       = errors.New("the Radiance image is damaged: a run does not fit its scanline")
)

// rgbe is three mantissas and their shared exponent.
type rgbe = [4]byte

// axis is half of a resolution line, such as "-Y 512".
type axis struct {
	size               int
	vertical, reversed bool
}

type radianceHeader struct {
	outer, inner axis // across scanlines, and along one
	xyz          bool
}

// parseRadianceHeader ignores EXPOSURE, as three.js and Blender do.
func parseRadianceHeader(data []byte) (h radianceHeader, pixels []byte, err error) {
	for blank := false; ; {
		line, rest, found := bytes.Cut(data, []byte("\n"))
		if !found {
			return h, nil, errTruncated
		}
		line, data = bytes.TrimSpace(line), rest
		if format, ok := bytes.CutPrefix(line, []byte("FORMAT=")); ok {
			if h.xyz = bytes.HasSuffix(format, []byte("xyze")); !h.xyz && !bytes.HasSuffix(format, []byte("rgbe")) {
				return h, nil, fmt.Errorf("the Radiance image has the unknown format %.40q", format)
			}
		}
		if len(line) == 0 || !blank {
			blank = len(line) == 0
			continue
		}
		if fields := strings.Fields(string(line[:min(len(line), 80)])); len(fields) == 4 {
			h.outer, h.inner = parseAxis(fields[0], fields[1]), parseAxis(fields[2], fields[3])
		}
		if h.outer.size <= 0 || h.inner.size <= 0 || h.outer.vertical == h.inner.vertical {
			return h, nil, fmt.Errorf("the Radiance image has the bad resolution line %.40q", line)
		}
		return h, data, nil
	}
}

// parseAxis returns a size of 0 if the text is wrong.
func parseAxis(name, digits string) axis {
	size, err := strconv.ParseInt(digits, 10, 32)
	if err != nil || !slices.Contains([]string{"-Y", "+Y", "+X", "-X"}, name) {
		return axis{}
	}
	return axis{size: int(size), vertical: name[1] == 'Y', reversed: name == "+Y" || name == "-X"}
}

func (a axis) place(i int) int {
	if a.reversed {
		return a.size - 1 - i
	}
	return i
}

func decodeRadiance(data []byte, maxPixels int) (*Map, error) {
	h, data, err := parseRadianceHeader(data)
	if err != nil {
		return nil, err
	}
	if err := limit.Check("the Radiance image's area in pixels", h.outer.size*h.inner.size, maxPixels); err != nil {
		return nil, err
	}
	// Going through once first means that a short file never costs the whole map.
	line := make([]rgbe, h.inner.size)
	for i, rest := 0, data; i < h.outer.size; i++ {
		if rest, err = readScanline(line, rest); err != nil {
			return nil, err
		}
	}
	m, outerStep, innerStep := newMap(h.inner.size, h.outer.size), h.inner.size, 1
	if h.inner.vertical {
		m.Width, m.Height, outerStep, innerStep = m.Height, m.Width, 1, h.outer.size
	}
	var scales [256]float32 // an exponent of 0 is black
	for e := 1; e < len(scales); e++ {
		scales[e] = float32(math.Ldexp(1, min(e-136, 64))) // far above any sun, and safe to add up
	}
	for i := range h.outer.size {
		data, _ = readScanline(line, data)
		for j, p := range line {
			c := mgl.Vec3{float32(p[0]) * scales[p[3]], float32(p[1]) * scales[p[3]], float32(p[2]) * scales[p[3]]}
			if h.xyz {
				c = mgl.Vec3{
					max(c.Dot(mgl.Vec3{3.2406, -1.5372, -0.4986}), 0),
					max(c.Dot(mgl.Vec3{-0.9689, 1.8758, 0.0415}), 0),
					max(c.Dot(mgl.Vec3{0.0557, -0.2040, 1.0570}), 0),
				}
			}
			m.Pix[h.outer.place(i)*outerStep+h.inner.place(j)*innerStep] = c
		}
	}
	return m, nil
}

func readScanline(line []rgbe, data []byte) (rest []byte, err error) {
	if len(line) < 8 || len(line) > 0x7fff || len(data) < 4 || data[0] != 2 || data[1] != 2 || data[2] >= 128 {
		return readFlatScanline(line, data)
	}
	if int(data[2])<<8|int(data[3]) != len(line) {
		return nil, errors.New("the Radiance image is damaged: a scanline has the wrong length")
	}
	data = data[4:]
	for channel := range 4 {
		for x := 0; x < len(line); {
			if len(data) < 2 {
				return nil, errTruncated
			}
			count, stored, step := int(data[0]), int(data[0]), 1
			if count > 128 {
				count, stored, step = count-128, 1, 0
			}
			if count == 0 || x+count > len(line) {
				return nil, errRun
			}
			if len(data) <= stored {
				return nil, errTruncated
			}
			for i := range count {
				line[x+i][channel] = data[1+i*step]
			}
			x, data = x+count, data[1+stored:]
		}
	}
	return data, nil
}

// readFlatScanline reads whole pixels. In the old compression, (1, 1, 1, n) repeats the
// last pixel, and each such mark in a row holds the next byte of the count.
func readFlatScanline(line []rgbe, data []byte) (rest []byte, err error) {
	for x, shift := 0, 0; x < len(line); data = data[4:] {
		if len(data) < 4 {
			return nil, errTruncated
		}
		p := rgbe(data)
		if p[0] != 1 || p[1] != 1 || p[2] != 1 {
			line[x], x, shift = p, x+1, 0
			continue
		}
		end := x + int(p[3])<<shift
		if x == 0 || shift > 24 || end > len(line) {
			return nil, errRun
		}
		for shift += 8; x < end; x++ {
			line[x] = line[x-1]
		}
	}
	return data, nil
}
