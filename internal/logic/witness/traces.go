package witness

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/traces"
)

// Spell returns the formula that says a counterexample, which needs no search. If that is the first system's, the formula is true in
// a state that the first starts in, and in none of the second's. Otherwise it is true in all of the first's, and not in all of the second's.
func Spell(q Quotient, c *traces.Counterexample) *formula.Node {
	w := traceWriter{writer: newWriter(q.Graph, q.Alphabet), Model: c.Model}
	p := side(!c.Second)
	var end []*formula.Node
	switch c.Kind {
	case traces.Word:
		end = append(end, p.equals(lts.AcceptingName, lts.AcceptingValue))
	case traces.Divergence:
		end = append(end, p.or()) // divergence is allowed at every point, and here nothing else is
	case traces.Refusal:
		refused := c.Refused
		if w.Weak {
			refused = slices.Insert(slices.Clone(refused), 0, lts.Tau)
		}
		for _, a := range refused {
			end = append(end, (!p).can(w.path(a, alone), p.or()))
		}
	case traces.Futures:
		for _, future := range c.Futures {
			end = append(end, w.along(!p, c.End(), future, (!p).and()))
		}
	}
	return w.along(p, c.Start, c.Trace, p.and(end...))
}

type traceWriter struct {
	*writer
	traces.Model
}

// along says that a trace leads to where f holds. Where the model hides all that follows a divergence, the formula
// must too, or it would tell related systems apart. So it then also holds if the trace meets a divergence.
func (w traceWriter) along(p side, start uint32, trace []traces.Observation, f *formula.Node) *formula.Node {
	var run []*formula.Path // steps that are yet to be put before f, the last first
	flush := func() *formula.Node {
		if len(run) > 0 {
			slices.Reverse(run)
			f, run = p.can(formula.Compose(formula.Sequence, run...), f), nil
		}
		return f
	}
	divergence := map[uint32]*formula.Node{} // by value vector, so that each is evaluated once
	for i := len(trace); i >= 0; i-- {
		vector := start
		if i > 0 {
			vector = trace[i-1].Value
		}
		has := w.hasValues(p, vector)
		settled := len(run) == 0 && p.trivial(f) // so silent steps would add nothing
		if w.Divergence && !settled {
			if divergence[vector] == nil {
				divergence[vector] = w.diverges(p, has)
			}
			f = p.or(divergence[vector], flush())
		}
		switch {
		case (!w.Weak || settled) && p.trivial(has):
		case !w.Weak || settled:
			f = p.and(has, flush())
		case p.trivial(has):
			run = append(run, w.silently)
		default:
			then := flush()
			f = formula.Fixpoint(p.op(formula.Mu, formula.Nu), func(x *formula.Node) *formula.Node {
				return p.and(has, p.or(then, p.can(w.path(lts.Tau, alone), x)))
			})
		}
		if i > 0 {
			run = append(run, w.path(trace[i-1].Label, alone))
		}
	}
	return flush()
}

// hasValues says that a state has a value vector, if the model sees values.
func (w traceWriter) hasValues(p side, vector uint32) *formula.Node {
	var tests []*formula.Node
	if values := w.g.Values; values != nil && !w.Words {
		for k, param := range values.Params {
			tests = append(tests, p.equals(param.Name, param.Domain[values.Vectors[vector][k]]))
		}
	}
	return p.and(tests...)
}
