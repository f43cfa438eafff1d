package parallel

import (
	"sync/atomic"
	"testing"
)

func TestEveryIndexIsDoneOnceEvenWhenNested(t *testing.T) {
	for _, count := range []int{0, 1, 2, 33, 1000} {
		done := make([]atomic.Int32, count)
		For(count, Func(func(_, i int) {
			For(3, Func(func(_, _ int) { done[i].Add(1) }))
		}))
		for i := range done {
			if done[i].Load() != 3 {
				t.Fatalf("index %d of %d was done %d times, want 3", i, count, done[i].Load())
			}
		}
	}
}

func TestNoTwoCallsShareAWorker(t *testing.T) {
	busy := make([]atomic.Bool, Workers())
	For(100_000, Func(func(worker, _ int) {
		if busy[worker].Swap(true) {
			t.Error("two calls ran at once as worker", worker)
		}
		busy[worker].Store(false)
	}))
}
