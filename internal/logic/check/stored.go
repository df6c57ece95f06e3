package check

import (
	"cmp"
	"context"
	"iter"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// stored is what the algebras of a layered form share: it turns states into places, and labels into codes.
type stored struct {
	ctx      context.Context
	form     *layers.Form
	space    *layers.Space
	values   *lts.Values
	byCode   []lts.Label
	selected map[*formula.Labels]bitset.Set
	err      error // of reading the permutation
}

func newStored(ctx context.Context, space *layers.Space, values *lts.Values) (stored, system) {
	f := space.Form
	alphabet, byCode := f.Alphabet()
	x := stored{ctx: ctx, form: f, space: space, values: values, byCode: byCode, selected: map[*formula.Labels]bitset.Set{}}
	return x, newSystem(f.States(), alphabet, f.BareI, values)
}

// initial returns the places of the initial states, in ascending order.
func (x *stored) initial() []layers.Place {
	places, err := x.form.Places(x.form.Initial)
	x.err = cmp.Or(x.err, err)
	return places
}

// where yields those of some places whose states pass a test. Its caller must take them all.
func (x *stored) where(places iter.Seq[layers.Place], test *formula.StateTest) iter.Seq[layers.Place] {
	return func(yield func(layers.Place) bool) {
		passing := passes(x.values, test)
		err := x.form.EachNumber(x.ctx, places, func(place layers.Place, s lts.State) {
			if passing(s) {
				yield(place)
			}
		})
		x.err = cmp.Or(x.err, err)
	}
}

// codes returns the codes of some labels.
func (x *stored) codes(labels *formula.Labels) bitset.Set {
	codes, known := x.selected[labels]
	if !known {
		codes = bitset.New(len(x.byCode))
		for code, a := range x.byCode {
			if labels.Has(a) {
				codes.Add(uint32(code))
			}
		}
		x.selected[labels] = codes
	}
	return codes
}

func (x *stored) AppendEdges(steps []lts.Step, s layers.Place) []lts.Step {
	row := x.space.Row(s, layers.Forward)
	for i := range row.Len {
		code, target := row.At(i)
		steps = append(steps, lts.MakeStep(x.byCode[code], target))
	}
	return steps
}

func (x *stored) Describe(places []layers.Place) *lts.Values {
	if x.err = cmp.Or(x.err, x.form.Renumber(x.ctx, places)); x.err != nil {
		return nil
	}
	return x.values.Pick(places)
}
