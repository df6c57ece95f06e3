package simulation

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A solver shrinks rows until every state in each can answer every edge of the row's owner.
type solver struct {
	g, back *lts.Graph // back has the edges turned round, in sorted rows
	seeds   *seeds

	rows []row // by state; empty until it is born, since every state simulates itself
	// By state in the queue: what its row has lost since it was last passed on. If this
	// is nil, the losses were too many to list, and the whole row is passed on.
	lost  [][]lts.State
	queue *queue
	used  budget

	history *History // nil unless it is wanted

	marked                 bitset.Set  // the members of found
	found                  []lts.State // what plan has prepared for a restriction
	sorting                bitset.Set  // empty, outside makeRow
	members, failed, other []lts.State // scratch
}

func newSolver(ctx context.Context, g *lts.Graph) *solver {
	n := g.States()
	turned := g.Transpose(ctx)
	defer lts.Own(turned).Release()
	same := lts.Identity(n) // an image under no renaming only sorts the rows
	v := &solver{
		g: g, back: turned.Image(ctx, same, same), seeds: newSeeds(g),
		rows: make([]row, n), lost: make([][]lts.State, n), queue: newQueue(n), marked: bitset.New(n), sorting: bitset.New(n),
	}
	for s := range lts.State(n) {
		v.queue.put(s, v.size(s))
	}
	return v
}

// size returns the size of the row of s, or a bound on it before it is born.
func (v *solver) size(s lts.State) int {
	if v.rows[s].size == 0 {
		return len(v.seeds.of(s))
	}
	return v.rows[s].size
}

// passOn tells the predecessors of u, label by label, that its row has shrunk.
func (v *solver) passOn(ctx context.Context, u lts.State, limit budget) error {
	if v.rows[u].size == 0 {
		v.start(u, v.seeds.of(u))
	}
	lost := v.lost[u]
	v.setLost(u, nil)
	for e := v.back.Start[u]; e < v.back.Start[u+1]; {
		a := v.back.Label.At(e)
		sources := v.back.Labelled(u, a)
		e += uint32(len(sources))
		restrict := v.plan(u, a, sources, lost)
		for _, s := range sources {
			restrict(v, s, a, u)
			if err := v.check(ctx, limit); err != nil {
				return err
			}
		}
	}
	return v.check(ctx, limit)
}

// A restriction removes from the row of s the states that cannot answer its edge with label a to u.
type restriction func(v *solver, s lts.State, a lts.Label, u lts.State)

// plan picks and prepares the cheapest restriction for the sources of the edges with label a to u.
func (v *solver) plan(u lts.State, a lts.Label, sources, lost []lts.State) restriction {
	asking := 0 // what askEach would cost
	for _, s := range sources {
		asking += v.size(s)
	}
	switch {
	case lost != nil && len(lost) < asking:
		v.findPredecessors(a, lost)
		v.found = slices.DeleteFunc(v.found, func(t lts.State) bool {
			v.marked.Remove(t)
			return v.answers(t, a, u)
		})
		return (*solver).dropFound
	case lost == nil && v.rows[u].size < asking:
		v.findPredecessors(a, v.rows[u].members(&v.members))
		return (*solver).keepFound
	}
	return (*solver).askEach
}

// findPredecessors finds, and marks, the states that have an edge with label a to one of targets.
func (v *solver) findPredecessors(a lts.Label, targets []lts.State) {
	for _, t := range v.found {
		v.marked.Remove(t)
	}
	v.found = v.found[:0]
	for _, target := range targets {
		for _, t := range v.back.Labelled(target, a) {
			if !v.marked.Has(t) {
				v.marked.Add(t)
				v.found = append(v.found, t)
			}
		}
	}
}

// answers reports whether t has an edge with label a into the row of u.
func (v *solver) answers(t lts.State, a lts.Label, u lts.State) bool {
	return v.rows[u].meets(v.g.Labelled(t, a))
}

// dropFound is the restriction for when the states that no longer answer have been found.
// The row of s was born when that of u was first passed on, if not before.
func (v *solver) dropFound(s lts.State, _ lts.Label, _ lts.State) {
	v.failed = filter(v.failed, v.found, func(t lts.State) bool { return v.rows[s].has(t) })
	v.remove(s, v.failed)
}

// keepFound is the restriction for when the states that answer have been found.
func (v *solver) keepFound(s lts.State, _ lts.Label, _ lts.State) {
	if v.rows[s].size == 0 {
		v.start(s, v.found)
		v.queue.put(s, v.size(s))
		return
	}
	v.failed = filter(v.failed, v.rows[s].members(&v.members), func(t lts.State) bool { return !v.marked.Has(t) })
	v.remove(s, v.failed)
}

// askEach is the restriction that needs nothing prepared.
func (v *solver) askEach(s lts.State, a lts.Label, u lts.State) {
	if v.rows[s].size == 0 {
		v.start(s, v.seeds.of(s))
		v.queue.put(s, v.size(s))
	}
	v.failed = filter(v.failed, v.rows[s].members(&v.members), func(t lts.State) bool { return !v.answers(t, a, u) })
	v.remove(s, v.failed)
}

// start gives s its row, from candidates that include all that simulate it.
func (v *solver) start(s lts.State, candidates []lts.State) {
	v.other = v.seeds.plausible(v.other, s, candidates)
	v.rows[s] = makeRow(v.other, len(v.rows), v.sorting)
	if v.history != nil {
		v.history.noteBirth(s)
	}
	v.used.pairs += int64(len(v.other))
	v.used.bytes += v.rows[s].bytes()
}

// remove takes some members out of the row of s, and queues the news.
func (v *solver) remove(s lts.State, states []lts.State) {
	if len(states) == 0 {
		return
	}
	if v.history != nil {
		v.used.bytes += v.history.noteLosses(s, states)
	}
	r := &v.rows[s]
	v.used.bytes -= r.bytes()
	r.remove(states)
	v.used.bytes += r.bytes()
	v.used.pairs -= int64(len(states))

	// The list is never much larger than the row, so a row is passed on whole O(log n) times.
	// A 64th of the states take half the bytes of a bitmap.
	const always = 8 // losses that are worth listing, however small the row
	whole := v.queue.has(s) && v.lost[s] == nil
	if whole || len(v.lost[s])+len(states) > always+min(r.size, len(v.rows)/64) {
		v.setLost(s, nil)
	} else {
		v.setLost(s, append(v.lost[s], states...))
	}
	v.queue.put(s, r.size)
}

func (v *solver) setLost(s lts.State, lost []lts.State) {
	v.used.bytes += 4 * int64(cap(lost)-cap(v.lost[s]))
	v.lost[s] = lost
}
