// Package par runs loops on several cores.
package par

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each worker has scratch space of its own, so their number is bounded.
const maxThreads = 64

// Threads turns a requested thread count into the one to use. Zero asks for every core.
func Threads(requested int) int {
	if requested <= 0 {
		requested = runtime.GOMAXPROCS(0)
	}
	return min(requested, maxThreads)
}

// Do calls work once for each worker from 0 to workers-1, all at once, and waits for them.
func Do(workers int, work func(worker int)) {
	var running sync.WaitGroup
	for w := 1; w < workers; w++ {
		running.Go(func() { work(w) })
	}
	work(0)
	running.Wait()
}

// For cuts [0, n) into pieces of length grain, and hands them out in ascending
// order to workers numbered below Threads(threads).
func For(threads, n, grain int, work func(worker, lo, hi int)) {
	pieces := n / grain
	if n%grain != 0 {
		pieces++
	}
	var taken atomic.Int64
	Do(min(Threads(threads), pieces), func(w int) {
		for i := int(taken.Add(1)) - 1; i < pieces; i = int(taken.Add(1)) - 1 {
			lo := i * grain
			work(w, lo, lo+min(grain, n-lo))
		}
	})
}
