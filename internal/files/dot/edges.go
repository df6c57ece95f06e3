package dot

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// An edge has its set of attributes in place of a label, until labelEdges.
type edge = lts.Edge

func (d *drawing) hasEdge(holds func(edge) bool) bool {
	_, found := d.edges.Find(holds)
	return found
}

// dropEdges removes the edges of which something holds. It may be asked again later, and must then say the same.
func (d *drawing) dropEdges(holds func(edge) bool) {
	d.usedSets = nil
	d.edges.Relabel(len(d.sets.lists), func(e edge) lts.Label {
		if holds(e) {
			return lts.None
		}
		return e.Label
	})
}

// edgeSets returns the sets that some edge has, in order of first use.
func (d *drawing) edgeSets() []set {
	if d.usedSets == nil {
		met := make([]bool, len(d.sets.lists))
		for e := range d.edges.All {
			if !met[e.Label] {
				met[e.Label] = true
				d.usedSets = append(d.usedSets, set(e.Label))
			}
		}
	}
	return slices.Clone(d.usedSets)
}
