package formula

import (
	"math"
	"slices"
	"strconv"
)

// Postfix operators deepen a Path without any recursion in the parser, so these methods
// return how many of them stand inside one another.

func (p *parser) choice() (path *Path, depth int) {
	part := func() *Path {
		part, d := p.postfixed()
		depth = max(depth, d)
		return part
	}
	sequence := func() *Path { return Compose(Sequence, separated(p, ".", part)...) }
	path = Compose(Choice, separated(p, "+", sequence)...)
	return path, depth
}

func (p *parser) postfixed() (*Path, int) {
	path, depth := p.step()
	for {
		switch {
		case p.Take("*"):
			path = Compose(Star, path)
		case p.seesPostfixPlus():
			p.Take("+")
			path = Compose(Plus, path)
		case p.Take("{"):
			path = &Path{Op: Repeat, Args: []*Path{path}, Count: p.count()}
			p.Expect("}")
		default:
			return path, depth
		}
		depth++
		p.countOperator()
		p.checkNesting(depth)
	}
}

// seesPostfixPlus tells a+ from a+b.
func (p *parser) seesPostfixPlus() bool {
	ahead := p.scanner
	return ahead.Take("+") && ahead.PeekWord() == "" && !slices.ContainsFunc([]string{"(", "!", `"`, "/"}, ahead.Sees)
}

func (p *parser) count() uint64 {
	count, err := strconv.ParseUint(p.PeekWord(), 10, 63)
	if err != nil {
		p.Expected("a repeat count from 0 to " + strconv.FormatInt(math.MaxInt64, 10))
	}
	p.Word()
	return count
}

// A stepReader reads one action formula, or any regular formula in brackets.
type stepReader struct {
	grammar[*Path]
	start, depth int
}

func (p *parser) step() (path *Path, depth int) {
	r := &stepReader{start: p.At}
	r.grammar = grammar[*Path]{parser: p, operand: r.negated, not: r.complement, join: r.combine}
	path = r.whole()
	return path, r.depth
}

func (r *stepReader) complement(a *Path) *Path { return r.onSteps(r.start, Complement, a) }

func (r *stepReader) combine(all bool, parts []*Path) *Path {
	if all {
		return r.onSteps(r.start, Intersection, parts...)
	}
	return r.onSteps(r.start, Union, parts...)
}

func (r *stepReader) negated(after level) (operand *Path) {
	times := 0
	for r.Take("!") {
		times++
		after = prefix
	}
	switch start := r.At; {
	case r.TakeWord("forall"):
		operand = r.quantifiedStep(ForallSteps, start, after)
	case r.TakeWord("exists"):
		operand = r.quantifiedStep(ExistsSteps, start, after)
	default:
		var depth int
		operand, depth = r.pathOperand()
		r.depth = max(r.depth, depth)
	}
	// A run of negations comes to one or two, so that it does not nest, and still demands a single action.
	for range min(times, 2-times%2) {
		operand = r.complement(operand)
	}
	return operand
}

func (r *stepReader) quantifiedStep(op PathOp, start int, after level) *Path {
	variables, restore := r.quantifier()
	defer restore()
	a := r.body(start, after)
	for _, v := range slices.Backward(variables) {
		a = r.onSteps(start, op, a)
		a.variable = v
	}
	return a
}

// onSteps is Compose for the operators that take only action formulas.
func (p *parser) onSteps(start int, op PathOp, args ...*Path) *Path {
	for _, arg := range args {
		if !arg.IsStep() {
			p.FailAt(start, "inside a modality, !, &&, ||, => and quantifiers apply to single actions, not to sequences, choices or repeats")
		}
	}
	return Compose(op, args...)
}

// A spelling is an Action, a Quoted label or a Wildcard.
type spelling struct {
	op   PathOp
	text string
}

func (p *parser) pathOperand() (*Path, int) {
	p.countOperator()
	p.refuseTime()
	start := p.At
	var key spelling
	switch {
	case p.Take("("):
		defer p.descend()()
		path, depth := p.choice()
		p.Expect(")")
		return path, depth
	case p.TakeWord("true"):
		key.op = AnyAction
	case p.TakeWord("false"):
		key.op = NoAction
	case p.Sees(`"`):
		key = spelling{Quoted, p.Quoted()}
	case p.Sees("/"):
		key = spelling{Wildcard, p.slashed()}
	case p.TakeWord("val"):
		e, text := p.condition(inStepCondition)
		return &Path{Op: Guard, Text: text, condition: e}, 0
	default:
		key = spelling{Action, p.multiAction()}
		if isWildcard(key.text) {
			key.op = Wildcard
		} else if p.Err == nil && p.mentionsData(key.text) {
			p.At = start
			return &Path{Op: Pattern, Text: key.text, pattern: p.pattern(key.text)}, 0
		}
	}
	if p.actions[key] == nil {
		p.actions[key] = &Path{Op: key.op, Text: key.text}
		if key.op == Wildcard {
			p.actions[key].rules = p.rulesOf(start, key.text)
		}
		if key.op != AnyAction && key.op != NoAction {
			p.data.plain = append(p.data.plain, p.actions[key])
		}
	}
	return p.actions[key], 0
}
