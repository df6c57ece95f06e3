// Package flat lists the reachable product of a network, on all cores.
//
// The search is breadth first, and states are numbered as one thread would number them. A level is cut
// into pieces, and a worker takes its piece through four phases:
//
//  1. It finds the steps of its states, and looks their targets up in the table.
//  2. In its turn, it adds the targets that it did not find. Turns go in the order of the pieces.
//  3. It sorts each row, and drops the repeats.
//  4. In its turn, it appends the rows to the graph, or to a file once they have been spilled.
//
// Most of the time goes to the first phase, where no worker waits for another.
package flat

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A Product is the part of a network's product that has been found so far.
type Product struct {
	net     *network.Network
	stepper *stepper
	table   table                 // for the worker whose turn it is
	latest  atomic.Pointer[table] // a copy, for the others
	retired []table               // each has just the old arrays, which a worker may still be reading
	workers []worker

	// mu guards the rows, and is held while any array grows, so that each growth sees all the others.
	mu       sync.Mutex
	room     int64     // bytes
	scratch  int64     // bytes, of all workers
	graph    lts.Graph // the rows of the states that have been expanded, unless they are spilled
	overflow *lts.Overflow
	spilled  bool

	expanded int // how many states have their rows
	edges    int64
	levelEnd int // the first state of the next level
	levels   int
	failure  atomic.Pointer[error]
}

// A worker holds one piece on its way through the phases.
type worker struct {
	successors
	ends   []uint32 // by state of the piece: where its steps end
	hashes []uint64 // by step
	steps  []lts.Step
	missed []uint32 // the steps whose targets were not in the table
	_      [64]byte // keeps the next worker off this cache line
}

// New returns a product with only the initial states found.
func New(ctx context.Context, n *network.Network) (*Product, error) {
	p := &Product{net: n, stepper: newStepper(ctx, n), workers: make([]worker, job.Threads(ctx))}
	p.graph = lts.Graph{Start: []uint32{0}, Label: lts.MakeNarrow(0, len(n.Alphabet)), Alphabet: n.Alphabet}
	initial := 1
	for _, part := range n.Parts {
		if len(part.Initial) > maxInitial/initial {
			return nil, fail.Limit("the product has more initial states than the limit of %d for listing it", maxInitial)
		}
		initial *= len(part.Initial)
	}
	p.table, p.room = newTable(p.stepper.words), job.Room(ctx)
	p.latest.Store(new(p.table))
	if !p.growTable(initial) {
		p.Release()
		return nil, *p.failure.Load()
	}
	p.retired = nil
	state := make([]uint64, p.stepper.words)
	for k := range initial {
		for i, part := range n.Parts { // k is a number with a digit for each part
			p.stepper.fields[i].set(state, part.Initial[k%len(part.Initial)])
			k /= len(part.Initial)
		}
		p.table.add(state, hashOf(state))
	}
	p.graph.Initial = lts.Identity(initial)
	p.levelEnd = initial
	p.latest.Store(new(p.table))
	return p, nil
}

const (
	maxInitial = 1 << 24 // they are all made at once
	// A piece has so many states, whose steps then stay in the second-level cache.
	pieceStates = 512
	// A piece whose steps take more words than this, 1 GiB, is refused. One rule over k parts can make 2^k steps.
	maxPieceWords = 1 << 27
	// The budget of edges is looked at after at most so many pieces.
	mostPieces = 256
)

// List returns the whole product of n.
func List(ctx context.Context, n *network.Network) (*Product, error) {
	p, err := New(ctx, n)
	if err != nil {
		return nil, err
	}
	if err := p.Extend(ctx, math.MaxInt); err != nil {
		p.Release()
		return nil, err
	}
	return p, nil
}

// States returns the number of states found.
func (p *Product) States() int { return int(p.table.count) }

// Edges returns the number of edges found.
func (p *Product) Edges() int { return int(min(p.edges, math.MaxInt)) }

// Done reports whether the product is whole.
func (p *Product) Done() bool { return p.expanded == p.States() }

// Levels returns a distance from the initial states, below which every state has its edges.
func (p *Product) Levels() int { return p.levels }

// Extend goes on until the product is whole, or has more than about so many edges.
// Where it stops does not depend on the number of threads.
//
// It returns a limit rather than hold more than job.Room. Then it has released p, whose counts can still be read.
func (p *Product) Extend(ctx context.Context, edges int) error {
	p.room = job.RoomHolding(ctx, p.Bytes())
	for reported := 0; !p.Done() && p.Edges() <= edges; {
		// Take no more than an eighth of what is behind, so as not to overshoot by much.
		first, before := p.expanded, p.edges
		p.expand(ctx, first, min(p.levelEnd, first+min(first/8+64, mostPieces*pieceStates)))
		if failure := p.failure.Load(); failure != nil {
			p.Release()
			return *failure
		}
		if p.expanded == p.levelEnd {
			p.levelEnd = p.States()
			p.levels++
		}
		job.Spend(ctx, (p.edges-before+int64(p.expanded-first))*EdgeCost)
		if err := ctx.Err(); err != nil {
			return err
		}
		if p.Edges()-reported > 1<<18 {
			reported = p.Edges()
			job.Report(ctx, job.Progress{Task: "listing the product", Done: int64(p.States()), Unit: "states"})
		}
	}
	return nil
}

// EdgeCost is about how many nanoseconds one core takes to find an edge.
const EdgeCost = 120

func (p *Product) stop(err error) { p.failure.CompareAndSwap(nil, &err) }

func (p *Product) passLimit(most int64, of string) {
	p.stop(fail.Limit("the product is too large to list: it passes the limit of %d %s", most, of))
}

// expand gives rows to the states from first up to end.
func (p *Product) expand(ctx context.Context, first, end int) {
	numbering, storing := par.NewTurns(), par.NewTurns()
	ctx = job.WithThreads(ctx, min(job.FreeThreads(ctx), len(p.workers)))
	par.For(ctx, end-first, pieceStates, func(k, lo, hi int) {
		w := &p.workers[k]
		found := p.failure.Load() == nil && p.search(w, first+lo, first+hi)
		numbering.Take(lo/pieceStates, func() { found = found && p.number(w) })
		if found {
			w.sort()
		}
		storing.Take(lo/pieceStates, func() {
			if found && p.failure.Load() == nil {
				p.store(w)
			}
		})
	})
	for _, old := range p.retired {
		old.release()
	}
	p.retired = nil
}

func (p *Product) search(w *worker, lo, hi int) bool {
	t := p.latest.Load()
	w.labels, w.targets, w.ends = w.labels[:0], w.targets[:0], w.ends[:0]
	for s := lo; s < hi; s++ {
		for kept := len(w.labels); !p.stepper.appendSteps(&w.successors, t.state(lts.State(s))); {
			w.labels, w.targets = w.labels[:kept], w.targets[:kept*t.words]
			if !p.growScratch(w) {
				return false
			}
		}
		w.ends = append(w.ends, uint32(len(w.labels)))
	}
	w.hashes = w.hashes[:len(w.labels)]
	for i := range w.hashes {
		w.hashes[i] = hashOf(w.targets[i*t.words:][:t.words])
	}
	t = p.latest.Load() // which by now has more of the targets
	t.warm(w.hashes)
	w.steps, w.missed = w.steps[:len(w.labels)], w.missed[:0]
	for i, hash := range w.hashes {
		target, _ := t.find(w.targets[i*t.words:][:t.words], hash)
		w.steps[i] = lts.MakeStep(w.labels[i], target)
		if target == lts.None {
			w.missed = append(w.missed, uint32(i))
		}
	}
	return true
}

func (p *Product) number(w *worker) bool {
	if int64(p.States())+int64(len(w.missed)) > limit.States {
		p.passLimit(limit.States, "states")
		return false
	}
	if !p.table.hasRoom(len(w.missed)) && !p.growTable(len(w.missed)) {
		return false
	}
	t := p.table
	for _, i := range w.missed {
		target := t.add(w.targets[int(i)*t.words:][:t.words], w.hashes[i])
		w.steps[i] = lts.MakeStep(w.labels[i], target)
	}
	p.table = t
	p.latest.Store(&t)
	return true
}

func (w *worker) sort() {
	start, kept := uint32(0), 0
	for i, end := range w.ends {
		kept += copy(w.steps[kept:], lts.SortSteps(w.steps[start:end]))
		start, w.ends[i] = end, uint32(kept)
	}
	w.steps = w.steps[:kept]
}
