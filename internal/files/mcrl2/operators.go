package mcrl2

import "slices"

// This file prints applications. Values need only the constructors of numbers and containers. The rest occurs in the
// bodies of functions and sets, and in terms that mCRL2 could not rewrite. Any function not named here prints as f(x, y).

// A level says how tightly an expression holds together.
type level int

const (
	whereLevel level = iota
	binderLevel
	impliesLevel
	orLevel
	andLevel
	equalLevel
	orderLevel
	consLevel
	snocLevel
	concatLevel
	sumLevel
	quotientLevel
	productLevel
	updateLevel
	tightest
)

var infixes = map[string]level{
	"=>": impliesLevel, "||": orLevel, "&&": andLevel, "==": equalLevel, "!=": equalLevel,
	"<": orderLevel, "<=": orderLevel, ">": orderLevel, ">=": orderLevel, "in": orderLevel,
	"|>": consLevel, "<|": snocLevel, "++": concatLevel, "+": sumLevel, "-": sumLevel,
	"div": quotientLevel, "mod": quotientLevel, "/": quotientLevel, "*": productLevel, ".": productLevel,
}

// A shape is the name of a function, and the number of its arguments.
type shape struct {
	name  string
	arity int
}

const wordBase = "18446744073709551616"

// forms are for fill.
var forms = map[shape]string{
	{"@c0", 0}: "0", {topBit, 0}: "1", {topWord, 1}: "%1", {topWordNat, 1}: "%1", {"@cInt", 1}: "%1", {"@cNeg", 1}: "-^1",
	{"!", 1}: "!^1", {"-", 1}: "-^1", {"#", 1}: "#^1",
	{"@func_update", 3}: "$1[%2 -> %3]", {"@func_update_stable", 3}: "$1[%2 -> %3]",

	{"@equals_one", 1}:          "(%1 == 1)",
	{"@not_equals_zero", 1}:     "!(%1 == 0)",
	{"@pospred", 1}:             "if(%1 == 1,1,%1 - 1)",
	{"@natpred", 1}:             "max(0,%1 - 1)",
	{"@monus", 2}:               "max(0,^1 - (%2))",
	{"@succ_word", 1}:           "((%1 + 1) mod " + wordBase + " )",
	{"@add_word", 2}:            "((%1 + %2) mod " + wordBase + " )",
	{"@add_overflow_word", 2}:   "((%1 + %2) div " + wordBase + " )",
	{"@times_word", 2}:          "((%1 * %2) mod " + wordBase + " )",
	{"@times_overflow_word", 2}: "((%1 * %2) div " + wordBase + " )",
}

// casts print as their arguments.
var casts = []string{"Pos2Nat", "Pos2Int", "Pos2Real", "Nat2Int", "Nat2Real", "Int2Real", "@cNat"}

// fill prints a form, in which %1 is the first argument. So is ^1, in brackets unless it is of the tightest level,
// and $1, in brackets if it is a binder.
func (p *printer) fill(form string, args []term) {
	for i := 0; i < len(form); i++ {
		switch c := form[i]; c {
		case '%', '^', '$':
			i++
			t := args[form[i]-'1']
			p.bracket(c == '^' && p.level(t) < tightest || c == '$' && p.name(t) == "Binder", t, p.expression)
		default:
			p.put(form[i : i+1])
		}
	}
}

// call returns the name and the arguments of a constant or of an application of a named function, and otherwise nothing.
func (p *printer) call(t term) (name string, args []term) {
	if !p.spend(1) {
		return "", nil
	}
	if all := p.arguments(t); len(all) > 1 && p.name(t) == applicationSymbol {
		t, args = all[0], all[1:]
	}
	if f := p.match(t, functionSymbol, 2); f != nil {
		return p.name(f[0]), args
	}
	return "", nil
}

// constant returns the name of t, if it is one.
func (p *printer) constant(t term) string {
	if name, args := p.call(t); args == nil {
		return name
	}
	return ""
}

func (p *printer) level(t term) level {
	if binder := p.match(t, "Binder", 3); binder != nil && binds(p.name(binder[0])) {
		return binderLevel
	}
	if p.name(t) == "Whr" {
		return whereLevel
	}
	least := whereLevel // of the operators that count
	for {
		name, args := p.call(t)
		l, isInfix := infixes[name]
		switch {
		case len(args) == 2 && name == "@cReal" && !p.isOne(args[1]):
			return quotientLevel
		case len(args) == 2 && name == "@cReal":
			t = args[0]
		case len(args) == 1 && (slices.Contains(casts, name) || name == "@cInt" && p.beforeWords):
			t, least = args[0], sumLevel // only arithmetic shows through a cast
		case len(args) == 3 && least == whereLevel && (name == "@func_update" || name == "@func_update_stable"):
			return updateLevel
		case len(args) == 2 && isInfix && l >= least && (least == whereLevel || name != ".") && p.listed(name, t) == nil:
			return l
		default:
			return tightest
		}
	}
}

// operand prints t, in brackets if it is below some level.
func (p *printer) operand(t term, least level) { p.bracket(p.level(t) < least, t, p.expression) }

func (p *printer) infix(left term, operator string, right term) {
	l := infixes[operator]
	leftLeast, rightLeast := l, l+1
	if l <= andLevel || l == consLevel { // these group to the right
		leftLeast, rightLeast = l+1, l
	}
	p.operand(left, leftLeast)
	p.put(" ", operator, " ")
	p.operand(right, rightLeast)
}

func (p *printer) application(t term) {
	name, args := p.call(t)
	if (name == nextWord || name == nextBit) && p.numeral(t) || p.container(name, t) || p.comprehension(name, t) {
		return
	}
	_, isInfix := infixes[name]
	switch s := (shape{name, len(args)}); {
	case forms[s] != "":
		p.fill(forms[s], args)
	case s.arity == 2 && isInfix:
		p.infix(args[0], name, args[1])
	case s.arity == 1 && slices.Contains(casts, name), s == shape{"@cReal", 2} && p.isOne(args[1]):
		p.expression(args[0])
	case s == shape{"@cReal", 2}, s == shape{"@redfrac", 2}:
		p.infix(args[0], "/", args[1])
	case s == shape{"@redfracwhr", 3}:
		p.operand(args[1], sumLevel)
		p.put(" + ")
		p.infix(args[2], "/", args[0])
	case s == shape{"@add_with_carry", 2}:
		p.infix(args[0], "+", args[1])
	case s == shape{nextWord, 2} && p.name(p.parts(p.domain(t), sortSymbol, 1)[0]) == "Pos":
		p.fill(wordBase+"* (%1) + %2", args)
	case s == shape{nextWord, 2}:
		p.fill("("+wordBase+"*%1) + %2", args)
	case s == shape{"@first", 1} && p.division(args[0], "(%1) div (%2)"):
	case s == shape{"@last", 1} && p.division(args[0], "(%1) mod (%2)"):
	default:
		p.fill("$1", p.arguments(t))
		p.each("(", ", ", ")", p.arguments(t)[1:], p.expression)
	}
}

// division fills a form and reports true, if t is the pair of a quotient and a remainder.
func (p *printer) division(t term, form string) bool {
	name, args := p.call(t)
	found := name == "@divmod_aux" && len(args) == 2
	if found {
		p.fill(form, args)
	}
	return found
}

// domain returns the sort of the first argument in an application of a named function.
func (p *printer) domain(t term) term {
	return p.firstOf(p.parts(p.arguments(t)[0], functionSymbol, 2)[1])
}

// firstOf returns the first sort in the domain of a function sort.
func (p *printer) firstOf(arrow term) term {
	return p.parts(p.parts(arrow, arrowSymbol, 2)[0], consSymbol, 2)[0]
}
