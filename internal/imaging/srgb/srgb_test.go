package srgb

import "testing"

func TestCurve(t *testing.T) {
	if got := Encode(0.5); got != 188 {
		t.Errorf("half light is %d, want 188", got)
	}
	for level := range 256 {
		if got := Encode(Decode(uint8(level))); int(got) != level {
			t.Errorf("%d came back as %d", level, got)
		}
	}
}
