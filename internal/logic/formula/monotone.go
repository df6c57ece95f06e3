package formula

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// MaxAlternation bounds how often least and greatest fixpoints that depend on one another
// take turns. Checking may take time exponential in it, and fairness needs two or three.
const MaxAlternation = 16

// maxCopies bounds the uses, with every let written out, of a fixpoint that alternates with
// one round it. Unlike other parts it is solved again for each.
const maxCopies = 1024

// A polarity is the parities of the negations between a term and the closed term above it.
type polarity uint8

const (
	positive polarity = 1 << iota
	negative
)

// flipped swaps the two bits.
func (p polarity) flipped() polarity { return p>>1 | p&positive<<1 }

// checkFixpoints makes sure that an even number of negations separates every variable from
// its binder, without which a fixpoint need not exist, and that alternation is within its limit.
func (p *parser) checkFixpoints(terms []Term) {
	polarities := make([]polarity, len(terms))
	// A term's turn counts the changes of sign among the fixpoints round it. It is odd
	// inside a greatest one.
	type level struct{ turn, firstTurn int32 }
	levels := make([]level, len(terms))
	copies := make([]int32, len(terms))
	for i, t := range slices.Backward(terms) {
		if !t.Open {
			polarities[i] = positive
			levels[i] = level{}
			copies[i] = 1
		}
		below := polarities[i]
		l := &levels[i]
		switch {
		case t.Op == Not:
			below = below.flipped()
		case t.IsFixpoint():
			if greatest := (t.Op == Nu) == (below == positive); greatest != (l.turn%2 == 1) {
				l.turn++
				if copies[i] > maxCopies {
					p.StopAt(p.places[t.Node], fail.Limit("let uses an alternating fixpoint more than %d times, which is the limit", maxCopies))
				}
			}
			if !t.Open {
				l.firstTurn = l.turn
			}
			if l.turn-l.firstTurn >= MaxAlternation {
				p.StopAt(p.places[t.Node], fail.Limit("more than %d fixpoints alternate between mu and nu, which is the limit", MaxAlternation))
			}
		case t.Op == Variable:
			// A binder of both polarities is the fault of an outer variable, which is reported.
			if own := polarities[t.Bound]; own != positive|negative && own != below {
				p.FailAt(p.places[t.Node], "%s is under an odd number of negations, so its fixpoint may not exist "+
					"(the left of => counts as one)", t.Binder.Name)
			}
		}
		for _, k := range t.Operands {
			polarities[k] |= below
			copies[k] = min(copies[k]+copies[i], maxCopies+1)
			if l.turn >= levels[k].turn {
				levels[k] = *l
			}
		}
	}
}
