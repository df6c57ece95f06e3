package process

import (
	"os"
	"runtime"
	"runtime/debug"
)

// PostponeCollection lets the heap reach 128 MiB before it is next collected. The arrays of a graph give their
// pages back themselves, so collecting at 4, 8 and 16 MiB finds little, and costs a tenth of a short run.
func PostponeCollection() {
	if !adopted.Load() || os.Getenv("GOGC") != "" {
		return
	}
	const percent = 3200 // scales the first goal, which is 4 MiB at 100
	usual := debug.SetGCPercent(percent)
	if usual != percent {
		// This object is garbage at once, so the first collection restores the setting.
		runtime.AddCleanup(new([32]byte), func(usual int) { debug.SetGCPercent(usual) }, usual)
	}
}

// TightenCollection keeps the heap near its live size, for work within a budget. That is cheap
// where the heap is a few arrays without pointers.
func TightenCollection() {
	if adopted.Load() {
		debug.SetGCPercent(20)
	}
}
