package bisim

import (
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// In a symmetric chain most states move in round after round, while the blocks stay few. To group them then costs more than
// to sign them. So such a round first passes hashes along the branches several times, with no grouping in between,
// and signs by those hashes in place of blocks. It splits as much as that many rounds would.
//
// The invariant holds as after any round. Two clean states of a block had the same weights into the old blocks,
// and have no branch into a new one.

const stepsAhead = 5 // more would save little, and the last such round may be in vain

// prepare settles what the next round signs by.
func (x *sumSigner) prepare() {
	x.seen = x.block
	x.rounds++
	const leastRounds, statesPerBlock = 3, 32 // a model that shatters has done so by then
	if x.narrow == nil || x.m.First != nil || x.synchronous || x.listed || x.rounds <= leastRounds ||
		!x.mostAreAffected() || int(x.blocks.Load()) > x.layer.openCount/statesPerBlock && !x.alwaysAhead {
		x.releaseHashes()
		return
	}
	n := x.g.States()
	if x.hashes[0] == nil {
		x.hashes = [2][]uint32{mem.Make[uint32](n), mem.Make[uint32](n)}
	}
	const grain = 1 << 13 // states; enough to repay the handing out
	x.team.For(n, grain, func(_, lo, hi int) {
		for s := lo; s < hi; s++ {
			x.hashes[0][s] = uint32(x.ofBlock(x.block[s]))
		}
	})
	for range stepsAhead {
		old, next := x.hashes[0], x.hashes[1]
		x.team.For(n, grain, func(worker, lo, hi int) {
			passHashes(next[lo:hi], old[lo:hi], x.m.Start[lo:hi+1], x.m.Target, x.narrow, old, (*[256]uint64)(x.residue))
			x.workers[worker].work += int64(x.m.Start[hi] - x.m.Start[lo])
		})
		x.hashes = [2][]uint32{next, old}
	}
	x.seen = x.hashes[0]
}

// passHashes gives some states new hashes, from their own and from those of all states.
func passHashes(next, own, start []uint32, targets []lts.State, weights []byte, all []uint32, residue *[256]uint64) {
	for i, hash := range own {
		sum := uint64(hash) * 0x9e3779b97f4a7c15 // any large odd factor, so that a state's own hash is not like a branch
		row := targets[start[i]:start[i+1]]
		for k, w := range weights[start[i]:][:len(row)] {
			sum += residue[w] * uint64(all[row[k]])
		}
		next[i] = uint32(modulus{}.seed.Hash(lts.Step(sum)))
	}
}

func (x *sumSigner) releaseHashes() {
	mem.Release(x.hashes[0])
	mem.Release(x.hashes[1])
	x.hashes = [2][]uint32{}
}
