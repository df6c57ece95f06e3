package ackbisim

import (
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/traces"
)

// A Counterexample is something that one system can do in a single run, and the other cannot.
// No other has a shorter trace.
type Counterexample struct {
	// Second says that it is the second system that can. Under a preorder it never is.
	Second bool
	Kind   CounterexampleKind
	Trace  Run
	// Refused is for [OnlyRefusal]. It may be empty, if the other system cannot become stable at all.
	Refused []string
	// Futures is for [OnlyFutures]. Each starts where Trace ends.
	Futures []Run
	// Evidence has the run in the system that can, with its states and internal steps. Only [Compare] sets it; see [Difference.Explain].
	Evidence *Evidence
}

// A CounterexampleKind says what only one system can do.
type CounterexampleKind string

const (
	// OnlyTrace is to run the trace.
	OnlyTrace CounterexampleKind = "trace"
	// OnlyWord is to accept the trace.
	OnlyWord CounterexampleKind = "word"
	// OnlyRefusal is to be, after the trace, in a stable state that has none of the Refused labels.
	OnlyRefusal CounterexampleKind = "refusal"
	// OnlyDivergence is to take internal steps for ever after the trace.
	OnlyDivergence CounterexampleKind = "divergence"
	// OnlyFutures is to be, after the trace, in a state that has none of the Futures as a trace.
	OnlyFutures CounterexampleKind = "futures"
)

var counterexampleKinds = [...]CounterexampleKind{
	traces.Trace: OnlyTrace, traces.Word: OnlyWord, traces.Refusal: OnlyRefusal, traces.Divergence: OnlyDivergence, traces.Futures: OnlyFutures,
}

// A Run is what an observer sees of a path. It leaves out the internal steps that the relation ignores.
type Run struct {
	Labels []string
	// Values has the state values at the start and after each step, by name. It is nil if the relation sees none.
	Values []map[string]string
}

// Counterexample returns nil unless the options asked for a witness, and the relation is one of traces,
// failures, futures or languages. It is also nil if just one of the systems has an initial state.
func (d *Difference) Counterexample() *Counterexample {
	if d.verdict == nil || d.verdict.Graphs == nil || d.verdict.Graphs.Counterexample == nil {
		return nil
	}
	c, g := d.verdict.Graphs.Counterexample, d.verdict.Graphs.Quotient()
	values := g.Values
	if c.Model.Words {
		values = nil
	}
	example := &Counterexample{Second: c.Second, Kind: counterexampleKinds[c.Kind], Trace: runOf(g.Alphabet, values, c.Start, c.Trace)}
	for _, a := range c.Refused {
		example.Refused = append(example.Refused, g.Alphabet[a])
	}
	for _, future := range c.Futures {
		example.Futures = append(example.Futures, runOf(g.Alphabet, values, c.End(), future))
	}
	return example
}

func runOf(alphabet []string, values *lts.Values, start uint32, trace []traces.Observation) (run Run) {
	see := func(vector uint32) {
		if values != nil {
			run.Values = append(run.Values, valuesByName(values, vector))
		}
	}
	see(start)
	for _, step := range trace {
		run.Labels = append(run.Labels, alphabet[step.Label])
		see(step.Value)
	}
	return run
}
