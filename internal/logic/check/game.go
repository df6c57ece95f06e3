package check

import "github.com/ackbisim/ackbisim/internal/logic/formula"

// This file has the formula's side of the model-checking game (Stirling, "Local Model Checking Games", 1995).
//
// A position is a place in the formula and a state. We defend a claim, and move at an "or" and in a diamond.
// The adversary moves at an "and" and in a box. Whoever cannot move loses. We win an endless play if the highest
// priority that recurs is even, so that the outermost fixpoint which it unfolds for ever is a greatest one.

// A claim is that a term has some truth.
type claim struct {
	term  int32
	truth bool
}

// A place is a claim, or else what is left of a route: part, of which done rounds or elements are behind,
// and then the place numbered rest. Places are numbered only as far as a search goes, so that a repeat count is never
// unrolled ahead of it.
type place struct {
	claim
	part  *route
	done  uint64
	rest  int32
	inBox bool
}

// finished is the place after a route that has no claim behind it.
const finished = -1

func (p place) isStep() bool { return p.part != nil && p.part.labels != nil }

// mostUnrolled bounds the rounds of repeat counts in evidence. Each takes about half a kilobyte.
const mostUnrolled = 1 << 19

// A board numbers places.
type board struct {
	terms    []formula.Term
	routeOf  func(*formula.Path) *route
	places   []place
	numbers  map[place]int32
	unrolled int   // how many of the places are rounds of a repeat count
	budget   int64 // of work, for all that is done on the board
}

func (e *evaluator[S]) newBoard() *board {
	return &board{terms: e.terms, routeOf: e.route, numbers: map[place]int32{}, budget: e.traceWork}
}

func (b *board) number(p place) int32 {
	n, known := b.numbers[p]
	if !known {
		n = int32(len(b.places))
		b.places = append(b.places, p)
		b.numbers[p] = n
		b.budget -= stepWork
		if p.part != nil && p.part.op == formula.Repeat {
			b.unrolled++
		}
	}
	return n
}

// placeOf passes over negations, and from a variable to its fixpoint.
func (b *board) placeOf(c claim) int32 { return b.number(place{claim: b.resolve(c)}) }

func (b *board) resolve(c claim) claim {
	for b.terms[c.term].Op == formula.Not {
		c = claim{b.terms[c.term].Operands[0], !c.truth}
	}
	if t := b.terms[c.term]; t.Op == formula.Variable {
		c.term = t.Bound
	}
	return c
}

func (b *board) kind(c claim) kind { return kindOf(b.terms[c.term].Op, !c.truth) }

// isAdverse reports whether the adversary moves at a place.
func (b *board) isAdverse(p place) bool {
	return p.inBox || p.part == nil && b.kind(p.claim) == intersection
}

// isGreatest reports whether a claim is that of a fixpoint which we may unfold for ever.
func (b *board) isGreatest(c claim) bool { return b.kind(c) == alternating }

// priority ranks a fixpoint above all inside it, since its term comes later. The members of a system rank as its head.
// A star in a diamond is a least fixpoint inside them all.
func (b *board) priority(p place) int32 {
	switch {
	case p.part != nil && !p.inBox && (p.part.op == formula.Star || p.part.op == formula.Plus):
		return 1
	case p.part != nil || !b.terms[p.term].IsFixpoint():
		return 0
	case b.isGreatest(p.claim):
		return 2*b.terms[p.term].Bound + 2
	}
	return 2*b.terms[p.term].Bound + 3
}

// appendMoves appends the places that follow one which is no step. The state stays as it is.
func (b *board) appendMoves(moves []int32, n int32) []int32 {
	p := b.places[n]
	enter := func(part *route, rest int32) {
		moves = append(moves, b.number(place{part: part, rest: rest, inBox: p.inBox}))
	}
	later := func(done uint64) int32 {
		return b.number(place{part: p.part, done: done, rest: p.rest, inBox: p.inBox})
	}
	switch r := p.part; {
	case r == nil && b.terms[p.term].IsModal():
		t := b.terms[p.term]
		p.inBox = b.kind(p.claim) == everyStep
		enter(b.routeOf(t.Path), b.placeOf(claim{t.Operands[0], p.truth}))
	case r == nil:
		for _, operand := range dependencies(b.terms[p.term]) {
			moves = append(moves, b.placeOf(claim{operand, p.truth}))
		}
	case r.op == formula.Choice:
		for _, part := range r.parts {
			enter(part, p.rest)
		}
	case r.op == formula.Plus && p.done == 0:
		enter(r.parts[0], later(1))
	case r.op == formula.Plus || r.op == formula.Star:
		enter(r.parts[0], n)
		moves = append(moves, p.rest)
	case r.op == formula.Sequence && p.done < uint64(len(r.parts)):
		enter(r.parts[p.done], later(p.done+1))
	case r.op == formula.Repeat && p.done < r.count:
		enter(r.parts[0], later(p.done+1))
	default:
		moves = append(moves, p.rest)
	}
	return moves
}

// A shape says how a claim is shown.
type shape uint8

const (
	local    shape = iota // by the state alone
	branches              // by a game, in which the adversary may take several ways
	runs                  // by a run that we choose, with closed claims along it and at its end
)

// shapes has one for each term, as true and as false.
type shapes [][2]shape

func (s shapes) of(c claim) shape {
	if c.truth {
		return s[c.term][0]
	}
	return s[c.term][1]
}

func (b *board) findShapes() shapes {
	s := make(shapes, len(b.terms))
	for i := range b.terms {
		s[i] = [2]shape{b.shapeOf(claim{int32(i), true}, s), b.shapeOf(claim{int32(i), false}, s)}
	}
	return s
}

// shapeOf is given the shapes of the operands.
func (b *board) shapeOf(c claim, s shapes) shape {
	t, kind := b.terms[c.term], b.kind(c)
	switch {
	case t.Op == formula.Variable:
		return runs
	case t.Op == formula.Not:
		return s.of(claim{t.Operands[0], !c.truth})
	case kind == everyStep:
		return branches
	}
	open, best := 0, local
	for _, k := range t.Operands {
		own := s.of(claim{k, c.truth})
		if b.terms[k].Open {
			if open++; own == branches || open > 1 && kind == intersection {
				return branches
			}
		}
		best = max(best, own)
	}
	if kind == someStep || kind == union && best != local {
		return runs
	}
	return best
}

// takesNoEdge reports whether a closed claim is shown by a state with all its edges left out, as [a]false is.
func (b *board) takesNoEdge(c claim, s shapes) bool {
	c = b.resolve(c)
	t := b.terms[c.term]
	if b.kind(c) != everyStep {
		return s.of(c) == local
	}
	then := b.resolve(claim{t.Operands[0], c.truth})
	op := b.terms[then.term].Op
	return t.Path.IsStep() && (op == formula.False && then.truth || op == formula.True && !then.truth)
}

// thread returns the operand of an "and" that a run goes on with. The others are closed, and must hold where it passes.
func (b *board) thread(c claim, s shapes) (thread int32) {
	for _, k := range b.terms[c.term].Operands {
		if b.terms[k].Open {
			return k
		}
		if s.of(claim{k, c.truth}) == runs {
			thread = k
		}
	}
	return thread
}
