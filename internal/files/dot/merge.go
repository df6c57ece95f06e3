package dot

import (
	"cmp"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file finds the statements that stand for one edge.

// thinBundles visits each bundle: two or more edges that have the same ends, by their places in ascending order.
// It then removes the edges for which visit has called cut.
func (d *drawing) thinBundles(visit func(bundle []uint32, cut func(i uint32))) {
	l := &d.edges
	ends := func(i uint32) (nodeID, nodeID) {
		if d.directed || l.Source[i] < l.Target[i] {
			return l.Source[i], l.Target[i]
		}
		return l.Target[i], l.Source[i]
	}
	// A run is edges in a row from one node. The runs of each node make a linked list.
	type run struct{ start, end, next uint32 }
	runs := []run{{}} // 0 ends a list
	last := mem.Make[uint32](len(d.nodes))
	for i := range l.count() {
		from, _ := ends(i)
		if k := last[from]; k == 0 || runs[k].end != i {
			last[from] = uint32(len(runs))
			runs = append(mem.Regrow(runs, 1), run{start: i, next: k})
		}
		runs[last[from]].end = i + 1
	}
	cuts := false
	cut := func(i uint32) { l.Source[i], cuts = lts.None, true }
	var row []uint64 // of each edge from a node, its other end and then its place
	var bundle []uint32
	for _, k := range last {
		for row = row[:0]; k != 0; k = runs[k].next {
			for i := runs[k].start; i < runs[k].end; i++ {
				_, to := ends(i)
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
				visit(bundle, cut)
			}
			bundle = bundle[:0]
		}
	}
	mem.Release(last)
	mem.Release(runs)
	if cuts {
		l.drop(func(e edge) bool { return e.from == lts.None })
	}
}

// mergeEdges does as Graphviz does. Two statements with the same ends are one edge if they have the same
// key, or if the graph is strict, and the later one then only changes attributes. It returns a label that was lost so.
func (d *drawing) mergeEdges() (lost string) {
	l, t := &d.edges, d.sets
	keys := make([]uint32, len(t.lists)) // by set, a text's number plus one, or 0 for no key
	for _, s := range d.edgeSets() {
		if key, keyed := t.find(t.own[s], "key"); keyed {
			keys[s] = key.value + 1
		}
	}
	if !d.strict && slices.Max(keys) == 0 {
		return ""
	}
	places := map[uint32]uint32{} // by key, the last edge that was kept with it, in any bundle
	d.thinBundles(func(bundle []uint32, cut func(uint32)) {
		for _, i := range bundle {
			s := l.at(i).attributes
			place, keyed := places[keys[s]]
			_, repeated := slices.BinarySearch(bundle, place)
			switch repeated = repeated && keyed; {
			case repeated && (d.strict || keys[s] != 0):
				before := l.at(place).attributes
				after := t.over(before, t.own[s])
				l.setAttributes(place, after)
				if lost == "" && d.label(before) != d.label(after) {
					lost = d.label(before)
				}
				cut(i)
			case d.strict && i != bundle[0]: // Graphviz ignores a second key in a strict graph
				lost = cmp.Or(lost, d.label(s))
				cut(i)
			default:
				places[0], places[keys[s]] = i, i
			}
		}
	})
	return lost
}

// dropRepeatedEdges keeps one of the edges that are the same in their ends and all attributes.
func (d *drawing) dropRepeatedEdges() {
	metIn := mem.Filled[uint32](len(d.sets.lists), lts.None) // by set, the last bundle that had it
	d.thinBundles(func(bundle []uint32, cut func(uint32)) {
		for _, i := range bundle {
			s := d.edges.at(i).attributes
			if metIn[s] == bundle[0] {
				cut(i)
			}
			metIn[s] = bundle[0]
		}
	})
}
