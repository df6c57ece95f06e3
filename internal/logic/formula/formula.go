// Package formula is the language that check reads and compare writes: the modal
// mu-calculus with regular action formulas, in the syntax of mCRL2's .mcf files.
// docs/formulas.md defines it. [Formula.Expand] writes out its quantifiers for the labels of
// one system, so that a checker never meets data.
//
// A formula is a graph and not a tree, since let shares a part among its uses, and it
// may be as deep as a system is long. Code that visits one therefore loops over
// [Flatten] and does not recurse.
package formula

import "github.com/ackbisim/ackbisim/internal/lts/hide"

// A Formula is a property of a system. It is asked of the initial state, or of every
// state if there is no initial one.
type Formula struct {
	Root      *Node
	Somewhere bool // ask instead whether Root holds in some state

	Remarks          // on how it was read
	Tested  []string // the names of the state values that it may ask about; those in val may prove to be constants
	data    *data    // nil unless it was read from a text
}

// HasData reports whether f may take the values of its sorts from the labels.
func (f Formula) HasData() bool { return f.data != nil && f.data.expands }

// An Op is an operator on sets of states.
type Op uint8

// Implication, deadlock and the CTL operators are written with these.
const (
	True Op = iota
	False
	Initial   // holds in the initial state alone
	Equals    // the state value Name is Value
	Satisfies // the state values pass Test; only Expand makes this
	Not       // one argument
	And       // two or more arguments; or one, with Chosen
	Or        // two or more arguments
	Diamond   // some Path leads to a state where the argument holds
	Box       // every Path does
	Mu        // the least fixpoint of the argument; see Node for a system of them
	Nu        // the greatest
	Variable  // stands for its Binder

	// Expand removes these.
	Forall    // one argument, which holds for every value of a variable
	Exists    // for some value
	Condition // val(...), which Name spells
)

// A Node is a state formula. It does not change once built.
//
// A system of mutually recursive fixpoints is a head, of their sign. Its first argument is its value, and the others
// are the fixpoints, each with the head as its Binder. Their variables may stand anywhere under the head, which has none itself.
type Node struct {
	Op          Op
	Args        []*Node
	Path        *Path
	Binder      *Node
	Name, Value string
	Test        *StateTest
	Chosen      string // the value of a quantifier's variable in this instance, as in "d = d1"

	variable  *variable
	condition *expression
	pattern   *pattern // of an Equals whose Value names a variable or a constant

	// Of a fixpoint and of its variable, whose Value spells them.
	parameters []*variable
	arguments  []*expression
	mentions   []*variable // of a fixpoint: the variables round it that its body may read
}

// A StateTest is a condition on some state values.
type StateTest struct {
	Params []int // one or more distinct indexes into Alphabet.Params
	// Holds is given, for each of Params, the index of a value in its domain. It does not keep the slice.
	Holds func(values []uint32) bool
}

// IsModal reports whether n has a Path.
func (n *Node) IsModal() bool { return n.Op == Diamond || n.Op == Box }

// IsFixpoint reports whether n binds a variable.
func (n *Node) IsFixpoint() bool { return n.Op == Mu || n.Op == Nu }

// Negate returns !f.
func Negate(f *Node) *Node { return &Node{Op: Not, Args: []*Node{f}} }

// Join returns the And or the Or of any number of formulas.
func Join(op Op, args ...*Node) *Node {
	switch {
	case len(args) == 1:
		return args[0]
	case len(args) > 1:
		return &Node{Op: op, Args: args}
	case op == And:
		return &Node{Op: True}
	}
	return &Node{Op: False}
}

// Modal returns the Diamond <path>f or the Box [path]f.
func Modal(op Op, path *Path, f *Node) *Node { return &Node{Op: op, Path: path, Args: []*Node{f}} }

// Fixpoint returns the Mu or the Nu of the formula that body builds round the variable x.
func Fixpoint(op Op, body func(x *Node) *Node) *Node {
	binder := &Node{Op: op}
	binder.Args = []*Node{body(&Node{Op: Variable, Binder: binder})}
	return binder
}

// A PathOp is an operator on sets of labels, or on sets of sequences of labels.
type PathOp uint8

// The operators up to Union make action formulas, and take only those as arguments.
const (
	AnyAction PathOp = iota
	NoAction
	Action       // the labels that Text spells in mCRL2's syntax
	Quoted       // the label that is exactly Text
	Wildcard     // the labels that Text, which is NAME(...) or /REGEX/, would hide
	Pattern      // an Action with variables. Expand removes this and the next three.
	Guard        // val(...), which Text spells: every label or none
	ForallSteps  // one argument: the labels that it matches for every value of a variable
	ExistsSteps  // for some value
	Matched      // labels of the alphabet that Expand was given
	Complement   // one argument
	Intersection // two or more arguments
	Union        // two or more arguments
	Sequence     // two or more arguments
	Choice       // two or more arguments
	Star         // the argument, any number of times
	Plus         // the argument, at least once
	Repeat       // the argument, Count times
)

// A Path is a regular formula. It is no deeper than MaxNesting, so code may recurse on it.
type Path struct {
	Op    PathOp
	Args  []*Path
	Text  string
	Count uint64

	variable  *variable
	condition *expression
	pattern   *pattern
	labels    *Labels
	rules     *hide.Rules // of a Wildcard

	// Of an Action or a Quoted label, for where no label is spelt as Text is.
	computed string // Text with its arguments worked out, or empty
	refusal  error  // why they cannot be, or nil
	declared bool   // by act
}

// IsStep reports whether p is an action formula, which matches one edge.
func (p *Path) IsStep() bool { return p.Op <= Union }

// Compose returns op applied to the paths. An operator of two or more arguments, given
// one, returns it.
func Compose(op PathOp, args ...*Path) *Path {
	if len(args) == 1 && op >= Intersection && op <= Choice {
		return args[0]
	}
	return &Path{Op: op, Args: args}
}
