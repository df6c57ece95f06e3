package layers

import (
	"cmp"
	"context"
	"iter"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// A whole is all the diagrams of a form, in one table that no longer changes.
type whole struct {
	variables
	table        *obdd.Table
	members      obdd.Ref // the state-to-set map
	dictionaries obdd.Ref // a like map from each block to its dictionary
}

// whole returns the diagrams of f, which it builds unless its store has them.
func (f *Form) whole(ctx context.Context) (*whole, error) {
	if store, has := f.Store.(*wholeStore); has {
		return store.whole, ctx.Err()
	}
	if shapes, has := f.Store.(Shapes); has {
		return f.loadWhole(ctx, shapes)
	}
	b := newBuilder(obdd.New(), &f.Blocks, len(f.Labels))
	members, dictionaries := b.table.Switch(b.block), b.table.Switch(b.block)
	var page Rows
	rows, first, j := Rows{Start: []uint32{0}}, Place(0), uint32(0) // the rows from first on, where block j starts
	for p := range f.Pages.Count() {
		if err := cmp.Or(f.Store.Rows(p, &page), ctx.Err()); err != nil {
			return nil, err
		}
		rows.append(&page, 0)
		for ; j < f.Blocks.count && f.Blocks.First(j+1) <= first+rows.Len(); j++ {
			b.build(j, &rows, first).file(uint64(j), &members, &dictionaries)
		}
		if done := f.Blocks.First(j) - first; done > 0 {
			page.Reset()
			page.append(&rows, done)
			rows, page, first = page, rows, first+done
		}
	}
	return &whole{b.variables, b.table, members.Done(), dictionaries.Done()}, nil
}

// Nodes counts all that the relation needs: the successor OBDDs, the dictionaries, and the two maps.
func (f *Form) Nodes(ctx context.Context) (int, error) {
	w, err := f.whole(ctx)
	if err != nil {
		return 0, err
	}
	return w.table.Count(w.members, w.dictionaries), nil
}

// successors yields the index and the successor OBDD of each state of block j that has an edge.
func (w *whole) successors(j uint32) iter.Seq2[uint64, obdd.Ref] {
	return w.table.Cases(w.table.At(w.members, w.block, uint64(j)), w.member)
}

// targets takes a successor OBDD of block j apart. It yields each block reached, with a function of the index and the label.
func (w *whole) targets(j uint32, successors obdd.Ref) iter.Seq2[uint32, obdd.Ref] {
	return func(yield func(uint32, obdd.Ref) bool) {
		dictionary := w.table.At(w.dictionaries, w.block, uint64(j))
		positions := w.index.Above(max(0, int(w.table.Var(dictionary)-w.position.Base)+1)) // it depends on the highest that is used
		for z, targets := range w.table.Cases(successors, positions) {
			offset := w.table.First(w.table.At(dictionary, positions, z), w.offset)
			if !yield(w.wrap(j+uint32(offset)), targets) {
				return
			}
		}
	}
}

// loadWhole is whole for a store that has the diagrams of each block.
func (f *Form) loadWhole(ctx context.Context, shapes Shapes) (*whole, error) {
	loaded := newLibrary(f, shapes)
	members, dictionaries := loaded.table.Switch(loaded.block), loaded.table.Switch(loaded.block)
	for j := range f.Blocks.count {
		shape, err := loaded.of(j)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		shape.file(uint64(j), &members, &dictionaries)
	}
	return &whole{loaded.variables, loaded.table, members.Done(), dictionaries.Done()}, nil
}

// A wholeStore is the Store of a form that holds its diagrams in memory. All else comes from another Store.
type wholeStore struct {
	Store
	whole   *whole
	lister  *Lister
	shapeOf []uint32 // by block
	shapes  []Shape
}

// hold makes w the diagrams of f, which must not be in use yet.
func (f *Form) hold(w *whole) {
	store := &wholeStore{Store: f.Store, whole: w}
	numbers := map[Shape]uint32{}
	for j := range uint64(f.Blocks.count) {
		shape := Shape{w.table.At(w.members, w.block, j), w.table.At(w.dictionaries, w.block, j)}
		if _, known := numbers[shape]; !known {
			numbers[shape] = uint32(len(store.shapes))
			store.shapes = append(store.shapes, shape)
		}
		store.shapeOf = append(store.shapeOf, numbers[shape])
	}
	f.Store, store.lister = store, NewLister(f, store, limit.Transitions)
}

// WithDiagrams returns f if its Store has Shapes, and otherwise the same form with all of them built and in memory.
func (f *Form) WithDiagrams(ctx context.Context) (*Form, error) {
	if _, has := f.Store.(Shapes); has {
		return f, nil
	}
	job.Begin(ctx, "building OBDDs")
	w, err := f.whole(ctx)
	if err != nil {
		return nil, err
	}
	held := *f
	held.hold(w)
	return &held, nil
}

// AllShapes returns the diagrams of f in one table, each once, and which of them each block has.
func (f *Form) AllShapes(ctx context.Context) (t *obdd.Table, shapes []Shape, shapeOf []uint32, err error) {
	store, held := f.Store.(*wholeStore)
	if !held {
		w, err := f.whole(ctx)
		if err != nil {
			return nil, nil, nil, err
		}
		copied := *f
		copied.hold(w)
		store = copied.Store.(*wholeStore)
	}
	return store.whole.table, store.shapes, store.shapeOf, nil
}

func (s *wholeStore) Rows(page int, rows *Rows) error { return s.lister.Rows(page, rows) }
func (s *wholeStore) Sources() ([][]uint32, error)    { return nil, nil }
func (s *wholeStore) ShapeOf() ([]uint32, error)      { return s.shapeOf, nil }

func (s *wholeStore) Loader(t *obdd.Table) Loader {
	copier := t.Product(s.whole.table, obdd.Field{Width: int(s.whole.block.Base)})
	return func(shape uint32) (Shape, int, error) {
		held := s.shapes[shape]
		return Shape{copier.Of(obdd.True, held.Members), copier.Of(obdd.True, held.Dictionary)}, 0, nil
	}
}
