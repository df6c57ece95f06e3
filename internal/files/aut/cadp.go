package aut

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// ForCADP returns g as CADP wants it written: the internal action is i, and the initial state is 0.
// For that, the first initial state changes places with state 0. A visible i has no spelling there.
func ForCADP(ctx context.Context, g *lts.Graph) (*lts.Graph, error) {
	visible := slices.Index(g.Alphabet, "i")
	if visible >= 0 && slices.Contains(g.UsedLabels(), lts.Label(visible)) {
		return nil, fail.Unsupported("%s", "CADP would take the visible action i for internal; if it is, give "+option.Tau.Is("i"))
	}
	if g.Rooted() && g.Number(g.Initial[0]) != 0 {
		g = startAtZero(ctx, g)
	}
	bare := *g
	bare.BareI = true
	if visible >= 0 { // no edge has it, but it would keep Write from spelling the internal action so
		bare.Alphabet = slices.Clone(g.Alphabet)
		bare.Alphabet[visible] = lts.TauName
	}
	return &bare, nil
}

func startAtZero(ctx context.Context, g *lts.Graph) *lts.Graph {
	initial := g.Number(g.Initial[0])
	swap := func(s lts.State) lts.State {
		switch number := g.Number(s); number {
		case 0:
			return initial
		case initial:
			return 0
		default:
			return number
		}
	}
	edges := lts.EdgeList{
		Source: mem.Make[lts.State](g.Edges()),
		Target: mem.Make[lts.State](g.Edges()),
		Label:  g.Label.Resized(g.Edges(), g.Edges(), len(g.Alphabet)),
	}
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			edges.Source[e], edges.Target[e] = swap(s), swap(g.Target[e])
		}
	}
	swapped := edges.GroupDeclared(ctx, g.Declared(), []lts.State{0})
	swapped.Alphabet = g.Alphabet
	return swapped
}
