package formula

import (
	"context"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// This file and quantify.go write out quantifiers for the labels of one system, which leaves a
// formula without data that any checker can decide.
//
// A sort may have values that are on no label, even infinitely many. They are stood for by a few vague
// values (package eval), with which a condition may be neither true nor false. As in three-valued model
// checking (Bruns and Godefroid, "Generalized Model Checking", 2000), two ordinary formulas then bound the truth: one settles
// every such doubt against the formula, and the other for it. A third is our best guess. Its
// verdict is certain if the bound on its far side agrees. If not, the formula is refused, unless all that is open is whether
// a sort has more values than the labels show. That is a doubt.

const (
	// MaxExpansion bounds the steps of writing out quantifiers, and with them the operators that result.
	MaxExpansion = MaxOperators
	// expansionPerLabel is allowed on top, so that a few patterns can go through any alphabet.
	expansionPerLabel = 32

	// MaxBindings bounds the variables and fixpoints round any part of a formula with data. Each has a bit in a word.
	MaxBindings = 60
)

func tooManyBindings() error {
	return fail.Limit("a formula with data has more variables and fixpoints inside one another than the limit of %d", MaxBindings)
}

// An Expansion is a formula without data, for one alphabet. Its Remarks include those of the original.
type Expansion struct {
	Formula
	template Formula
	guess    *expander
	doubts   doubts
}

// Expand writes out the quantifiers, conditions and parameters of f. The result is for one goroutine, but f does not change.
// If f has parameters, its verdict is that of [Expansion.Deepen].
func (f Formula) Expand(ctx context.Context, al *Alphabet) (Expansion, error) {
	if !f.TakesSpec() || !f.data.expands && f.data.model == nil && !f.data.declaresAny {
		return Expansion{Formula: f}, nil
	}
	t := newTable(al)
	f, err := f.readFor(ctx, t)
	if err != nil || !f.data.expands {
		return Expansion{Formula: f}, err
	}
	return Expansion{template: f, guess: &expander{universe: newUniverse(ctx, f.data, t)}}.again(cutOff{most: firstInstances})
}

func (e Expansion) again(c cutOff) (Expansion, error) {
	f, u := e.template, e.guess.universe
	u.work = 0
	x := newExpander(u, guess, c)
	root := x.state(f.Root, false)
	plain := Formula{Root: root.node, Somewhere: f.Somewhere, Remarks: f.Then(u.Remarks)}
	return Expansion{plain, f, x, root.doubts}, u.err
}

// Caveats says if values that are on no label bear on the verdict of e, and fails if that is not certain.
// It may need the verdicts of two more formulas, and of one for each condition that may be undefined.
func (e Expansion) Caveats(verdict bool, decide func(Formula) (bool, error)) (remarks Remarks, err error) {
	if e.guess == nil {
		return remarks, nil
	}
	u := e.guess.universe
	overturns := func(m mode) bool {
		u.work = 0
		c := cutOff{e.guess.most, m == upper || m == labelled && e.guess.hopeful}
		root := newExpander(u, m, c).state(e.template.Root, false)
		if u.err != nil {
			return false
		}
		holds, err := decide(Formula{Root: root.node, Somewhere: e.Somewhere})
		u.stop(err)
		return holds != verdict
	}
	switch {
	case verdict && e.doubts&mayFail != 0 && overturns(lower), !verdict && e.doubts&mayHold != 0 && overturns(upper):
		u.stop(e.guess.describeDoubts(&remarks))
	case len(e.guess.unlabelled) > 0 && overturns(labelled):
		remarks.Warn("%s", e.guess.describeUnlabelled())
	}
	e.guess.doubtUndefined(&remarks, decide)
	return remarks, u.err
}

// A mode says what to do about values that are on no label.
type mode uint8

const (
	guess    mode = iota // leave out those that may not exist, and sample the numbers that conditions tell apart
	lower                // make a formula that implies the true one
	upper                // make one that the true one implies
	labelled             // leave them all out
)

// A slots has a bit for each place on the stack of bindings.
type slots uint64

// A set of doubts has such a bit for each vague variable that left a condition open, and these two.
const (
	mayFail doubts = 1 << (MaxBindings + iota) // the whole formula may fail where its expansion holds
	mayHold                                    // it may hold where its expansion fails
)

// A piece is an expanded state formula or regular formula.
type piece struct {
	node   *Node
	path   *Path
	reads  slots // the bindings on which it depends
	doubts doubts
}

// surely reports whether a piece is free of doubt, and is all states or steps, or none. A piece with
// doubts is never simplified away unless a sure one decides, so that what it doubts is not forgotten.
func (p piece) surely(t bool) bool {
	switch {
	case p.doubts != 0:
		return false
	case p.node != nil:
		return p.node == constants[t]
	}
	return p.path.Op == Matched && len(p.path.labels.Listed) == 0 && p.path.labels.Except == t
}

var constants = map[bool]*Node{false: {Op: False}, true: {Op: True}}

// fixed returns true or false, as an action formula or as a state formula.
func fixed(t bool, step bool) piece {
	if step {
		return matched(Labels{Except: t})
	}
	return piece{node: constants[t]}
}

func matched(labels Labels) piece { return piece{path: &Path{Op: Matched, labels: &labels}} }

func (p piece) with(other piece) piece {
	p.reads |= other.reads
	p.doubts |= other.doubts
	return p
}

// A binding gives a variable a value, or a fixpoint its copy or its instances.
type binding struct {
	variable *variable
	value    value
	fixpoint *Node
	copy     *Node
	system   *system
	serial   int64 // tells it from every other binding that has had its slot
}

// An expander makes one expansion. Its methods are told whether their part is negated in the whole formula.
type expander struct {
	*universe
	cutOff
	cut   *Node  // a fixpoint that had more instances than that allows, or nil
	why   string // the first term that was needed and had no value, or ""
	mode  mode
	stack []binding
	binds int64
	depth int
	// The latest piece of each part, which is used again while the innermost binding that it reads stands.
	// That keeps what let shares shared, and a part that ignores a variable is not copied for each value.
	latest map[occurrence]memory

	// For warnings: the sorts whose values on no label were left out, and those whose were put in.
	doubted, unlabelled map[*domain]bool
	watches             []*watch
}

type occurrence struct {
	node    *Node
	path    *Path
	negated bool
}

type memory struct {
	piece
	serial int64
}

func newExpander(u *universe, m mode, c cutOff) *expander {
	return &expander{universe: u, cutOff: c, mode: m, latest: map[occurrence]memory{}, doubted: map[*domain]bool{}, unlabelled: map[*domain]bool{}}
}

// bound returns what expand makes with one more binding, and whether that depends on it.
func (x *expander) bound(b binding, expand func() piece) (p piece, read bool) {
	slot := len(x.stack)
	if slot == MaxBindings {
		x.stop(tooManyBindings())
	}
	x.binds++
	b.serial = x.binds
	x.stack = append(x.stack, b)
	p = expand()
	x.stack = x.stack[:slot]
	read = p.reads&(1<<slot) != 0
	p.reads &^= 1 << slot
	return p, read
}

// serial names the innermost of some bindings, which changes whenever any of them does.
func (x *expander) serial(reads slots) int64 {
	switch n := bits.Len64(uint64(reads)); {
	case n == 0:
		return 0
	case n <= len(x.stack):
		return x.stack[n-1].serial
	}
	return -1
}

// once is the frame round the expansion of every part.
func (x *expander) once(o occurrence, expand func() piece) piece {
	const deepest = 10 * MaxNesting // runs of prefixes and lets do not count as nesting, but here they take stack
	if x.depth > deepest {
		x.stop(fail.Limit("a formula with data is deeper than the limit of %d operators", deepest))
	}
	if !x.spend(1) {
		return fixed(false, o.path != nil)
	}
	if m, known := x.latest[o]; known && m.serial == x.serial(m.reads) {
		return m.piece
	}
	x.depth++
	p := expand()
	x.depth--
	x.latest[o] = memory{p, x.serial(p.reads)}
	return p
}

func (x *expander) state(n *Node, negated bool) piece {
	return x.once(occurrence{node: n, negated: negated}, func() piece {
		switch n.Op {
		case True, False:
			return fixed(n.Op == True, false)
		case Condition:
			if n.condition.readsState {
				return x.stateCondition(n, negated)
			}
			return x.condition(n.condition, negated, false)
		case Equals:
			if n.pattern != nil {
				return x.test(n, negated)
			}
		case Not:
			return negation(x.state(n.Args[0], !negated))
		case And, Or:
			j := junction{all: n.Op == And}
			for i := 0; i < len(n.Args) && !j.decided; i++ {
				j.add(x.state(n.Args[i], negated))
			}
			return x.join(j)
		case Forall, Exists:
			return x.quantify(n.variable, junction{all: n.Op == Forall}, negated, func() piece { return x.state(n.Args[0], negated) })
		case Diamond, Box:
			return x.modality(n, negated)
		case Mu, Nu:
			return x.fixpoint(n, negated)
		case Variable:
			return x.variableOf(n, negated)
		}
		return piece{node: n}
	})
}

// test expands name=variable, to a test for each value of the system that matches.
func (x *expander) test(n *Node, negated bool) piece {
	found := x.match(n.pattern, negated)
	param, _ := x.alphabet.param(n.Name)
	var tests []*Node
	for _, i := range found.path.labels.Listed {
		tests = append(tests, &Node{Op: Equals, Name: n.Name, Value: param.Domain[i]})
	}
	if tests == nil {
		return fixed(false, false).with(found)
	}
	return piece{node: Join(Or, tests...)}.with(found)
}

func negation(p piece) piece {
	switch {
	case p.node == nil:
		return matched(p.path.labels.complementIf(true)).with(p)
	case p.node.Op == True || p.node.Op == False:
		return fixed(p.node.Op == False, false).with(p)
	}
	return piece{node: Negate(p.node)}.with(p)
}

func (x *expander) modality(n *Node, negated bool) piece {
	box := n.Op == Box
	path := x.regular(n.Path, negated != box) // the more paths, the less a box holds
	if path.surely(false) {
		return fixed(box, false).with(path)
	}
	operand := x.state(n.Args[0], negated)
	if operand.surely(box) {
		return operand
	}
	return piece{node: Modal(n.Op, path.path, operand.node)}.with(path).with(operand)
}

func (x *expander) fixpoint(n *Node, negated bool) piece {
	if n.HasParameters() {
		return x.parameterised(n, negated)
	}
	copied := &Node{Op: n.Op, Name: n.Name}
	body, recursive := x.bound(binding{fixpoint: n, copy: copied}, func() piece { return x.state(n.Args[0], negated) })
	if !recursive {
		return body
	}
	copied.Args = []*Node{body.node}
	return piece{node: copied}.with(body)
}

func (x *expander) regular(r *Path, negated bool) piece {
	return x.once(occurrence{path: r, negated: negated}, func() piece {
		switch r.Op {
		case AnyAction, NoAction, Action, Quoted, Wildcard:
			return matched(x.alphabet.Match(r))
		case Pattern:
			return x.match(r.pattern, negated)
		case Guard:
			return x.condition(r.condition, negated, true)
		case Complement:
			return negation(x.regular(r.Args[0], !negated))
		case Intersection, Union:
			j := junction{all: r.Op == Intersection, step: true}
			for i := 0; i < len(r.Args) && !j.decided; i++ {
				j.add(x.regular(r.Args[i], negated))
			}
			return x.join(j)
		case ForallSteps, ExistsSteps:
			j := junction{all: r.Op == ForallSteps, step: true}
			return x.quantify(r.variable, j, negated, func() piece { return x.regular(r.Args[0], negated) })
		}
		return x.composite(r, negated)
	})
}

// composite expands a regular formula that is more than one step.
func (x *expander) composite(r *Path, negated bool) piece {
	whole := piece{path: &Path{Op: r.Op, Count: r.Count}}
	needsEveryPart := r.Op == Sequence || r.Op == Plus || r.Op == Repeat && r.Count > 0
	for _, arg := range r.Args {
		part := x.regular(arg, negated)
		if needsEveryPart && part.surely(false) {
			return part
		}
		whole.path.Args = append(whole.path.Args, part.path)
		whole = whole.with(part)
	}
	return whole
}

// A junction gathers the operands of && or ||, or the instances of a quantifier.
type junction struct {
	all     bool // it is a conjunction
	step    bool // of action formulas
	decided bool // one operand settles it, and is the only one kept
	parts   []piece
	sum     piece // what all the operands read and doubt
}

func (j *junction) add(p piece) {
	switch {
	case j.decided:
	case p.surely(!j.all):
		j.decided, j.parts, j.sum = true, []piece{p}, p
	case p.surely(j.all):
		j.sum = j.sum.with(p)
	default:
		j.parts = append(j.parts, p)
		j.sum = j.sum.with(p)
	}
}

func (x *expander) join(j junction) piece {
	switch {
	case len(j.parts) == 0:
		return fixed(j.all, j.step).with(j.sum)
	case len(j.parts) == 1:
		return j.parts[0].with(j.sum)
	case j.step:
		const labelsPerStep = 16 // a label takes 4 bytes, and an operator far more
		sets := make([]Labels, len(j.parts))
		for i, p := range j.parts {
			sets[i] = p.path.labels.complementIf(j.all) // De Morgan's law, as in Match
			x.spend(len(sets[i].Listed) / labelsPerStep)
		}
		return matched(Unite(sets).complementIf(j.all)).with(j.sum)
	}
	joined := &Node{Op: Or}
	if j.all {
		joined.Op = And
	}
	for _, p := range j.parts {
		joined.Args = append(joined.Args, p.node)
	}
	return piece{node: joined}.with(j.sum)
}
