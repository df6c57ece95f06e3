package mcrl2

import (
	"context"
	"fmt"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// Advice ends the refusal of a system whose labels have no types.
const Advice = "write .aut, and have mCRL2 type it: ltsconvert --lps=MODEL.lps FILE.aut FILE.lts"

// A writer writes the items of a system, under the version and the declarations of its Types.
type writer struct {
	encoder
	types  *Types
	warn   func(string)
	values *lts.Values // or nil

	transition, label uint32                    // symbols
	inWords           bool                      // the digits of numbers are machine words, and not bits
	wrapsSingles      bool                      // a vector of one value has a node, which releases before 202206 do not know
	highest           lts.State                 // so far
	fractions         map[markov.Weight][]index // the arguments of those that were written
}

// newWriter writes the header. With values, its parameters are just those.
func newWriter(ctx context.Context, out io.Writer, t *Types, values *lts.Values, warn func(string)) *writer {
	w := &writer{types: t, warn: warn, values: t.typedValues(values, warn), fractions: map[markov.Weight][]index{}}
	w.encoder = encoder{bitWriter: bitWriter{ctx: ctx, out: out}, from: &t.store, symbols: map[symbol]uint32{}, copies: map[term]index{}}
	w.inWords, w.wrapsSingles = t.mentions(wordSort), t.version > version2020 || t.mentions(singleSymbol)
	for _, c := range []byte(Magic) {
		w.put(uint64(c), 8)
	}
	w.put(uint64(t.version), 16)
	w.item(systemMark)
	for _, run := range t.data() {
		w.numberItem(uint64(len(*run)))
		for _, declaration := range *run {
			w.item(t.name(declaration), w.copyAll(t.arguments(declaration))...)
		}
	}
	parameters := t.parameters
	if w.values != nil {
		parameters = nil
		for _, p := range w.values.Params {
			parameters = append(parameters, t.values[p.Name].variable)
		}
	}
	w.listItem(w.copyAll(parameters))
	w.listItem(w.copyAll(t.declarations))
	w.transition, w.label = w.symbol(transitionMark, 0), w.symbol(labelSymbol, 2)
	return w
}

// Write writes a graph whose labels are those of the file that gave the Types, or are made of their actions.
// Of several initial states it takes the first, and with none state 0.
func Write(ctx context.Context, out io.Writer, g *lts.Graph, t *Types, warn func(string)) error {
	w := newWriter(ctx, out, t, g.Values, warn)
	labels := make([][2]index, len(g.Alphabet))
	for _, a := range g.UsedLabels() {
		var err error
		if labels[a], err = w.multiAction(g.Alphabet[a]); err != nil {
			return err
		}
	}
	for s := lts.State(0); int(s) < g.States() && w.err == nil; s++ {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			w.step(w.transition, g.Number(s), labels[g.Label.At(e)])
			w.state(g.Number(g.Target[e]))
		}
	}
	return w.finish(g.Declared(), certainly(g.InitialNumbers()), markov.NewNumbers())
}

// multiAction defines the two arguments of a label.
func (w *writer) multiAction(label string) ([2]index, error) {
	if m, known := w.types.labels[label]; known {
		return [2]index{w.copy(m.actions), w.copy(m.time)}, nil
	}
	actions, time, ok := w.types.compose(label)
	if !ok {
		return [2]index{}, fail.Unsupported("the label %s is not made of the input's actions, so it has no type; %s", syntax.Quote(label), Advice)
	}
	list := w.list(w.copyAll(actions)...)
	if time != none {
		return [2]index{list, w.copy(time)}, nil
	}
	variable := "DataVarId"
	if w.types.version == version2020 {
		variable += "NoIndex"
	}
	return [2]index{list, w.term(variable, w.term(noTime), w.sort("Real"))}, nil
}

// step writes a transition up to its target.
func (w *writer) step(mark uint32, from lts.State, label [2]index) {
	w.yield(mark)
	w.state(from)
	w.yield(w.label, label[:]...)
}

func (w *writer) state(s lts.State) {
	w.numberItem(uint64(s))
	w.highest = max(w.highest, s)
}

// certainly returns the distribution of the first of some states, or of state 0.
func certainly(states []lts.State) markov.Row {
	var first lts.State
	if len(states) > 0 {
		first = states[0]
	}
	return markov.Row{markov.MakeBranch(first, markov.One)}
}

// finish writes what follows the transitions. The file has no count of states: mCRL2 goes by the highest in a transition.
func (w *writer) finish(states int, initial markov.Row, numbers *markov.Numbers) error {
	shown := int(w.highest) + 1
	if last := initial[len(initial)-1].Target(); int(last) >= shown {
		return fail.Unsupported("the initial state %d is past all that have transitions, which the lts format cannot say; write .aut", last)
	}
	if shown < states {
		w.warn(fmt.Sprintf("the lts format ends with the last state that is on a transition, so it has %d of the %d states", shown, states))
	}
	if w.values != nil {
		w.vectors(w.values, min(shown, states))
	}
	w.item(initialMark)
	w.distribution(initial, numbers)
	return w.end()
}
