package encode

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// A relation that came as diagrams was often a network once. Its parts show as windows of bits with few
// nodes crossing between them. This file finds such windows, and minimises each as a component would be. The
// rounds of refinement then have fewer bits to read, which often saves nine tenths of their work.
//
// It is exact for any windows: a path through the nodes at their borders is a rule, and what it does within a window is a move.

const (
	maxWindow = 12 // bits, all of whose values are listed
	// Past these the relation is no small network, and the search is given up.
	maxWindowEdges = 1 << 20
	maxRules       = 1 << 12
)

// Shrink returns a system with fewer bits that b cannot tell from s, or nil if it finds none. It does not try for a system
// with values, which may depend on any bits. The result has no names, and the caller releases it.
func Shrink(ctx context.Context, s *symbolic.System, b lts.Bisimulation) (*symbolic.System, error) {
	if len(s.Params) > 0 {
		return nil, nil
	}
	defer s.Keep(s.Mark())
	f := &factoring{s: s, fields: windows(s), known: map[[2]obdd.Ref][][]network.Move{}}
	n := f.network(ctx)
	if n == nil {
		return nil, s.Err()
	}
	classes := make([][]uint32, len(n.Parts))
	order, bits := make([]int, len(n.Parts)), 0
	for i, p := range n.Parts {
		q, err := relation.Reduce(job.WithListener(ctx, nil), lts.Own(p.Graph), relation.Options{Relation: relation.Of(b)})
		if err != nil {
			return nil, err
		}
		n.Parts[i].Graph, classes[i], order[i] = q.Graph, q.Class, i
		bits += obdd.Width(q.States())
	}
	if bits == s.Bits {
		return nil, nil
	}
	e, err := newEncoder(ctx, n, order)
	if err != nil {
		return nil, err
	}
	small := e.s
	small.BareI = s.BareI
	small.Building(func() {
		defer small.Keep(small.Mark())
		small.States = small.Pin(f.classesOf(e, classes, s.States))
		small.Initial = small.Pin(f.classesOf(e, classes, s.Initial))
	})
	return small, small.Err()
}

// windows cuts the bits where the fewest nodes cross in all, by dynamic programming.
func windows(s *symbolic.System) []field {
	crossing := s.Crossings()
	cost, previous := make([]int, s.Bits+1), make([]int, s.Bits+1) // by cut: of the best windows below it
	for top := 1; top <= s.Bits; top++ {
		previous[top] = top - 1
		for bottom := max(0, top-maxWindow); bottom < top; bottom++ {
			if cost[bottom] < cost[previous[top]] {
				previous[top] = bottom
			}
		}
		cost[top] = cost[previous[top]] + crossing[top] + 1
	}
	var fields []field
	for top := s.Bits; top > 0; top = previous[top] {
		fields = append(fields, field{previous[top], top})
	}
	slices.Reverse(fields)
	return fields
}

// A factoring turns a relation into rules.
type factoring struct {
	s      *symbolic.System
	fields []field
	// By window and then by label: its edges, as values of the window's variables. Label 0 is internal.
	moves  [][][]uint64
	labels []lts.Interner
	known  map[[2]obdd.Ref][][]network.Move // results of rules
	edges  int
	failed bool
}

// network returns one with a part for each window, or nil. The parts have no initial states.
func (f *factoring) network(ctx context.Context) *network.Network {
	if len(f.fields) == 0 {
		return nil
	}
	n := &network.Network{Alphabet: f.s.Alphabet}
	for range f.fields {
		f.moves, f.labels = append(f.moves, [][]uint64{nil}), append(f.labels, *lts.NewAlphabet())
	}
	for a := range lts.Label(len(n.Alphabet)) {
		for _, moves := range f.rulesOf(f.s.PiecesOf(a)) {
			if len(moves) == 0 { // a loop on every state, which any part can take for all
				moves = f.movesIn(0, f.s.Same(f.fields[0].top))[0]
			}
			if m := moves[0]; len(moves) == 1 && a == lts.Tau {
				f.moves[m.Part][lts.Tau] = append(f.moves[m.Part][lts.Tau], f.moves[m.Part][m.Label]...)
				continue
			}
			n.Rules = append(n.Rules, network.Rule{Moves: moves, Result: a})
		}
		if f.failed || len(n.Rules) > maxRules || f.s.Err() != nil {
			return nil
		}
	}
	used := map[network.Move]bool{}
	for _, r := range n.Rules {
		for _, m := range r.Moves {
			used[m] = true
		}
	}
	for i, window := range f.fields {
		b := lts.NewBuilder()
		b.Grow(1 << (window.top - window.bottom))
		for a, codes := range f.moves[i] {
			if a != 0 {
				b.Labels.Intern(strconv.Itoa(a))
			}
			if a != 0 && !used[network.Move{Part: i, Label: lts.Label(a)}] {
				continue
			}
			for _, code := range codes {
				b.Add(gather(code>>1), lts.Label(a), gather(code))
			}
		}
		n.Parts = append(n.Parts, network.Part{Graph: b.Graph(ctx)})
	}
	return n
}

// gather undoes spread, and ignores the odd bits.
func gather(code uint64) (s lts.State) {
	for k := 0; code != 0; k++ {
		s |= lts.State(code&1) << k
		code >>= 2
	}
	return s
}

// rulesOf returns the lists of moves that make up some pieces.
func (f *factoring) rulesOf(pieces map[int]obdd.Ref) (rules [][]network.Move) {
	if pieces[0] != obdd.False {
		rules = append(rules, nil)
	}
	for i, window := range f.fields {
		edges := obdd.False
		for height := window.bottom + 1; height <= window.top; height++ {
			edges = f.s.Or(f.s.Raise(edges, height-1, height), pieces[height])
		}
		rules = append(rules, f.movesIn(i, edges)...)
	}
	return rules
}

// movesIn is rulesOf for one piece that is as high as a window. The edges within the window fall into groups by what happens below it.
func (f *factoring) movesIn(i int, edges obdd.Ref) (rules [][]network.Move) {
	window := f.fields[i]
	var rests []obdd.Ref
	groups := map[obdd.Ref][]uint64{}
	for code, rest := range f.s.Cases(edges, window.variables()) {
		if groups[rest] == nil {
			rests = append(rests, rest)
		}
		groups[rest] = append(groups[rest], code)
		f.edges++
		f.failed = f.failed || f.edges > maxWindowEdges || len(rests) > maxRules
		if f.failed {
			return [][]network.Move{{{}}}
		}
	}
	for _, rest := range rests {
		move := network.Move{Part: i, Label: f.labels[i].Intern(fmt.Sprint(groups[rest]))}
		if int(move.Label) == len(f.moves[i]) {
			f.moves[i] = append(f.moves[i], groups[rest])
		}
		key := [2]obdd.Ref{rest, obdd.Ref(i)}
		if f.known[key] == nil {
			f.known[key] = f.rulesOf(f.s.Pieces(rest, window.bottom))
		}
		for _, below := range f.known[key] {
			rules = append(rules, append(slices.Clip(below), move))
		}
		f.failed = f.failed || len(rules) > maxRules
		if f.failed {
			return [][]network.Move{{{}}}
		}
	}
	return rules
}

// classesOf returns a set of the old system as one of the new, in which each window has the class of what it had.
func (f *factoring) classesOf(e *encoder, classes [][]uint32, set symbolic.Set) symbolic.Set {
	known := map[[2]obdd.Ref]symbolic.Set{}
	var convert func(set symbolic.Set, i int) symbolic.Set
	convert = func(set symbolic.Set, i int) symbolic.Set {
		key := [2]obdd.Ref{set, obdd.Ref(i)}
		result, found := known[key]
		if i < 0 || set == obdd.False {
			return set
		}
		if found {
			return result
		}
		var rests []symbolic.Set
		groups := map[symbolic.Set][]lts.State{}
		for value, class := range classes[i] {
			rest := f.s.At(set, f.fields[i].variables(), spread(lts.State(value))<<1)
			if groups[rest] == nil {
				rests = append(rests, rest)
			}
			groups[rest] = append(groups[rest], class)
		}
		for _, rest := range rests {
			result = e.s.Or(result, e.set(e.fields[i], lts.Initials(groups[rest]), convert(rest, i-1)))
		}
		known[key] = result
		return result
	}
	return convert(set, len(f.fields)-1)
}
