package scale

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A graph is one member's share of a system.
//
// Across the team a state is known by its global number. Within a member it has a local one: first come the
// states that the member owns, in order, and then its ghosts, which are the others that its edges lead to.
type graph struct {
	*member
	shares
	initial []lts.State // global, ascending
	out     *rows       // by own state, in local numbers
	into    *rows       // by local state, or nil; see reverse
	entered bitset.Set  // with into: the local states that an internal edge leads to from an own one

	// Where states have values, which is only in a team of one, states with different numbers here never merge.
	value  []uint32 // by state, or nil
	values int      // a bound on those numbers

	ghosts []lts.State // their global numbers
	// The members that have own state s as a ghost are readers[start[s]:start[s+1]]. In a team of one, start is nil.
	start   []uint32
	readers []reader
}

type reader struct {
	rank     int32
	ghost    lts.State // the local number there
	internal bool      // some edge from there into the state is internal
}

// shares deal the states of a system out in equal ranges.
type shares struct {
	states int       // of the whole system
	each   uint32    // the length of a range
	first  lts.State // of this member's range
	own    int       // how many states are in that
}

func (m *member) share(states int) shares {
	each := states/m.size + 1 // so that there is room for one more
	first := min(m.rank*each, states)
	return shares{states: states, each: uint32(each), first: lts.State(first), own: min(each, states-first)}
}

// addState gives the system one more state.
func (s *shares) addState(rank int) {
	if s.owner(lts.State(s.states)) == rank {
		s.own++
	}
	s.states++
}

func (s shares) owns(global lts.State) bool { return global-s.first < uint32(s.own) }

func (s shares) owner(global lts.State) int { return int(global / s.each) }

// locals returns the number of own states and ghosts.
func (g *graph) locals() int { return g.own + len(g.ghosts) }

func (g *graph) isGhost(s lts.State) bool { return int(s) >= g.own }

// sameValue reports whether two local states may merge, as far as their values go.
func (g *graph) sameValue(s, t lts.State) bool { return g.value == nil || g.value[s] == g.value[t] }

// ownBits returns which of the 64 local states from first on are own ones.
func (g *graph) ownBits(first lts.State) uint64 { return 1<<max(g.own-int(first), 0) - 1 }

func (g *graph) global(s lts.State) lts.State {
	if g.isGhost(s) {
		return g.ghosts[int(s)-g.own]
	}
	return g.first + s
}

func (g *graph) readersOf(s lts.State) []reader {
	if g.start == nil || g.isGhost(s) {
		return nil
	}
	return g.readers[g.start[s]:g.start[s+1]]
}

// publish sends a number for s to its readers. Each gets a pair of its ghost and that number.
func (g *graph) publish(s lts.State, value uint32) {
	for _, r := range g.readersOf(s) {
		g.send(int(r.rank), pair(r.ghost, value))
	}
}

// mirror gives each ghost the value that its owner has.
func (g *graph) mirror(values []uint32) {
	if g.size == 1 {
		return
	}
	g.deliver(func() {
		for s := range lts.State(g.own) {
			g.publish(s, values[s])
			g.tick(0)
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			ghost, value := unpair(word)
			values[ghost] = value
		}
	})
}

// subscribe tells the owner of each ghost that this member reads it.
func (g *graph) subscribe(internal []bool) {
	var states []lts.State
	var readers []reader
	g.deliver(func() {
		for i, global := range g.ghosts {
			ghost := uint32(g.own+i) << 1
			if internal[i] {
				ghost++
			}
			g.send(g.owner(global), pair(global, ghost))
			g.tick(0)
		}
	}, func(from int, words []uint64) {
		for _, word := range words {
			global, ghost := unpair(word)
			states = append(states, global-g.first)
			readers = append(readers, reader{int32(from), ghost >> 1, ghost&1 != 0})
		}
	})
	start, order := lts.GroupByKey(g.ctx, states, g.own)
	g.start, g.readers = start, make([]reader, len(order))
	for i, k := range order {
		g.readers[i] = readers[k]
	}
}

// reverse makes sure of g.into. There an edge leads to its source, and its label is Tau or else 1.
func (g *graph) reverse() {
	if g.into != nil {
		return
	}
	g.into, g.entered = g.newRows(0), g.newBits(g.locals())
	each := g.tuning.zoneStates
	zones := (g.own + each - 1) / each
	g.group("finding predecessors", g.locals(), zones, func(zone int, sorter *sorter) {
		for s := lts.State(zone * each); int(s) < min((zone+1)*each, g.own); s++ {
			for _, step := range g.out.at(s) {
				sorter.add(step.Target(), lts.MakeStep(min(step.Label(), 1), s))
			}
		}
	}, func(t lts.State, steps []lts.Step) {
		g.into.add(steps)
		if slices.ContainsFunc(steps, func(step lts.Step) bool { return step.Label() == lts.Tau }) {
			g.entered.Add(t)
		}
	})
}

// forgetReverse gives back what reverse made.
func (g *graph) forgetReverse() {
	g.into.release()
	free(g.space, g.entered)
	g.into, g.entered = nil, nil
}

func (g *graph) release() {
	g.out.release()
	g.forgetReverse()
	free(g.space, g.value) // which leaves those of the input alone, since they are not the space's
	g.value, g.ghosts, g.start, g.readers = nil, nil, nil, nil
}

// search follows edges forward from the states in a frontier, on all members. For each edge that follow accepts,
// it calls arrive on the owner of the target, and goes on from there if that says so.
func (g *graph) search(from *frontier, follow func(s lts.State, step lts.Step) bool, arrive func(t lts.State) bool) {
	g.converse(func() {
		for s := range from.drain {
			steps := g.out.at(s)
			for _, step := range steps {
				switch t := step.Target(); {
				case !follow(s, step):
				case g.isGhost(t):
					g.send(g.owner(g.global(t)), uint64(g.global(t)))
				case arrive(t):
					from.add(t)
				}
			}
			g.tick(len(steps))
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			if t := lts.State(word) - g.first; arrive(t) {
				from.add(t)
			}
		}
	})
}
