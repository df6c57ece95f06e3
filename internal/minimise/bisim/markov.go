package bisim

import (
	"context"
	"math"
	"sort"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// A Lumper proposes partitions of a Markov model. None separates two bisimilar states. One may fail to
// separate others, by a collision of hashes, so the caller verifies it and asks again if it is wrong.
// Each attempt after the first hashes modulo another prime, and only finitely many of those suit a model badly.
type Lumper struct {
	// Prime is that of the last attempt, or 0 before the first. Tests set a small one, to see attempts fail.
	Prime uint64
	// Work counts the states and branches visited.
	Work int64

	triedWords bool    // the modulus 2^64
	tuning     *tuning // nil but in tests
}

// firstPrime is one that no hand-made weight is likely to be a multiple of, as the usual 2^61-1 might be.
const firstPrime = 0x1d3c_5f2a_8b96_e4e9

// Strong proposes the strong bisimulation, in O(m log n) time. Its weights may be negative only on loops, if every state has one.
func (l *Lumper) Strong(ctx context.Context, m *markov.Model, observations []uint32) (lts.Partition, error) {
	x := l.start(ctx, m, observations)
	return l.finish(ctx, x, x)
}

// Weak proposes the weak bisimulation of a DTMC in which every state has a loop, unless it counts its steps.
func (l *Lumper) Weak(ctx context.Context, m *markov.Model, observations []uint32) (lts.Partition, error) {
	l.triedWords = true // in which there is no dividing
	for {
		x := &exitSigner{sumSigner: l.start(ctx, m, observations), key: make([]uint64, m.States()), silent: make([]bool, m.States())}
		x.synchronous = true // or a state that waits would be taken for one that is signed
		x.solveAt = int64(x.tallyAfter) * int64(len(m.Target)) * int64(bitsFor(uint32(m.States())))
		x.needPredecessors(ctx)
		if p, err := l.finish(ctx, x.sumSigner, x); err != nil || !x.unlucky {
			return p, err
		}
	}
}

// Rounds is Strong for a caller who wants to know in which round two states were parted.
func (l *Lumper) Rounds(ctx context.Context, m *markov.Model, observations []uint32) (*History, error) {
	x := l.start(ctx, m, observations)
	x.synchronous, x.history = true, &History{parent: make([]uint32, m.States())}
	err := x.refine(ctx, nil, x, math.MaxInt)
	x.history.block, _ = x.finish()
	return x.history, err
}

// next returns the modulus for one more attempt.
func (l *Lumper) next() modulus {
	switch {
	case l.Prime != 0:
		l.Prime = nextPrime(l.Prime)
	case l.triedWords:
		l.Prime = firstPrime
	}
	l.triedWords = true
	return newModulus(l.Prime)
}

// start takes the next modulus by which every weight has a residue.
func (l *Lumper) start(ctx context.Context, m *markov.Model, observations []uint32) *sumSigner {
	f := l.next()
	residue, ok := f.residues(m.Numbers.Values())
	if !ok {
		return l.start(ctx, m, observations)
	}
	g, t := m.Shape(), defaultTuning()
	t.cheapSigning = true
	t.heavyDegree = 8 // then the long rows of a backoff wait for a cascade of splits to end, which saves a tenth
	if observations != nil {
		g.Values = &lts.Values{Of: observations}
	}
	if l.tuning != nil {
		t = *l.tuning
	}
	x := &sumSigner{hashedSigner: hashedSigner{newEngine(ctx, g, t)}, modulus: f, m: m}
	x.residue = append(residue, make([]uint64, max(0, 256-len(residue)))...)
	if weights, width := m.Weight.Bytes(); width == 1 && f.prime == 0 {
		x.narrow = weights
	}
	x.newTally = x.newSumTally
	return x
}

func (l *Lumper) finish(ctx context.Context, x *sumSigner, s signer) (lts.Partition, error) {
	if err := x.refine(ctx, nil, s, math.MaxInt); err != nil {
		return lts.Partition{}, err
	}
	work, _ := x.spent()
	l.Work += work
	x.releaseHashes()
	p := x.g.Partition(x.finish())
	if x.m.First != nil {
		mem.Release(x.g.Start)
	}
	return p, nil
}

// A History tells the block of each state after each round. Round 0 splits by observations alone.
type History struct {
	block  []uint32 // by state, at the end
	parent []uint32 // by block: the one that it split off from
	blocks []uint32 // by round: how many there were after it
}

// note and endRound accept nil.
func (h *History) note(block, parent uint32) {
	if h != nil {
		h.parent[block] = parent
	}
}

func (h *History) endRound(blocks uint32) {
	if h != nil {
		h.blocks = append(h.blocks, blocks)
	}
}

// Block returns that of s after a round. It takes O(log n) steps, since each block is at most half of its parent.
func (h *History) Block(s lts.State, round int) uint32 {
	b := h.block[s]
	for b >= h.blocks[round] {
		b = h.parent[b]
	}
	return b
}

// First returns the first round after which something holds, that then holds for good. It reports false if there is none.
func (h *History) First(holds func(round int) bool) (round int, found bool) {
	round = sort.Search(len(h.blocks), holds)
	return round, round < len(h.blocks)
}
