// Package simgame decides whether one state simulates another, and keeps the reason if not.
//
// It first plays the simulation game from that pair alone. This is linear where the states
// differ early or have few choices, as on a chain, whose whole preorder is quadratic. A game
// that grows larger than the graph gives way to the preorder of package sim.
package simgame

import (
	"context"
	"fmt"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/sim"
)

// MaxWork limits the answers that the search for a reason may look at, beyond four for each
// edge. Each takes up to 64 bytes.
const MaxWork = 1 << 25

// A Game answers questions about one graph, whose rows are sorted and free of repeats.
type Game struct {
	g        *lts.Graph
	threads  int
	preorder *sim.Preorder // once the game alone has proved too long

	numbers map[[2]lts.State]int32
	pairs   []pair
	played  int // the pairs before this one have their attacks
	attacks []attack
	waiters []waiter
	falling []int32 // scratch
	losses  int32

	work, quickWork int64
}

// A pair claims that t simulates s.
type pair struct {
	s, t    lts.State
	lostAt  int32  // how many pairs were lost before it, or -1 while it stands
	edge    uint32 // the step of s that t cannot answer, or lts.None if their values differ
	waiters int32  // the head of a list, or -1
}

// An attack is a step of a pair's s. It wins when the pairs of all its answers are lost.
type attack struct {
	pair    int32
	edge    uint32
	answers int32
}

type waiter struct{ attack, next int32 }

// New returns a Game on g.
func New(g *lts.Graph, threads int) *Game {
	return &Game{g: g, threads: threads, numbers: map[[2]lts.State]int32{}, quickWork: 1<<16 + 4*int64(g.Edges())}
}

// Simulates reports whether t simulates s.
func (x *Game) Simulates(ctx context.Context, t, s lts.State) (bool, error) {
	if x.preorder == nil {
		p, decided, err := x.play(ctx, s, t, x.quickWork)
		if decided || err != nil {
			return x.pairs[p].lostAt < 0, err
		}
		if x.preorder, err = sim.NewPreorder(ctx, x.g, x.threads); err != nil {
			return false, err
		}
	}
	return x.preorder.Simulates(t, s), nil
}

// Refute returns a step of s that t cannot answer, given that t has the values of s and
// does not simulate it. Every answer has a lower Difficulty than the pair itself.
func (x *Game) Refute(ctx context.Context, s, t lts.State) (lts.Step, error) {
	p, decided, err := x.play(ctx, s, t, MaxWork+x.quickWork)
	if err != nil {
		return 0, err
	}
	if !decided {
		return 0, fmt.Errorf("the simulation game needs more than the limit of %d moves", MaxWork+x.quickWork)
	}
	e := x.pairs[p].edge
	return lts.MakeStep(x.g.Label.At(e), x.g.Target[e]), nil
}

// Difficulty orders the pairs that have been refuted. It is -1 for the others.
func (x *Game) Difficulty(s, t lts.State) int {
	if p, known := x.numbers[[2]lts.State{s, t}]; known {
		return int(x.pairs[p].lostAt)
	}
	return -1
}

// play explores breadth first until the pair is lost, nothing is left, or work passes the limit.
func (x *Game) play(ctx context.Context, s, t lts.State, limit int64) (p int32, decided bool, err error) {
	for p = x.number(s, t); x.pairs[p].lostAt < 0 && x.work <= limit; x.played++ {
		if x.played == len(x.pairs) {
			return p, true, nil
		}
		if x.played%1024 == 0 && ctx.Err() != nil {
			return p, false, ctx.Err()
		}
		x.attack(int32(x.played), limit)
		if x.work > limit {
			break // with the pair unfinished, to be played again under a higher limit
		}
	}
	return p, x.pairs[p].lostAt >= 0, nil
}

func (x *Game) number(s, t lts.State) int32 {
	x.work++
	p, known := x.numbers[[2]lts.State{s, t}]
	if !known {
		p = int32(len(x.pairs))
		x.pairs, x.numbers[[2]lts.State{s, t}] = append(x.pairs, pair{s: s, t: t, lostAt: -1, waiters: -1}), p
		x.tryAtOnce(p)
	}
	return p
}

// tryAtOnce loses a pair that differs in its values or its labels.
func (x *Game) tryAtOnce(p int32) {
	g, s, t := x.g, x.pairs[p].s, x.pairs[p].t
	if g.Value(s) != g.Value(t) {
		x.lose(p, lts.None)
		return
	}
	for e := g.Start[s]; e < g.Start[s+1]; e += uint32(len(g.Labelled(s, g.Label.At(e)))) {
		if len(g.Labelled(t, g.Label.At(e))) == 0 {
			x.lose(p, e)
			return
		}
	}
}

func (x *Game) attack(p int32, limit int64) {
	g, s, t := x.g, x.pairs[p].s, x.pairs[p].t
	for e := g.Start[s]; e < g.Start[s+1] && x.pairs[p].lostAt < 0 && x.work <= limit; e++ {
		x.work++
		label, target := g.Label.At(e), g.Target[e]
		if x.answered(t, label, target) {
			continue
		}
		a := attack{pair: p, edge: e}
		for _, answer := range g.Labelled(t, label) {
			q := x.number(target, answer)
			if next := &x.pairs[q]; next.lostAt < 0 {
				x.waiters = append(x.waiters, waiter{int32(len(x.attacks)), next.waiters})
				next.waiters = int32(len(x.waiters) - 1)
				a.answers++
			}
		}
		if x.attacks = append(x.attacks, a); a.answers == 0 {
			x.lose(p, e)
		}
	}
}

// answered reports whether t is known to have a step that simulates the given one.
func (x *Game) answered(t lts.State, label lts.Label, target lts.State) bool {
	if _, same := x.g.FindEdge(t, lts.MakeStep(label, target)); same || x.preorder == nil {
		return same
	}
	for _, answer := range x.g.Labelled(t, label) {
		if x.preorder.Simulates(answer, target) {
			return true
		}
	}
	return false
}

// lose gives up a pair, and then every pair whose last answer to some attack that was.
func (x *Game) lose(p int32, edge uint32) {
	fall := func(p int32, edge uint32) {
		x.pairs[p].lostAt, x.pairs[p].edge = x.losses, edge
		x.falling = append(x.falling, p)
		x.losses++
	}
	x.falling = x.falling[:0]
	fall(p, edge)
	for i := 0; i < len(x.falling); i++ {
		for w := x.pairs[x.falling[i]].waiters; w >= 0; w = x.waiters[w].next {
			a := &x.attacks[x.waiters[w].attack]
			if a.answers--; a.answers == 0 && x.pairs[a.pair].lostAt < 0 {
				fall(a.pair, a.edge)
			}
		}
	}
}
