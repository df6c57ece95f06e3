package mcrl2

import (
	"slices"
	"strconv"
)

// This file prints lists, sets and bags.

// A chain is a way to build a finite container, element by element.
type chain struct {
	empty  string
	arity  int   // of a link, in which all arguments but the rest make the element
	rest   int   // the place of the rest among them
	least  level // an element below it has brackets, if there are several
	braces string
}

var (
	setChain = &chain{"{}", 2, 1, orderLevel, "{}"}
	bagChain = &chain{"{:}", 3, 2, whereLevel, "{}"}

	chains = map[string]*chain{ // by the name of a link
		"|>": {"[]", 2, 1, orderLevel, "[]"}, "<|": {"[]", 2, 0, consLevel, "[]"},
		"@fset_cons": setChain, "@fset_insert": setChain,
		"@fbag_cons": bagChain, "@fbag_insert": bagChain, "@fbag_cinsert": bagChain,
	}
)

// listed returns the elements of t, which applies the named function, if it is a chain that ends in an empty container.
// An element of a bag is followed by its count.
func (p *printer) listed(name string, t term) (elements []term) {
	c := chains[name]
	if c == nil {
		return nil
	}
	for name, args := p.call(t); chains[name] == c && len(args) == c.arity; name, args = p.call(t) {
		elements, t = append(append(elements, args[:c.rest]...), args[c.rest+1:]...), args[c.rest]
	}
	if p.constant(t) != c.empty {
		return nil
	}
	if c.rest == 0 {
		slices.Reverse(elements)
	}
	return elements
}

// container prints t and reports true, if it lists its elements.
func (p *printer) container(name string, t term) bool {
	_, elements := p.call(t)
	open, close, least, counted := "{ ", " }", tightest, name == "@BagEnum"
	switch c := chains[name]; {
	case c != nil:
		elements, open, close, least, counted = p.listed(name, t), c.braces[:1], c.braces[1:], c.least, c == bagChain
	case name == "@ListEnum": // this and the next two are the enumerations of a specification, which rewriting turns into chains
		open, close = "[", "]"
	case name != "@SetEnum" && name != "@BagEnum":
		return false
	}
	if len(elements) == 1 || counted {
		least = whereLevel
	}
	for i, element := range elements {
		if counted && i%2 == 1 {
			open = ": "
		}
		p.put(open)
		p.operand(element, least)
		open = ", "
	}
	if elements != nil {
		p.put(close)
	}
	return elements != nil
}

// comprehension prints t and reports true, if it is a set or a bag that has a function for its members.
// That of @set and @bag comes with a finite container of exceptions.
func (p *printer) comprehension(name string, t term) bool {
	_, args := p.call(t)
	switch (shape{name, len(args)}) {
	case shape{"@set", 2}:
		p.set(t, args[0], args[1])
	case shape{"@bag", 2}:
		p.bag(t, args[0], args[1])
	case shape{"@setcomp", 1}, shape{"@bagcomp", 1}:
		p.fill("$1("+p.bind(t)+") }", args)
	case shape{"@setfset", 1}, shape{"@bagfbag", 1}:
		p.finite(name, args[0])
	case shape{"@fset_union", 4}:
		p.exceptions(t, args[1], args[2])
		p.put(" + ")
		p.exceptions(t, args[0], args[3])
	case shape{"@fset_inter", 4}:
		p.exceptions(t, args[1], args[2])
		p.put(" * ")
		p.exceptions(t, args[0], args[3])
	default:
		return false
	}
	return true
}

func (p *printer) set(t, f, finite term) {
	switch lambda, name := p.lambda(f), p.constant(f); {
	case name == "@false_" || name == "@true_":
		p.exceptions(t, f, finite)
	case p.constant(finite) != setChain.empty:
		x := p.bind(t)
		p.fill("$1("+x+") != "+x+" in ", []term{f})
		p.finite("@setfset", finite)
		p.put(" }")
	case lambda != nil:
		p.binder("SetComp", lambda[1], lambda[2])
	default:
		p.fill("$1("+p.bind(t)+") }", []term{f})
	}
}

func (p *printer) exceptions(t, f, finite term) {
	switch p.constant(f) {
	case "@false_":
		p.expression(finite)
	case "@true_":
		p.fill("!%1", []term{finite})
	default:
		x := p.bind(t)
		p.fill("!$1("+x+") && "+x+" in ", []term{f})
		p.operand(finite, orderLevel+1)
		p.put(" }")
	}
}

func (p *printer) bag(t, f, finite term) {
	if p.constant(f) == "@zero_" {
		p.finite("@bagfbag", finite)
		return
	}
	if lambda := p.lambda(f); lambda != nil && p.constant(finite) == bagChain.empty {
		p.binder("BagComp", lambda[1], lambda[2])
		return
	}
	x, count := p.bind(t), "1"
	if p.constant(f) != "@one_" {
		count = "$1(" + x + ")"
	}
	if p.constant(finite) == bagChain.empty {
		p.fill(count+" }", []term{f})
		return
	}
	p.fill("@swap_zero("+count+", count("+x+", ", []term{f})
	p.finite("@bagfbag", finite)
	p.put(")) }")
}

// finite prints a finite container that some cast has made a general one. Only a variable shows the cast.
func (p *printer) finite(cast string, t term) {
	_, _, isVariable := p.variable(t)
	if isVariable {
		p.put(cast)
	}
	p.bracket(isVariable, t, p.expression)
}

// lambda returns the arguments of t if it is one, and otherwise nil.
func (p *printer) lambda(t term) []term {
	if binder := p.match(t, "Binder", 3); binder != nil && p.name(binder[0]) == "Lambda" {
		return binder
	}
	return nil
}

// bind opens a comprehension for t, whose first argument is a function on its elements. It returns a variable that t does not have.
func (p *printer) bind(t term) string {
	taken := map[string]bool{}
	for _, part := range p.within(t, func(term) bool { return !p.spend(1) }) {
		if name, _, ok := p.variable(part); ok {
			taken[name] = true
		}
	}
	x := "x"
	for i := 1; taken[x]; i++ {
		x = "x" + strconv.Itoa(i)
	}
	p.put("{ ", x, ": ")
	p.sort(p.firstOf(p.domain(t)))
	p.put(" | ")
	return x
}
