package check

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Paged decides a formula on the rows of a layered form, within the budget of a Space. The values, which may be nil,
// are those of the form that are observed. The labels of a trace are those of the form's Alphabet.
func Paged(ctx context.Context, space *layers.Space, values *lts.Values, f formula.Formula, opts Options) (Result, error) {
	space.Verify()
	x := newPaged(ctx, space, values)
	result, err := decide(ctx, x, x.system, f, opts)
	if err != nil || result.Trace == nil {
		return result, err
	}
	return result, space.Form.Renumber(ctx, result.Trace.States)
}

// paged is the algebra of a layers.Space. It is the explicit one, with places for states and rows that are read on demand.
type paged struct {
	stateSets
	system system
	stored
	held int64 // bytes of sets, when they were last counted

	escapes map[layers.Place]int // as in explicit
}

func newPaged(ctx context.Context, space *layers.Space, values *lts.Values) *paged {
	x := &paged{stateSets: newStateSets(space.Form.States()), escapes: map[layers.Place]int{}}
	x.stored, x.system = newStored(ctx, space, values)
	return x
}

func (x *paged) Initial() *stateSet { return x.fromSorted(x.initial()) }

func (x *paged) Where(set *stateSet, test *formula.StateTest) *stateSet {
	return x.collect(x.where(set.all, test))
}

func facing(d direction) layers.Direction {
	if d == forward {
		return layers.Forward
	}
	return layers.Backward
}

func (x *paged) Step(set *stateSet, labels *formula.Labels, d direction) *stateSet {
	return x.collect(x.space.Step(set.all, x.codes(labels), facing(d)))
}

// collect returns the set of some states, which may come in any order and repeat.
func (u *stateSets) collect(states iter.Seq[lts.State]) *stateSet {
	var bits bitset.Set // takes over from found, once that outgrows a list
	found := u.scratch[:0]
	for s := range states {
		switch {
		case bits != nil:
			bits.Add(s)
		case len(found) < u.few:
			found = append(found, s)
		default:
			bits = bitset.New(u.states)
			addAll(bits, append(found, s))
		}
	}
	u.scratch = found
	if bits != nil {
		return u.fromBits(bits)
	}
	slices.Sort(found)
	return u.fromSorted(slices.Compact(found))
}

func (x *paged) Closure(set *stateSet, labels *formula.Labels, d direction) *stateSet {
	return x.fromBits(x.space.Closure(set.all, x.codes(labels), facing(d)))
}

// findEdge returns an edge of a row that has one of the codes and ends inside to, or outside it.
// It starts at the given edge, and wraps round.
func findEdge(row *layers.Row, start int, codes bitset.Set, to *stateSet, inside bool) (edge int, found bool) {
	for edge = start; edge < start+row.Len; edge++ {
		wrapped := edge
		if wrapped >= row.Len {
			wrapped -= row.Len
		}
		if code, target := row.At(wrapped); codes.Has(code) && to.has(target) == inside {
			return wrapped, true
		}
	}
	return 0, false
}

func (x *paged) Entering(from *stateSet, labels *formula.Labels, to *stateSet) *stateSet {
	codes := x.codes(labels)
	return x.filter(from, func(s layers.Place) bool {
		row := x.space.Row(s, layers.Forward)
		_, enters := findEdge(&row, 0, codes, to, true)
		return enters
	})
}

func (x *paged) Confined(from *stateSet, labels *formula.Labels, to *stateSet) *stateSet {
	codes := x.codes(labels)
	return x.filter(from, func(s layers.Place) bool {
		row := x.space.Row(s, layers.Forward)
		var escapes bool
		if row.Len < manyEdges {
			_, escapes = findEdge(&row, 0, codes, to, false)
		} else {
			x.escapes[s], escapes = findEdge(&row, x.escapes[s], codes, to, false)
		}
		return !escapes
	})
}

func (x *paged) Edge(from *stateSet, labels *formula.Labels, to lts.State) (lts.State, lts.Label) {
	codes, goal := x.codes(labels), x.Single(to)
	for s := range from.all {
		row := x.space.Row(s, layers.Forward)
		if edge, found := findEdge(&row, 0, codes, goal, true); found {
			code, _ := row.At(edge)
			return s, x.byCode[code]
		}
	}
	return lts.None, lts.None
}

func (x *paged) Tidy(live iter.Seq[**stateSet]) error {
	if x.allocated > x.held/4+1<<16 { // counting visits every set, so it waits until the total may have changed much
		x.allocated, x.held = 0, 0
		for set := range live {
			x.held += (*set).bytes()
		}
		x.space.Reserve(x.held)
	}
	return cmp.Or(x.err, x.space.Err(), checkHeld(x.held, x.budget))
}
