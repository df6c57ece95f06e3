package check

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Prefix tries a formula on the start of a system: g has all the edges of the states that are fewer than
// so many levels from an initial one, and may lack any others. It reports whether that settles the verdict.
//
// It does if a trace shows the verdict, and neither the trace nor what is asked along it looks past those levels. That
// covers the searches for a deadlock, for an action and for a state that breaks an invariant.
func Prefix(ctx context.Context, g *lts.Graph, levels int, f formula.Formula, extent Extent) (result Result, settled bool, err error) {
	quantifies := func(t formula.Term) bool {
		return t.Op == formula.Forall || t.Op == formula.Exists || t.HasParameters()
	}
	if slices.ContainsFunc(formula.Flatten(f.Root), quantifies) { // over the values on labels, which only the whole system shows
		return Result{}, false, nil
	}
	x := newExplicit(ctx, g)
	defer x.release()
	x.system.show(Options{})
	expansion, err := f.Expand(ctx, x.system.alphabet)
	if err != nil || f.Somewhere {
		return Result{}, false, err
	}
	terms := formula.Flatten(expansion.Formula.Root)
	ahead := map[bool]int{false: lookahead(terms, false), true: unbounded}
	if len(g.Initial) == 1 { // a trace starts in only one
		ahead[true] = lookahead(terms, true)
	}
	if min(ahead[false], ahead[true]) > levels {
		return Result{}, false, nil
	}
	result, err = decideExpanded(ctx, x, x.system, expansion.Formula, f, Options{Trace: true})
	if err != nil || result.Trace == nil || len(result.Trace.Labels)+ahead[result.Holds] > levels {
		return Result{}, false, err
	}
	if extent != NoEvidence {
		shown, err := decideExpanded(ctx, x, x.system, expansion.Formula, f, Options{Evidence: extent})
		if result.Evidence = shown.Evidence; err != nil || !result.Evidence.liesWithin(g) {
			return Result{}, false, err
		}
	}
	settled = true
	caveats, err := expansion.Caveats(result.Holds, func(formula.Formula) (bool, error) {
		settled = false // a variant of the formula has no trace to vouch for it
		return result.Holds, nil
	})
	result.Remarks = expansion.Then(result.Remarks).Then(caveats)
	if !settled {
		return Result{}, false, nil
	}
	return result, true, err
}

// liesWithin reports whether evidence rests only on states whose edges are all known. Those of g got theirs in ascending order.
func (v *Evidence) liesWithin(g *lts.Graph) bool {
	return v.Graph != nil && len(v.States) > 0 && int(g.Start[slices.Max(v.States)]) < g.Edges()
}

const unbounded = 1 << 30

// lookahead returns how many steps past a trace the formula may look, where that trace gives it some truth.
// It is unbounded unless any claim that explain may pick is enough for that truth.
func lookahead(terms []formula.Term, truth bool) int {
	depth := make([]int, len(terms)) // modal depth, in which a variable counts for nothing
	inner := func(t formula.Term) (most int) {
		for _, k := range t.Operands {
			most = max(most, depth[k])
		}
		return most
	}
	// By term, and by whether it is claimed false.
	ahead := make([][2]int, len(terms))
	for i, t := range terms {
		switch {
		case t.IsFixpoint() || t.IsModal() && !t.Path.IsStep():
			depth[i] = unbounded
		case t.IsModal():
			depth[i] = min(inner(t)+1, unbounded)
		default:
			depth[i] = inner(t)
		}
		for negated := range 2 {
			switch kind := kindOf(t.Op, negated == 1); {
			case t.Op == formula.Not:
				ahead[i][negated] = ahead[t.Operands[0]][1-negated]
			case kind == someStep || kind == union && t.IsFixpoint():
				ahead[i][negated] = inner(t)
			case kind == union:
				for _, k := range t.Operands {
					ahead[i][negated] = max(ahead[i][negated], ahead[k][negated])
				}
			case depth[i] == unbounded: // else explain finds no quest within
				ahead[i][negated] = unbounded
			}
		}
	}
	if truth {
		return ahead[len(terms)-1][0]
	}
	return ahead[len(terms)-1][1]
}
