package aut

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Write writes g in large pieces, so w needs no buffer. Visible labels are quoted and never
// escaped, as mCRL2 and CADP expect. A graph with no initial state gets state 0, and one with several the first.
func Write(ctx context.Context, w io.Writer, g *lts.Graph) error {
	if g.States() == 0 {
		return fail.Unsupported("the graph has no states, and an .aut file needs at least one")
	}
	separators, longest, err := spellLabels(g)
	if err != nil {
		return err
	}
	initial := uint32(0)
	if g.Rooted() {
		initial = g.Number(g.Initial[0])
	}
	if _, err := fmt.Fprintf(w, "des (%d,%d,%d)\n", initial, g.Edges(), g.Declared()); err != nil {
		return err
	}

	const pieceBytes, besideLabel = 1 << 19, len("(2147483647") + len("2147483647)\n")
	grain := max(1, pieceBytes/(longest+besideLabel))
	buffers := make([][]byte, job.Threads(ctx))
	turns := par.NewTurns()
	var failed atomic.Bool
	par.For(ctx, g.Edges(), grain, func(worker, lo, hi int) {
		var text []byte
		if !failed.Load() {
			buffers[worker] = mem.Resize(buffers[worker], (hi-lo)*(longest+besideLabel)+overrun)
			text = formatEdges(buffers[worker], g, separators, uint32(lo), uint32(hi))
		}
		turns.Take(lo/grain, func() {
			err = cmp.Or(err, ctx.Err())
			if err == nil {
				_, err = w.Write(text)
			}
			failed.Store(err != nil)
		})
	})
	return err
}

// Text is copied in blocks of this size, and the excess overwritten by what comes next.
const overrun = 32

// spellLabels returns each label between its commas, with capacity to overrun.
func spellLabels(g *lts.Graph) (separators [][]byte, longest int, err error) {
	separators = make([][]byte, len(g.Alphabet))
	for a, text := range g.Alphabet {
		if strings.Contains(text, "\n") && slices.Contains(g.UsedLabels(), lts.Label(a)) {
			return nil, 0, fail.Unsupported("the label %s has a line break, which an .aut file cannot hold", syntax.Quote(text))
		}
		spelled := `,"` + text + `",`
		if a == int(lts.Tau) && g.BareI && !slices.Contains(g.Alphabet, "i") {
			spelled = ",i,"
		}
		separators[a] = append(make([]byte, 0, max(len(spelled), overrun)), spelled...)
		longest = max(longest, len(spelled))
	}
	return separators, longest, nil
}

// formatEdges formats the edges from lo up to hi into buffer.
func formatEdges(buffer []byte, g *lts.Graph, separators [][]byte, lo, hi uint32) []byte {
	n := 0
	for s, e := g.SourceOf(lo), lo; e < hi; s++ {
		opening := [16]byte{'('}
		openingLength := 1 + putNumber(opening[1:], g.Number(s))
		for end := min(g.Start[s+1], hi); e < end; e++ {
			*(*[16]byte)(buffer[n : n+16]) = opening
			n += openingLength
			separator := separators[g.Label.At(e)]
			if len(separator) <= overrun {
				*(*[overrun]byte)(buffer[n : n+overrun]) = [overrun]byte(separator[:overrun])
			} else {
				copy(buffer[n:], separator)
			}
			n += len(separator)
			if t := g.Number(g.Target[e]); t < eightDigits { // putNumber is too large to be inlined
				length := digitsOf(t)
				binary.LittleEndian.PutUint64(buffer[n:n+8:n+8], spell(t, length))
				n += length
			} else {
				n += putNumber(buffer[n:], t)
			}
			binary.LittleEndian.PutUint16(buffer[n:n+2:n+2], ')'|'\n'<<8)
			n += 2
		}
	}
	return buffer[:n]
}
