package layers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file converts between the layered form and the classical one on their diagrams, as Section 6 has it:
//
//	R(a, l, y) = ∃z (≻_j(a)(z, l) ∧ D_j(z, y))     and     ≻_j(a)(z, l) = ∃y (R(a, l, y) ∧ D_j(z, y))
//
// A dictionary has one block for each z, so ∃z is a case for each. The one form has codes where the other has
// numbers, so sets of targets are also translated, a run at a time. A state costs the paths of its diagram, which are
// never more than its edges, and one for a clique.

// A converter has a scratch table, which it empties between blocks or states once it is large.
type converter struct {
	scratch   *obdd.Table
	translate func(uint32) uint64 // a place to a number, or a number to a code
	onto      obdd.Field          // of what that gives
	images    map[run]obdd.Ref
}

// A run is 2^height places or numbers.
type run struct {
	first  uint32
	height int
}

func (c *converter) tidy() {
	const mostNodes = 1 << 20
	if c.scratch == nil || c.scratch.Len() > mostNodes {
		c.scratch, c.images = obdd.New(), map[run]obdd.Ref{}
	}
}

// image returns the set that a run translates to.
func (c *converter) image(r run) obdd.Ref {
	image, known := c.images[r]
	switch {
	case known:
		return image
	case r.height == 0:
		image = c.scratch.Set(c.onto, c.translate(r.first))
	default:
		half := r.height - 1
		image = c.scratch.Or(c.image(run{r.first, half}), c.image(run{r.first + 1<<half, half}))
	}
	c.images[r] = image
	return image
}

// eachRun visits the runs of values of x on which f is one function that is not false, counting them from first.
func eachRun(t *obdd.Table, f obdd.Ref, x obdd.Field, first uint32, visit func(r run, below obdd.Ref)) {
	switch {
	case f == obdd.False:
	case t.Var(f) < x.Base:
		visit(run{first, x.Width}, f)
	default:
		x.Width--
		low, high := t.Cofactors(f, x.Top())
		eachRun(t, low, x, first, visit)
		eachRun(t, high, x, first+1<<x.Width, visit)
	}
}

// Classical converts f, whose labels must be distinct.
func (f *Form) Classical(ctx context.Context) (*classical.Relation, error) {
	w, badDiagrams := f.whole(ctx)
	order, badOrder := f.Order(ctx)
	if err := cmp.Or(badDiagrams, badOrder); err != nil {
		return nil, err
	}
	texts, recode := f.labelsByFirstUse(w, order)
	r := classical.New(f.States(), texts)
	r.BareI, r.Initial = f.BareI, f.Initial

	c := converter{translate: func(p Place) uint64 { return uint64(order[p]) }, onto: r.Target}
	rows := make([]obdd.Ref, f.States()) // by number
	var codes []uint64
	for j := range f.Blocks.count {
		for index, successors := range w.successors(j) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			c.tidy()
			row := obdd.False
			for block, targets := range w.targets(j, successors) {
				eachRun(w.table, targets, w.index, f.Blocks.First(block), func(places run, labels obdd.Ref) {
					codes = codes[:0]
					for code := range w.table.Cases(labels, w.label) {
						codes = append(codes, recode[code])
					}
					slices.Sort(codes)
					edges := c.scratch.Switch(r.Label)
					for _, code := range codes {
						edges.Case(code, c.image(places))
					}
					row = c.scratch.Or(row, edges.Done())
				})
			}
			rows[order[f.Blocks.First(j)+Place(index)]] = r.Table.Copy(c.scratch, row)
		}
	}
	sources := r.Table.Switch(r.Source)
	for number, row := range rows {
		sources.Case(uint64(number), row)
	}
	r.Root = sources.Done()
	return r, nil
}

// labelsByFirstUse returns the labels as the classical form has them, and its code for each of f's.
func (f *Form) labelsByFirstUse(w *whole, order []lts.State) (texts []string, recode []uint64) {
	_, byCode := f.Alphabet()
	firstUse := slices.Repeat([]lts.Step{math.MaxUint64}, len(f.Labels)) // by code: a state's number, and then the label
	scratch := obdd.New()
	labelsOf := scratch.Product(w.table, w.label)
	for j := range f.Blocks.count {
		for index, successors := range w.successors(j) {
			number := order[f.Blocks.First(j)+Place(index)]
			for code := range scratch.Cases(labelsOf.Of(obdd.True, successors), obdd.Field{Width: w.label.Width}) {
				firstUse[code] = min(firstUse[code], lts.MakeStep(number, byCode[code]))
			}
		}
	}
	codes, recode := lts.Identity(len(f.Labels)), make([]uint64, len(f.Labels))
	slices.SortFunc(codes, func(a, b uint32) int { return cmp.Compare(firstUse[a], firstUse[b]) })
	for _, code := range codes {
		if firstUse[code] != math.MaxUint64 {
			recode[code], texts = uint64(len(texts)), append(texts, f.Labels[code])
		}
	}
	return texts, recode
}

// OfClassical converts r to a form with the given layout, which holds its diagrams and no list of edges.
func OfClassical(ctx context.Context, r *classical.Relation, layout Layout) (*Form, error) {
	f := &Form{Blocks: layout.Blocks, Labels: slices.Clone(r.Labels), BareI: r.BareI, Initial: r.Initial, Permuted: layout.Permutes()}
	recode := lts.Identity(len(r.Labels))
	if tau := slices.Index(r.Labels, lts.TauName); tau > 0 { // comes first, as in the form of a graph
		f.Labels = slices.Concat(r.Labels[tau:tau+1], r.Labels[:tau], r.Labels[tau+1:])
		recode = slices.Concat(recode[1:tau+1], recode[:1], recode[tau+1:])
	}
	w := &whole{table: obdd.New(), variables: newVariables(&f.Blocks, len(f.Labels))}
	places := layout.Places()
	f.Store = &graphStore{View{graph: new(lts.Graph), layout: layout, places: places}, f} // for the layout alone

	c := converter{translate: func(s lts.State) uint64 { return f.Blocks.code(places[s]) }, onto: obdd.Field{Width: w.index.Width + w.position.Width}}
	members, dictionaries := w.table.Switch(w.block), w.table.Switch(w.block)
	pages := pageCutter{size: PageSize}
	for j := range f.Blocks.count {
		c.tidy()
		var rows []obdd.Ref // by index. They have the target's block where a successor OBDD has its position.
		for _, s := range layout.States(f.Blocks.First(j), f.Blocks.First(j+1)) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			row, edges := obdd.False, 0
			for code, targets := range r.Table.Cases(r.Table.At(r.Root, r.Source, uint64(s)), r.Label) {
				image := obdd.False
				eachRun(r.Table, targets, r.Target, 0, func(numbers run, _ obdd.Ref) {
					image = c.scratch.Or(image, c.image(numbers))
					edges = min(edges+1<<min(numbers.height, 30), PageSize) // a page ends at so many anyway
				})
				row = c.scratch.Or(row, c.scratch.Lift(image, w.index.Base, c.scratch.Set(w.label, uint64(recode[code]))))
			}
			rows = append(rows, row)
			pages.add(edges)
		}
		w.shorten(j, c.scratch, rows).file(uint64(j), &members, &dictionaries)
	}
	w.members, w.dictionaries, f.Pages = members.Done(), dictionaries.Done(), pages.done()
	f.hold(w)
	return f, nil
}

// shorten finds the dictionary of block j from its rows in another table, and puts positions in the place of their blocks.
func (w *whole) shorten(j uint32, from *obdd.Table, rows []obdd.Ref) Shape {
	reached := obdd.False
	blocksOf := from.Product(from, w.position)
	for _, row := range rows {
		reached = from.Or(reached, blocksOf.Of(obdd.True, row))
	}
	var offsets []uint32
	for block := range from.Cases(reached, obdd.Field{Width: w.position.Width}) {
		offsets = append(offsets, w.wrap(uint32(block)-j))
	}
	slices.Sort(offsets)
	positions := w.index.Above(obdd.Width(len(offsets)))
	dictionary := w.table.Switch(positions)
	for position, offset := range offsets {
		dictionary.Case(uint64(position), w.table.Set(w.offset, uint64(offset)))
	}

	members, successors := w.table.Switch(w.member), w.table.Switch(positions)
	copier := w.table.Product(from, obdd.Field{Width: int(w.index.Top())})
	for index, row := range rows {
		for _, wrapped := range []bool{false, true} { // the blocks before j have the highest offsets
			for block, targets := range from.Cases(row, w.position) {
				if (uint32(block) < j) == wrapped {
					position, _ := slices.BinarySearch(offsets, w.wrap(uint32(block)-j))
					successors.Case(uint64(position), copier.Of(obdd.True, targets))
				}
			}
		}
		members.Case(uint64(index), successors.Done())
	}
	return Shape{members.Done(), dictionary.Done()}
}
