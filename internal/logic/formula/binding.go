package formula

import (
	"fmt"
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// A Reading says where the body of a binder ends. The binders are mu, nu, forall and exists.
type Reading bool

const (
	// Far bodies reach as far right as they can.
	Far Reading = false
	// MCRL2 ends a body at the first operator that is looser than the one before its binder.
	// So [a] mu X. f && g is ([a] mu X. f) && g.
	MCRL2 Reading = true
)

// A level is how tightly an operator binds, in state formulas and action formulas alike.
type level int

const (
	implication level = iota
	disjunction
	conjunction
	prefix // a negation, a modality or a CTL operator
)

var infixSigns = [...]string{implication: "=>", disjunction: "||", conjunction: "&&"}

// A grammar is what differs between state formulas and action formulas.
type grammar[T interface{ *Node | *Path }] struct {
	*parser
	// operand reads prefixes and what they apply to. It is told the level of the operator before them.
	operand func(after level) T
	not     func(T) T
	join    func(all bool, parts []T) T
}

// whole reads operands and all the operators between them.
func (g grammar[T]) whole() T { return g.extend(g.operand(implication), implication) }

// extend reads on from a first operand, while the operators are no looser than loosest.
func (g grammar[T]) extend(first T, loosest level) T {
	for l := conjunction; l >= loosest; l-- {
		if !g.Sees(infixSigns[l]) {
			continue
		}
		parts := []T{first}
		for g.Take(infixSigns[l]) {
			parts = append(parts, g.extend(g.operand(l), l+1))
		}
		if l == implication { // f => g => h is !f || !g || h
			for i, premise := range parts[:len(parts)-1] {
				parts[i] = g.not(premise)
			}
		}
		first = g.join(l == conjunction, parts)
	}
	return first
}

// body reads the body of the binder at start, which follows an operator of the given level.
// This is the one place where the readings part.
func (g grammar[T]) body(start int, after level) T {
	defer g.descend()()
	body := g.extend(g.operand(after), after)
	if !slices.ContainsFunc(infixSigns[:], g.Sees) {
		return body
	}
	g.noteFork(start)
	if g.reading == MCRL2 {
		return body
	}
	return g.extend(body, implication)
}

// A fork is an operator that is inside a binder's body in one reading alone. Both are byte offsets.
type fork struct{ binder, operator int }

func (p *parser) noteFork(binder int) {
	// Several binders may end at one operator, and the innermost tells enough.
	known := slices.ContainsFunc(p.forks, func(f fork) bool { return f.operator == p.At })
	if !known && len(p.forks) < MaxWarnings {
		p.forks = append(p.forks, fork{binder, p.At})
	}
}

// describeForks returns a warning for each fork. Its %[1]s is the binder and its %[2]s the operator.
func (p *parser) describeForks(format string) (warnings []string) {
	for _, f := range p.forks {
		name := func(text string, at int) string {
			line, column := p.Place(at)
			return fmt.Sprintf("the %s at %d:%d", text, line, column)
		}
		binder := name(scan.LeadingWord(p.Text[f.binder:]), f.binder)
		operator := name(p.Text[f.operator:][:len("&&")], f.operator)
		warnings = append(warnings, fmt.Sprintf(format, binder, operator))
	}
	return warnings
}

// What is said of a fork, by the reading that was taken.
const (
	forkReadFar = "%[1]s reaches past %[2]s, where mCRL2 ends it, as does a file named .mcf; " +
		"add brackets to say which you mean"
	forkReadAsMCRL2 = "%[1]s ends before %[2]s, as in mCRL2, though outside an .mcf file it would reach on; " +
		"add brackets to say which you mean"
	forkRescued = "%[1]s is taken to reach past %[2]s, since the formula is malformed if it ends there, as it does in mCRL2; " +
		"add brackets"
)
