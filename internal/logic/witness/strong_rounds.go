package witness

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/partition"
)

// strongRounds refines so that after round k two states share a block exactly if no formula
// of modal depth k tells them apart.
//
// The states of a block had one signature in the round before, so it is enough to compare
// how their signatures changed: the blocks that a label now reaches, and those that it no
// longer does. With a count of edges for each state, label and block, as Paige and Tarjan
// keep, that takes only the edges into the states that moved: O(m log n) in all.
func strongRounds(ctx context.Context, g *lts.Graph, goal Goal) (*history, error) {
	const pollEvery = 1 << 8 // states
	x := newChanges(ctx, g, newHistory(g, goal))
	defer lts.Own(x.into).Release()
	defer x.Finish()
	// Round 1 has the labels to go by, even if no state has moved.
	for x.nextRound() && (x.round == 1 || !x.Stable()) {
		for t := range x.Moved {
			if x.follow(t); t%pollEvery == 0 && ctx.Err() != nil { // one round can fill the memory
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x.gather()
		x.split(x.signature)
		x.clear()
	}
	return x.history, nil
}

// A tally counts the edges with one source and one label that enter one block.
type tally struct {
	edges uint32
	// The latest block to have split off with some of them, and their tally.
	offshoot, next uint32
}

// A change is an entry that the signature of a state has gained or lost.
type change struct {
	state lts.State
	step  lts.Step // a label and a block, which is gained if it is new and lost if it is not
}

// changes finds how signatures change in a round. Once a round has followed the states that moved,
// each edge from a state that is not alone counts in the tally of its source, label and target block.
type changes struct {
	*history
	into    *lts.Graph // the transpose
	tallyOf []uint32   // by edge of into
	tallies []tally
	unused  []uint32 // tallies that count no edge

	log     []change         // of this round
	changed []lts.State      // the states in the log
	steps   []lts.Step       // the log, sorted by state
	rows    []partition.Span // by changed state, in steps; until gather, Hi counts its changes
}

// newChanges starts from one block, and logs that each state has gained its labels.
func newChanges(ctx context.Context, g *lts.Graph, h *history) *changes {
	x := &changes{
		history: h, into: g.Transpose(ctx), rows: make([]partition.Span, g.States()),
		tallyOf: make([]uint32, g.Edges()), tallies: make([]tally, g.Edges()),
		log: make([]change, 0, g.Edges()), changed: make([]lts.State, 0, g.States()),
	}
	for e, s := range x.into.Target {
		a := x.into.Label.At(uint32(e))
		first, _ := g.FindEdge(s, lts.MakeStep(a, 0)) // the first edge with the label lends its number to the tally
		x.tallyOf[e] = first
		if x.tallies[first].edges == 0 {
			x.note(s, a, lts.None)
		}
		x.tallies[first].edges++
	}
	for i, t := range x.tallies {
		if t.edges == 0 {
			x.unused = append(x.unused, uint32(i))
		}
	}
	return x
}

func (x *changes) note(s lts.State, a lts.Label, block uint32) {
	if x.rows[s].Hi == 0 {
		x.changed = append(x.changed, s)
	}
	x.rows[s].Hi++
	x.log = append(x.log, change{s, lts.MakeStep(a, block)})
}

// follow brings the edges into t to its new block. The states of one block must come together.
func (x *changes) follow(t lts.State) {
	block := x.Block[t]
	for e := x.into.Start[t]; e < x.into.Start[t+1]; e++ {
		s, a := x.into.Target[e], x.into.Label.At(e)
		if x.Alone(s) {
			continue
		}
		old := x.tallyOf[e]
		if x.tallies[old].offshoot != block {
			next := x.newTally()
			x.tallies[old].offshoot, x.tallies[old].next = block, next
			x.note(s, a, block)
		}
		from := &x.tallies[old]
		x.tallyOf[e] = from.next
		x.tallies[from.next].edges++
		from.edges--
		if from.edges == 0 {
			*from = tally{}
			x.unused = append(x.unused, old)
			x.note(s, a, x.Parent[block])
		}
	}
}

func (x *changes) newTally() uint32 {
	if last := len(x.unused) - 1; last >= 0 {
		i := x.unused[last]
		x.unused = x.unused[:last]
		return i
	}
	x.tallies = append(x.tallies, tally{})
	return uint32(len(x.tallies) - 1)
}

// gather sorts the log by state, and marks the states that are in it.
func (x *changes) gather() {
	total := uint32(0)
	for _, s := range x.changed {
		count := x.rows[s].Hi
		x.rows[s] = partition.Span{Lo: total, Hi: total}
		total += count
	}
	x.steps = slices.Grow(x.steps[:0], len(x.log))[:len(x.log)]
	for _, c := range x.log {
		x.steps[x.rows[c.state].Hi] = c.step
		x.rows[c.state].Hi++
	}
	for _, s := range x.changed {
		lts.SortSteps(x.signature(s))
		x.Mark(s)
	}
}

func (x *changes) signature(s lts.State) []lts.Step { return x.steps[x.rows[s].Lo:x.rows[s].Hi] }

func (x *changes) clear() {
	for _, s := range x.changed {
		x.rows[s] = partition.Span{}
	}
	x.log, x.changed = x.log[:0], x.changed[:0]
}
