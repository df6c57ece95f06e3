package plan

import (
	"cmp"
	"fmt"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// This file estimates memory, in bytes, from counts of states and edges. docs/routes.md has the figures.

// held leaves out the states that a graph has no room for: those on no edge, where they are most. See lts.MostHeld.
func held(size lts.Size) lts.Size {
	size.States = min(size.States, 2*size.Edges+1<<16)
	return size
}

// countable is a size past every limit, that is small enough for the sums in this file.
func countable(size lts.Size) lts.Size {
	const most = 1 << 48
	return held(lts.Size{States: min(size.States, most), Edges: min(size.Edges, most)})
}

// graphBytes is a start for each state, and a target and a short label for each edge.
func graphBytes(size lts.Size) int64 {
	size = countable(size)
	return 4*size.States + 5*size.Edges
}

// graphBytes is what the system takes already.
func (o Offer) graphBytes() int64 {
	if !o.InMemory {
		return 0
	}
	return graphBytes(o.Size)
}

// reducingBytes is the most that a graph takes from its reading to its quotient under a bisimulation.
func reducingBytes(size lts.Size) int64 {
	bytes := arrayBytes(size)
	return bytes + min(1<<20+bytes, 6<<20) // buffers of the reader and of each thread
}

func arrayBytes(size lts.Size) int64 {
	size = countable(size)
	unsorted := 8*size.States + 14*size.Edges  // while edges are grouped by source
	refining := 36*size.States + 10*size.Edges // with predecessors, the arrays of the engine, and a quotient
	return max(unsorted, refining)
}

// numberingBytes is what the canonical order takes on top of that, if nothing has merged.
func numberingBytes(size lts.Size) int64 {
	size = countable(size)
	return 64*size.States + 16*size.Edges
}

// workingBytes is what must be spare before a graph is reduced. The canonical order seldom takes a quarter of its most.
func workingBytes(size lts.Size, q Question) int64 {
	if q.Reduce.Canonical {
		return reducingBytes(size) + numberingBytes(size)/4
	}
	return reducingBytes(size)
}

// witnessBytes is about the least that the search for a formula takes: the history of each split, predecessors, and two checks.
func witnessBytes(size lts.Size) int64 { return 48*size.States + 32*size.Edges }

// The engine in memory keeps a tally of the edges of a state that has more than hubDegree, at so many bytes for each.
const hubDegree, tallyBytes = 1 << 12, 28

func hubEdges(g *lts.Graph) (edges int64) {
	for s := range lts.State(g.States()) {
		if degree := g.Degree(s); degree > hubDegree {
			edges += int64(degree)
		}
	}
	return edges
}

// fitsInMemory reports whether a reduction can do without the disk.
func fitsInMemory(o Offer, q Question, b Budget) bool {
	size := o.Size.Plus(q.Beside)
	if q.Twice {
		size = size.Plus(o.Size)
	}
	need := workingBytes(size, q) + tallyBytes*o.HubEdges + max(o.Reading, q.Packing) - graphBytes(q.Beside)
	return size.Edges <= limit.Transitions && size.States <= limit.States && need <= b.Spare
}

// checkListable refuses a graph that cannot be in memory.
func checkListable(o Offer, b Budget) error {
	size := o.Size
	switch {
	case size.Edges > limit.Transitions || size.States > limit.States:
		return tooLarge(o, fmt.Sprintf("the limits in memory are %d and %d", limit.States, uint64(limit.Transitions)))
	case graphBytes(size) > b.Spare:
		return tooLarge(o, fmt.Sprintf("that would take %d MiB of memory, where %d are free", graphBytes(size)>>20, b.Spare>>20))
	}
	return nil
}

// checkOnDisk refuses a system whose states alone do not fit.
func checkOnDisk(o Offer, q Question, b Budget) error {
	if o.Size.Edges > limit.ListedTransitions || o.Size.States > limit.States {
		return tooLarge(o, fmt.Sprintf("the limits on disk are %d and %d", limit.States, uint64(limit.ListedTransitions)))
	}
	if need := diskBytes(o, q); need.Least > b.Spare {
		return job.TooLittleMemory(b.Total, b.Total-b.Spare+need.Most)
	}
	return nil
}

func tooLarge(o Offer, reason string) error {
	words := cmp.Or(o.Words, o.Size.String())
	if o.Words == "" && max(o.Size.States, o.Size.Edges) == limit.Counted {
		words = fmt.Sprintf("over %d states or transitions", uint64(limit.Counted))
	}
	return fail.Limit("the system is too large to list: it has %s; %s", words, reason)
}

// diskBytes is what a reduction from disk takes, until the quotient is there.
func diskBytes(o Offer, q Question) codec.Bounds {
	least, _ := scale.Memory(q.Reduce.Relation.Bisimulation(), o.Size.States, o.Size.Edges, false, 1)
	_, most := scale.Memory(q.Reduce.Relation.Bisimulation(), o.Size.States, o.Size.Edges, true, 1)
	reserve := max(o.Reading, q.Packing)
	return codec.Bounds{Least: least + reserve, Most: most + reserve}
}

// quotientBytes is what the rest of an answer takes in memory, from a quotient of some size on.
// Only for a bisimulation is Most a bound: the other relations can take any amount.
func quotientBytes(size lts.Size, q Question) codec.Bounds {
	working := codec.Bounds{Least: graphBytes(size), Most: graphBytes(size)}
	if !q.final() || q.Twice || q.Beside != (lts.Size{}) {
		extra := tallyBytes * countable(size).Edges
		if q.Reduce.Canonical {
			extra = max(extra, numberingBytes(size))
		}
		working = codec.Bounds{Least: arrayBytes(size), Most: reducingBytes(size) + extra}
	}
	writing := writingBytes(size, q)
	return codec.Bounds{
		Least: max(working.Least, graphBytes(size)+writing.Least),
		Most:  max(working.Most, graphBytes(size)+writing.Most),
	}
}

// writingBytes is what the output takes, beside the graph.
func writingBytes(size lts.Size, q Question) codec.Bounds {
	writing := q.Output.Writing(countable(size))
	return codec.Bounds{Least: writing.Least + q.Packing, Most: writing.Most + q.Packing}
}
