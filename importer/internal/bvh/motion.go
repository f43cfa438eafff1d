package bvh

import (
	"cmp"
	"context"
	"fmt"

	"vkview/importer/internal/number"
	"vkview/importer/internal/source"
)

type motion struct {
	frameTime float64
	frames    int
	values    []float32 // a row for each frame
}

// readMotion reads what follows MOTION.
func readMotion(ctx context.Context, src *source.Source, s *scanner, columns int) (m motion, err error) {
	s.skipSpace()
	if len(s.rest) == 0 {
		src.Warn("the file ends after its skeleton, with no motion")
		return m, nil
	}
	if err := s.expect("Frames"); err != nil {
		return m, err
	}
	s.accept(":")
	promised, err := number.Int(s.word())
	if err != nil {
		return m, fmt.Errorf("the number of frames: %w", err)
	}
	if !s.accept("FrameTime") && (!s.accept("Frame") || !s.accept("Time")) {
		return m, unexpected(s.word(), "Frame Time")
	}
	s.accept(":")
	if m.frameTime, err = number.Double(s.word()); err != nil {
		return m, fmt.Errorf("the frame time: %w", err)
	}
	if columns == 0 {
		return m, nil
	}
	if m.values, err = readRows(ctx, src, s, columns); err != nil {
		return m, err
	}
	m.frames = len(m.values) / columns
	switch {
	case m.frames == 0 && promised > 0:
		return m, unexpected(nil, "the first frame")
	case m.frames != promised:
		src.Warn("the header says %d frames, but the file has %d, which are played", promised, m.frames)
	}
	if m.frameTime < 1e-9 || m.frameTime > 1e6 {
		if m.frames > 1 {
			src.Warn("the frame time %g is unusable: playing %d frames a second", m.frameTime, source.DefaultFPS)
		}
		m.frameTime = 1.0 / source.DefaultFPS
	}
	return m, nil
}

// readRows lets a frame run over several lines, but not end within one: a value
// too few or too many would otherwise shift all the rest on to other joints.
func readRows(ctx context.Context, src *source.Source, s *scanner, columns int) (values []float32, err error) {
	const bytesPerValue = 4 + 16 // as read, and at most as a key
	start, startLine := 0, 0
	for s.skipSpace(); len(s.rest) > 0; {
		if len(values) == start {
			startLine = s.line
		}
		before := len(values)
		for ended := false; !ended; ended = s.skipSpace() {
			value, err := number.Float(s.word())
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		count := len(values) - start
		if count > columns && (before > start || count%columns != 0) {
			s.line = startLine
			return nil, fmt.Errorf("frame %d has %d values, but the joints have %d channels", start/columns, cmp.Or(before-start, count), columns)
		}
		if count >= columns {
			start = len(values)
		}
		if err := cmp.Or(ctx.Err(), src.Fits("the motion", bytesPerValue*len(values))); err != nil {
			return nil, err
		}
	}
	if len(values) > start {
		return nil, fmt.Errorf("the file is truncated: frame %d has %d of its %d values", start/columns, len(values)-start, columns)
	}
	return values, nil
}
