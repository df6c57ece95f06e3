package explain

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
)

// WriteText writes each rank as Example 14 does.
func (x *Explanation) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	x.writeLegend(b, "i")
	for i := range x.ranks {
		x.writeRank(b, &x.ranks[i])
	}
	functions := x.functions()
	fmt.Fprintf(b, "\nStates: %d. Ranks: %d. Classes: %d. OBDD nodes of all the ≻_i: %d.\n",
		x.g.States(), len(x.ranks), len(functions), x.table.Count(functions...))
	return b.Flush()
}

func (x *Explanation) writeRank(b *bufio.Writer, l *layer) {
	fmt.Fprintf(b, "\nRank %d: %s\n", l.rank, join(l.states, ", ", x.name))
	if l.first == nil {
		x.writeStage(b, "  ", "", l.rank, &l.final)
	} else {
		fmt.Fprintln(b, "  First, without the edges inside the rank:")
		x.writeStage(b, "    ", "'", l.rank, l.first)
		fmt.Fprintf(b, "  Then the least solution of Sys_%d, with d(a) = %d + A(a):\n", l.rank, len(l.first.d))
		x.writeStage(b, "    ", "", l.rank, &l.final)
	}
	for a, e := range l.final.cod {
		fmt.Fprintf(b, "  %s encodes %s\n", pairText(rank.Pair{Rank: l.rank, A: uint32(a)}), join(e.states, ", ", x.name))
	}
}

func (x *Explanation) writeStage(b *bufio.Writer, indent, prime string, i int32, st *stage) {
	suffix := fmt.Sprint(prime, "_", i)
	line := func(format string, args ...any) { fmt.Fprintf(b, indent+format+"\n", args...) }
	applied := func(function string, e entry) string {
		return join(e.states, " = ", func(s lts.State) string { return function + "(" + x.name(s) + ")" })
	}

	line("D%s = [%s]", suffix, join(st.d, ", ", pairText))
	if len(st.d) > 0 {
		triples := make([]string, len(st.d))
		for position, p := range st.d {
			triples[position] = fmt.Sprintf("⟨%d,%d,%d⟩", p.Rank, p.A, position)
		}
		line("𝒟%s = {%s}", suffix, strings.Join(triples, ", "))
	}
	cod := make([]string, len(st.cod))
	for k, e := range st.cod {
		cod[k] = x.formula(x.steps(e.states[0], st.d), st.positions)
		line("%s = %s", applied("≻"+suffix, e), cod[k])
		if values := x.values(e.states[0]); values != "" {
			cod[k] += " with " + values
		}
	}
	line("Cod%s = [%s]", suffix, strings.Join(cod, ", "))
	for k, e := range st.cod {
		line("%s = %d", applied("A"+prime, e), k)
	}
}
