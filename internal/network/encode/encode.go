// Package encode turns a network into diagrams.
//
// Each part gets a run of bits, which hold the number of its state. A rule becomes a piece as high as
// its highest part, so the order of the parts (order.go) decides both the size of the diagrams and the work of saturation.
package encode

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// System returns the reachable product of n. The parts lie in the given order, from the bottom up.
func System(ctx context.Context, n *network.Network, order []int) (*symbolic.System, error) {
	e, err := newEncoder(ctx, n, order)
	if err != nil {
		return nil, err
	}
	s := e.s
	s.Naming.Spell, s.Naming.Find = e.name, e.find
	s.Params, s.Regular = n.Params(), true
	s.Building(func() { e.addStates(order) })
	if err := s.Prune(); err != nil {
		s.Release()
		return nil, err
	}
	return s, nil
}

type encoder struct {
	*network.Network
	s      *symbolic.System
	fields []field // by part
}

// newEncoder makes a system with the edges of n, and no states.
func newEncoder(ctx context.Context, n *network.Network, order []int) (e *encoder, err error) {
	e = &encoder{Network: n, fields: make([]field, len(n.Parts))}
	bits := 0
	for _, i := range order {
		e.fields[i] = field{bits, bits + obdd.Width(n.Parts[i].States())}
		bits = e.fields[i].top
	}
	e.s, err = symbolic.New(ctx, bits)
	if err != nil {
		return nil, err
	}
	defer e.s.Keep(e.s.Mark())
	e.s.Building(func() { e.addRules(ctx) })
	return e, nil
}

// A field is the bits from bottom up to top.
type field struct{ bottom, top int }

// variables returns the Xs and the Ys of the field, which alternate.
func (f field) variables() obdd.Field {
	return obdd.Field{Base: symbolic.Y(f.bottom), Width: 2 * (f.top - f.bottom)}
}

// spread moves bit k of a state to bit 2k.
func spread(s lts.State) (code uint64) {
	for rest := s; rest != 0; rest &= rest - 1 { // drops the lowest bit
		code |= 1 << (2 * bits.TrailingZeros32(rest))
	}
	return code
}

// codes returns, by label, the edges of g as values of a field's variables, in ascending order.
func codes(g *lts.Graph) [][]uint64 {
	codes := make([][]uint64, len(g.Alphabet))
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			a := g.Label.At(e)
			codes[a] = append(codes[a], spread(s)<<1|spread(g.Target[e]))
		}
	}
	for _, list := range codes {
		slices.Sort(list)
	}
	return codes
}

func (e *encoder) addRules(ctx context.Context) {
	edges := make([][][]uint64, len(e.Parts))
	for i, p := range e.Parts {
		edges[i] = codes(p.Graph)
	}
	pieces := make([]map[int][]obdd.Ref, len(e.Alphabet)) // by label and height
	for _, r := range e.AllRules() {
		moves := slices.Clone(r.Moves)
		slices.SortFunc(moves, func(a, b network.Move) int {
			x, y := e.fields[a.Part], e.fields[b.Part]
			return cmp.Or(x.bottom-y.bottom, x.top-y.top) // a part with one state has no bits
		})
		height := e.fields[moves[0].Part].bottom
		piece := e.s.Same(height)
		for _, m := range moves {
			f := e.fields[m.Part]
			piece = e.s.Raise(piece, height, f.bottom)
			local := e.s.Switch(f.variables())
			for _, code := range edges[m.Part][m.Label] {
				local.Case(code, piece)
			}
			piece, height = local.Done(), f.top
			job.Spend(ctx, int64(len(edges[m.Part][m.Label])*(f.top-f.bottom))*nodeCost)
		}
		if pieces[r.Result] == nil {
			pieces[r.Result] = map[int][]obdd.Ref{}
		}
		pieces[r.Result][height] = append(pieces[r.Result][height], piece)
	}
	for a, lists := range pieces {
		byHeight := map[int]obdd.Ref{}
		for _, height := range slices.Sorted(maps.Keys(lists)) {
			byHeight[height] = e.s.Union(lists[height])
		}
		e.s.AddLabel(e.Alphabet[a], byHeight)
	}
}

// nodeCost is about how many nanoseconds it takes to make the nodes of one bit of an edge.
const nodeCost = 40

func (e *encoder) addStates(order []int) {
	initial := obdd.True
	for _, i := range order {
		initial = e.set(e.fields[i], e.Parts[i].Initial, initial)
	}
	e.s.Initial = e.s.Pin(initial)
	for i, p := range e.Parts {
		e.s.AddValues(p.Values, e.fields[i].bottom, e.fields[i].top)
	}
}

// set returns the function that is below where a field has one of some ascending states, and False elsewhere.
func (e *encoder) set(f field, states []lts.State, below obdd.Ref) obdd.Ref {
	return e.s.Among(f.bottom, f.top, states, below)
}

func (e *encoder) name(state []bool) string {
	locals := make([]lts.State, len(e.fields))
	for i, f := range e.fields {
		locals[i] = symbolic.Number(state[f.bottom:f.top])
	}
	return e.StateName(locals)
}

func (e *encoder) find(name string) []bool {
	locals, err := e.FindState(name)
	if err != nil {
		return nil
	}
	state := make([]bool, e.s.Bits)
	for i, f := range e.fields {
		copy(state[f.bottom:f.top], e.s.Spelt(locals[i]))
	}
	return state
}
