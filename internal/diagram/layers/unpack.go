package layers

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Graph unpacks the form.
func (f *Form) Graph(ctx context.Context) (*lts.Graph, error) { return f.Unpack(ctx, nil) }

// Unpack is Graph for a caller that has an overflow, or nil. See [lts.Overflow].
func (f *Form) Unpack(ctx context.Context, overflow *lts.Overflow) (*lts.Graph, error) {
	if overflow == nil {
		if err := f.checkRoom(ctx); err != nil {
			return nil, err
		}
	}
	layout, g := Layout{Blocks: f.Blocks}, &lts.Graph{BareI: f.BareI, Initial: f.Initial}
	var badOrder, badValues, badNames error
	if f.Permuted {
		layout.Order, badOrder = f.Order(ctx)
	}
	g.Values, badValues = f.Store.Values()
	g.Names, badNames = f.Store.Names()
	if err := cmp.Or(badOrder, badValues, badNames); err != nil {
		return nil, err
	}
	pages, edges, err := f.unpackPages(ctx, layout, overflow)
	if err != nil {
		return nil, err
	}

	var places []Place
	if f.Permuted && edges > 0 {
		places = layout.Places()
	}
	alphabet, byCode := f.Alphabet()
	rows := lts.FromRows(ctx, f.States(), edges, alphabet, func(steps []lts.Step, s lts.State) []lts.Step {
		if edges == 0 {
			return steps
		}
		place := s
		if places != nil {
			place = places[s]
		}
		page := f.Pages.Of(place)
		for _, step := range pages[page].Row(place - f.Pages.firsts[page]) {
			steps = append(steps, lts.MakeStep(byCode[step.Label()], layout.State(step.Target())))
		}
		return steps
	})
	for _, page := range pages {
		mem.Release(page.Steps)
	}
	g.Start, g.Target, g.Label, g.Alphabet = rows.Start, rows.Target, rows.Label, alphabet
	return g, nil
}

// unpackPages returns the rows of every page, and how many edges they have. If those go to the overflow, it returns none.
func (f *Form) unpackPages(ctx context.Context, layout Layout, overflow *lts.Overflow) ([]Rows, int, error) {
	pages := make([]Rows, f.Pages.Count())
	_, byCode := f.Alphabet()
	turns := par.NewTurns()
	edges, spilled := int64(0), 0 // so many pages have gone to the overflow
	spill := func(end int) {
		for ; spilled < end; spilled++ {
			rows, first := pages[spilled], f.Pages.firsts[spilled]
			for i := range rows.Len() {
				for _, step := range rows.Row(i) {
					overflow.Add(layout.State(first+i), byCode[step.Label()], layout.State(step.Target()))
				}
			}
			mem.Release(rows.Steps)
			pages[spilled] = Rows{}
		}
	}
	progress := job.Progress{Task: "unpacking", Total: int64(len(pages)), Unit: "pages"}
	var failure error
	var failed atomic.Bool
	par.For(ctx, len(pages), 1, func(_, page, _ int) {
		err := ctx.Err()
		if err == nil && !failed.Load() {
			err = f.Store.Rows(page, &pages[page])
		}
		turns.Take(page, func() {
			edges += int64(len(pages[page].Steps))
			failure = cmp.Or(failure, err, overflow.Err())
			failed.Store(failure != nil)
			if failure == nil && overflow != nil && edges > int64(overflow.Keep) {
				spill(page + 1)
			}
			progress.Done++
			job.Report(ctx, progress)
		})
	})
	switch failure = cmp.Or(failure, overflow.Err()); {
	case failure != nil || spilled > 0:
		return nil, 0, failure
	case edges > min(limit.Transitions, math.MaxInt):
		return nil, 0, fail.Corrupt("the .ack file is corrupt: it has more edges than any graph")
	}
	return pages, int(edges), nil
}

// checkRoom refuses to unpack a diagram, which may hold billions of edges in a few bytes, where they cannot fit.
func (f *Form) checkRoom(ctx context.Context) error {
	const stateBytes, edgeBytes = 4 + 4, 8 + 5 // in the rows, and in the graph
	turner, isDiagram := f.Store.(Turner)
	if !isDiagram {
		return nil
	}
	edges, err := turner.Edges()
	need := stateBytes*int64(f.States()) + edgeBytes*edges
	if err == nil && need > 1<<28 && need > job.Spare(ctx) { // asking takes longer than unpacking a small one
		return fail.Limit("unpacking %d states and %d transitions takes %d MiB, and so much is not free: query and check need no unpacking", f.States(), edges, need>>20)
	}
	return err
}
