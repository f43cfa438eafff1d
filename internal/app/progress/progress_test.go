package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// runJob shows the progress of a job of ten steps, on a fake clock.
func runJob(t *testing.T, length time.Duration, terminal bool) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		bar := newBar(&out, "Rendering", 10, terminal)
		for step := range int64(10) {
			time.Sleep(length / 10)
			bar.Set(step + 1)
		}
		bar.Finish()
	})
	return out.String()
}

func TestProgress(t *testing.T) {
	if got := runJob(t, 400*time.Millisecond, true) + runJob(t, 2*time.Second, false); got != "" {
		t.Errorf("quick jobs printed %q", got)
	}
	got := runJob(t, 10*time.Second, false)
	if want := "Rendering: 30%, 7s left\nRendering: 60%, 4s left\nRendering: 90%, 1s left\n"; got != want {
		t.Errorf("a log got %q, want %q", got, want)
	}
	got = runJob(t, time.Second, true)
	if strings.Contains(got, "40%") || !strings.Contains(got, "50%") || !strings.Contains(got, "Rendering") || !strings.HasSuffix(got, " \r") {
		t.Errorf("a terminal got %q", got)
	}
}
