package bisim

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// sumSigner hashes the signatures of a Markov model. That of a choice is its total weight into each block, and
// that of a state is the set of those of its choices, each with its action and rewards.
//
// The hash of a choice is the sum, by some modulus, of each weight times a random factor for its target's block.
// That needs no sorting, and no adding up by block. One loop for sets and sums is from Jacobs and Wißmann,
// "Fast coalgebraic bisimilarity minimization".
type sumSigner struct {
	hashedSigner
	modulus
	m       *markov.Model
	residue []uint64 // by weight, and at least 256
	narrow  []byte   // the weights, if each has one byte and the modulus is 2^64

	// See ahead.go.
	seen   []uint32 // by state: its block, or a hash that tells more
	hashes [2][]uint32
	rounds int
}

func (x *sumSigner) sign(w *worker, states []lts.State, keys []uint64) {
	work, start := 0, x.g.Start
	for i, s := range states {
		first, end := start[s], start[s+1]
		var hash uint64
		switch degree := int(end - first); {
		case degree > x.heavyDegree && x.tally != nil:
			hash = x.tally.hash(s)
		case degree > x.heavyDegree:
			w.heavyWork += int64(degree)
			fallthrough
		default:
			if work += degree; x.m.First != nil {
				hash = x.hashChoices(w, s)
			} else if x.narrow != nil {
				hash = sumNarrow(x.m.Target[first:end], x.narrow[first:], x.seen, (*[256]uint64)(x.residue))
			} else {
				hash = x.hashRow(s)
			}
		}
		keys[i] = hash ^ hash>>32 // a record keeps the low bits, and modulo 2^64 the high ones are the better
	}
	w.work += int64(work)
}

func (x *sumSigner) hashRow(choice uint32) uint64 {
	first := x.m.Start[choice]
	targets := x.m.Target[first:x.m.Start[choice+1]]
	if x.narrow != nil {
		return sumNarrow(targets, x.narrow[first:], x.block, (*[256]uint64)(x.residue))
	}
	var sum wide
	for i, t := range targets {
		sum = x.plus(sum, x.residue[x.m.Weight.At(first+uint32(i))], x.ofBlock(x.block[t]))
	}
	return x.reduce(sum)
}

// sumNarrow is hashRow for the usual case, in a third of the instructions. It takes the arrays singly, so that they stay in registers.
//
//go:noinline
func sumNarrow(targets []lts.State, weights []byte, block []uint32, residue *[256]uint64) (sum uint64) {
	weights = weights[:len(targets)]
	for i, t := range targets {
		sum += residue[weights[i]] * modulus{}.ofBlock(block[t])
	}
	return sum
}

func (x *sumSigner) hashChoices(w *worker, s lts.State) (sum uint64) {
	first, end := x.m.ChoicesOf(s)
	if end == first+1 {
		return x.hashChoice(first, x.hashRow(first))
	}
	hashes := w.choices[:0]
	for c := first; c < end; c++ {
		hashes = append(hashes, lts.Step(x.hashChoice(c, x.hashRow(c))))
	}
	for _, hash := range lts.SortSteps(hashes) { // which drops the repeats
		sum += uint64(hash)
	}
	w.choices = hashes
	return sum
}

// hashChoice adds the action and the rewards to the hash of a row. It is not linear, or two choices could trade branches unseen.
func (x *sumSigner) hashChoice(choice uint32, hash uint64) uint64 {
	if x.m.Actions != nil {
		hash = x.seed.Hash(lts.Step(hash)) + uint64(x.m.Action.At(choice))
	}
	for i := range x.m.Rewards {
		hash = x.seed.Hash(lts.Step(hash)) + uint64(markov.At(x.m.Rewards[i].Choice, choice))
	}
	return x.seed.Hash(lts.Step(hash))
}

// A sumTally keeps the hash of each row of a heavy state, which a move changes by one product. For a state
// with choices it also counts how many have each hash, as a stepTally counts the edges behind each step.
type sumTally struct {
	*sumSigner
	start, into []uint32 // into[start[t]:start[t+1]] are the indices, in branches, of those that enter t
	branches    []heavyBranch
	row         []uint64 // by choice
	alike       map[heavyChoice]uint32
	sum         []uint64 // by state
}

type heavyBranch struct{ source, choice, weight uint32 }

type heavyChoice struct {
	source lts.State
	hash   uint64
}

func (x *sumSigner) newSumTally(ctx context.Context) tally {
	m := x.m
	y := &sumTally{sumSigner: x, row: make([]uint64, m.Choices()), alike: map[heavyChoice]uint32{}, sum: make([]uint64, m.States())}
	var targets []lts.State
	for s := range lts.State(m.States()) {
		for c, end := m.ChoicesOf(s); c < end && x.g.Degree(s) > x.heavyDegree; c++ {
			y.count(s, c, +1)
			for e := m.Start[c]; e < m.Start[c+1]; e++ {
				y.branches = append(y.branches, heavyBranch{s, c, m.Weight.At(e)})
			}
			targets = append(targets, m.Target[m.Start[c]:m.Start[c+1]]...)
		}
	}
	y.start, y.into = lts.GroupByKey(ctx, targets, m.States())
	return y
}

func (y *sumTally) hash(s lts.State) uint64 {
	if y.m.First == nil {
		return y.row[s]
	}
	return y.sum[s]
}

func (y *sumTally) move(t lts.State, from, to uint32) int64 {
	entering := y.into[y.start[t]:y.start[t+1]]
	for _, i := range entering {
		b := y.branches[i]
		y.count(b.source, b.choice, -1)
		hash := y.add(y.row[b.choice], y.times(y.residue[b.weight], y.ofBlock(to)))
		if from != lts.None {
			hash = y.subtract(hash, y.times(y.residue[b.weight], y.ofBlock(from)))
		}
		y.row[b.choice] = hash
		y.count(b.source, b.choice, +1)
	}
	return int64(len(entering))
}

// count takes a choice out of its state's sum, or puts it in.
func (y *sumTally) count(s lts.State, choice uint32, change int) {
	if y.m.First == nil {
		return
	}
	key := heavyChoice{s, y.hashChoice(choice, y.row[choice])}
	before := y.alike[key]
	y.alike[key] = before + uint32(change)
	switch {
	case before == 0:
		y.sum[s] += key.hash
	case before == 1 && change < 0:
		y.sum[s] -= key.hash
		delete(y.alike, key)
	}
}
