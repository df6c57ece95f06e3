package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// A reporter writes warnings, the summary and the progress line, unless told to be quiet.
type reporter struct {
	stderr  *os.File
	quiet   bool
	started time.Time

	mu     sync.Mutex
	task   func() string // what the progress line says, or nil
	shown  int           // how many columns of it are on the screen
	ticker sync.Once
}

func newReporter(stderr *os.File) *reporter { return &reporter{stderr: stderr, started: time.Now()} }

// progress says what the command is doing from now on, such as "reducing".
func (r *reporter) progress(format string, args ...any) {
	r.track(func() string { return fmt.Sprintf(format, args...) })
}

// track is progress for a text that changes. The line appears only on a terminal, and only once work has proved long.
func (r *reporter) track(task func() string) {
	const delay, interval = 500 * time.Millisecond, 200 * time.Millisecond
	r.mu.Lock()
	defer r.mu.Unlock()
	r.task = task
	r.ticker.Do(func() {
		if r.quiet || !term.IsTerminal(int(r.stderr.Fd())) || os.Getenv("TERM") == "dumb" {
			return
		}
		go func() {
			for time.Sleep(delay); ; time.Sleep(interval) {
				r.draw()
			}
		}()
	})
}

func (r *reporter) draw() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.task == nil {
		return
	}
	text := []rune(fmt.Sprintf("[%.0f s] %s", time.Since(r.started).Seconds(), r.task()))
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
	r.task = nil
	r.erase()
}

func (r *reporter) warn(message string) { r.line("ackbisim: warning: " + message) }

func (r *reporter) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

// summary prints a verb's last line, and adds the time taken.
func (r *reporter) summary(format string, args ...any) {
	r.endProgress()
	r.line(fmt.Sprintf("%s in %.2f s", fmt.Sprintf(format, args...), time.Since(r.started).Seconds()))
}

func (r *reporter) line(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.quiet {
		r.erase()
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
