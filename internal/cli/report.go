package cli

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A reporter writes warnings, the summary and the progress line, unless told to be quiet.
type reporter struct {
	stderr     *os.File
	quiet      bool
	started    time.Time
	summarised bool

	mu     sync.Mutex
	latest ackbisim.Progress // what the progress line says; it has no task if there is no line
	shown  int               // how many columns of it are on the screen
}

func newReporter(stderr *os.File) *reporter { return &reporter{stderr: stderr, started: time.Now()} }

// watch returns a context whose progress is shown. The line appears only on a terminal, and only once work has proved long.
func (r *reporter) watch(ctx context.Context) context.Context {
	const delay, interval = 500 * time.Millisecond, 200 * time.Millisecond
	if r.quiet || !term.IsTerminal(int(r.stderr.Fd())) || os.Getenv("TERM") == "dumb" {
		return ctx
	}
	go func() {
		time.Sleep(delay)
		for range time.Tick(interval) {
			r.draw()
		}
	}()
	return ackbisim.WithProgress(ctx, r.show)
}

// show says what the command is doing from now on.
func (r *reporter) show(p ackbisim.Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest = p
}

func describe(p ackbisim.Progress) string {
	switch {
	case p.Total > 0:
		return fmt.Sprintf("%s: %.0f%%", p.Task, 100*float64(p.Done)/float64(p.Total))
	case p.Unit != "":
		return fmt.Sprintf("%s: %d %s", p.Task, p.Done, p.Unit)
	}
	return p.Task
}

func (r *reporter) draw() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.latest.Task == "" {
		return
	}
	text := []rune(fmt.Sprintf("[%.0f s] %s", time.Since(r.started).Seconds(), printable(describe(r.latest))))
	if width, _, err := term.GetSize(int(r.stderr.Fd())); err == nil && width > 1 {
		text = text[:min(len(text), width-1)] // a line that wraps cannot be overwritten
	}
	r.shown = max(r.shown, len(text))
	fmt.Fprintf(r.stderr, "\r%-*s", r.shown, string(text))
}

// erase uses blanks, since not every Windows console knows escape codes.
func (r *reporter) erase() {
	if r.shown > 0 {
		fmt.Fprintf(r.stderr, "\r%*s\r", r.shown, "")
		r.shown = 0
	}
}

// endProgress removes the progress line.
func (r *reporter) endProgress() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest = ackbisim.Progress{}
	r.erase()
}

func (r *reporter) warn(message string) { r.line("ackbisim: warning: " + message) }

func (r *reporter) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

// summary prints a verb's last line, and adds the time taken.
func (r *reporter) summary(format string, args ...any) {
	r.endProgress()
	r.summarised = true
	r.line(fmt.Sprintf("%s in %.2f s", fmt.Sprintf(format, args...), time.Since(r.started).Seconds()))
}

func (r *reporter) line(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.quiet {
		r.erase()
		fmt.Fprintln(r.stderr, printable(text))
	}
}

// sizes describes g for a summary.
func sizes(g *graph.Graph) string {
	return syntax.Count(g.States(), "state") + ", " + syntax.Count(g.Transitions(), "transition")
}
