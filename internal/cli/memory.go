package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/internal/base/process"
)

// budgetFlags gives cmd the flags of every verb that can work from disk.
func (a *app) budgetFlags(cmd *cobra.Command) {
	cmd.Flags().Var((*byteCount)(&a.memory), "memory", "keep the whole process within `SIZE`, such as 512MiB or 8GiB (default: what is free)")
	cmd.Flags().StringVar(&a.temp, "temp", "", "keep what does not fit in memory in `DIR` (default: $TMPDIR, or /var/tmp)")
}

// reportSpill says if a system went to disk.
func (a *app) reportSpill(system *ackbisim.System) {
	if read, written, spilled := system.Spilled(); spilled && (a.rank == nil || written > 0) {
		a.line(fmt.Sprintf("worked from disk: wrote %d MiB of temporary files, and read %d MiB", written>>20, read>>20))
	}
}

// withinMemory returns a context with the budget.
func (a *app) withinMemory(ctx context.Context) context.Context {
	if a.ownsProcess {
		go a.guardMemory()
	}
	if a.memory > 0 { // so that the guard can say how far the work had come
		ctx = ackbisim.WithProgress(ctx, a.show)
	}
	return ackbisim.WithTemp(ackbisim.WithMemory(ctx, a.memory), a.temp)
}

const memoryAdvice = "only reduce, hash and compare work from disk"

// guardMemory ends the process, with a word of why, before the kernel would.
func (a *app) guardMemory() {
	resident := process.AwaitShortage(a.memory)
	a.files.Abandon()
	a.mu.Lock()
	doing := ""
	if a.latest.Task != "" {
		doing = " (" + describe(a.latest) + ")"
	}
	a.mu.Unlock()
	a.endProgress()
	advice := memoryAdvice
	if a.memory > 0 && resident > a.memory {
		advice = "this part of the work cannot go to disk, so it needs a larger --memory"
	}
	fmt.Fprintf(os.Stderr, "ackbisim: out of memory at %d MiB%s; %s\n", resident>>20, printable(doing), advice)
	if a.decided.Load() {
		os.Exit(exitFalse)
	}
	os.Exit(exitError)
}
