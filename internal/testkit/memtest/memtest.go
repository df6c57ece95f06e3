// Package memtest measures the memory that work really occupies.
package memtest

import (
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Slack is what the runtime may add to any work: stacks, the collector's tables, and pages of the program.
const Slack = 3 << 20

// Measure runs work, and returns the most that the process occupied meanwhile and what it occupies afterwards, both
// beyond what it did before. It skips the test where the kernel keeps no such record, or where the build distorts it.
func Measure(t *testing.T, work func()) (peak, after int64) {
	t.Helper()
	if info, found := debug.ReadBuildInfo(); found {
		for _, s := range info.Settings {
			if s.Key == "-race" || s.Key == "-tags" && strings.Contains(s.Value, "poison") {
				t.Skipf("memory is not given back under %s=%s", s.Key, s.Value)
			}
		}
	}
	debug.FreeOSMemory()
	const resetPeak = "5"
	if err := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0); err != nil {
		t.Skip("the peak cannot be measured: ", err)
	}
	before := mem.Resident()
	work()
	after = mem.Resident() - before
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, found := strings.Cut(string(status), "VmHWM:")
	if !found {
		t.Skip("the kernel does not tell the peak")
	}
	kibibytes, err := strconv.ParseInt(strings.Fields(rest)[0], 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return kibibytes<<10 - before, after
}

// Within fails the test if work occupies more than room at any time. It returns what is still occupied afterwards.
func Within(t *testing.T, room int64, work func()) (after int64) {
	t.Helper()
	peak, after := Measure(t, work)
	t.Logf("a peak of %d KiB in a room of %d KiB, and %d KiB afterwards", peak>>10, room>>10, after>>10)
	if peak > room+Slack {
		t.Error("that passes the room")
	}
	return after
}
