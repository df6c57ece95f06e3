package cli

import (
	"fmt"
	"os"
	"time"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// A reporter writes warnings, the summary and the progress line, unless told to be quiet.
type reporter struct {
	stderr  *os.File
	quiet   bool
	started time.Time
}

func newReporter(stderr *os.File) *reporter { return &reporter{stderr: stderr, started: time.Now()} }

// progress says what the command is doing from now on, such as "reducing".
func (r *reporter) progress(format string, args ...any) {}

// endProgress removes the progress line.
func (r *reporter) endProgress() {}

func (r *reporter) warn(message string) { r.line("ackbisim: warning: " + message) }

func (r *reporter) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

// summary prints a verb's last line, and adds the time taken.
func (r *reporter) summary(format string, args ...any) {
	r.line(fmt.Sprintf("%s in %.2f s", fmt.Sprintf(format, args...), time.Since(r.started).Seconds()))
}

func (r *reporter) line(text string) {
	if !r.quiet {
		fmt.Fprintln(r.stderr, text)
	}
}

// sizes describes g for a summary. Call it before g is released.
func sizes(g *lts.Graph) string {
	return count(g.Declared(), "state") + ", " + count(g.Edges(), "transition")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
