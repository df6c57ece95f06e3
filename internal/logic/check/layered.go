package check

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Layered is Paged on the diagrams of the form, by the formulas of Section 6. Only evidence reads rows.
func Layered(ctx context.Context, c *layers.Calculus, rows *layers.Space, values *lts.Values, f formula.Formula, opts Options) (Result, error) {
	form, sys := newStored(ctx, rows, values)
	sys.limits = sys.onDiagrams(obdd.Width(c.Form.States()))
	result, err := decide(ctx, &layered{Calculus: c, stored: form, all: c.All()}, sys, f, opts)
	if err != nil || result.Trace == nil {
		return result, err
	}
	return result, c.Form.Renumber(ctx, result.Trace.States)
}

// layered is the algebra of a layers.Calculus. It has places for states.
type layered struct {
	*layers.Calculus
	stored
	all    set
	tidyAt int // nodes
}

func (x *layered) All() set                  { return x.all }
func (x *layered) Single(s layers.Place) set { return x.SetOf(slices.Values([]layers.Place{s})) }
func (x *layered) Add(into, more set) set    { return x.Sets.Or(into, more) }
func (x *layered) Intersect(a, b set) set    { return x.Sets.And(a, b) }
func (x *layered) Minus(a, b set) set        { return x.Sets.Diff(a, b) }
func (x *layered) Equal(a, b set) bool       { return a == b }
func (x *layered) Toggle(a, b set) set       { return x.Add(x.Minus(a, b), x.Minus(b, a)) }

// These are as for diagrams, so that a search soon turns to Closure.
func (x *layered) Weight(set, int) int { return 1 }
func (x *layered) TotalWeight() int    { return 0 }

func (x *layered) Initial() set { return x.SetOf(slices.Values(x.initial())) }

func (x *layered) Member(of set) layers.Place {
	for place := range x.Places(of) {
		return place
	}
	return lts.None
}

func (x *layered) Has(of set, s layers.Place) bool { return x.Intersect(of, x.Single(s)) != obdd.False }

func (x *layered) Members(of set) iter.Seq[layers.Place] { return x.Places(of) }

func (x *layered) Where(of set, test *formula.StateTest) set {
	return x.SetOf(x.where(x.Places(of), test))
}

func (x *layered) Step(from set, labels *formula.Labels, d direction) set {
	if d == forward {
		return x.Follow(layers.Image, from, x.codes(labels))
	}
	return x.Follow(layers.Preimage, from, x.codes(labels))
}

func (x *layered) Closure(from set, labels *formula.Labels, d direction) set {
	if d == forward {
		return x.Follow(layers.Reach, from, x.codes(labels))
	}
	return x.Follow(layers.Coreach, from, x.codes(labels))
}

func (x *layered) Entering(from set, labels *formula.Labels, to set) set {
	return x.Calculus.Entering(from, x.codes(labels), to)
}

func (x *layered) Confined(from set, labels *formula.Labels, to set) set {
	return x.Minus(from, x.Entering(from, labels, x.Minus(x.all, to)))
}

func (x *layered) Edge(from set, labels *formula.Labels, to layers.Place) (layers.Place, lts.Label) {
	source := x.Member(x.Entering(from, labels, x.Single(to)))
	if source == lts.None {
		return lts.None, lts.None
	}
	return source, x.byCode[x.Label(source, to, x.codes(labels))]
}

func (x *layered) Tidy(live iter.Seq[*set]) error {
	const fewNodes = 1 << 16 // which take two megabytes
	if x.Sets.Len() > max(x.tidyAt, fewNodes) {
		holders := append(slices.Collect(live), &x.all)
		roots := make([]set, len(holders))
		for i, held := range holders {
			roots[i] = *held
		}
		x.Sets.Compact(roots)
		for i, held := range holders {
			*held = roots[i]
		}
		x.tidyAt = 2 * x.Sets.Len()
	}
	return cmp.Or(x.err, x.Err(), x.space.Err())
}
