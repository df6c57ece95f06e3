package check

import (
	"context"
	"iter"

	"github.com/ackbisim/ackbisim/internal/form"
	"github.com/ackbisim/ackbisim/internal/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/obdd"
)

// Layered decides a formula on a layered form, with sets of states as OBDDs and without
// unpacking it. The values, which may be nil, are those of the form that are observed. The labels
// of a trace are those of the form's Alphabet.
func Layered(ctx context.Context, space *form.Space, values *lts.Values, f formula.Formula, opts Options) (Result, error) {
	x := newLayered(space, values)
	result, err := decide(ctx, x, x.system, f, opts)
	if err != nil || result.Trace == nil {
		return result, err
	}
	return result, space.Form.Renumber(result.Trace.States)
}

// layered is the algebra of a form.Space. It knows a single state by its place.
type layered struct {
	*form.Space
	system system
	values *lts.Values
	byCode []lts.Label

	selected map[*formula.Labels]*form.Labels
	where    map[[2]uint32]*form.Set // by parameter and value, since each takes a pass over all states
}

func newLayered(space *form.Space, values *lts.Values) *layered {
	f := space.Form
	alphabet, byCode := f.Alphabet()
	x := &layered{
		Space: space, system: newSystem(f.States(), lts.None, alphabet, f.BareI, values), values: values, byCode: byCode,
		selected: map[*formula.Labels]*form.Labels{}, where: map[[2]uint32]*form.Set{},
	}
	if f.Initial != lts.None {
		x.system.initial = x.Member(x.Of(f.Initial))
	}
	return x
}

func (x *layered) Single(s lts.State) form.Set       { return x.At(s) }
func (x *layered) Member(set form.Set) lts.State     { return x.Least(set) }
func (x *layered) Weight(set form.Set, most int) int { return x.BlocksMet(set, most) }
func (x *layered) TotalWeight() int                  { return x.Form.Blocks.Count() }
func (x *layered) Add(into, more form.Set) form.Set  { return x.Table().Or(into, more) }
func (x *layered) Intersect(a, b form.Set) form.Set  { return x.Table().And(a, b) }
func (x *layered) Minus(a, b form.Set) form.Set      { return x.Table().Diff(a, b) }
func (x *layered) Equal(a, b form.Set) bool          { return a == b }

func (x *layered) Toggle(into, changes form.Set) form.Set {
	return x.Add(x.Minus(into, changes), x.Minus(changes, into))
}

func (x *layered) Where(set form.Set, parameter int, value uint32) form.Set {
	key, v := [2]uint32{uint32(parameter), value}, x.values
	if x.where[key] == nil {
		x.where[key] = new(x.Space.Where(func(s lts.State) bool { return v.Vectors[v.Of[s]][parameter] == value }))
	}
	return x.Intersect(set, *x.where[key])
}

func (x *layered) labels(labels *formula.Labels) *form.Labels {
	selected, known := x.selected[labels]
	if !known {
		selected = x.Form.Select(func(code int) bool { return labels.Has(x.byCode[code]) })
		x.selected[labels] = selected
	}
	return selected
}

func (x *layered) Step(set form.Set, labels *formula.Labels, d direction) form.Set {
	if d == forward {
		return x.Image(set, x.labels(labels))
	}
	return x.Preimage(set, x.labels(labels))
}

func (x *layered) Closure(set form.Set, labels *formula.Labels, d direction) form.Set {
	if d == forward {
		return x.Reach(set, x.labels(labels), form.Anywhere)
	}
	return x.Coreach(set, x.labels(labels), form.Anywhere)
}

func (x *layered) Entering(from form.Set, labels *formula.Labels, to form.Set) form.Set {
	return x.Intersect(from, x.Step(to, labels, backward))
}

func (x *layered) Confined(from form.Set, labels *formula.Labels, to form.Set) form.Set {
	return x.Minus(from, x.Step(x.Minus(x.Step(from, labels, forward), to), labels, backward))
}

func (x *layered) Edge(from form.Set, labels *formula.Labels, to lts.State) (lts.State, lts.Label) {
	if sources := x.Entering(from, labels, x.At(to)); sources != form.Empty {
		source := x.Least(sources)
		for _, step := range x.Row(source) {
			if label := x.byCode[step.Label()]; step.Target() == to && labels.Has(label) {
				return source, label
			}
		}
	}
	return lts.None, lts.None
}

func (x *layered) Tidy(live iter.Seq[*form.Set]) error {
	err := x.Space.Tidy(func(yield func(*form.Set) bool) {
		for _, set := range x.where {
			if !yield(set) {
				return
			}
		}
		live(yield)
	})
	if err != nil {
		return err
	}
	return checkHeld(int64(x.Table().Len())*obdd.NodeBytes, x.system.setBytes)
}
