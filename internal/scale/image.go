package scale

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// A partition gives each local state of a graph a class, or None to drop it.
type partition struct {
	class   []uint32
	classes int
	initial int // the classes below this are those of the initial states
}

// number renumbers block in place, as lts.Graph.Partition does: the classes of initial states come first, and
// then the others, each in the order of their lowest members. It looks only at own states, whose blocks are below bound or None.
func (g *graph) number(block []uint32, bound int) partition {
	const later = 1 << 31 // above every state
	order := func(s lts.State) uint32 {
		if _, initial := slices.BinarySearch(g.initial, g.first+s); initial {
			return g.first + s
		}
		return g.first + s | later
	}
	leader := g.newBits(g.own)
	var leaders [2]int64 // that are initial, and that are not
	g.least(block, bound, order, func(s lts.State, lowest uint32) {
		if lowest == order(s) {
			leader.Add(s)
			leaders[lowest/later]++
		}
	})
	initialBefore, initial := g.sum(leaders[0])
	othersBefore, others := g.sum(leaders[1])
	next := [2]uint32{uint32(initialBefore), uint32(initial + othersBefore)}
	g.least(block, bound, func(s lts.State) uint32 {
		if !leader.Has(s) {
			return lts.None
		}
		next[order(s)/later]++
		return next[order(s)/later] - 1
	}, func(s lts.State, class uint32) { block[s] = class })
	free(g.space, leader)
	g.mirror(block)
	return partition{class: block, classes: int(initial + others), initial: int(initial)}
}

// least tells each own state the least value that any state of its block has. It asks for the values in order.
func (g *graph) least(block []uint32, bound int, value func(lts.State) uint32, tell func(s lts.State, least uint32)) {
	inverse := allocate[uint32](g.space, bound/g.size+1) // of the least so far, so that 0 is None
	// each calls here for the states whose block is at home, and sends the others there with a value.
	each := func(value func(lts.State) uint32, here func(index, value uint32)) func() {
		return func() {
			for s, b := range block[:g.own] {
				switch home, index := g.home(b); {
				case b == lts.None:
				case home == g.rank:
					here(index, value(lts.State(s)))
				default:
					g.send(home, pair(index, value(lts.State(s))))
				}
				g.tick(0)
			}
		}
	}
	offer := func(index, value uint32) { inverse[index] = max(inverse[index], ^value) }
	g.deliver(each(value, offer), func(_ int, words []uint64) {
		for _, word := range words {
			offer(unpair(word))
		}
	})
	const answer = 1 << 63 // above every index
	self := func(s lts.State) uint32 { return s }
	g.deliver(each(self, func(index, s uint32) { tell(s, ^inverse[index]) }), func(from int, words []uint64) {
		for _, word := range words {
			if high, low := unpair(word &^ answer); word&answer == 0 {
				g.send(from, answer|pair(low, ^inverse[high]))
			} else {
				tell(high, low)
			}
		}
	})
	free(g.space, inverse)
}

// image returns the graph of the classes of p, in which each has the steps of all its members. Unless they are
// nil, edit changes the steps of each member on the way there, and check sees each finished row, and may cut it.
func (g *graph) image(p partition, edit, check func(class uint32, steps []lts.Step) []lts.Step) *graph {
	b := g.newBuilder(p.classes)
	seen := g.newFilter()
	b.collect(func() {
		for s, class := range p.class[:g.own] {
			if s%g.tuning.zoneStates == 0 {
				g.progress("merging states", s, g.own)
			}
			if class == lts.None {
				continue
			}
			steps := g.out.at(lts.State(s))
			rename(steps, p.class)
			if edit != nil {
				steps = edit(class, steps)
			}
			slot := mix(uint64(class))
			for i, step := range steps {
				if seen.admits(slot+uint64(i), class, step) {
					b.add(class, step)
				}
			}
			g.tick(len(steps))
		}
	})
	free(g.space, seen)
	g.out.rest()
	q := b.finish(lts.Identity(p.initial), nil, func(class uint32, steps []lts.Step) []lts.Step {
		if check != nil {
			return check(class, lts.SortSteps(steps))
		}
		return lts.SortSteps(steps)
	})
	if g.value != nil {
		q.value, q.values = allocate[uint32](g.space, p.classes), g.values
		for s, class := range p.class {
			if class != lts.None {
				q.value[class] = g.value[s]
			}
		}
	}
	return q
}

// byValue returns the partition that refinement starts from, in the array class.
func (g *graph) byValue(class []uint32) partition {
	if g.value == nil {
		clear(class)
		return partition{class: class, classes: 1}
	}
	copy(class, g.value)
	return g.number(class, g.values)
}

// rename replaces each target t by class[t].
func rename(steps []lts.Step, class []uint32) {
	for i, step := range steps {
		steps[i] = lts.MakeStep(step.Label(), class[step.Target()])
	}
}

// A filter remembers some recent edges, so that where many states merge, few repeats reach the disk or the network.
// The steps of one state get neighbouring slots, and so cost one cache miss.
type filter []edge

func (g *graph) newFilter() filter {
	const most = 1 << 20 // slots; more would miss the cache for little gain
	return allocate[edge](g.space, powerBelow(min(g.window/sizeOf[edge](), most, int(g.out.edges))))
}

// admits returns false only for an edge that it has seen before.
func (f filter) admits(slot uint64, source lts.State, step lts.Step) bool {
	e := edge{source + 1, step.Label(), step.Target()} // so that an empty slot is no edge
	held := &f[slot&uint64(len(f)-1)]
	if *held != e && held.source == e.source {
		// The members of this class differ, as on a cycle. Their steps could drive each other out for ever.
		held = &f[mix(slot^uint64(step))&uint64(len(f)-1)]
	}
	isNew := *held != e
	*held = e
	return isNew
}

// quotient returns the image of g, without its inert edges, and whether p is a bisimulation.
//
// With no cycle of inert edges, it is one if every state that has no inert edge has all the steps of its
// class. Those are a subset, so it is enough to count them. Each such state adds its count to the
// row of its class as one more step, whose label sorts last.
func (g *graph) quotient(p partition, k kind) (q *graph, stable bool) {
	counted := k.diverges + 1
	stable = true
	q = g.image(p, func(class uint32, steps []lts.Step) []lts.Step {
		row := steps[:0]
		for _, step := range steps {
			switch {
			case step.Label() == k.diverges:
				row = append(row, lts.MakeStep(lts.Tau, class))
			case !k.HasInertSteps() || step != lts.MakeStep(lts.Tau, class):
				row = append(row, step)
			}
		}
		if len(row) < len(steps) {
			return row
		}
		row = lts.SortSteps(row)
		return append(row, lts.MakeStep(counted, class+uint32(len(row)))) // a target near its source packs well
	}, func(class uint32, steps []lts.Step) []lts.Step {
		n := slices.IndexFunc(steps, func(step lts.Step) bool { return step.Label() == counted })
		stable = stable && len(steps) == n+1 && steps[n].Target() == class+uint32(n)
		return steps[:n]
	})
	return q, !g.anyone(!stable)
}

// reachable returns the partition that drops what the initial states do not reach, and whether it drops anything.
func (g *graph) reachable() (p partition, drops bool) {
	block := allocate[uint32](g.space, g.locals())
	for s := range block {
		block[s] = lts.None
	}
	reached := int64(0)
	arrive := func(s lts.State) bool {
		if block[s] != lts.None {
			return false
		}
		block[s] = g.first + s
		reached++
		if reached%int64(g.tuning.zoneStates) == 0 {
			g.progress("finding what is reachable", int(reached), g.own)
		}
		return true
	}
	from := g.newFrontier(g.own, up)
	for _, s := range g.initial {
		if g.owns(s) && arrive(s-g.first) {
			from.add(s - g.first)
		}
	}
	g.search(from, func(lts.State, lts.Step) bool { return true }, arrive)
	free(g.space, from.words)
	if g.total(reached) == int64(g.states) {
		free(g.space, block)
		return partition{}, false
	}
	return g.number(block, g.states), true
}
