// Package layers is the layered form of Sections 5 and 6: its diagrams, and searches along its edges.
//
// The states are partitioned into blocks, and a state's code is ⟨block, index⟩. Block j has a
// dictionary of where its edges lead, and each of its states has a successor OBDD that speaks of
// positions in that dictionary. Blocks of the same shape thus share nodes, wherever they are.
// paper.go builds this as the paper defines it. The stored form, in diagrams.go, has a
// dictionary that measures smaller.
//
// There are two ways to search. A [Space] reads the edges as rows, a page at a time, which any [Store] can give.
// A [Calculus] computes on the diagrams by the formulas of Section 6, a block at a time, which [Shapes] give.
// The first is faster unless many edges share few nodes. docs/experiment.md has the figures.
package layers

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Form is a graph in layered form. It never changes, and is safe for concurrent use.
type Form struct {
	Blocks Blocks
	Pages  Pages
	// Labels holds the text of each label code. Only after Relabel can two be equal.
	Labels   []string
	BareI    bool
	Initial  []lts.State // ascending
	Permuted bool        // whether numbers differ from places
	Store    Store
}

// A Store holds the bulk of a form. States have the numbers that users know them by, and places.
type Store interface {
	// Rows sets rows to the edges that leave a page. It may use their arrays again.
	Rows(page int, rows *Rows) error
	// Sources lists, for each page, the pages that have an edge into it, in ascending order. It may return nil.
	Sources() ([][]uint32, error)
	// Numbers returns the number of each state of a page. The caller must not change them.
	Numbers(page int) ([]lts.State, error)
	// Places returns the places of the states with the given numbers, which ascend, in any order.
	Places(numbers []lts.State) ([]Place, error)
	// Values returns the state values, by number, or nil.
	Values() (*lts.Values, error)
	// Names returns the state names, by number, or nil.
	Names() ([]string, error)
}

// A Turner is a Store that holds a diagram, and so finds the edges into a page as easily as those out of it.
type Turner interface {
	// Columns is Rows with every edge turned round. Its rows need not be sorted.
	Columns(page int, rows *Rows) error
	// Edges counts the edges without listing them.
	Edges() (int64, error)
}

// Rows are the edges of a run of places. A step is a label code and a place. Each row is sorted, with no repeats.
type Rows struct {
	Start []uint32 // row i is Steps[Start[i]:Start[i+1]]
	Steps []lts.Step
}

// Reset leaves no row, and keeps the arrays.
func (r *Rows) Reset() { r.Start, r.Steps = append(r.Start[:0], 0), r.Steps[:0] }

// Group sets r to so many rows, by a counting sort of some steps. Step i goes in row keys[i].
func (r *Rows) Group(count uint32, keys []uint32, steps []lts.Step) {
	next := slices.Grow(r.Start[:0], int(count)+2)[:count+2] // next[i+1] is where the next step of row i goes
	clear(next)
	for _, key := range keys {
		next[key+2]++
	}
	for i := range count {
		next[i+2] += next[i+1]
	}
	r.Start, r.Steps = next[:count+1], slices.Grow(r.Steps[:0], len(steps))[:len(steps)]
	for i, key := range keys {
		r.Steps[next[key+1]] = steps[i]
		next[key+1]++
	}
}

// append adds the rows of more, from the given one on.
func (r *Rows) append(more *Rows, from uint32) {
	for i := from; i < more.Len(); i++ {
		r.Steps = append(r.Steps, more.Row(i)...)
		r.Start = append(r.Start, uint32(len(r.Steps)))
	}
}

// Row returns the steps of the i-th state.
func (r *Rows) Row(i uint32) []lts.Step { return r.Steps[r.Start[i]:r.Start[i+1]] }

// Len returns the number of rows.
func (r *Rows) Len() uint32 { return uint32(len(r.Start) - 1) }

// States returns the number of states.
func (f *Form) States() int { return f.Blocks.States() }

// Places returns, in ascending order, the places of the states with the given numbers, which must be below States.
func (f *Form) Places(numbers []lts.State) ([]Place, error) {
	places, err := f.Store.Places(slices.Compact(slices.Sorted(slices.Values(numbers))))
	slices.Sort(places)
	return places, err
}

// EachNumber visits some places with the numbers of their states. If they ascend, it reads each page of the permutation once.
func (f *Form) EachNumber(ctx context.Context, places iter.Seq[Place], visit func(Place, lts.State)) error {
	var first, end Place
	var numbers []lts.State // of the places from first to end-1
	for place := range places {
		if !f.Permuted {
			visit(place, place)
			continue
		}
		if place < first || end <= place {
			page := f.Pages.Of(place)
			var err error
			numbers, err = f.Store.Numbers(page)
			err = cmp.Or(err, ctx.Err())
			if err != nil {
				return err
			}
			first, end = f.Pages.Span(page)
		}
		visit(place, numbers[place-first])
	}
	return nil
}

// Order returns the number of the state at each place.
func (f *Form) Order(ctx context.Context) ([]lts.State, error) {
	order, seen := make([]lts.State, 0, f.States()), bitset.New(f.States())
	for page := range f.Pages.Count() {
		numbers, err := f.Store.Numbers(page)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		order = append(order, numbers...)
		for _, number := range numbers {
			seen.Add(number)
		}
	}
	if seen.Count() != f.States() {
		return nil, fail.Corrupt("the .ack file is corrupt: its state numbers are not a permutation")
	}
	return order, nil
}

// Layout returns the order of the states, and the blocks.
func (f *Form) Layout(ctx context.Context) (Layout, error) {
	order, err := f.Order(ctx)
	return Layout{Order: order, Blocks: f.Blocks}, err
}

// Renumber replaces each place by the number of its state.
func (f *Form) Renumber(ctx context.Context, places []Place) error {
	order := lts.Identity(len(places))
	slices.SortFunc(order, func(i, j uint32) int { return cmp.Compare(places[i], places[j]) })
	return f.EachNumber(ctx, slices.Values(slices.Sorted(slices.Values(places))), func(_ Place, number lts.State) {
		places[order[0]], order = number, order[1:]
	})
}

// Relabel returns f with the text of each visible label passed through rename. The diagrams stay as they are.
func (f *Form) Relabel(rename func(text string) string) *Form {
	renamed := *f
	renamed.Labels = make([]string, len(f.Labels))
	for code, text := range f.Labels {
		if text != lts.TauName {
			text = rename(text)
		}
		renamed.Labels[code] = text
	}
	return &renamed
}

// Alphabet returns the labels as a graph holds them, and which of them each code stands for.
func (f *Form) Alphabet() (alphabet []string, byCode []lts.Label) {
	texts := lts.NewAlphabet()
	byCode = make([]lts.Label, len(f.Labels))
	for code, text := range f.Labels {
		byCode[code] = texts.Intern(text)
	}
	return texts.Texts, byCode
}

// EachPage calls work for every page, from several workers, and returns the error of the lowest page that has one.
// It reports each page as progress in the given task, which is cheap beside the millisecond that a page takes.
func (f *Form) EachPage(ctx context.Context, task string, work func(page int) error) error {
	failures := make([]error, f.Pages.Count())
	progress := job.Progress{Task: task, Total: int64(len(failures)), Unit: "pages"}
	var mu sync.Mutex // held while reporting too, so that the counts arrive in order
	par.For(ctx, len(failures), 1, func(_, page, _ int) {
		if ctx.Err() == nil {
			failures[page] = work(page)
			mu.Lock()
			defer mu.Unlock()
			progress.Done++
			job.Report(ctx, progress)
		}
	})
	return cmp.Or(append(failures, ctx.Err())...)
}
