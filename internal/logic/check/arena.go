package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/logic/parity"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file shows a claim that branches, by a winning strategy in its game. The game ends at the closed claims
// inside it, whose values are known, and which are shown in their turn.

// An arena is the positions that plays can reach from some states at one closed claim.
type arena[S comparable] struct {
	*prover[S]
	*positions
	game   parity.Game
	labels []lts.Label // by move; lts.None if it is no step
	root   int32       // the place of the claim
	moves  []int32     // scratch
	edges  []lts.Step  // scratch
}

// play adds to the evidence a strategy that wins a claim from some distinct states. It reports false if that is too large.
func (p *prover[S]) play(c claim, states []lts.State) bool {
	a := arena[S]{prover: p, root: p.placeOf(c), positions: &p.inPlay}
	defer a.release()
	for _, s := range states {
		a.positions.number(position{a.root, s})
	}
	t := p.board.terms[c.term]
	p.endless = p.endless || t.IsFixpoint() || t.IsModal() && p.route(t.Path).loops > 0
	hasChoice := false
	a.game.Start = []uint32{0}
	for v := 0; v < len(a.list); v++ {
		at := a.list[v]
		adverse := a.expand(at)
		moves := len(a.game.Target) - int(a.game.Start[v])
		hasChoice = hasChoice || !adverse && moves > 1
		a.game.Add(adverse, p.priority(p.places[at.place]))
		if !p.spend(1 + moves) {
			return false
		}
	}
	var strategy []uint32
	if hasChoice { // or else every play is won, since the claim holds
		strategy = a.game.Solve(p.ctx)
	}
	if p.ctx.Err() == nil {
		a.collect(len(states), strategy)
	}
	return true
}

func (a *arena[S]) release() {
	a.positions.reset()
	a.game.Release()
	mem.Release(a.labels)
}

// isLeaf reports whether the game ends at a place.
func (a *arena[S]) isLeaf(n int32) bool {
	at := a.places[n]
	return at.part == nil && n != a.root && !a.board.terms[at.term].Open
}

// expand adds the moves from a position, and reports whether they are the adversary's. Moves that are known to lose for
// us are left out. A position that is decided has none, and belongs to the loser.
func (a *arena[S]) expand(from position) (adverse bool) {
	if a.isLeaf(from.place) { // only those that hold are added
		return true
	}
	at := a.places[from.place]
	adverse = a.isAdverse(at)
	a.edges, a.moves = a.edges[:0], a.moves[:0]
	if at.isStep() {
		a.edges = a.sets.AppendEdges(a.edges, from.state)
		a.work += a.moveWork * int64(len(a.edges))
		a.edges = slices.DeleteFunc(a.edges, func(e lts.Step) bool { return !at.part.labels.Has(e.Label()) })
	} else {
		a.moves = append(a.moves, a.movesOf(from.place)...)
	}
	count := len(a.edges) + len(a.moves)
	move := func(i int) (position, lts.Label) {
		if at.isStep() {
			return position{at.rest, a.edges[i].Target()}, a.edges[i].Label()
		}
		return position{a.moves[i], from.state}, lts.None
	}
	isLost := func(to position) bool { // only a fixpoint is met again at the root, and its value is for all its domain
		return (to.place == a.root || a.isLeaf(to.place)) && !a.holds(a.places[to.place].claim, to.state)
	}
	for i := range count {
		switch to, label := move(i); {
		case adverse && isLost(to):
			return false
		case !adverse && a.isLeaf(to.place) && !isLost(to):
			a.addMove(to, label)
			return false
		}
	}
	for i := range count {
		if to, label := move(i); adverse || !isLost(to) {
			a.addMove(to, label)
		}
	}
	return adverse
}

// movesOf is appendMoves, which it calls once for each place.
func (a *arena[S]) movesOf(n int32) []int32 {
	a.known = append(a.known, make([][]int32, max(0, int(n)+1-len(a.known)))...)
	if a.known[n] == nil {
		a.known[n] = a.appendMoves(nil, n)
	}
	return a.known[n]
}

func (a *arena[S]) addMove(to position, label lts.Label) {
	a.game.Target = append(mem.Regrow(a.game.Target, 1), a.positions.number(to))
	a.labels = append(mem.Regrow(a.labels, 1), label)
}

// collect adds what the plays of a strategy pass, from the first so many positions. With no strategy, it takes every move.
func (a *arena[S]) collect(starts int, strategy []uint32) {
	queue := lts.Identity(starts)
	reached := make([]bool, len(a.list))
	for v := range starts {
		reached[v] = true
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		from := a.list[v]
		if a.isLeaf(from.place) {
			a.owe(a.places[from.place].claim, from.state)
		}
		first, end := a.game.Start[v], a.game.Start[v+1]
		if strategy != nil && !a.game.Adverse[v] {
			first, end = strategy[v], strategy[v]+1
		}
		for move := first; move < end; move++ {
			w := a.game.Target[move]
			if a.labels[move] != lts.None {
				a.addEdge(from.state, a.labels[move], a.list[w].state)
			}
			if !reached[w] {
				reached[w], queue = true, append(queue, w)
			}
		}
	}
}
