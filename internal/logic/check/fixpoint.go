package check

import "github.com/ackbisim/ackbisim/internal/logic/formula"

// This file solves fixpoints, after Emerson and Lei, "Efficient Model Checking in Fragments of the
// Propositional Mu-Calculus" (1986): nested fixpoints of one sign are solved together, as a block,
// and only one of the other sign starts afresh.
//
// A block has an equation for each of its terms, and each equation a set that only grows. Its news
// is the states that came since its users last looked. Invariant: a set holds only states of the
// least solution, and any state that the operands force into it is there or follows from some news.
// So the sets are the solution once there is no news.
//
// A state is news once for each equation, so a block costs about its size times the system's, as in
// Cleaveland and Steffen's linear-time algorithm (1993). Each level of alternation may multiply that
// by the number of states.

// surroundings returns the closed terms on which a closed fixpoint rests, and a route that
// takes any number of the steps between it and its variables. What that route reaches is a
// domain that the fixpoint never looks out of.
func (e *evaluator[S]) surroundings(fixpoint int32) (inputs []int32, moves *route) {
	var labels []formula.Labels
	visitedRoutes := map[*route]bool{}
	var collect func(r *route)
	collect = func(r *route) {
		if visitedRoutes[r] {
			return
		}
		visitedRoutes[r] = true
		if r.labels != nil {
			labels = append(labels, *r.labels)
		}
		for _, part := range r.parts {
			collect(part)
		}
	}
	visited := map[int32]bool{}
	for open := []int32{fixpoint}; len(open) > 0; open = open[1:] {
		t := e.terms[open[0]]
		if t.IsModal() {
			collect(e.route(t.Path))
		}
		for _, k := range t.Operands {
			switch {
			case visited[k]:
			case e.terms[k].Open:
				open = append(open, k)
			default:
				inputs = append(inputs, k)
			}
			visited[k] = true
		}
	}
	all := formula.Unite(labels)
	return inputs, &route{op: formula.Star, parts: []*route{{labels: &all}}, loops: 1}
}

// A block is a fixpoint, with the fixpoints of the same sign inside it that depend on it,
// as equations whose least solution is wanted. Negations are pushed inwards, and a greatest
// fixpoint is solved for its complement, so every set only grows.
type block struct {
	equations []equation
	index     map[int32]int // by term
	binders   []int         // the equations of its fixpoints
	inner     []int         // those of kind alternating
	loops     int
}

// An equation is for one term or, if negated, for its complement.
type equation struct {
	term     int32
	negated  bool
	kind     kind
	route    *route
	seenAt   int // where the route's loops start among the block's
	operands []int
	users    []int
}

type kind uint8

const (
	given       kind = iota // a closed term, or the variable of an outer block
	alternating             // a fixpoint of the other sign, solved afresh when the block has grown
	union
	intersection
	someStep
	everyStep
)

func (e *evaluator[S]) newBlock(fixpoint int32) *block {
	b := &block{index: map[int32]int{}}
	equationFor := func(term int32, negated bool) int {
		for e.terms[term].Open && e.terms[term].Op == formula.Not {
			term, negated = e.terms[term].Operands[0], !negated
		}
		if t := e.terms[term]; t.Op == formula.Variable {
			if i, own := b.index[t.Bound]; own {
				return i
			}
		}
		i, known := b.index[term]
		// Only a closed term can be wanted both ways, and it needs no sharing.
		if !known || b.equations[i].negated != negated {
			i = len(b.equations)
			b.equations = append(b.equations, equation{term: term, negated: negated})
			b.index[term] = i
		}
		return i
	}
	equationFor(fixpoint, e.terms[fixpoint].Op == formula.Nu)
	for i := 0; i < len(b.equations); i++ {
		q := &b.equations[i]
		t, negated := e.terms[q.term], q.negated
		if i > 0 && !t.Open || t.Op == formula.Variable {
			continue
		}
		q.kind = kindOf(t.Op, negated)
		switch {
		case q.kind == alternating:
			b.inner = append(b.inner, i)
			continue
		case t.IsFixpoint():
			b.binders = append(b.binders, i)
		case t.IsModal():
			q.route = e.route(t.Path)
			q.seenAt = b.loops
			b.loops += q.route.loops
		}
		for _, member := range t.Operands[len(dependencies(t)):] { // before any of their variables is met
			equationFor(member, negated)
		}
		for _, k := range dependencies(t) {
			j := equationFor(k, negated)
			b.equations[i].operands = append(b.equations[i].operands, j)
			b.equations[j].users = append(b.equations[j].users, i)
		}
	}
	return b
}

// dependencies returns the operands that give a term its value. The other operands of a fixpoint are a system's members.
func dependencies(t formula.Term) []int32 {
	if t.IsFixpoint() {
		return t.Operands[:1]
	}
	return t.Operands
}

// kindOf returns the kind of an operator in a least fixpoint, which is that of its dual if it is negated.
// An operator that has no dual is given.
func kindOf(op formula.Op, negated bool) kind {
	duals := [formula.Variable + 1][2]kind{ // as it stands, and negated
		formula.Mu: {union, alternating}, formula.Nu: {alternating, union},
		formula.Or: {union, intersection}, formula.And: {intersection, union},
		formula.Diamond: {someStep, everyStep}, formula.Box: {everyStep, someStep},
	}
	if negated {
		return duals[op][1]
	}
	return duals[op][0]
}

// A solver grows the sets of a block.
type solver[S comparable] struct {
	*evaluator[S]
	*block
	domain *S
	// By equation: its states so far, and those of them that its users have yet to hear of.
	grown, news []S
	seen        []S
	queue       []int // the equations with news
}

// solve returns the value of a fixpoint within a domain, which is pinned. A state enters
// each equation once, so a block with no alternation takes about linear time.
func (e *evaluator[S]) solve(fixpoint int32, domain *S) S {
	b := e.newBlock(fixpoint)
	n := len(b.equations)
	held := e.pin(2*n + b.loops)
	defer e.unpin()
	s := solver[S]{evaluator: e, block: b, domain: domain, grown: held[:n], news: held[n : 2*n], seen: held[2*n:]}
	s.seed()
	s.spread()
	for s.solveInner() {
		s.spread()
	}
	return s.meaning(0)
}

// signed turns the states of an equation into those of its term, or the other way.
func (s *solver[S]) signed(i int, set S) S {
	if s.equations[i].negated {
		return s.sets.Minus(*s.domain, set)
	}
	return s.sets.Intersect(*s.domain, set)
}

func (s *solver[S]) meaning(i int) S { return s.signed(i, s.grown[i]) }

func (s *solver[S]) grow(i int, states S) {
	states = s.sets.Minus(states, s.grown[i])
	if states == s.none {
		return
	}
	s.grown[i] = s.sets.Add(s.grown[i], states)
	if s.news[i] == s.none {
		s.queue = append(s.queue, i)
		s.news[i] = states
	} else {
		s.news[i] = s.sets.Add(s.news[i], states)
	}
}

// seed adds the states that need no other to be in first.
func (s *solver[S]) seed() {
	for i := 0; i < len(s.equations) && s.tick(); i++ {
		switch q := s.equations[i]; q.kind {
		case given:
			source := q.term
			if t := s.terms[source]; t.Op == formula.Variable {
				source = t.Bound
			}
			s.grow(i, s.signed(i, s.value[source]))
		case everyStep:
			s.grow(i, s.confined(&q, *s.domain))
		}
	}
}

// spread passes news on until there is none.
func (s *solver[S]) spread() {
	news := &s.pin(1)[0]
	defer s.unpin()
	for round := []int(nil); len(s.queue) > 0; {
		round, s.queue = s.queue, round[:0]
		for _, i := range round {
			*news = s.news[i]
			s.news[i] = s.none
			for _, user := range s.equations[i].users {
				if !s.tick() {
					return
				}
				s.grow(user, s.consequences(user, *news))
			}
		}
	}
}

// consequences returns the states that enter an equation because news entered an operand.
func (s *solver[S]) consequences(i int, news S) S {
	switch q := &s.equations[i]; q.kind {
	case intersection:
		for _, j := range q.operands {
			news = s.sets.Intersect(news, s.grown[j])
			if news == s.none {
				break
			}
		}
	case someStep:
		sources := s.resume(q.route, s.seen[q.seenAt:][:q.route.loops], news, backward)
		return s.sets.Intersect(sources, *s.domain)
	case everyStep:
		sources := s.walk(q.route, news, backward)
		return s.confined(q, s.sets.Minus(s.sets.Intersect(sources, *s.domain), s.grown[i]))
	}
	return news
}

// confined returns the candidates from which every path of an equation ends in its operand.
func (s *solver[S]) confined(q *equation, candidates S) S {
	operand := &s.grown[q.operands[0]]
	if q.route.labels != nil {
		return s.sets.Confined(candidates, q.route.labels, *operand)
	}
	held := s.pin(1)
	defer s.unpin()
	held[0] = candidates
	ends := s.walk(q.route, candidates, forward)
	escaping := s.walk(q.route, s.sets.Minus(ends, *operand), backward)
	return s.sets.Minus(held[0], escaping)
}

// solveInner solves the alternating fixpoints for the sets so far, and reports whether that is news.
func (s *solver[S]) solveInner() bool {
	if s.inner == nil {
		return false
	}
	for _, j := range s.binders {
		s.value[s.equations[j].term] = s.meaning(j)
	}
	for _, i := range s.inner {
		if !s.tick() {
			return false
		}
		s.grow(i, s.signed(i, s.solve(s.equations[i].term, s.domain)))
	}
	return len(s.queue) > 0
}
