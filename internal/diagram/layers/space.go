package layers

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// A Direction is along the edges, or against them.
type Direction int

// The directions.
const (
	Forward Direction = iota
	Backward
)

// DefaultMemory is the budget of a Space that is given none.
const DefaultMemory = 256 << 20

// A Space gives the rows of a form in any order, to one goroutine, within a memory budget.
//
// Decoding a page takes a thousand times as long as a step, so no page is decoded more than twice. The
// first time, its leaves are dropped when room is needed: one sweep over the form needs no more than that. The second time
// they go to a temporary file, from which one comes back in microseconds. So whatever the budget and the
// order of access, a search costs two passes of decoding and at most one short read for each row.
//
// Operations report nothing. After the first failure, or once the context is done, all rows are
// empty: check Err before trusting a result.
type Space struct {
	Form *Form

	ctx      context.Context
	err      error
	packing  packing
	shelf    shelf
	sides    [2]side // by direction
	reserved int64
	batch    []Rows // for the pages that are decoded together

	sources [][]uint32 // by page: those with an edge into it; nil unless Verify has found them
	reaches []int      // by page: how many of those lists have it
	scanned int        // pages searched for the edges into others
	turned  *buckets   // nil until that has cost as much as turning every edge round
}

// A side is the rows of one direction.
type side struct {
	pages  [][]leaf // nil for a page that was never read
	latest *leaf
	misses int
}

// NewSpace returns a Space that holds about memory bytes of f's edges, or DefaultMemory for 0.
func NewSpace(ctx context.Context, f *Form, memory int64) *Space {
	s := &Space{Form: f, ctx: ctx, packing: packingOf(f)}
	if memory <= 0 {
		memory = DefaultMemory
	}
	s.shelf.overflow.folder = job.Temp(ctx)
	s.shelf.budget = memory - memory/3 // the rest is for decoders, and for garbage until it is collected
	for d := range s.sides {
		s.sides[d] = side{pages: make([][]leaf, f.Pages.Count()), latest: new(leaf)}
	}
	return s
}

// Restart forgets any failure, and takes another context. The rows held stay.
func (s *Space) Restart(ctx context.Context) { s.ctx, s.err = ctx, nil }

// Reserve says how many bytes of the budget the caller's own sets take at present.
func (s *Space) Reserve(bytes int64) {
	s.shelf.lent.Add(bytes - s.reserved)
	s.reserved = bytes
}

// Close frees the temporary file, which the collector would also do in time. It returns why
// the budget was passed, if that file could not be written.
func (s *Space) Close() (overBudget error) {
	s.shelf.overflow.close()
	return s.shelf.overflow.failure
}

// Err returns the first failure: a part of the form could not be read, or the context was done.
func (s *Space) Err() error {
	s.failed(s.ctx.Err())
	return s.err
}

// failed notes an error, which may be nil, and reports whether there has been any.
func (s *Space) failed(err error) bool {
	s.err = cmp.Or(s.err, err)
	return s.err != nil
}

// Row returns the edges that leave a place or, backward, those that enter it.
func (s *Space) Row(place Place, d Direction) Row {
	l := s.sides[d].latest
	if place < l.first || l.end <= place || l.data == nil {
		l = s.leaf(place, d)
		if l == nil {
			return Row{}
		}
	}
	return s.packing.row(l, place)
}

// leaf returns the leaf of a place, in memory, or nil after any failure.
func (s *Space) leaf(place Place, d Direction) *leaf {
	side := &s.sides[d]
	page := s.Form.Pages.Of(place)
	l := find(side.pages[page], place)
	switch {
	case l != nil && l.data != nil:
	case s.Err() != nil:
	case l != nil && l.stored:
		s.failed(s.shelf.fetch(l))
	default:
		s.failed(s.load(page, place, d))
		l = find(side.pages[page], place)
	}
	if s.err != nil {
		return nil
	}
	l.used, side.latest = true, l
	return l
}

func find(leaves []leaf, place Place) *leaf {
	if leaves == nil {
		return nil
	}
	return &leaves[sort.Search(len(leaves)-1, func(i int) bool { return place < leaves[i].end })]
}

// load reads a page, with some of its neighbours on other cores, and leaves the leaf of the given place in memory.
func (s *Space) load(page int, place Place, d Direction) error {
	read, precious := s.readRows, false
	if turner, turns := s.Form.Store.(Turner); d == Backward && turns {
		read = turner.Columns
	} else if d == Backward {
		if s.worthScanning() {
			rows := s.scan(page)
			if s.err == nil {
				s.shelve(page, rows, place, d, true)
			}
			return s.err
		}
		read, precious = s.turn().rows, true
	}
	if s.err != nil {
		return s.err
	}
	pages := s.companions(page, d)
	failures := make([]error, len(pages))
	before := s.batchBytes()
	s.batch = append(s.batch, make([]Rows, max(0, len(pages)-len(s.batch)))...)
	par.For(s.ctx, len(pages), 1, func(_, i, _ int) { failures[i] = read(pages[i], &s.batch[i]) })
	s.shelf.lent.Add(s.batchBytes() - before)
	for i, p := range pages {
		if failures[i] == nil { // damage to a companion matters only once it is needed
			s.shelve(p, &s.batch[i], place, d, precious)
		}
	}
	return failures[len(pages)-1]
}

func (s *Space) batchBytes() (bytes int64) {
	for _, rows := range s.batch {
		bytes += 4*int64(cap(rows.Start)) + 8*int64(cap(rows.Steps))
	}
	return bytes
}

// companions lists some pages near one that is missing, and then that one. Their number grows with
// the misses so far, so a query that needs little reads little, and one that needs all uses every core.
func (s *Space) companions(page int, d Direction) (pages []int) {
	const pageBytes = 8 * PageSize // decoded
	side := &s.sides[d]
	most := min(8*int64(job.Threads(s.ctx)), s.shelf.budget/4/pageBytes, int64(side.misses))
	side.misses++
	width := 1
	for int64(2*width) <= most {
		width *= 2
	}
	first := page - page%width // an aligned group suits a search that goes down as well as one that goes up
	for p := first; p < min(first+width, len(side.pages)); p++ {
		if leaves := side.pages[p]; p != page && (leaves == nil || !leaves[0].precious && leaves[0].data == nil && side.pages[page] != nil) {
			pages = append(pages, p)
		}
	}
	return append(pages, page)
}

// shelve puts the rows of a page in memory, as far as they fit. The leaf with the given place, if any, comes last, and so stays.
func (s *Space) shelve(page int, rows *Rows, place Place, d Direction, precious bool) {
	first, end := s.Form.Pages.Span(page)
	leaves := s.sides[d].pages[page]
	if leaves == nil {
		leaves = s.packing.cut(rows, first)
		s.sides[d].pages[page] = leaves
		s.shelf.lent.Add(64 * int64(cap(leaves)))
	} else {
		precious = true
	}
	for i := range leaves {
		leaves[i].precious = precious
	}
	fill := func(l *leaf) {
		if l.data == nil {
			s.shelf.give(l, s.packing.bytesFor(rows, l.first-first, l.end-first))
			s.packing.fill(l.data, rows, l.first-first, l.end-first)
		}
	}
	for i := range leaves {
		fill(&leaves[i])
	}
	if first <= place && place < end {
		fill(find(leaves, place))
	}
}

// Verify reads the form's list of which pages lead into which, if it has one.
// Each page that is read from then on must agree with it.
func (s *Space) Verify() {
	if s.reaches != nil {
		return
	}
	sources, err := s.Form.Store.Sources()
	if s.failed(err) {
		return
	}
	s.sources, s.reaches = sources, make([]int, len(sources))
	for _, list := range sources {
		s.shelf.lent.Add(4 * int64(cap(list)))
		for _, source := range list {
			s.reaches[source]++
		}
	}
}

// readRows is called by several workers at once.
func (s *Space) readRows(page int, rows *Rows) error {
	err := s.Form.Store.Rows(page, rows)
	if err != nil || s.sources == nil {
		return err
	}
	reached := s.Form.Pages.Reached(rows)
	unlisted := func(target uint32) bool {
		_, listed := slices.BinarySearch(s.sources[target], uint32(page))
		return !listed
	}
	if len(reached) != s.reaches[page] || slices.ContainsFunc(reached, unlisted) {
		return fail.Corrupt("the .ack file is corrupt: its sources disagree with the edges of page %d", page)
	}
	return nil
}
