package check

import (
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Symbolic decides a formula on a system that is held as diagrams. It gives states numbers of its own, which name turns into names.
func Symbolic(ctx context.Context, s *symbolic.System, f formula.Formula, opts Options) (result Result, name func(lts.State) string, err error) {
	x, sys := newDiagrams(s)
	defer s.Keep(x.mark)
	if f.HasData() {
		counts, _, err := s.Transitions()
		if err != nil {
			return Result{}, nil, err
		}
		sys.used = slices.DeleteFunc(lts.Identity(len(counts)), func(a lts.Label) bool { return a != lts.Tau && counts[a].Sign() == 0 })
	}
	result, err = decide(ctx, x, sys, f, opts)
	return result, func(state lts.State) string { return s.Name(x.bits(state)) }, err
}

// diagrams is the algebra of a symbolic.System. It numbers only the single states that it is asked for.
type diagrams struct {
	*symbolic.System
	mark     obdd.Mark
	picked   lts.Interner                  // of states, with eight bits to a byte
	selected map[string]*symbolic.Relation // by a byte for each label
	byLabels map[*formula.Labels]*symbolic.Relation
}

func newDiagrams(s *symbolic.System) (*diagrams, system) {
	x := &diagrams{System: s, mark: s.Mark(), selected: map[string]*symbolic.Relation{}, byLabels: map[*formula.Labels]*symbolic.Relation{}}
	return x, system{params: s.Params, texts: s.Alphabet, bareI: s.BareI, limits: limitsFor(0).onDiagrams(s.Bits)}
}

func (x *diagrams) number(state []bool) lts.State {
	packed := make([]byte, (len(state)+7)/8)
	for bit, isSet := range state {
		if isSet {
			packed[bit/8] |= 1 << (bit % 8)
		}
	}
	return x.picked.InternBytes(packed)
}

func (x *diagrams) bits(s lts.State) []bool {
	state, packed := make([]bool, x.Bits), x.picked.Texts[s]
	for bit := range state {
		state[bit] = packed[bit/8]>>(bit%8)&1 == 1
	}
	return state
}

type set = symbolic.Set

func (x *diagrams) All() set               { return x.States }
func (x *diagrams) Initial() set           { return x.System.Initial }
func (x *diagrams) Single(s lts.State) set { return x.System.Single(x.bits(s)) }
func (x *diagrams) Add(into, more set) set { return x.Or(into, more) }
func (x *diagrams) Intersect(a, b set) set { return x.And(a, b) }
func (x *diagrams) Minus(a, b set) set     { return x.Diff(a, b) }
func (x *diagrams) Equal(a, b set) bool    { return a == b }
func (x *diagrams) Toggle(a, b set) set    { return x.Or(x.Diff(a, b), x.Diff(b, a)) }

// Weight is the same for all sets, and TotalWeight is 0, so that a search soon turns to saturation.
func (x *diagrams) Weight(set, int) int { return 1 }
func (x *diagrams) TotalWeight() int    { return 0 }

func (x *diagrams) Member(of set) lts.State { return x.number(x.System.Member(of)) }

func (x *diagrams) Has(of set, s lts.State) bool { return x.Contains(of, x.bits(s)) }

func (x *diagrams) Members(of set) iter.Seq[lts.State] {
	return func(yield func(lts.State) bool) {
		x.System.Members(of)(func(state []bool) bool { return yield(x.number(state)) })
	}
}

func (x *diagrams) AppendEdges(steps []lts.Step, s lts.State) []lts.Step {
	const most = 1 << 20 // a small diagram can give one state more edges than any memory holds
	for a, to := range x.Edges(x.bits(s)) {
		if steps = append(steps, lts.MakeStep(a, x.number(to))); len(steps) > most {
			x.Fail(fail.Limit("a state of the evidence has more transitions than the limit of %d", most))
			break
		}
	}
	return steps
}

func (x *diagrams) Describe(states []lts.State) *lts.Values {
	return x.ValuesOf(func(yield func([]bool) bool) {
		for i := 0; i < len(states) && yield(x.bits(states[i])); i++ {
		}
	})
}

// Where tries the values of one parameter after another, and only those combinations that some state has.
func (x *diagrams) Where(of set, test *formula.StateTest) set {
	values := make([]uint32, len(test.Params))
	var passing func(of set, i int) set
	passing = func(of set, i int) set {
		mark, found := x.Mark(), obdd.False
		for value, having := range x.System.Where[test.Params[i]] {
			values[i] = uint32(value)
			if last := i == len(values)-1; last && test.Holds(values) {
				found = x.Or(found, x.And(of, having))
			} else if !last {
				if narrowed := x.And(of, having); narrowed != obdd.False && x.Err() == nil {
					found = x.Or(found, passing(narrowed, i+1))
				}
			}
			x.Keep(mark, found)
		}
		return found
	}
	return passing(of, 0)
}

// relation shares one Relation, and so its results in the memo, among the steps that have the same labels.
func (x *diagrams) relation(labels *formula.Labels) *symbolic.Relation {
	if r := x.byLabels[labels]; r != nil {
		return r
	}
	key := make([]byte, len(x.Alphabet))
	for a := range key {
		if labels.Has(lts.Label(a)) {
			key[a] = 1
		}
	}
	if x.selected[string(key)] == nil {
		x.selected[string(key)] = x.Select(labels.Has)
	}
	x.byLabels[labels] = x.selected[string(key)]
	return x.byLabels[labels]
}

func (d direction) symbolic() symbolic.Direction {
	if d == forward {
		return symbolic.Forward
	}
	return symbolic.Backward
}

func (x *diagrams) Step(from set, labels *formula.Labels, d direction) set {
	return x.relation(labels).Step(from, d.symbolic())
}

func (x *diagrams) Closure(from set, labels *formula.Labels, d direction) set {
	return x.relation(labels).Closure(from, d.symbolic())
}

func (x *diagrams) Entering(from set, labels *formula.Labels, to set) set {
	return x.And(from, x.Step(to, labels, backward))
}

func (x *diagrams) Confined(from set, labels *formula.Labels, to set) set {
	return x.Diff(from, x.Step(x.Diff(x.States, to), labels, backward))
}

func (x *diagrams) Edge(from set, labels *formula.Labels, to lts.State) (lts.State, lts.Label) {
	sources := x.Entering(from, labels, x.Single(to))
	if sources == obdd.False {
		return lts.None, lts.None
	}
	source := x.System.Member(sources)
	return x.number(source), x.label(source, labels, x.bits(to))
}

// label returns the lowest of some labels that has an edge between two states.
func (x *diagrams) label(from []bool, labels *formula.Labels, to []bool) lts.Label {
	for a := range lts.Label(len(x.Alphabet)) {
		if labels.Has(a) && x.HasEdge(from, a, to) {
			return a
		}
	}
	return lts.None
}

func (x *diagrams) beeline(from set, labels *formula.Labels, to set) *Trace {
	start := x.System.Member(from)
	if x.System.Single(start) != from || to == obdd.False {
		return nil
	}
	states := x.relation(labels).Beeline(start, to)
	if states == nil {
		return nil
	}
	trace := &Trace{States: []lts.State{x.number(start)}}
	for i, state := range states[1:] {
		trace.States, trace.Labels = append(trace.States, x.number(state)), append(trace.Labels, x.label(states[i], labels, state))
	}
	return trace
}

func (x *diagrams) Tidy(live iter.Seq[*set]) error {
	x.Keep(x.mark)
	for held := range live {
		x.Hold(*held)
	}
	return x.Err()
}
