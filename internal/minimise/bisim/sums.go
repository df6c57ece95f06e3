package bisim

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// sumSigner hashes the signatures of a Markov model. That of a choice is its total weight into each block, and
// that of a state is the set of those of its choices, each with its action and rewards.
//
// The hash of a choice is the sum, in a field, of each weight times a random factor for its target's block.
// That needs no sorting, and no adding up by block. One loop for sets and sums is from Jacobs and Wißmann,
// "Fast coalgebraic bisimilarity minimization".
type sumSigner struct {
	hashedSigner
	field
	m       *markov.Model
	residue []uint64 // by weight
}

func (x *sumSigner) sign(w *worker, states []lts.State, keys []uint64) {
	work := 0
	for i, s := range states {
		degree := x.g.Degree(s)
		if degree > x.heavyDegree {
			if x.tally != nil {
				keys[i] = x.tally.hash(s)
				continue
			}
			w.heavyWork += int64(degree)
		}
		work += degree
		if x.m.First == nil {
			keys[i] = x.hashRow(s)
		} else {
			keys[i] = x.hashChoices(w, s)
		}
	}
	w.work += int64(work)
}

func (x *sumSigner) hashRow(choice uint32) uint64 {
	f, block, residue, weight := x.field, x.block, x.residue, &x.m.Weight
	first := x.m.Start[choice]
	var sum wide
	for i, t := range x.m.Target[first:x.m.Start[choice+1]] {
		sum = f.plus(sum, residue[weight.At(first+uint32(i))], f.ofBlock(block[t]))
	}
	return f.reduce(sum)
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
