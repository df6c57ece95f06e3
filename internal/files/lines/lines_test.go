package lines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A recorder keeps each line, and has no shortcut.
type recorder struct {
	Parser
	lines []string
}

func (r *recorder) Line(number int, text []byte) error {
	r.lines = append(r.lines, string(text))
	if number != len(r.lines) {
		return fmt.Errorf("line %d has the number %d", len(r.lines), number)
	}
	return nil
}

func (r *recorder) Shortcut() Shortcut { return nil }

func TestEveryLineComesInOrder(t *testing.T) {
	const longest = 3 * firstChunkBytes
	var want []string
	for i := range 300 {
		want = append(want, strings.Repeat(fmt.Sprint(i%10), []int{0, 1, 70, firstChunkBytes - 1, longest}[i*i%7%5]))
	}
	want = append(want, "last")
	text, broken := strings.Join(want, "\n"), errors.New("broken")
	for _, threads := range []int{1, 4} {
		for i, c := range []struct {
			r     io.Reader
			lines int
			err   string
		}{
			{strings.NewReader(text), len(want), "<nil>"},
			{iotest.DataErrReader(strings.NewReader(text + "\n")), len(want), "<nil>"},
			{iotest.HalfReader(strings.NewReader(text)), len(want), "<nil>"},
			{strings.NewReader(""), 0, "<nil>"},
			{io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken)), len(want) - 1, "broken"},
			{strings.NewReader(text + strings.Repeat("x", longest-3) + "\nmore"), len(want) - 1, "line 301: the line is longer"},
			{io.MultiReader(strings.NewReader(text+strings.Repeat("x", longest)), iotest.ErrReader(broken)), len(want) - 1, "line 301: the line is longer"},
			{strings.NewReader(text + strings.Repeat("x", 2*chunkBytes)), len(want) - 1, "line 301: the line is longer"},
		} {
			var got recorder
			_, err := Read(job.WithThreads(t.Context(), threads), c.r, longest, &got)
			if !slices.Equal(got.lines, want[:c.lines]) || !strings.HasPrefix(fmt.Sprint(err), c.err) {
				t.Errorf("case %d on %d threads: got %d lines and %v", i, threads, len(got.lines), err)
			}
		}
	}
}

// A refuser takes each line by its shortcut, and has room for so many.
type refuser struct{ room int }

func (r *refuser) Line(int, []byte) error { r.room--; return nil }

func (r *refuser) WantsEdges() bool { return true }

func (r *refuser) Shortcut() Shortcut {
	return func(text []byte, b *lts.Batch) bool { return b.AddNumbered(0, text, 0) }
}

func (r *refuser) AddBatch(_ *lts.Batch, lo, hi int) (int, error) {
	if hi-lo > r.room {
		return r.room, errors.New("full")
	}
	r.room -= hi - lo
	return hi - lo, nil
}

func TestAFaultInABatchHasItsLine(t *testing.T) {
	_, err := Read(t.Context(), strings.NewReader(strings.Repeat("a\n", 1e5)), 9, &refuser{room: 54321})
	if fmt.Sprint(err) != "line 54322: full" {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(ctx, strings.NewReader("a\n"), 9, new(recorder))
	if err != context.Canceled {
		t.Errorf("got %v", err)
	}
}
