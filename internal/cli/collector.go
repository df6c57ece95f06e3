package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeCollection lets the heap reach 128 MiB before it is first collected. The arrays of a graph
// give their pages back themselves, so collecting at 4, 8 and 16 MiB finds little, and costs a tenth of a short run.
func postponeCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const percent = 3200 // scales the first goal, which is 4 MiB at 100
	if usual := debug.SetGCPercent(percent); usual != percent {
		runtime.AddCleanup(new([32]byte), func(usual int) { debug.SetGCPercent(usual) }, usual)
	}
}
