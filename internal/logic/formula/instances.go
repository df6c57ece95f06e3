package formula

import (
	"errors"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// This file writes out a fixpoint with parameters as a system of equations, with an instance for each list of values
// that is reached from the initial one.
//
// The formula alone may reach infinitely many, where the paths of a system reach few: a counter goes up at each
// step a, and the system never does three in a row. So only the nearest instances are made, and the others are cut off.
// With those taken against the formula, it can only become false, and with them taken for it, only true. So a verdict
// that goes against the cut is exact. Until there is one, the bound is raised.

const (
	// firstInstances is the first bound. A few truth values stay within it, and the checks that it may waste are small.
	firstInstances = 1 << 5
	// MaxInstances is the last. Each instance takes a few sets of states.
	MaxInstances = 1 << 15
	// An instance may cost a pass over the system. So a large one has a lower bound, by which an endless counter
	// meets it after some seconds, but never one so low that a few small parameters would.
	maxInstanceStates, leastLimit = 1 << 28, 1 << 9
	// growth is that of the bound in a round, so that the rounds before the last add a third to its cost.
	growth = 4
)

// A cutOff says how many instances one system of equations may have, and whether the others count for the whole formula.
type cutOff struct {
	most    int
	hopeful bool
}

// A system is the instances so far of one fixpoint, and of those inside it that have joined it.
type system struct {
	head      *Node
	negated   bool
	instances []instance                 // in the order in which they were reached
	nodes     map[*Node]map[string]*Node // by fixpoint, and by the text of the values
}

type instance struct {
	fixpoint *Node
	values   []value
}

// HasParameters reports whether n is a fixpoint that Expand has yet to write out.
func (n *Node) HasParameters() bool { return n.parameters != nil }

func (x *expander) parameterised(n *Node, negated bool) piece {
	if slot := x.hostFor(n, negated); slot >= 0 {
		return x.instanceFor(x.stack[slot].system, n, n.arguments, negated).with(piece{reads: 1 << slot})
	}
	s := &system{head: &Node{Op: n.Op, Name: n.Name, Args: []*Node{nil}}, negated: negated, nodes: map[*Node]map[string]*Node{}}
	whole := x.instanceFor(s, n, n.arguments, negated)
	if s.instances == nil {
		return whole
	}
	s.head.Args[0] = whole.node
	bodies, recursive := x.bound(binding{fixpoint: n, system: s}, func() (all piece) {
		for i := 0; i < len(s.instances) && x.err == nil; i++ {
			next := s.instances[i]
			body := x.given(next.fixpoint.parameters, next.values, func() piece { return x.state(next.fixpoint.Args[0], negated) })
			s.head.Args[1+i].Args = []*Node{body.node}
			all = body.with(all)
		}
		return all
	})
	switch {
	case x.err != nil:
		return fixed(false, false)
	case !recursive && len(s.instances) == 1:
		return bodies.with(whole)
	}
	return piece{node: s.head}.with(whole).with(bodies)
}

// hostFor returns the slot of a system that a fixpoint can join, or -1. That saves a copy of its instances for each of the system's.
// Nested fixpoints of one sign can be solved together (Bekić), and this one must read no variable that is bound between them.
func (x *expander) hostFor(n *Node, negated bool) int {
	for slot, b := range slices.Backward(x.stack) {
		switch {
		case b.system != nil && b.system.head.Op == n.Op && b.system.negated == negated:
			return slot
		case b.variable == nil || slices.Contains(n.mentions, b.variable):
			return -1
		}
	}
	return -1
}

// given returns what expand makes while some variables have values.
func (x *expander) given(variables []*variable, values []value, expand func() piece) piece {
	if len(variables) == 0 {
		return expand()
	}
	p, _ := x.bound(binding{variable: variables[0], value: values[0]}, func() piece { return x.given(variables[1:], values[1:], expand) })
	return p
}

// instanceFor returns the variable of the instance that some arguments name, or a truth value if there can be none.
func (x *expander) instanceFor(s *system, fixpoint *Node, arguments []*expression, negated bool) piece {
	var p piece
	values := make([]value, len(arguments))
	for i, e := range arguments {
		values[i] = x.evaluate(e, &p.reads)
	}
	key := eval.Construct("[", values)
	if !key.IsExact() {
		holds := x.settle(key, negated, &p.doubts)
		return fixed(holds, false).with(p)
	}
	if s.nodes[fixpoint] == nil {
		s.nodes[fixpoint] = map[string]*Node{}
	}
	node := s.nodes[fixpoint][key.Text]
	if node == nil && len(s.instances) == x.most {
		x.cut = fixpoint
		return fixed(x.hopeful != negated, false).with(p)
	}
	if node == nil {
		const bytesPerStep = 32 // so that long values count towards the limit as operators do
		x.spend(len(key.Text) / bytesPerStep)
		node = &Node{Op: fixpoint.Op, Name: fixpoint.Name, Binder: s.head}
		var chosen []string
		for i, v := range fixpoint.parameters {
			if !x.evaluator.Admits(v.sort, values[i].Text) {
				x.stop(fail.Unsupported("%s is given %s for %s, which is no value of %s; that is not supported",
					fixpoint.Name, syntax.Quote(values[i].Text), v.name, v.sort))
			}
			if x.alphabet.NotesChoices {
				chosen = append(chosen, v.name+" = "+values[i].Text)
			}
		}
		node.Chosen = strings.Join(chosen, ", ")
		s.nodes[fixpoint][key.Text], s.head.Args = node, append(s.head.Args, node)
		s.instances = append(s.instances, instance{fixpoint, values})
	}
	return piece{node: &Node{Op: Variable, Binder: node}}.with(p)
}

func (x *expander) variableOf(n *Node, negated bool) piece {
	slot := len(x.stack) - 1 // the innermost, since a let may also have put the fixpoint in a system further out
	for b := x.stack[slot]; b.fixpoint != n.Binder && (b.system == nil || b.system.nodes[n.Binder] == nil); b = x.stack[slot] {
		slot--
	}
	if s := x.stack[slot].system; s != nil {
		return x.instanceFor(s, n.Binder, n.arguments, negated).with(piece{reads: 1 << slot})
	}
	return piece{node: &Node{Op: Variable, Binder: x.stack[slot].copy}, reads: 1 << slot}
}

// Deepen returns an expansion whose verdict does not rest on an instance that is cut off. It is e, unless e has such.
// The system has so many states, or 0 if its costs do not follow their number.
func (e Expansion) Deepen(states int, decide func(Formula) (bool, error)) (Expansion, error) {
	if e.guess == nil {
		return e, nil
	}
	limit := MaxInstances
	for limit > leastLimit && states > maxInstanceStates/limit {
		limit /= growth
	}
	for e.guess.cut != nil {
		name, next := e.guess.cut.Name+e.guess.cut.Value, e.guess.cutOff
		holds, err := decide(Formula{Root: e.Root, Somewhere: e.Somewhere})
		if err == nil && holds != next.hopeful {
			break
		}
		if next.hopeful {
			next.most *= growth
		}
		next.hopeful = !next.hopeful
		const endless = "the parameters of %s may grow without end: "
		if err == nil && next.most > limit {
			return e, fail.Limit(endless+"the verdict needs more instances than the limit of %d", syntax.Quote(name), limit)
		}
		if err == nil {
			e, err = e.again(next)
		}
		if errors.Is(err, fault.ErrLimit) {
			return e, fail.Limit(endless+"with %d instances, %v", syntax.Quote(name), next.most, err)
		} else if err != nil {
			return e, err
		}
	}
	return e, nil
}
