package check

import (
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Symbolic decides a formula on a system that is held as diagrams. The states of a trace are indexes into names.
func Symbolic(ctx context.Context, s *symbolic.System, f formula.Formula, opts Options) (result Result, names []string, err error) {
	x := &diagrams{System: s, mark: s.Mark(), selected: map[string]*symbolic.Relation{}, byLabels: map[*formula.Labels]*symbolic.Relation{}}
	defer s.Keep(x.mark)
	sys := system{params: s.Params, alphabet: formula.NewAlphabet(s.Alphabet, s.BareI), limits: limitsFor(0)}
	if f.HasData() {
		counts, _, err := s.Transitions()
		if err != nil {
			return Result{}, nil, err
		}
		used := slices.DeleteFunc(lts.Identity(len(counts)), func(a lts.Label) bool { return counts[a].Sign() == 0 })
		sys.alphabet = alphabetOf(s.Alphabet, used, s.BareI)
	}
	result, err = decide(ctx, x, sys, f, opts)
	if err != nil || result.Trace == nil {
		return result, nil, err
	}
	for i, state := range result.Trace.States {
		result.Trace.States[i] = lts.State(i)
		names = append(names, s.Name(x.picked[state]))
	}
	return result, names, nil
}

// diagrams is the algebra of a symbolic.System. It numbers only the single states that it is asked for.
type diagrams struct {
	*symbolic.System
	mark     obdd.Mark
	picked   [][]bool
	selected map[string]*symbolic.Relation // by a byte for each label
	byLabels map[*formula.Labels]*symbolic.Relation
}

type set = symbolic.Set

func (x *diagrams) All() set               { return x.States }
func (x *diagrams) Initial() set           { return x.System.Initial }
func (x *diagrams) Single(s lts.State) set { return x.System.Single(x.picked[s]) }
func (x *diagrams) Add(into, more set) set { return x.Or(into, more) }
func (x *diagrams) Intersect(a, b set) set { return x.And(a, b) }
func (x *diagrams) Minus(a, b set) set     { return x.Diff(a, b) }
func (x *diagrams) Equal(a, b set) bool    { return a == b }
func (x *diagrams) Toggle(a, b set) set    { return x.Or(x.Diff(a, b), x.Diff(b, a)) }

// Weight is the same for all sets, and TotalWeight is 0, so that a search soon turns to saturation.
func (x *diagrams) Weight(set, int) int { return 1 }
func (x *diagrams) TotalWeight() int    { return 0 }

func (x *diagrams) Member(of set) lts.State {
	x.picked = append(x.picked, x.System.Member(of))
	return lts.State(len(x.picked) - 1)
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
	if sources := x.Entering(from, labels, x.Single(to)); sources != obdd.False {
		source := x.Member(sources)
		for a := range lts.Label(len(x.Alphabet)) {
			if labels.Has(a) && x.HasEdge(x.picked[source], a, x.picked[to]) {
				return source, a
			}
		}
	}
	return lts.None, lts.None
}

func (x *diagrams) Tidy(live iter.Seq[*set]) error {
	x.Keep(x.mark)
	for held := range live {
		x.Hold(*held)
	}
	return x.Err()
}
