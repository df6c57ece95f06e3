package dot

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

type edge struct {
	from, to   nodeID
	attributes set
}

// An edgeList holds edges in the arrays that will become the graph's, with a set in place of each label.
type edgeList struct {
	lts.EdgeList
	bound int   // that Label was made for
	used  []set // what sets returns, or nil if it must look again
}

func errTooManyEdges() error {
	return fail.Limit("there are more transitions than the limit of %d", uint64(limit.Transitions))
}

func (l *edgeList) count() uint32 { return uint32(len(l.Source)) }

func (l *edgeList) at(i uint32) edge { return edge{l.Source[i], l.Target[i], set(l.Label.At(i))} }

func (l *edgeList) add(e edge) {
	i := l.count()
	if len(l.Source) == cap(l.Source) {
		l.Source, l.Target = mem.Regrow(l.Source, 1), mem.Regrow(l.Target, 1)
		l.resizeLabels(0)
	}
	l.Source, l.Target = l.Source[:i+1], l.Target[:i+1]
	l.Source[i], l.Target[i] = e.from, e.to
	l.setAttributes(i, e.attributes)
}

func (l *edgeList) setAttributes(i uint32, s set) {
	if !l.Label.Holds(int(s) + 1) {
		l.resizeLabels(int(s) + 1)
	}
	l.Label.Set(i, uint32(s))
}

// resizeLabels gives Label the capacity of Source, and room for numbers below bound as well as for those that it has.
func (l *edgeList) resizeLabels(bound int) {
	old := l.Label
	l.bound = max(l.bound, bound)
	l.Label = old.Resized(len(l.Source), cap(l.Source), l.bound)
	old.Release()
}

// all yields the edges in order.
func (l *edgeList) all(yield func(edge) bool) {
	for i := range l.count() {
		if !yield(l.at(i)) {
			return
		}
	}
}

// find returns the first edge of which something holds.
func (l *edgeList) find(holds func(edge) bool) (edge, bool) {
	for e := range l.all {
		if holds(e) {
			return e, true
		}
	}
	return edge{}, false
}

func (l *edgeList) some(holds func(edge) bool) bool {
	_, found := l.find(holds)
	return found
}

// drop removes the edges of which something holds.
func (l *edgeList) drop(holds func(edge) bool) {
	kept := uint32(0)
	for i := range l.count() {
		if e := l.at(i); !holds(e) {
			l.Source[kept], l.Target[kept] = e.from, e.to
			l.Label.Set(kept, uint32(e.attributes))
			kept++
		}
	}
	l.Source, l.Target, l.used = l.Source[:kept], l.Target[:kept], nil
}

// edgeSets returns the sets that some edge has, in order of first use.
func (d *drawing) edgeSets() []set {
	l := &d.edges
	if l.used == nil {
		l.used = d.sets.distinct(len(l.Source), func(i int) (set, bool) { return set(l.Label.At(uint32(i))), true })
	}
	return slices.Clone(l.used)
}
