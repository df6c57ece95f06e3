// Package process does what only the owner of a process may: it tunes Go's garbage collector, and watches the memory
// of the machine. In any other program it does nothing, since those belong to the host.
package process

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
)

var adopted atomic.Bool

// Adopt says that the process is the command. From then on, messages name flags and not fields.
func Adopt() {
	adopted.Store(true)
	option.SpeakOfFlags()
}

// Share returns the threads and the bytes of memory for one of so many processes on this machine.
func Share(processes int) (threads int, memory int64) {
	cores := runtime.GOMAXPROCS(0) // unlike the number of CPUs, this keeps to the quota of a control group
	return max(1, cores/processes), mem.Resident() + mem.Available()/int64(processes)
}

// AwaitShortage returns when the kernel is about to end the process for want of memory, which it would do without a word.
// It also returns if the process stays above a budget, unless that is 0. It looks more often the less is left.
func AwaitShortage(budget int64) (resident int64) {
	const bytesPerSecond = 8 << 30 // faster than a process can touch new pages
	const first, shortest, longest = 5 * time.Millisecond, 2 * time.Millisecond, 200 * time.Millisecond
	// Work that passes its budget is stopped by the planner, which has more to say. This is for work that does not heed that.
	const grace = time.Second
	const leastBlamed = 20 << 20 // about what the command takes to start and to refuse a budget
	within := time.Now()
	for wait := first; ; {
		time.Sleep(wait)
		resident = mem.Resident()
		left := mem.BeforeKill() - min(resident/16, 64<<20) // enough to say so
		if budget == 0 || resident <= max(budget, leastBlamed) {
			within = time.Now()
		}
		if left < 0 && resident > leastBlamed || time.Since(within) > grace {
			return resident
		}
		wait = min(max(time.Duration(float64(left)/bytesPerSecond*float64(time.Second)), shortest), longest)
	}
}
