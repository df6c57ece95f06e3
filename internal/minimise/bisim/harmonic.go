package bisim

import (
	"cmp"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// On a long path of silent states, such as a gambler's ruin, each round of exits peels one state off each end and looks
// at all the others. That is quadratic. This file is the remedy.
//
// Bisimilar states have the same probability that some block is the first they get to outside their own. The hash of those
// probabilities solves a linear system: that of each state is the mean of those of its successors, where a successor in
// another block counts by that block's factor. It parts such a path at once. Gaussian elimination is cheap just where
// the rounds are many, on long and thin models. Elsewhere it is given up.

// A term is an unknown, by its place in the order of elimination, with its coefficient.
type term struct {
	unknown     uint32
	coefficient uint64
}

// An equation says that its terms, in ascending order, add up to the constant.
type equation struct {
	terms    []term
	constant uint64
}

// solve sets the key of each open state that can leave its block, and reports true, unless that takes more work than a budget.
// All open states have just been given their keys.
func (x *exitSigner) solve(budget int64) bool {
	// Breadth first from the exits, as Cuthill and McKee order a matrix, so that an equation's terms are close together.
	var order []lts.State
	place := slices.Repeat([]uint32{lts.None}, x.g.States())
	add := func(s lts.State) { place[s], order = uint32(len(order)), append(order, s) }
	for s := range x.layer.open.All() {
		if x.silent[s] || x.m.CountsSteps(s) || place[s] != lts.None {
			continue
		}
		first := len(order)
		for add(s); first < len(order); first++ {
			for _, source := range x.into.reverse.Predecessors(order[first]) {
				if x.block[source] == x.block[s] && place[source] == lts.None {
					add(source)
				}
			}
		}
	}
	w := x.workers[0]
	budget += w.work
	solved := make([]equation, len(order)) // each without its own unknown, whose coefficient is 1
	for i, s := range order {
		e := x.equationOf(s, place)
		for len(e.terms) > 0 && e.terms[0].unknown < uint32(i) && w.work <= budget {
			e = x.substitute(e, solved[e.terms[0].unknown])
			w.work += int64(len(e.terms)) + 1
		}
		if len(e.terms) == 0 || e.terms[0].unknown != uint32(i) { // out of budget, or the pivot has the residue 0
			return false
		}
		inverse := x.divide(1, e.terms[0].coefficient)
		solved[i] = equation{e.terms[1:], x.multiply(e.constant, inverse)}
		for k := range solved[i].terms {
			solved[i].terms[k].coefficient = x.multiply(solved[i].terms[k].coefficient, inverse)
		}
	}
	for i, e := range slices.Backward(solved) {
		for _, t := range e.terms {
			e.constant = x.subtract(e.constant, x.multiply(t.coefficient, solved[t.unknown].constant))
		}
		solved[i].constant, x.key[order[i]] = e.constant, leastExit+e.constant
	}
	return true
}

func (x *exitSigner) equationOf(s lts.State, place []uint32) (e equation) {
	total := uint64(0)
	for b := x.m.Start[s]; b < x.m.Start[s+1]; b++ {
		t, weight := x.m.Target[b], x.residue[x.m.Weight.At(b)]
		switch {
		case t == s:
			continue
		case x.block[t] != x.block[s]:
			e.constant = x.add(e.constant, x.multiply(weight, x.ofBlock(x.block[t])))
		case place[t] != lts.None: // or else it is trapped, and its hash is 0
			e.terms = append(e.terms, term{place[t], x.subtract(0, weight)})
		}
		total = x.add(total, weight)
	}
	if total != 0 {
		e.terms = append(e.terms, term{place[s], total})
	}
	slices.SortFunc(e.terms, func(a, b term) int { return cmp.Compare(a.unknown, b.unknown) })
	return e
}

// substitute takes the first unknown out of an equation, by the solved equation of that unknown.
func (x *exitSigner) substitute(e, solved equation) equation {
	factor, own, other := e.terms[0].coefficient, e.terms[1:], solved.terms
	result := equation{make([]term, 0, len(own)+len(other)), x.subtract(e.constant, x.multiply(factor, solved.constant))}
	for len(own)+len(other) > 0 {
		var t term
		if len(other) == 0 || len(own) > 0 && own[0].unknown <= other[0].unknown {
			t, own = own[0], own[1:]
		} else {
			t.unknown = other[0].unknown
		}
		if len(other) > 0 && other[0].unknown == t.unknown {
			t.coefficient, other = x.subtract(t.coefficient, x.multiply(factor, other[0].coefficient)), other[1:]
		}
		if t.coefficient != 0 {
			result.terms = append(result.terms, t)
		}
	}
	return result
}
