// Package parity solves parity games, by the recursive algorithm of Zielonka, "Infinite Games on Finitely Coloured
// Graphs with Applications to Automata on Infinite Trees" (1998).
//
// Two players, we and the adversary, move a token along edges. Whoever has no move loses. We win an endless play if the highest
// priority that recurs is even. The time is linear for one priority, and can grow by a factor of the size with each change of parity.
package parity

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Game has positions that are numbered from 0.
type Game struct {
	Start    []uint32 // the moves from v are Start[v] to Start[v+1]-1
	Target   []uint32 // by move
	Adverse  []bool   // by position: the adversary moves there
	priority []int32
}

// Add adds a position, whose moves are those that were appended to Target since the last. Start must begin with 0.
func (g *Game) Add(adverse bool, priority int32) {
	g.Start = append(mem.Regrow(g.Start, 1), uint32(len(g.Target)))
	g.Adverse = append(mem.Regrow(g.Adverse, 1), adverse)
	g.priority = append(mem.Regrow(g.priority, 1), priority)
}

// Release uses g up, and gives its memory back.
func (g *Game) Release() {
	mem.Release(g.Start)
	mem.Release(g.Target)
	mem.Release(g.Adverse)
	mem.Release(g.priority)
}

// Lost stands in a strategy for a position from which the adversary wins.
const Lost = lts.None

// Solve returns a move for each of our positions, such that we win every play that keeps to them and starts where we can win.
// Where we can force the adversary into a dead end, it does so in the fewest moves. It means nothing once ctx is done.
func (g *Game) Solve(ctx context.Context) (strategy []uint32) {
	n := len(g.Adverse)
	back := (&lts.Graph{Start: g.Start, Target: g.Target}).Reverse(ctx)
	defer back.Release()
	s := solver{Game: g, ctx: ctx, back: back, strategy: make([]uint32, n), out: make([]bool, n), taken: make([]bool, n), left: make([]uint32, n)}
	var stuck [2][]uint32 // by the player who wins there
	for v := range uint32(n) {
		if g.Start[v] == g.Start[v+1] {
			stuck[1-s.owner(v)] = append(stuck[1-s.owner(v)], v)
		}
	}
	s.attract(us, stuck[us])
	lost := s.attract(adversary, stuck[adversary])
	for _, v := range slices.Concat(lost, s.solve(s.inside(lts.Identity(n)))[adversary]) {
		s.strategy[v] = Lost
	}
	return s.strategy
}

// A player is known by the parity that wins for them.
type player int32

const (
	us        player = 0
	adversary player = 1
)

type solver struct {
	*Game
	ctx      context.Context
	back     *lts.Reverse
	strategy []uint32
	out      []bool // by position: it is not in the present subgame

	// For attract, by position: it is in the attractor, and how many of its moves are not known to lead there.
	taken []bool
	left  []uint32
}

func (s *solver) owner(v uint32) player {
	if s.Adverse[v] {
		return adversary
	}
	return us
}

func (s *solver) inside(positions []uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(positions), func(v uint32) bool { return s.out[v] })
}

func (s *solver) setOut(positions []uint32, out bool) {
	for _, v := range positions {
		s.out[v] = out
	}
}

// choose gives one of our positions its first move to a target that passes.
func (s *solver) choose(v uint32, passes func(target uint32) bool) {
	s.strategy[v] = s.Start[v] + uint32(slices.IndexFunc(s.Target[s.Start[v]:s.Start[v+1]], passes))
}

// attract takes out of the subgame the positions from which a player can force the play to a target, and returns them.
func (s *solver) attract(p player, target []uint32) []uint32 {
	found, counted := slices.Clone(target), []uint32(nil)
	for _, v := range found {
		s.taken[v] = true
	}
	for i := 0; i < len(found); i++ {
		for _, v := range s.back.Predecessors(found[i]) {
			if s.out[v] || s.taken[v] {
				continue
			}
			if s.owner(v) != p {
				if s.left[v] == 0 {
					s.left[v], counted = s.movesInside(v), append(counted, v)
				}
				if s.left[v]--; s.left[v] > 0 {
					continue
				}
			} else if p == us {
				s.choose(v, func(w uint32) bool { return w == found[i] })
			}
			s.taken[v], found = true, append(found, v)
		}
	}
	for _, v := range counted {
		s.left[v] = 0
	}
	for _, v := range found {
		s.taken[v], s.out[v] = false, true
	}
	return found
}

func (s *solver) movesInside(v uint32) (count uint32) {
	for _, w := range s.Target[s.Start[v]:s.Start[v+1]] {
		if !s.out[w] {
			count++
		}
	}
	return count
}

// solve returns where each player wins in the subgame of some positions, each of which has a move within it.
func (s *solver) solve(positions []uint32) (won [2][]uint32) {
	defer s.setOut(positions, false)
	for len(positions) > 0 && s.ctx.Err() == nil {
		highest := [2]int32{-1, -1} // by parity
		for _, v := range positions {
			highest[s.priority[v]&1] = max(highest[s.priority[v]&1], s.priority[v])
		}
		p := player(max(highest[0], highest[1]) & 1)
		// The priorities above all those of the other parity act as one.
		top := slices.DeleteFunc(slices.Clone(positions), func(v uint32) bool { return s.priority[v] <= highest[1-p] })
		for _, v := range top {
			if p == us && !s.Adverse[v] {
				s.choose(v, func(w uint32) bool { return !s.out[w] })
			}
		}
		near := s.attract(p, top)
		escapes := s.solve(s.inside(positions))[1-p]
		s.setOut(near, false)
		if len(escapes) == 0 {
			won[p] = append(won[p], positions...)
			break
		}
		won[1-p] = append(won[1-p], s.attract(1-p, escapes)...)
		positions = s.inside(positions)
	}
	return won
}
