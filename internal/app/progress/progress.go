// Package progress shows how far a long job has got, on standard error.
package progress

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"vkview/internal/fileio/text"
)

const (
	barDelay     = 500 * time.Millisecond
	barInterval  = 100 * time.Millisecond
	lineInterval = 3 * time.Second
)

// Bar shows how far a long job has come. Any goroutine may use it.
type Bar struct {
	mutex    sync.Mutex
	out      io.Writer
	label    string
	total    int64
	terminal bool
	start    time.Time
	due      time.Time                // when to draw next
	bar      *progressbar.ProgressBar // nil until it is first drawn
	finished bool
}

// New returns a bar that stays hidden if the job is quick. A log or a pipe
// gets a plain line every few seconds. With no total, nothing is shown.
func New(stderr io.Writer, label string, total int64) *Bar {
	file, ok := stderr.(*os.File)
	return newBar(stderr, label, total, ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb")
}

func newBar(out io.Writer, label string, total int64, terminal bool) *Bar {
	b := &Bar{out: out, label: text.Printable(label), total: total, terminal: terminal, start: time.Now()}
	b.due = b.start.Add(lineInterval)
	if terminal {
		b.due = b.start.Add(barDelay)
	}
	return b
}

// Set says how much of the total is done. Unless it draws, it allocates nothing.
func (b *Bar) Set(done int64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	now := time.Now()
	if b.finished || now.Before(b.due) || done < 0 || done >= b.total {
		return
	}
	fraction, left := float64(done)/float64(b.total), ""
	if done > 0 {
		left = fmt.Sprintf(", %v left", time.Duration(max(1, math.Round(now.Sub(b.start).Seconds()*(1/fraction-1))))*time.Second)
	}
	if !b.terminal {
		b.due = now.Add(lineInterval)
		fmt.Fprintf(b.out, "%s: %d%%%s\n", b.label, int(100*fraction), left)
		return
	}
	b.due = now.Add(barInterval)
	if b.bar == nil {
		// The library's own estimate would count from now, not from the start of the job.
		b.bar = progressbar.NewOptions64(b.total, progressbar.OptionSetWriter(b.out), progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	_ = b.bar.Set64(done) // a job does not fail for want of its progress bar
	b.bar.Describe(b.label + left)
}

// Finish takes the bar off the screen. It may be called more than once.
func (b *Bar) Finish() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.bar != nil && !b.finished {
		_ = b.bar.Clear()
	}
	b.finished = true
}
