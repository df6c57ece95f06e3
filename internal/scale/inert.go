package scale

import (
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// signInductively puts each active state in a group, for branching bisimulation.
//
// A state's own list is its steps, with each inert edge to an active state replaced by the name of that
// state's list. If it is contained in one of those lists, but for that list's name, the state takes that list instead.
//
// A name is a hash, and yet bisimilar states get the very same list. By induction, those of a class that have no
// internal edge within it have the same own list, and take some list L. Any other state of the class has a subset of those
// steps and the name of L, so L fits it too. Only a collision can make a second list fit, and then the attempt is given up.
func (r *rounds) signInductively() {
	l := &r.lists
	r.order.inOrder(func(s lts.State, row []lts.Step) []lts.Step {
		steps, at := r.listOf(s, row)
		hash := r.hash(steps)
		if at == nowhere && r.entered.Has(s) {
			at = l.keep(hash, steps)
		}
		l.at[s] = uint32(at) // if that is nowhere, nobody will ask
		r.join(s, hash, len(steps))
		return steps
	}, func(ghost lts.State, steps []lts.Step) { l.at[ghost] = uint32(l.keep(r.hash(steps), steps)) })
	l.forget()
}

// listOf returns the list of s, and where it is kept if it is a successor's.
func (r *rounds) listOf(s lts.State, steps []lts.Step) (list []lts.Step, at int64) {
	l := &r.lists
	l.successors = reserve(r.space, l.successors[:0], len(steps))
	own := steps[:0]
	for _, step := range steps {
		switch t := step.Target(); {
		case !r.order.comesFirst(step, s):
			own = append(own, lts.MakeStep(step.Label(), r.order.block[t]))
		case len(l.successors) == 0 || l.successors[len(l.successors)-1] != int64(l.at[t]):
			l.successors = append(l.successors, int64(l.at[t]))
		}
	}
	if len(l.successors) > 1 {
		slices.Sort(l.successors)
		l.successors = slices.Compact(l.successors)
	}
	for _, successor := range l.successors {
		name, _ := l.head(successor)
		own = append(own, name)
	}
	own = lts.SortSteps(own)

	at = nowhere
	for _, successor := range l.successors {
		name, length := l.head(successor)
		if length+1 < len(own) {
			continue
		}
		switch list := l.body(successor, length); {
		case !contains(list, own, name):
		case at == nowhere:
			at = successor
			l.taken = append(reserve(r.space, l.taken[:0], len(list)), list...)
		case !slices.Equal(list, l.taken):
			r.spoilt = true
		}
	}
	if at == nowhere {
		return own, nowhere
	}
	return l.taken, at
}

// contains reports whether a sorted list has all of some sorted steps, except perhaps one.
func contains(list, steps []lts.Step, except lts.Step) bool {
	i := 0
	for _, step := range steps {
		for i < len(list) && list[i] < step {
			i++
		}
		if step != except && (i == len(list) || list[i] != step) {
			return false
		}
	}
	return true
}

// lists keeps, for one round, the lists that an inert predecessor will need.
type lists struct {
	log    *spool   // of steps: for each list its name, its length and its steps
	at     []uint32 // by local state: where its list starts in the log, in lines
	recent []kept   // by hash
	base   int64    // the length of the logs of all earlier rounds

	successors []int64 // scratch
	taken      []lts.Step
}

// kept says where a list of some name was put, counted from the start of the first round's log.
type kept struct {
	name lts.Step
	at   int64
}

const (
	nowhere = -1
	// A list starts on a line of so many steps, so that 32 bits address 128 GiB.
	lineSteps = 4
)

func (g *graph) newLists(needed bool) lists {
	if !needed {
		return lists{log: g.newSpool()}
	}
	slots := powerBelow(min(g.window/sizeOf[kept](), 2*g.locals(), 1<<16)) // the lists of a round are mostly repeats of recent ones
	return lists{log: g.newSpool(), at: allocate[uint32](g.space, g.locals()), recent: allocate[kept](g.space, slots)}
}

// keep returns where a list is in the log, after adding it if it is not known to be there.
func (l *lists) keep(hash uint64, steps []lts.Step) int64 {
	name := lts.Step(hash | 1<<63) // no label is so high
	recent := &l.recent[hash&uint64(len(l.recent)-1)]
	if at := recent.at - l.base; recent.name == name && at >= 0 {
		if _, length := l.head(at); slices.Equal(l.body(at, length), steps) {
			return at
		}
	}
	at := l.lines()
	if at > math.MaxUint32 {
		must(fail.Limit("the signatures of one round are past the limit of 128 GiB for one process"))
	}
	record := extendBy[lts.Step](l.log, (2+len(steps)+lineSteps-1)/lineSteps*lineSteps)
	record[0], record[1] = name, lts.Step(len(steps))
	copy(record[2:], steps)
	*recent = kept{name, l.base + at}
	return at
}

func (l *lists) lines() int64 { return countItems[lts.Step](l.log) / lineSteps }

func (l *lists) head(at int64) (name lts.Step, length int) {
	head := readItems[lts.Step](l.log, at*lineSteps, 2)
	return head[0], int(head[1])
}

func (l *lists) body(at int64, length int) []lts.Step {
	return readItems[lts.Step](l.log, at*lineSteps+2, length)
}

func (l *lists) forget() {
	l.base += l.lines()
	l.log.empty()
}

func (l *lists) release(sp *space) {
	l.log.release()
	free(sp, l.at)
	free(sp, l.successors)
	free(sp, l.recent)
	free(sp, l.taken)
}
