package mem

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
)

// advisedBytes returns how much of the process has been advised to use huge pages, within b and outside it.
func advisedBytes(t *testing.T, b []byte) (within, outside uintptr) {
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	start, end := extent(b)
	var lo, hi uintptr
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			lo, hi = from, to
		}
		if strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			shared := max(min(hi, end), lo, start) - max(lo, start)
			within += shared
			outside += hi - lo - shared
		}
	}
	return within, outside
}

func TestAdviceStaysWithinTheArray(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("this kernel has no transparent huge pages")
	}
	const plenty = 1 << 40 // bytes: enough work for huge pages, and more than any test makes
	if made.Swap(plenty) >= plenty {
		t.Skip("an earlier run has advised on this heap for good")
	}
	_, before := advisedBytes(t, nil)
	small, b := Make[byte](large), Make[byte](3*hugePage+large)
	within, outside := advisedBytes(t, b)
	// The runtime advises on its own tables, but not for so small a heap.
	if within < 2*hugePage || outside != before {
		t.Errorf("%d bytes advised within the array and %d outside, where there were %d", within, outside, before)
	}
	runtime.KeepAlive(small)
}
