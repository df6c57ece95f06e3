package scale

import (
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A builder makes a graph from edges that any member may add, in any order and in global numbers.
//
// Edges that come to their owner in order of source go straight into a draft. The others,
// the stragglers, wait in a spool and are sorted at the end.
type builder struct {
	*member
	shares
	draft      *rows
	current    lts.State  // the next state of the draft
	row        []lts.Step // its steps so far
	stragglers *spool     // of edges
}

type edge struct {
	source, label, target uint32
}

func (m *member) newBuilder(states int) *builder {
	shares := m.share(states)
	return &builder{member: m, shares: shares, draft: m.newRows(shares.first), current: shares.first, stragglers: m.newSpool()}
}

// collect runs work, which calls add and tick.
func (b *builder) collect(work func()) {
	b.deliver(work, func(_ int, words []uint64) {
		for i := 0; i < len(words); i += 2 {
			b.straggle(lts.State(words[i]), lts.Step(words[i+1]))
		}
	})
}

func (b *builder) add(source lts.State, step lts.Step) {
	switch {
	case !b.owns(source):
		b.send(b.owner(source), uint64(source), uint64(step))
	case source < b.current:
		b.straggle(source, step)
	default:
		b.advance(source)
		b.row = push(b.space, b.row, step)
	}
}

func (b *builder) straggle(source lts.State, step lts.Step) {
	extendBy[edge](b.stragglers, 1)[0] = edge{source, step.Label(), step.Target()}
}

// advance finishes the rows of the draft below s.
func (b *builder) advance(s lts.State) {
	for ; b.current < s; b.current++ {
		b.draft.add(b.row)
		b.row = b.row[:0]
	}
}

// finish uses the builder up. Unless they are nil, it maps each label through rename, and then each row through tidy.
func (b *builder) finish(initial []lts.State, rename []lts.Label, tidy func(s lts.State, steps []lts.Step) []lts.Step) *graph {
	b.advance(b.first + lts.State(b.own))
	free(b.space, b.row)
	b.row = nil
	g := &graph{member: b.member, shares: b.shares, initial: initial}
	b.draft.rename = rename
	if b.size == 1 && b.stragglers.length() == 0 && tidy == nil {
		g.out = b.draft
		return g
	}
	g.out = b.newRows(0)
	ghosts := ghostTable{graph: g, index: map[lts.State]lts.State{}}
	b.eachRow(func(s lts.State, steps []lts.Step) {
		if tidy != nil {
			steps = tidy(s, steps)
		}
		if b.size > 1 {
			ghosts.localise(steps)
		}
		g.out.add(steps)
	})
	b.draft.release()
	b.stragglers.release()
	if b.size > 1 {
		g.subscribe(ghosts.internal)
	}
	return g
}

// eachRow visits the rows of the draft, each with its stragglers.
func (b *builder) eachRow(visit func(s lts.State, steps []lts.Step)) {
	count, zoneEdges := countItems[edge](b.stragglers), int64(4*b.tuning.zoneStates)
	b.group("sorting transitions", b.own, int((count+zoneEdges-1)/zoneEdges), func(zone int, sorter *sorter) {
		first := int64(zone) * zoneEdges
		for _, e := range readItems[edge](b.stragglers, first, int(min(zoneEdges, count-first))) {
			if b.draft.rename != nil {
				e.label = b.draft.rename[e.label]
			}
			sorter.add(e.source-b.first, lts.MakeStep(e.label, e.target))
		}
	}, func(key uint32, late []lts.Step) {
		steps := b.draft.at(b.first + key)
		if len(late) > 0 {
			b.row = reserve(b.space, b.row, len(steps)+len(late))
			steps = append(append(b.row, steps...), late...)
		}
		visit(b.first+key, steps)
	})
	free(b.space, b.row)
}

// A ghostTable finds the ghosts of a graph that is being built.
type ghostTable struct {
	*graph
	index    map[lts.State]lts.State // from global numbers to local ones
	internal []bool                  // by ghost: whether an internal edge leads to it
}

// localise gives the targets of some steps their local numbers.
func (g *ghostTable) localise(steps []lts.Step) {
	for i, step := range steps {
		t := step.Target()
		local := t - g.first
		if !g.owns(t) {
			var known bool
			local, known = g.index[t]
			if !known {
				local = lts.State(g.locals())
				g.index[t], g.ghosts, g.internal = local, append(g.ghosts, t), append(g.internal, false)
			}
			if step.Label() == lts.Tau {
				g.internal[int(local)-g.own] = true
			}
		}
		steps[i] = lts.MakeStep(step.Label(), local)
	}
}
