// Package parallel spreads a loop over all cores without allocating, which
// goroutines started for each frame could not do.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Job is the body of a loop. Calls that run at once get different worker
// numbers, below [Workers], so each can have its own scratch memory.
type Job interface {
	Do(worker, index int)
}

// Func adapts a function to a Job. Making the closure allocates, so keep it out of the frame loop.
type Func func(worker, index int)

// Do calls f.
func (f Func) Do(worker, index int) { f(worker, index) }

var pool struct {
	busy        sync.Mutex
	job         Job
	count, step int
	next        atomic.Int64
	done        sync.WaitGroup
}

// wake holds a channel for each helper goroutine. The caller is worker 0.
var wake = sync.OnceValue(func() []chan struct{} {
	channels := make([]chan struct{}, runtime.GOMAXPROCS(0)-1)
	for i := range channels {
		channels[i] = make(chan struct{}, 1)
		go func() {
			for range channels[i] {
				drain(i + 1)
				pool.done.Done()
			}
		}()
	}
	return channels
})

// Workers returns how many calls can run at once.
func Workers() int { return len(wake()) + 1 }

// For calls job.Do for each index below count, and returns when all are done.
// If another loop has the cores, this one runs on the caller's alone.
func For(count int, job Job) {
	if count < 2 || !pool.busy.TryLock() {
		for i := range count {
			job.Do(0, i)
		}
		return
	}
	defer pool.busy.Unlock()
	helpers := wake()[:min(count, Workers())-1]
	// Several turns each, so that a core that starts late does not hold up the rest.
	pool.job, pool.count, pool.step = job, count, max(1, count/(16*Workers()))
	pool.next.Store(0)
	pool.done.Add(len(helpers))
	for _, helper := range helpers {
		helper <- struct{}{}
	}
	drain(0)
	pool.done.Wait()
	pool.job = nil
}

func drain(worker int) {
	for {
		end := int(pool.next.Add(int64(pool.step)))
		for i := end - pool.step; i < min(end, pool.count); i++ {
			pool.job.Do(worker, i)
		}
		if end >= pool.count {
			return
		}
	}
}
