package aut

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

const (
	// A piece of text repays a system call, and stays in the second-level cache.
	pieceBytes = 1 << 19

	// Text is copied in blocks of this size, and the excess overwritten by what comes next.
	overrun = 32
)

// Write writes g in large pieces, so w needs no buffer. Visible labels are quoted and never
// escaped, as mCRL2 and CADP expect. A graph with no initial state gets state 0, and one with several the first.
func Write(ctx context.Context, w io.Writer, g *lts.Graph) error {
	outline := g.Outline()
	header, err := formatHeader(&outline, int64(g.Edges()))
	if err != nil {
		return err
	}
	if err := g.CheckLabels(checkLabel); err != nil {
		return err
	}
	if _, err := w.Write(header); err != nil {
		return err
	}
	labels := spelling{bareTau: hasBareTau(&outline)}
	labels.extend(g.Alphabet)

	return lines.Write(ctx, w, g.Edges(), max(1, pieceBytes/labels.longestLine), func(text []byte, lo, hi uint32) []byte {
		return formatEdges(mem.Resize(text, int(hi-lo)*labels.longestLine+overrun), g, nil, labels.separators, lo, hi)
	})
}

func formatHeader(o *lts.Outline, edges int64) ([]byte, error) {
	switch {
	case o.States == 0:
		return nil, fail.Unsupported("the graph has no states, and an .aut file needs at least one")
	case edges > limit.ListedTransitions:
		return nil, fail.Limit("there are %d transitions; the limit is %d", edges, uint64(limit.ListedTransitions))
	}
	initial := lts.State(0)
	if len(o.Initial) > 0 {
		initial = o.Initial[0]
	}
	return fmt.Appendf(nil, "des (%d,%d,%d)\n", initial, edges, o.States), nil
}

// checkLabel refuses what Read would.
func checkLabel(text string) error {
	if strings.Contains(text, "\n") {
		return fail.Unsupported("the label %s has a line break, which an .aut file cannot hold", syntax.Quote(text))
	}
	return lts.CheckLength("label", text)
}

// hasBareTau reports whether the internal action is written as i. Beside that, a visible i would be read as internal.
func hasBareTau(o *lts.Outline) bool { return o.BareI && !slices.Contains(o.Alphabet, "i") }

// A spelling is how the labels of an alphabet are written.
type spelling struct {
	bareTau     bool
	separators  [][]byte // each label between its commas, with capacity to overrun; nil if checkLabel refuses it
	longestLine int
}

// extend spells the labels that the alphabet has gained.
func (s *spelling) extend(alphabet []string) {
	const besideLabel = len("(2147483647") + len("2147483647)\n")
	s.longestLine = max(s.longestLine, besideLabel)
	var room []byte // one array serves many labels
	for a := len(s.separators); a < len(alphabet); a++ {
		text, quote := alphabet[a], `"`
		if checkLabel(text) != nil {
			s.separators = append(s.separators, nil)
			continue
		}
		if s.bareTau && text == lts.TauName {
			text, quote = "i", ""
		}
		if need := len(text) + len(`,"",`) + overrun; cap(room) < need {
			const mostAtOnce = 256 // labels, which is enough to make allocation rare
			room = make([]byte, 0, need+overrun*min(len(alphabet)-a, mostAtOnce))
		}
		for _, part := range [...]string{",", quote, text, quote, ","} {
			room = append(room, part...)
		}
		s.separators = append(s.separators, room)
		s.longestLine = max(s.longestLine, len(room)+besideLabel)
		room = room[len(room):]
	}
}

// formatEdges formats the edges from lo up to hi into buffer. Sources, unless nil, has the number of each row's state.
func formatEdges(buffer []byte, g *lts.Graph, sources []lts.State, separators [][]byte, lo, hi uint32) []byte {
	n := 0
	for s, e := g.SourceOf(lo), lo; e < hi; s++ {
		source := g.Number(s)
		if sources != nil {
			source = sources[s]
		}
		opening := [16]byte{'('}
		openingLength := 1 + syntax.PutNumber(opening[1:], source)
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
			if t := g.Number(g.Target[e]); t < syntax.EightDigits { // syntax.PutNumber is too large to be inlined
				length := syntax.DigitsOf(t)
				binary.LittleEndian.PutUint64(buffer[n:n+8:n+8], syntax.Spell(t, length))
				n += length
			} else {
				n += syntax.PutNumber(buffer[n:], t)
			}
			binary.LittleEndian.PutUint16(buffer[n:n+2:n+2], ')'|'\n'<<8)
			n += 2
		}
	}
	return buffer[:n]
}
