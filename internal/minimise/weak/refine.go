package weak

import (
	"context"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/partition"
)

// A cell is one half of a state's signature, as an index into signatures.cells: s for the silent
// half of state s, and n+s for its visible half. It depends only on lower cells, so one ascending
// pass brings them all up to date.
type cell = uint32

// A refiner splits blocks by signature until the members of each have the same.
// Between rounds, each cell that has readers is up to date, or stale, or depends on one that is stale.
type refiner struct {
	*signatures // of the narrowed graph
	tuning      tuning
	graph       narrowed
	n           uint32               // its states
	names       []uint32             // by its state
	blocks      *partition.Partition // of the states of the original
	work        int64                // beside that of the present signatures

	byInternal, byVisible *lts.Reverse

	stale bitset.Levels
	// By cell: the cells in use that depend on it, and one more while its state shares a block.
	// A cell with no readers is never computed again.
	readers []uint32
	unread  []cell // scratch for retire
}

func newRefiner(ctx context.Context, g *lts.Graph, p *partition.Partition, t tuning) *refiner {
	r := &refiner{tuning: t, graph: narrow(ctx, g, t.mostEdges), blocks: p}
	n := uint32(r.graph.States())
	r.n = n
	r.names = mem.Filled[uint32](int(n), lts.None)
	r.signatures = newSignatures(r.graph.Graph, r.names, t)
	r.byVisible, r.byInternal = r.g.ReverseApart(ctx)
	r.stale = bitset.NewLevels(2*int(n), mem.Make)
	r.readers = make([]uint32, 2*n)
	for u := range n {
		// An internal step reads both halves of its target, and a visible one reads the silent half.
		r.readers[n+u] = uint32(len(r.byInternal.Predecessors(u)))
		if !r.graph.isDeputy(u) {
			r.readers[n+u]++
		}
		r.readers[u] = r.readers[n+u] + uint32(len(r.byVisible.Predecessors(u)))
	}
	return r
}

func (r *refiner) release() {
	r.signatures.release()
	r.graph.release()
	r.byInternal.Release()
	r.byVisible.Release()
	mem.Release(r.readers)
	mem.Release(r.names)
}

// spent returns the cells computed, the edges read and the nodes looked up so far.
func (r *refiner) spent() int64 { return r.work + r.signatures.spent() }

// refine splits blocks until they are the maximum weak bisimulation. Exact rounds do that. But
// each time that they have cost several times what the first one did, coarse rounds have a turn.
func (r *refiner) refine(ctx context.Context) error {
	for {
		start, limit := r.spent(), int64(-1)
		err := r.rounds(ctx, r.exactName, func() bool {
			if limit < 0 {
				limit = r.spent() + r.tuning.patience*(r.spent()-start+int64(r.n))
			}
			return r.spent() < limit
		})
		if err != nil || r.blocks.Stable() {
			return err
		}
		if err := r.rounds(ctx, r.coarseNames(), func() bool { return true }); err != nil {
			return err
		}
	}
}

// A naming gives the name by which signatures know a state. It is asked again when the state moves.
// The members of a block have one name, so that states with different signatures are never equivalent.
type naming func(s lts.State) uint32

func (r *refiner) exactName(s lts.State) uint32 { return r.blocks.Block[s] }

// coarseNames returns a naming under which a state is renamed at most once. Each large block of today has an
// even name, the small ones share another, and a state that leaves its block gets the odd name above.
//
// A signature can then only lose even names and gain odd ones, so it seldom changes, however many rounds there are.
// Yet those rounds can take a queue apart. Each place differs from the rest by a step to one that has left, or
// by having no step to one that has stayed.
func (r *refiner) coarseNames() naming {
	const small, leftSmall, alone = 0, 1, 2
	p := r.blocks
	large := uint32(math.Sqrt(float64(len(p.Block)))) // so there are no more large blocks than that
	names, last := make([]uint32, p.Blocks()), uint32(alone)
	for b, span := range p.Spans {
		switch {
		case span.Size() > large:
			last += 2
			names[b] = last
		case uint32(b) >= p.FirstNew: // the last exact round made it, and its news has yet to spread
			names[b] = leftSmall
		case span.Size() == 1: // it will never leave, and would keep the name of the small ones alive
			names[b] = alone
		default:
			names[b] = small
		}
	}
	return func(s lts.State) uint32 {
		if b := p.Block[s]; int(b) < len(names) {
			return names[b]
		}
		return r.names[r.graph.place[s]] | 1
	}
}

// rounds runs until a round splits no block, or nextRound says no.
func (r *refiner) rounds(ctx context.Context, name naming, nextRound func() bool) error {
	for s, u := range r.graph.place {
		r.names[u] = name(lts.State(s))
	}
	// Nodes are never freed. Once most are dead, it is as cheap to compute the live ones afresh.
	collectAt := int64(-1) // so that the first round computes every cell
	for {
		afresh := r.bytes() > collectAt
		if afresh {
			r.startAfresh()
		}
		if err := r.update(ctx); err != nil {
			return err
		}
		if afresh {
			collectAt = r.nextCollection()
		}
		r.blocks.SplitMarked(r.key, nil)
		r.followSplits(name)
		if r.blocks.Stable() || !nextRound() {
			return nil
		}
	}
}

// nextCollection returns the size at which to start afresh, given that the tables have just been filled.
func (r *refiner) nextCollection() int64 {
	// A fresh start makes the live nodes again and reads every edge. So it waits for dead nodes whose
	// making cost as much: the live bytes over again, and the smallest node, of two words, for each edge.
	const smallestNode = 16
	live := r.bytes()
	paidFor := 2*live + smallestNode*int64(r.g.Edges()) + int64(r.tuning.slackBytes)
	// It waits at most half the way to the limit, to leave room for the nodes of the round that passes the mark.
	return min(paidFor, (live+r.maxBytes)/2)
}

// followSplits makes stale the silent set of each state that is renamed, and retires each that is newly alone.
func (r *refiner) followSplits(name naming) {
	p := r.blocks
	for s := range p.Moved {
		u := r.graph.place[s]
		if renamed := name(s); renamed != r.names[u] {
			r.names[u] = renamed
			r.stale.Add(u)
		}
		if p.Alone(s) {
			r.retire(u)
		}
	}
	for b := p.FirstNew; b < p.Blocks(); b++ {
		// The children of one parent have consecutive numbers, so this meets each parent once.
		firstChild := b == p.FirstNew || p.Parent[b] != p.Parent[b-1]
		if stayed := p.Spans[p.Parent[b]]; firstChild && stayed.Size() == 1 {
			r.retire(r.graph.place[p.Row[stayed.Lo]])
		}
	}
}

// startAfresh forgets every signature. Only a deputy's can be empty, so all states will count as changed.
func (r *refiner) startAfresh() {
	r.work = r.spent()
	r.signatures.release()
	r.signatures = newSignatures(r.g, r.names, r.tuning)
	for c, readers := range r.readers {
		if readers > 0 {
			r.stale.Add(cell(c))
		}
	}
}

// update computes the stale cells again, and marks each state whose signature changes.
func (r *refiner) update(ctx context.Context) error {
	for c := cell(0); !r.stale.Empty(); {
		c = r.stale.Next(c)
		r.stale.Remove(c)
		if r.readers[c] == 0 {
			continue
		}
		r.recompute(c)
		if err := r.check(ctx, job.Progress{Task: "refining", Done: int64(r.blocks.Blocks()), Unit: "classes"}); err != nil {
			return err
		}
	}
	return nil
}

// recompute brings a cell up to date. If that changes it, the cells that read it become stale.
func (r *refiner) recompute(c cell) {
	s, old := c%r.n, r.cells[c]
	if c < r.n {
		r.cells[c] = r.computeSilent(s)
	} else {
		r.cells[c] = r.computeVisible(s)
	}
	if r.cells[c] == old {
		return
	}
	if !r.graph.isDeputy(s) {
		r.blocks.Mark(r.graph.owner[s])
	}
	r.markStale(c-s, r.byInternal.Predecessors(s))
	if c < r.n {
		r.markStale(r.n, r.byVisible.Predecessors(s))
	}
}

// markStale makes stale one half of some signatures: 0 is the silent half, and n the visible.
func (r *refiner) markStale(half cell, states []lts.State) {
	r.work += int64(len(states))
	for _, s := range states {
		r.stale.Add(half + s)
	}
}

// key is exact, since equal halves are the same node.
func (r *refiner) key(s lts.State) uint64 {
	u := r.graph.place[s]
	return makeEntry(r.silent[u], r.visible[u])
}

// retire notes that s is alone in its block, so that its signature matters only to others.
// A cell that loses its last reader stops reading in its turn.
func (r *refiner) retire(s lts.State) {
	for r.unread = append(r.unread, s, r.n+s); len(r.unread) > 0; {
		c := r.unread[len(r.unread)-1]
		r.unread = r.unread[:len(r.unread)-1]
		r.readers[c]--
		if r.readers[c] > 0 {
			continue
		}
		if c < r.n {
			r.unread = append(r.unread, r.internalSuccessors(c)...)
			continue
		}
		for _, t := range r.internalSuccessors(c - r.n) {
			r.unread = append(r.unread, r.n+t)
		}
		r.unread = append(r.unread, r.g.Target[r.firstVisible(c-r.n):r.g.Start[c-r.n+1]]...)
	}
}
