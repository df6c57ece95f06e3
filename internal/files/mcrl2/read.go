package mcrl2

import (
	"context"
	"errors"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options tune a Reader. Neither function may be nil.
type Options struct {
	// Observe names the parameters that become state values. If one is unknown all do, for the message that lists them.
	// If it is nil, vectors are left out with a warning.
	Observe []string
	Warn    func(message string)
	Doubt   func(message string) // Warn, for what could turn a verdict
}

// A Reader has read the header of a file. One call of Graph or Model reads the rest.
type Reader struct {
	Types *Types // which have only the header until then

	decoder
	options Options
	labels  labelTable
	quick   shortcut
	weights map[weightKey]term

	states  int      // so far: one more than the highest that was mentioned
	target  []branch // of the latest transition
	initial []branch
	listed  int    // the states whose vectors have passed
	merged  int    // those of them that have several
	vectors []term // by state, its first; only if values are wanted
}

// A branch is part of a distribution. Its probability is none if it is the only one and the file has left that out.
type branch struct {
	state       lts.State
	probability term
}

// ErrDistribution is the answer of Graph to a file that Model can read.
var ErrDistribution = errors.New("a distribution in a plain graph")

// Open reads the header.
func Open(ctx context.Context, in io.Reader, o Options) (*Reader, error) {
	types := newTypes()
	r := &Reader{Types: types, options: o, states: 1, weights: map[weightKey]term{}}
	r.bitReader = bitReader{ctx: ctx, in: in, window: make([]byte, windowBytes+wordBytes)}
	r.store, r.keepNodes = &types.store, len(o.Observe) > 0
	r.labels = labelTable{alphabet: lts.NewAlphabet(), known: map[multiAction]lts.Label{}, texts: map[term]string{}}
	r.readVersion()
	r.readHeader()
	return r, r.err
}

func (r *Reader) readVersion() {
	for _, c := range []byte(Magic) {
		if r.take(8) != uint64(c) {
			r.fail(fail.Corrupt, "this does not start as mCRL2's .lts files do")
		}
	}
	r.Types.version = version(r.take(16))
	if v := r.Types.version; v < version2020 || v > version2024 {
		r.stop(fail.Unsupported("this has version %04x of mCRL2's binary format, and only %04x to %04x are read, which releases 202006 to 202607 write; "+
			"have the ltsconvert of its own release write it as .aut", v, version2020, version2024))
	}
}

func (r *Reader) readHeader() {
	switch mark := r.name(r.nextTerm("the mark of a transition system")); mark {
	case systemMark:
	case "linear_process_specification":
		r.stop(fail.Unsupported("this is a linear process of mCRL2 (.lps), and no state space; make one: lps2lts FILE.lps FILE.lts"))
	default:
		r.stop(fail.Unsupported("this is mCRL2's %s, and no state space", syntax.Quote(mark)))
	}
	h := &r.Types.header
	for _, run := range h.data() {
		for n := r.nextNumber("a count of declarations"); n > 0 && r.err == nil; n-- {
			*run = append(*run, r.nextTerm("a declaration"))
		}
	}
	h.parameters, h.declarations = r.nextList("a list of parameters"), r.nextList("a list of action declarations")
}

func (r *Reader) nextList(what string) []term {
	elements, ok := r.list(r.nextTerm(what))
	if !ok {
		r.fail(fail.Corrupt, "expected %s", what)
	}
	return elements
}

// ShowsDistribution reads a file up to its first distribution, and reports whether there is one before any fault.
func ShowsDistribution(ctx context.Context, in io.Reader) bool {
	r, err := Open(ctx, in, Options{Warn: func(string) {}, Doubt: func(string) {}})
	return err == nil && r.readPlain(ctx, func(lts.State, lts.Label, lts.State) {}, func() error { return nil }) == ErrDistribution
}

// Graph reads a system with no distributions. If there is an overflow, the edges may go there.
func (r *Reader) Graph(ctx context.Context, overflow *lts.Overflow) (*lts.Graph, error) {
	b := lts.NewOverflowBuilder(overflow)
	b.Labels = r.labels.alphabet
	// A transition takes more than a byte, so no window has more of them than that.
	if err := r.readPlain(ctx, b.Add, func() error { return b.Fits(windowBytes) }); err != nil {
		return nil, err
	}
	b.Grow(r.states)
	initial := r.initial[0].state
	b.Initial = []lts.State{initial}
	values, err := r.values()
	if err != nil {
		return nil, err
	}
	var g *lts.Graph
	if values == nil {
		g = b.NumberedGraph(ctx)
	} else {
		// With values the states are numbered as in ltsconvert's .fsm, where the initial state and the first change places.
		if initial != 0 {
			order := lts.Identity(r.states)
			order[0], order[initial] = initial, 0
			b.Renumber(ctx, order)
			values = values.Pick(order)
		}
		g = b.Graph(ctx)
	}
	g.Values, g.FromOne = values, values != nil
	return g, overflow.Err()
}

// readPlain is readBody for a graph. It asks fits before each run of transitions.
func (r *Reader) readPlain(ctx context.Context, add func(lts.State, lts.Label, lts.State), fits func() error) error {
	err := r.readBody(ctx, func(from lts.State, label lts.Label) error {
		if len(r.target) > 1 {
			return ErrDistribution
		}
		if err := fits(); err != nil {
			return err
		}
		add(from, label, r.target[0].state)
		r.skimTransitions(add)
		return nil
	})
	if err == nil && len(r.initial) > 1 {
		return ErrDistribution
	}
	return err
}

// readBody reads all that follows the header. It calls visit for each transition, whose target is in r.
func (r *Reader) readBody(ctx context.Context, visit func(from lts.State, label lts.Label) error) error {
	r.ctx = ctx
	defer func() { mem.Release(r.table) }()
	for role := r.next(); role != endRole; role = r.next() {
		switch role {
		case transitionRole, chanceRole:
			r.readTransition(visit)
		case initialRole:
			if r.initial != nil {
				r.fail(fail.Corrupt, "a second initial state")
			}
			r.initial = r.nextDistribution(nil)
		case consRole, nilRole:
			r.takeVectors()
		default:
			r.fail(fail.Corrupt, "expected a transition, the vectors of a state or the initial state")
		}
	}
	if r.initial == nil {
		r.fail(fail.Corrupt, "the file ends with no initial state")
	}
	if r.err == nil && r.hasTail() {
		r.options.Warn("what follows the end mark is ignored")
	}
	if r.err == nil && r.listed > 0 && r.options.Observe == nil && len(r.Types.parameters) > 0 {
		r.options.Warn("the state vectors are left out, as mCRL2's tools ignore them; " +
			option.Observe.Is("p,q") + " keeps those parameters, and " + option.Observe.Is("''") + " none")
	}
	return r.err
}

func (r *Reader) readTransition(visit func(from lts.State, label lts.Label) error) {
	mark := r.item
	from, label := r.nextState(), r.nextLabel()
	if mark.role == chanceRole {
		r.target = r.nextDistribution(r.target[:0])
	} else {
		r.target, r.quick.transition = append(r.target[:0], branch{state: r.nextState()}), mark.symbol
	}
	if r.err == nil {
		r.stop(visit(from, label))
	}
}

func (r *Reader) nextState() lts.State {
	s := r.nextNumber("the number of a state")
	if s >= limit.States {
		r.fail(fail.Limit, "the state %d is past the limit of %d states", s, limit.States)
		return 0
	}
	r.states = max(r.states, int(s)+1)
	return lts.State(s)
}

// nextDistribution appends the branches of one.
func (r *Reader) nextDistribution(branches []branch) []branch {
	size := r.nextNumber("the size of a distribution")
	if size == 0 {
		r.fail(fail.Corrupt, "a distribution has no states")
	}
	for i := uint64(0); i < size && r.err == nil; i++ {
		var b branch
		if r.Types.version == version2020 {
			b.probability = r.nextProbability()
		}
		if b.state = r.nextState(); r.Types.version != version2020 && size > 1 {
			b.probability = r.nextProbability()
		}
		branches = append(branches, b)
	}
	return branches
}

// A weightKey is an item with three arguments, as a fraction is: its constructor, its numerator and its denominator.
type weightKey struct {
	symbol    uint32
	arguments [3]index
}

// nextProbability keeps each distinct one once, though the file has an item for each use.
func (r *Reader) nextProbability() term {
	if r.next() != otherRole || len(r.item.arguments) != len(weightKey{}.arguments) {
		r.fail(fail.Corrupt, "expected a probability, as a fraction")
		return none
	}
	key := weightKey{r.item.symbol, [3]index(r.item.arguments)}
	t, known := r.weights[key]
	if !known {
		t = r.keep()
		r.weights[key] = t
	}
	return t
}
