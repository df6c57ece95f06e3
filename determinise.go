package ackbisim

import (
	"context"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Determinise returns the subset construction on g, and does not minimise it. The result has the same traces, with the internal
// action as a label like any other. No state of it has two edges with one label, unless their targets have different values.
//
// A graph whose one state value is named accepting is an automaton. The result then has the same [Language] and no internal
// step, and a state of it accepts if a member of its set does.
func Determinise(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	return SystemOf(g).Determinise(ctx)
}

// Determinise is the function [Determinise] for a System.
func (s *System) Determinise(ctx context.Context) (*graph.Graph, error) {
	g, err := s.start().Determinise(ctx)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[graph.Graph](g), nil
}
