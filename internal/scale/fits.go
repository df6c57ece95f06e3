package scale

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// CheckFits refuses if the engine in memory could not take on so many systems of this size.
func (y *System) CheckFits(systems int64) error {
	need := inMemory(y.States, y.Edges, systems)
	if need <= job.Spare(y.m.ctx) {
		return nil
	}
	// The margin is for the quotient of a first system, while a second is read.
	return job.TooLittleMemory(y.m.budget, max(y.m.enough, mem.Resident()+need)+need/3)
}

// FitsInMemory reports whether the engine of package bisim can take on so many systems of some size, within the budget of ctx.
func FitsInMemory(ctx context.Context, states int, transitions, systems int64) bool {
	const trifle = 16 << 20 // not worth asking the system for
	need := inMemory(states, transitions, systems)
	if need < trifle && !job.HasBudget(ctx) {
		return true
	}
	return transitions*systems <= limit.Transitions && need <= job.Spare(ctx)
}

// StillFits is FitsInMemory for a graph that has been read, and so shows what its header could not: states with
// so many edges that the engine may keep a tally of them.
func StillFits(ctx context.Context, g *lts.Graph, systems int64) bool {
	const hubDegree, tallyBytes = 1 << 12, 28                                                          // for each edge
	need := inMemory(g.States(), int64(g.Edges()), systems) - 5*int64(g.Edges()) - 4*int64(g.States()) // less the graph
	if g.Edges() < 1<<16 || need+tallyBytes*int64(g.Edges()) <= job.Spare(ctx) {
		return true
	}
	tally := int64(0)
	for s := range lts.State(g.States()) {
		if g.Degree(s) > hubDegree {
			tally += tallyBytes * int64(g.Degree(s))
		}
	}
	return tally == 0 || need+tally <= job.Spare(ctx)
}

// inMemory returns about the most that they take, their reading included.
func inMemory(states int, transitions, systems int64) int64 {
	n := min(int64(states), 2*transitions+1<<16) // see lts.MostHeld
	// Unsorted edges take most while they are read. Later there are predecessors, a quotient, and the arrays of the engine.
	return systems*max(14*transitions+8*n, 10*transitions+36*n) + heapSlack
}
