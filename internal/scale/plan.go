package scale

import "github.com/ackbisim/ackbisim/internal/lts"

// Memory returns how many bytes each of so many members needs, on top of what it holds when Read starts and of
// Options.Reserve. Below least, Read refuses at once. Between the two it depends on how many states are distinct.
//
// Enough does, but for what no count of states and edges shows: labels by the thousand, which take some
// hundred bytes each, and one state with more edges than there are states, or than a million.
// The refusal then names a budget that does.
func Memory(b lts.Bisimulation, states, edges int64, values bool, members int) (least, enough int64) {
	p := kind{Bisimulation: b}.plan(states, edges, values, max(members, 1))
	return heapSlack + p.least, heapSlack + p.enough()
}

const (
	// heapSlack is kept for Go's heap: the buffers of the reader, the writer and the messages, and their garbage.
	heapSlack = 6 << 20
	// mostSpools is how many are in use at once: two each for a graph, its image and the image's draft,
	// one for the stragglers, and the filter, which is as large.
	mostSpools = 8
	// leastWindow still lets a spool read runs of pages.
	leastWindow = 1 << 17
	// valueBytes is for the value of a state in two images, or in the last and in Go's heap.
	valueBytes = 8
)

// A plan says what a member's arrays need, in bytes.
type plan struct {
	least   int64 // if few states are distinct
	most    int64 // if all are
	longRow int64 // on top of that, if one state or class has all the edges
}

func (k kind) plan(states, edges int64, values bool, members int) plan {
	// A state has a block and a note, and a few bits. A block has a size, and a group an entry and up to three slots.
	// Arrays grow by an eighth.
	least, most := int64(9), int64(40)
	// There may be a state with an edge to or from every other, up to a million. Its row is copied a few times.
	const usualRow = 1 << 20
	stepBytes := int64(16)
	if k.HasInertSteps() { // where a state's list is, which also covers the search for cycles
		least, most, stepBytes = least+4, most+4, 2*stepBytes
	}
	if values {
		most += valueBytes
	}
	own := states/int64(members) + 1
	return plan{
		least:   least * own,
		most:    most*own + min(own, edges, usualRow)*stepBytes,
		longRow: 2 * edges * stepBytes, // with no states' arrays to borrow from, twice the margin
	}
}

// enough adds the windows, and a margin.
func (p plan) enough() int64 { return p.most + max(p.most/8, 2*mostSpools*leastWindow) }

// window returns the size of a spool's window. Together they take what the arrays cannot need.
//
// Where that is little, their size does not depend on the room, so that more room never leaves less for the arrays.
// They then have a thirty-second of the plan, and the system's own cache stands behind them.
func (p plan) window(room int64, t tuning) int {
	spare := (room - p.most) / (mostSpools + 2) // a window grows by an eighth, too
	return int(min(max(spare, p.most/32/mostSpools, int64(t.leastWindow)), int64(t.mostWindow)))
}
