package dot

import (
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file finds the statements that stand for one edge.

// thinBundles visits each bundle: two or more edges that have the same ends, by their places in ascending order.
// The bundles of one part come in the order of their ends. The edges that visit cuts are removed.
func (d *drawing) thinBundles(visit func(l lts.Part, bundle []uint32)) {
	d.usedSets = nil
	d.edges.Thin(func(l lts.Part) { d.eachBundle(l, visit) })
}

// ends returns those of an edge, with the lower first if their order means nothing.
func (d *drawing) ends(l lts.Part, i uint32) (from, to nodeID) {
	from, to = l.Ends(i)
	if d.directed || from < to {
		return from, to
	}
	return to, from
}

func (d *drawing) eachBundle(l lts.Part, visit func(l lts.Part, bundle []uint32)) {
	// A run is edges in a row from one node. The runs of each node make a linked list.
	type run struct{ start, end, next uint32 }
	runs := []run{{}} // 0 ends a list
	last := mem.Make[uint32](len(d.nodes))
	for i := range l.Len() {
		from, _ := d.ends(l, i)
		if k := last[from]; k == 0 || runs[k].end != i {
			last[from] = uint32(len(runs))
			runs = append(mem.Regrow(runs, 1), run{start: i, next: k})
		}
		runs[last[from]].end = i + 1
	}
	var row []uint64 // of each edge from a node, its other end and then its place
	var bundle []uint32
	for _, k := range last {
		for row = row[:0]; k != 0; k = runs[k].next {
			for i := runs[k].start; i < runs[k].end; i++ {
				_, to := d.ends(l, i)
				row = append(row, uint64(to)<<32|uint64(i))
			}
		}
		slices.Sort(row)
		for k, entry := range row {
			bundle = append(bundle, uint32(entry))
			if k+1 < len(row) && row[k+1]>>32 == entry>>32 {
				continue
			}
			if len(bundle) > 1 {
				visit(l, bundle)
			}
			bundle = bundle[:0]
		}
	}
	mem.Release(last)
	mem.Release(runs)
}

// mergeEdges does as Graphviz does. Two statements with the same ends are one edge if they have the same
// key, or if the graph is strict, and the later one then only changes attributes. It returns a label that was lost so.
func (d *drawing) mergeEdges() (lost string) {
	t := d.sets
	keys := make([]uint32, len(t.lists)) // by set, a text's number plus one, or 0 for no key
	for _, s := range d.edgeSets() {
		if key, keyed := t.find(t.own[s], "key"); keyed {
			keys[s] = key.value + 1
		}
	}
	if !d.strict && slices.Max(keys) == 0 {
		return ""
	}
	lostAt := uint64(math.MaxUint64) // the lowest ends count, so that the answer does not depend on the parts
	type place struct{ bundle, edge uint32 }
	places, bundles := map[uint32]place{}, uint32(0) // by key, the last edge that was kept with it
	d.thinBundles(func(l lts.Part, bundle []uint32) {
		bundles++
		from, to := d.ends(l, bundle[0])
		ends := uint64(from)<<32 | uint64(to)
		for _, i := range bundle {
			s, gone := set(l.At(i).Label), ""
			switch kept := places[keys[s]]; {
			case kept.bundle == bundles && (d.strict || keys[s] != 0):
				before := set(l.At(kept.edge).Label)
				after := t.over(before, t.own[s])
				l.SetLabel(kept.edge, lts.Label(after))
				if ends < lostAt && d.label(before) != d.label(after) {
					gone = d.label(before)
				}
				l.Cut(i)
			case d.strict && i != bundle[0]: // Graphviz ignores a second key in a strict graph
				gone = d.label(s)
				l.Cut(i)
			default:
				places[0], places[keys[s]] = place{bundles, i}, place{bundles, i}
			}
			if gone != "" && ends < lostAt {
				lost, lostAt = gone, ends
			}
		}
	})
	return lost
}

// dropRepeatedEdges keeps one of the edges that are the same in their ends and all attributes.
func (d *drawing) dropRepeatedEdges() {
	metIn, bundles := mem.Make[uint32](len(d.sets.lists)), uint32(0) // by set, the last bundle that had it
	d.thinBundles(func(l lts.Part, bundle []uint32) {
		bundles++
		for _, i := range bundle {
			s := l.At(i).Label
			if metIn[s] == bundles {
				l.Cut(i)
			}
			metIn[s] = bundles
		}
	})
}
