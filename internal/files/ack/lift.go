package ack

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file gives the diagram of a file of version 2 to the symbolic engine. A state's bits spell its place.

func (f *diagramFile) system(ctx context.Context) (*symbolic.System, error) {
	if _, err := f.Edges(); err != nil { // which checks every node
		return nil, err
	}
	d, _ := f.diagram()
	s, err := symbolic.New(ctx, d.placeBits)
	if err != nil {
		return nil, err
	}
	s.BareI = f.form.BareI
	s.States = s.Pin(s.Lowest(f.form.States()))
	err = cmp.Or(f.addEdges(s, d), f.addStates(ctx, s))
	if err == nil && !s.Sound() {
		err = errNoSuchEdge()
	}
	if err := cmp.Or(s.Err(), err); err != nil {
		s.Release()
		return nil, err
	}
	s.Keep(0)
	return s, nil
}

func errNoSuchEdge() error { return corrupt("its diagram has an edge with no such state or label") }

// addEdges moves the label's variables from the bottom to the top, where they part the edges by label.
func (f *diagramFile) addEdges(s *symbolic.System, d *diagram) error {
	alphabet, byCode := f.form.Alphabet()
	byLabel := make([]obdd.Ref, len(alphabet))
	labels := obdd.Field{Base: symbolic.Y(d.placeBits), Width: d.labelBits}
	for code, edges := range s.Cases(d.translate(s, labels), labels) {
		if code >= uint64(len(byCode)) {
			return errNoSuchEdge()
		}
		byLabel[byCode[code]] = edges
	}
	for a, edges := range byLabel {
		mark := s.Mark()
		s.AddLabel(alphabet[a], s.Pieces(edges, s.Bits))
		s.Keep(mark)
	}
	return nil
}

// translate returns the diagram in the table of s, and holds it.
func (d *diagram) translate(s *symbolic.System, labels obdd.Field) obdd.Ref {
	mark := s.Mark()
	done := append(make([]obdd.Ref, 0, d.root+1), obdd.False, obdd.True)
	for v := range d.levels {
		variable := symbolic.Y(0) + obdd.Var(v-d.labelBits)
		if v < d.labelBits {
			variable = labels.Base + obdd.Var(v)
		}
		for n := d.levels[v].first; n < d.end(v); n++ {
			low, high := d.levels[v].children(n)
			done = append(done, s.Decide(variable, done[low], done[high]))
		}
	}
	s.Keep(mark, done[d.root])
	return done[d.root]
}

// addStates adds the initial states, the values and the names, which the file gives by number.
func (f *diagramFile) addStates(ctx context.Context, s *symbolic.System) error {
	initial, badInitial := f.form.Places(f.form.Initial)
	values, badValues := f.Values()
	names, badNames := f.Names()
	var order []lts.State // by place: the number; nil if they are the same
	var badOrder error
	if f.form.Permuted {
		order, badOrder = f.form.Order(ctx)
		values = values.Pick(order)
	}
	if err := cmp.Or(badInitial, badValues, badNames, badOrder); err != nil {
		return err
	}
	s.Building(func() {
		s.Initial = s.Pin(s.Among(0, s.Bits, initial, obdd.True))
		s.AddValues(values, 0, s.Bits)
	})
	if values != nil {
		s.Params = values.Params
	}

	listed := &lts.Graph{Names: names}
	s.Naming.Spell = func(state []bool) string {
		if order == nil {
			return listed.Name(symbolic.Number(state))
		}
		return listed.Name(order[symbolic.Number(state)])
	}
	s.Naming.Find = func(name string) []bool {
		numbers, err := lts.Naming{States: f.form.States(), Names: names}.Find([]string{name})
		switch {
		case err != nil:
			return nil
		case order == nil:
			return s.Spelt(numbers[0])
		}
		return s.Spelt(lts.State(slices.Index(order, numbers[0])))
	}
	return nil
}
