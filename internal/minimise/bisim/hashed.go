package bisim

import (
	"context"
	"math"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// hashedSigner stands a hash in for each signature. It never separates bisimilar
// states. It may fail to separate others, so its result has to be verified.
type hashedSigner struct{ *engine }

// hashing is a signer whose keys are hashes, and which groups by them alone.
type hashing interface{ groupsByHash() }

func (hashedSigner) groupsByHash() {}

func (h hashedSigner) sign(w *worker, states []lts.State, keys []uint64) {
	for i := 0; i < len(states); i++ {
		light, edges := w.hasher.Sums(h.g, h.block, states[i:], keys[i:], h.heavyDegree)
		w.work += int64(edges)
		i += light
		if i < len(states) {
			keys[i] = h.signHeavy(w, states[i])
		}
	}
	if h.hashMask != math.MaxUint64 { // only in tests
		for i := range states {
			keys[i] &= h.hashMask
		}
	}
}

func (h hashedSigner) signHeavy(w *worker, s lts.State) uint64 {
	if h.tally != nil {
		return h.tally.hash(s)
	}
	w.work += int64(h.g.Degree(s))
	w.heavyWork += int64(h.g.Degree(s))
	sum, _ := w.hasher.Sum(h.g, h.block, s)
	return sum
}

// group splits by the whole hash, unless some block shatters.
func (h hashedSigner) group(w *worker, records []record) {
	if grouped := w.groupByKey(records, h.groupLimit(records)); !grouped {
		h.groupCoarsely(w, records)
	}
}

// hashStep is the hash that a worker's Hasher adds up.
func hashStep(step lts.Step) uint64 { return signature.Seed(0).Hash(step) }

// A tally keeps the hashes of the heavy states up to date as their successors move.
//
// Signing a state afresh costs its whole degree, however few of its successors moved. For light
// states that is a constant. For heavy ones it is nearly always cheaper than a tally too, but
// not bounded, so once they have used up O(m log n) work the tally takes over for good.
type tally interface {
	// move notes that t has gone from one block, or None, to another. It costs the edges that enter t, and returns their number.
	move(t lts.State, from, to uint32) int64
	hash(s lts.State) uint64
}

// considerTally starts the tally if it is due. Only the signers that have one count heavy work.
func (e *engine) considerTally(ctx context.Context) {
	_, heavyWork := e.spent()
	if e.tally != nil || heavyWork <= int64(e.tallyAfter)*int64(e.g.Edges())*int64(bitsFor(uint32(e.g.States()))) {
		return
	}
	e.tally = e.newTally(ctx)
	for t, b := range e.block {
		e.tally.move(lts.State(t), lts.None, b)
	}
}

// A stepTally counts the edges behind each step, as Paige and Tarjan do ("Three partition refinement algorithms").
// A step is in a state's sum exactly while its count is not 0.
type stepTally struct {
	into  *lts.Graph // the edges of the heavy states, turned round
	edges map[heavyStep]uint32
	sum   []uint64 // by state
}

type heavyStep struct {
	source lts.State
	label  lts.Label
	block  uint32
}

func (e *engine) newStepTally(ctx context.Context) tally {
	g := e.g
	heavy := lts.FromRows(ctx, g.States(), g.Edges(), g.Alphabet, func(steps []lts.Step, s lts.State) []lts.Step {
		for edge := g.Start[s]; edge < g.Start[s+1] && g.Degree(s) > e.heavyDegree; edge++ {
			steps = append(steps, lts.MakeStep(g.Label.At(edge), g.Target[edge]))
		}
		return steps
	})
	defer lts.Own(heavy).Release()
	return &stepTally{into: heavy.Transpose(ctx), edges: map[heavyStep]uint32{}, sum: make([]uint64, g.States())}
}

func (y *stepTally) hash(s lts.State) uint64 { return y.sum[s] }

func (y *stepTally) move(t lts.State, from, to uint32) int64 {
	for edge := y.into.Start[t]; edge < y.into.Start[t+1]; edge++ {
		s, label := y.into.Target[edge], y.into.Label.At(edge)
		if old := (heavyStep{s, label, from}); y.edges[old] == 1 {
			delete(y.edges, old)
			y.sum[s] -= hashStep(lts.MakeStep(label, from))
		} else if from != lts.None {
			y.edges[old]--
		}
		now := heavyStep{s, label, to}
		y.edges[now]++
		if y.edges[now] == 1 {
			y.sum[s] += hashStep(lts.MakeStep(label, to))
		}
	}
	return int64(y.into.Degree(t))
}
