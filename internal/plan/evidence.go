package plan

import (
	"cmp"
	"context"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// Evidence is that of the checker, with the terms of the input.
type Evidence struct {
	*check.Evidence
	Numbers []lts.State // by state
	Names   []string

	// For a network.
	network    *network.Network
	rules      []network.Rule
	components []string
}

func (r *Run) nameEvidence(found *check.Evidence, names naming) *Evidence {
	v := &Evidence{Evidence: found}
	v.Numbers, v.Names = names.states(found.States)
	if v.Graph != nil {
		v.Graph.Names, v.Graph.Types = v.Names, r.types()
	}
	if n := r.network; n != nil {
		v.network, v.rules, v.components = n, n.AllRules(), n.ComponentNames()
	}
	return v
}

// A Move is what a component does in a step of a network.
type Move struct {
	Component, From, Label, To string
}

// Cause returns the label that an edge had before hiding, and in a network the components that take part.
// If several rules give that edge, it tells of the first.
func (v *Evidence) Cause(edge lts.Edge) (unhidden string, moves []Move) {
	unhidden = v.Unhidden[edge.Label]
	if v.network == nil {
		return unhidden, nil
	}
	from, err := v.network.FindState(v.Names[edge.From])
	to, other := v.network.FindState(v.Names[edge.To])
	if err != nil || other != nil { // the product was listed under numbers
		return unhidden, nil
	}
	for _, rule := range v.rules {
		if v.network.Alphabet[rule.Result] != unhidden || !v.network.Fires(rule, from, to) {
			continue
		}
		for _, m := range rule.Moves {
			part := v.network.Parts[m.Part]
			moves = append(moves, Move{v.components[m.Part], part.Name(from[m.Part]), part.Alphabet[m.Label], part.Name(to[m.Part])})
		}
		return cmp.Or(rule.Hidden, unhidden), moves
	}
	return unhidden, nil
}

// Explain returns brief evidence for a witness, in one of the two systems: the one that has the counterexample, or else
// one in which it has a run.
func (c Comparison) Explain(ctx context.Context, witness string) (v *Evidence, inSecond bool, err error) {
	if c.Graphs == nil {
		return nil, false, nil
	}
	f, err := formula.Parse(witness)
	if err != nil {
		return nil, false, err
	}
	sides := []int{0, 1}
	if example := c.Graphs.Counterexample; example != nil && example.Second {
		sides = sides[1:]
	} else if example != nil {
		sides = sides[:1]
	}
	for _, side := range sides {
		if c.inputs[side] == nil {
			return nil, false, fail.Limit("the input was reduced as it was read, and cannot be read again; give it as a file")
		}
		found, err := c.inputs[side].Start().Check(ctx, f, check.Options{Evidence: check.Brief}, 0)
		if err != nil {
			return nil, false, err
		}
		if v == nil || len(v.Run) < len(found.Evidence.Run) {
			v, inSecond = found.Evidence, side == 1
		}
	}
	return v, inSecond, nil
}

// again returns an input that gives the system once more, with its own states and no warnings, or nil.
func (r *Run) again(h holding) *Input {
	switch {
	case r.rereadable():
		in := *r.Input
		in.Read.Warn, in.Common, in.Method = nil, nil, Auto
		return &in
	case h.condensed || r.network != nil:
		return nil
	}
	return &Input{Name: r.Name, Graph: h.graph.Graph}
}
