package bisim

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// A signer says which dirty states of a block belong together.
type signer interface {
	// sign gives each state a key. Its low 32 bits reach group, and as many more as fit in a record.
	sign(w *worker, states []lts.State, keys []uint64)
	// group fills w.groups, and replaces each record by the index of its group. It is given
	// all the dirty states of a block at once.
	group(w *worker, records []record)
}

// preparing is a signer with work to do before each round, once the dirty states are marked.
type preparing interface{ prepare() }

// tuning holds the thresholds that tests lower, to reach every path with small graphs.
type tuning struct {
	wideFrom       int    // the least number of dirty states in a wide round, or 0 to choose by size
	heavyDegree    int    // a state with more edges is heavy; at most signature.Light
	tallyAfter     int    // times m log n: the work on heavy states that starts the tally, and on exits that starts elimination
	halveAfter     int    // times (n + m) log n: the work on branching signatures that starts the halving
	mostGroups     uint64 // in one shard, before a block counts as shattered
	hashMask       uint64 // the bits of a hash that are used
	scansPerDegree int    // times the mean degree: how many scans may stand in for the predecessors
	cheapSigning   bool   // to sign an edge costs about as much as to scan it
	alwaysAhead    bool   // however many blocks there are; see ahead.go
	alwaysRank     bool   // even where most states reach a cycle
}

// defaultTuning lets a remedy start at twice the bound, so that ordinary systems never pay for one.
// A light state's steps, and a shard's table of groups, stay within the cache.
func defaultTuning() tuning {
	return tuning{heavyDegree: signature.Light, scansPerDegree: 2, tallyAfter: 2, halveAfter: 2, mostGroups: 1 << 14, hashMask: math.MaxUint64}
}

// An engine refines the states of one graph. doc.go maps what its arrays hold in each phase.
type engine struct {
	g *lts.Graph
	tuning
	// With branching set, an internal edge within a block is inert, and leads to a lower state.
	branching bool
	// With synchronous set, round k yields k-step bisimilarity, since no block is made to wait.
	synchronous bool

	partition              // where the states are
	layer     layer        // which of them are being refined
	agenda                 // which of those must sign again
	into      predecessors // whom a move concerns
	packing                // of this round's records
	wide      wideRound
	list      listedRound
	tally     tally // nil until heavy states have cost too much
	newTally  func(context.Context) tally
	history   *History // nil unless it is kept
	crew

	workSeen, barrenWork int64 // see signingIsQuadratic
}

type partition struct {
	block    []uint32 // by state
	size     []uint32 // by block
	costly   []bool   // by block; see enqueue
	blocks   atomic.Uint32
	reportAt uint32 // the number of blocks at which progress is next reported

	// The notes are three names for one array, by block. Each is in use within one function,
	// which finds it all zeros and leaves it so.
	keeper     []uint32 // within split: the group that keeps the block's number, plus 1
	evictedTo  []uint32 // within moveStates: the new block of its clean states
	lastLinked []uint32 // within linkRings: the last state put in its ring, plus 1
}

// The blocks of a layer are those from packing.firstBlock on.
type layer struct {
	states    []lts.State // nil for all
	open      bitset.Set  // its states, less some that are alone in their blocks and so cannot be split off
	openCount int
}

// A crew is the threads of an engine. Whatever runs on one core uses worker 0.
type crew struct {
	workers []*worker
	team    *par.Team
}

// Each worker marks states in a bitmap of its own, so more would cost over two bytes a state.
const mostWorkers = 16

func newEngine(ctx context.Context, g *lts.Graph, t tuning) *engine {
	n := g.States()
	if t.wideFrom == 0 {
		// A wide round waits for its workers five times, which takes some thousand states to repay.
		// It also scans bitmaps of n/64 words, which n/256 dirty states make four words each.
		t.wideFrom = max(2048, n/256)
	}
	notes, scratch := mem.Make[uint32](n), mem.Make[uint64](n)
	e := &engine{
		g: g, tuning: t,
		partition: partition{
			block: mem.Zeros[uint32](n), size: mem.Make[uint32](n), costly: mem.Make[bool](n),
			keeper: notes, evictedTo: notes, lastLinked: notes,
		},
		layer: layer{open: bitset.New(n)}, agenda: agenda{dirty: bitset.New(n)},
		wide: wideRound{records: scratch}, list: listedRound{rings: scratch},
	}
	for range min(job.Threads(ctx), mostWorkers) {
		e.workers = append(e.workers, new(worker))
	}
	e.newTally = e.newStepTally
	e.team = par.NewTeam(len(e.workers))
	return e
}

// refine splits the states of a layer, or all if that is nil, for at most so many rounds or until it is
// stable. The edges that leave the layer must lead to layers refined before.
func (e *engine) refine(ctx context.Context, states []lts.State, s signer, rounds int) error {
	if len(states) == 1 {
		e.place(states[0], e.blocks.Add(1)-1)
		e.workers[0].work++
		e.report(ctx)
		return nil
	}
	e.enter(states)
	defer e.leave()
	if e.g.Values != nil {
		e.markAll()
		e.round(valueSigner{e})
	}
	e.history.endRound(e.blocks.Load())
	for i := range rounds {
		if i == 0 {
			e.markAll()
		} else if more := e.markAffected(ctx); !more {
			break
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if e.branching && e.signingIsQuadratic() {
			return e.halve(ctx)
		}
		e.round(s)
		for e.unfinished.Load() {
			e.unfinished.Store(false)
			e.mostGroups *= 4 // a coarse cut may gain nothing, and this bounds their number
			if e.branching && 2*e.movedCount < e.layer.openCount {
				e.mostGroups = math.MaxUint32 // long inert paths have filled the sketches, and would again
			}
			e.markAll()
			e.round(s)
		}
		e.report(ctx)
		e.history.endRound(e.blocks.Load())
	}
	return nil
}

// report tells of the classes so far, once they have grown by a hundredth. However many
// rounds there are, that makes at most about 2,000 reports.
func (e *engine) report(ctx context.Context) {
	if n := e.blocks.Load(); n >= e.reportAt {
		e.reportAt = n + n/100 + 1
		job.Report(ctx, job.Progress{Task: "refining", Done: int64(n), Unit: "classes"})
	}
}

// enter makes a layer one new block.
func (e *engine) enter(states []lts.State) {
	e.layer.states, e.layer.openCount = states, len(states)
	e.firstBlock = e.blocks.Load()
	if states == nil {
		e.layer.openCount = e.g.States()
		e.layer.open.Fill(e.layer.openCount)
	}
	for _, s := range states {
		e.place(s, e.firstBlock)
		e.layer.open.Add(s)
	}
	if e.layer.openCount > 0 {
		e.size[e.firstBlock] = uint32(e.layer.openCount)
		e.blocks.Add(1)
	}
	e.list.ringed = false
}

func (e *engine) leave() {
	for _, s := range e.layer.states {
		e.layer.open.Remove(s)
	}
}

// place puts s in a block, outside a wide round.
func (e *engine) place(s lts.State, b uint32) {
	if e.tally != nil {
		e.workers[0].work += e.tally.move(s, e.block[s], b)
	}
	e.block[s] = b
}

// round splits the blocks that have dirty states, and notes which states moved.
func (e *engine) round(s signer) {
	if p, ok := s.(preparing); ok {
		p.prepare()
	}
	e.blockBits = bitsFor(e.blocks.Load() - e.firstBlock)
	if e.listed {
		e.listedRound(s)
	} else {
		e.wideRound(s)
	}
}

// finish returns the block of each state and a bound on those, and gives back all other memory.
func (e *engine) finish() (block []uint32, bound int) {
	e.into.reverse.Release()
	mem.Release(e.size)
	mem.Release(e.keeper) // and the other notes
	mem.Release(e.costly)
	mem.Release(e.wide.records) // and the rings
	for _, w := range e.workers {
		mem.Release(w.groups)
		mem.Release(w.table)
		mem.Release(w.marks)
	}
	return e.block, int(e.blocks.Load())
}

// spent returns the number of states and edges visited so far, and how many of those
// were edges of heavy states. The remedies start by it, and tests hold it to the bound.
func (c *crew) spent() (work, heavyWork int64) {
	for _, w := range c.workers {
		work += w.work
		heavyWork += w.heavyWork
	}
	return work, heavyWork
}
