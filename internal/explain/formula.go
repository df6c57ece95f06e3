package explain

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
)

// A notation spells the states and the successor functions of a graph.
type notation struct {
	g          *lts.Graph
	labels     []string   // in use, in the order of their codes
	labelField obdd.Field // below the positions; of width 0 if there is at most one label
	table      *obdd.Table
}

// formula writes a successor function, which is given by its sorted label codes and positions, as a disjunction: label by label,
// the paths to true in the OBDD of that label's positions.
func (x *notation) formula(steps []lts.Step, field obdd.Field) string {
	var terms [][]string
	for len(steps) > 0 {
		label := steps[0].Label()
		var positions []uint64
		for ; len(steps) > 0 && steps[0].Label() == label; steps = steps[1:] {
			positions = append(positions, uint64(steps[0].Target()))
		}
		var guard []string
		if x.labelField.Width > 0 {
			guard = []string{x.labelTest(label)}
		}
		terms = x.appendPaths(terms, guard, x.table.Set(field, positions...))
	}
	if len(terms) == 0 {
		return "⊥"
	}
	return join(terms, " ∨ ", func(literals []string) string {
		conjunction := strings.Join(literals, " ∧ ")
		if len(literals) > 1 && len(terms) > 1 {
			return "(" + conjunction + ")"
		}
		return cmp.Or(conjunction, "true")
	})
}

func (x *notation) appendPaths(paths [][]string, above []string, f obdd.Ref) [][]string {
	switch f {
	case obdd.False:
		return paths
	case obdd.True:
		return append(paths, slices.Clone(above))
	}
	name := x.variable(x.table.Var(f))
	low, high := x.table.Children(f)
	paths = x.appendPaths(paths, append(above, "¬"+name), low)
	return x.appendPaths(paths, append(above, name), high)
}

// variable names a bit of a label's code or of a position. Both count from 1 at the lowest
// bit, so that a name means one level of the shared table whatever the length of D_i.
func (x *notation) variable(v obdd.Var) string {
	if x.labelField.Holds(v) {
		return fmt.Sprint("ℓ", v+1)
	}
	return fmt.Sprint("z", v-x.labelField.Top()+1)
}

// labelTest gives a long label by its code, since it may stand in thousands of terms.
func (x *notation) labelTest(code lts.Label) string {
	const long = 80
	if len(x.labels[code]) > long {
		return fmt.Sprint("ℓ=", code)
	}
	return "ℓ=" + strconv.Quote(x.labels[code])
}

// word returns a user's text as it is if nothing in it could be taken for our punctuation, or else quoted.
func word(text string) string {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.-", r)
	}
	if text == "" || strings.ContainsFunc(text, odd) {
		return strconv.Quote(text)
	}
	return text
}

func (x *notation) name(s lts.State) string { return word(x.g.Name(s)) }

// values writes the values of s as {p=1, q=2}, or nothing if the graph has none.
func (x *notation) values(s lts.State) string {
	if x.g.Values == nil {
		return ""
	}
	var pairs []string
	for p, param := range x.g.Values.Params {
		if text := x.g.Values.Text(s, p); text != "" {
			pairs = append(pairs, word(param.Name)+"="+word(text))
		}
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

func pairText(p rank.Pair) string { return fmt.Sprintf("⟨%d,%d⟩", p.Rank, p.A) }

func join[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}

// writeLegend starts a text.
func (x *notation) writeLegend(w io.Writer, index string) {
	fmt.Fprintf(w, "≻_%s(a) is true of the positions in D_%[1]s that a reaches. They count from 0, and z1 is the lowest bit.\n", index)
	if x.labelField.Width > 0 {
		meaning := func(code uint32) string { return fmt.Sprint(code, " = ", strconv.Quote(x.labels[code])) }
		fmt.Fprintf(w, "ℓ is an edge's label. The codes are %s.\n", join(lts.Identity(len(x.labels)), ", ", meaning))
	}
}
