package mcrl2

import "strings"

// Declarations returns those of the header in the syntax of a model, one a line.
func (t *Types) Declarations() (string, error) {
	const mostBytes = 1 << 26 // shared terms can stand for far more text than any model has
	var text strings.Builder
	var err error
	section := func(terms []term, print func(*printer, term)) {
		for i := 0; i < len(terms) && err == nil; i++ {
			p := printer{store: &t.store, beforeWords: t.version < version2024}
			print(&p, terms[i])
			if text.Len() > mostBytes {
				p.fault = tooLarge
			}
			if p.fault != nil {
				err = p.fault.kind("%s", p.fault.cause)
			}
			text.Write(p.text)
			text.WriteString(";\n")
		}
	}
	function := func(keyword string) func(*printer, term) {
		return func(p *printer, f term) {
			parts := p.parts(f, functionSymbol, 2)
			p.put(keyword, p.name(parts[0]), ": ")
			p.sort(parts[1])
		}
	}
	section(t.aliases, func(p *printer, alias term) {
		parts := p.parts(alias, "SortRef", 2)
		p.each("sort ", " = ", "", parts, p.sort)
	})
	section(t.constructors, function("cons "))
	section(t.maps, function("map "))
	section(t.equations, func(p *printer, equation term) {
		parts := p.parts(equation, "DataEqn", 4)
		if len(p.elements(parts[0])) > 0 {
			p.put("var ")
			p.variables(parts[0])
			p.put("; ")
		}
		p.fill("eqn (%2) -> %3 = %4", parts)
	})
	section(t.declarations, func(p *printer, action term) {
		parts := p.parts(action, "ActId", 2)
		p.put("act ", p.name(parts[0]))
		p.each(": (", ") # (", ")", p.elements(parts[1]), p.sort)
	})
	// mCRL2's inner names, which a model cannot spell, become ones that nothing defines.
	return strings.ReplaceAll(text.String(), "@", "'"), err
}
