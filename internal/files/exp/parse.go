package exp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A parser reads one file by recursive descent.
type parser struct {
	*loader
	scanner
	path    string
	token   token   // the next to be used
	copied  []token // those of an included file, which come before the rest of the text
	inPar   bool    // so that || ends an operand
	outer   int     // the nesting of the file's own behaviour
	isLoose bool    // that behaviour would take in an infix operator that came after it
}

func (p *parser) advance() token {
	t := p.token
	if len(p.copied) > 0 {
		p.token, p.copied = p.copied[0], p.copied[1:]
	} else {
		p.token = p.next()
	}
	return t
}

// accept passes a keyword or a symbol, if that is next.
func (p *parser) accept(text string) bool {
	if !p.token.is(text) {
		return false
	}
	p.advance()
	return true
}

// expect passes some keywords or symbols, which must be next.
func (p *parser) expect(texts ...string) error {
	for _, text := range texts {
		if !p.accept(text) {
			return p.unexpected(strings.Join(texts, " "))
		}
	}
	return nil
}

// foreign names the operators of other languages that EXP has, and we do not.
var foreign = map[string]string{
	"|": "CCS's parallel operator |", "[|": "CSP's parallel operator [| |]", "\\": "the operator \\ of CCS and CSP",
	"[": "renaming or composition in brackets, as in CCS and CSP,",
}

func (p *parser) unexpected(wanted string) error {
	if name, isForeign := foreign[p.token.text]; isForeign && p.token.kind == symbol {
		return p.refuse(p.token, name, "write it with par, hide, cut or rename")
	}
	return cmp.Or[error](p.err, fail.Syntax(p.token.line, "expected %s, found %v", wanted, p.token))
}

func (p *parser) refuse(t token, what, advice string) error {
	return fail.At(t.line, 0, fail.Unsupported("%s is not read; %s", what, advice))
}

// heading reads what may stand before the behaviour of a file.
func (p *parser) heading() error {
	p.advance()
	if slices.ContainsFunc([]string{"lnt", "ccs", "csp", "mcrl"}, p.token.is) {
		return p.refuse(p.token, "the dialect "+p.token.text, "it changes what labels mean, so write the network without it")
	}
	p.lotos = p.accept("lotos") || p.lotos
	p.accept("elotos") // whose labels mean what they do with no dialect
	_ = p.accept("behaviour") || p.accept("behavior")
	return nil
}

func (p *parser) file() (*network.Network, error) {
	if err := p.heading(); err != nil {
		return nil, err
	}
	n, err := p.behaviour()
	if err == nil && (p.token.kind != end || p.err != nil) {
		err = p.unexpected("the end of the file")
	}
	return n, err
}

// behaviour reads operands and the infix operators between them, which group to the right.
func (p *parser) behaviour() (*network.Network, error) {
	p.nesting++
	defer func() { p.nesting-- }()
	if p.nesting > maxNesting {
		return nil, fail.At(p.token.line, 0, fail.Limit("operators are nested deeper than the limit of %d", maxNesting))
	}
	left, err := p.operand()
	if err != nil {
		return nil, err
	}
	lists := meeting{line: p.token.line, byGate: true}
	switch {
	case p.accept("|||"):
	case !p.inPar && p.accept("||"):
		lists.all = true
	case p.accept("|["):
		if !p.token.is("]|") {
			lists.global, err = p.entries()
		}
		err = cmp.Or(err, p.expect("]|"))
	default:
		return left, nil
	}
	if err != nil {
		return nil, err
	}
	p.isLoose = p.isLoose || p.nesting == p.outer
	right, err := p.behaviour()
	if err != nil {
		return nil, err
	}
	lists.own = make([][]entry, 2)
	return p.meet(lists, []*network.Network{left, right})
}

// enclosed reads a behaviour that has a closing mark of its own.
func (p *parser) enclosed(inPar bool) (*network.Network, error) {
	outer := p.inPar
	p.inPar = inPar
	defer func() { p.inPar = outer }()
	return p.behaviour()
}

// allModes has those of any operator.
var allModes = []string{"gate", "label", "total", "partial", "single", "multiple"}

// modes lists those of each operator, with the default first.
var modes = map[string][]string{
	"par":    {"gate", "label"},
	"hide":   {"gate", "total", "partial"},
	"cut":    {"gate", "total", "partial"},
	"rename": {"gate", "total", "single", "multiple"},
}

// keywords are the words that are no names of files.
var keywords = strings.Fields("gate label total partial single multiple par hide cut rename prio encap comm using all but in end")

func (p *parser) operand() (*network.Network, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	if p.accept("(") {
		n, err := p.enclosed(false)
		return n, cmp.Or(err, p.expect(")"))
	}
	if p.token.kind == quoted || p.token.kind == word && !slices.ContainsFunc(keywords, p.token.is) {
		return p.leaf(p.advance())
	}
	mode := ""
	if slices.ContainsFunc(allModes, p.token.is) {
		mode = strings.ToLower(p.advance().text)
	}
	t := p.token
	operator := strings.ToLower(t.text)
	switch {
	case t.is("prio"):
		return nil, p.refuse(t, "the operator prio", "branching bisimulation is no congruence for it")
	case t.is("encap") || t.is("comm"):
		return nil, p.refuse(t, "muCRL's operator "+t.text, "write it with par or cut")
	case t.kind != word || modes[operator] == nil:
		return nil, p.unexpected("a file's name in quotes, par, hide, cut or rename")
	case mode != "" && !slices.Contains(modes[operator], mode):
		return nil, fail.Syntax(t.line, "%s has no mode %s: choose from %s", operator, mode, strings.Join(modes[operator], ", "))
	}
	p.advance()
	mode = cmp.Or(mode, modes[operator][0])
	if operator == "par" {
		return p.par(t.line, mode == "gate")
	}
	return p.relabelling(operator, mode)
}

// label reads a gate, a label or a pattern.
func (p *parser) label() (token, error) {
	if p.token.kind != quoted && (p.token.kind != word || p.token.isLower("in")) {
		return token{}, p.unexpected("a gate, or a label in quotes")
	}
	t := p.advance()
	if p.lotos {
		t.text = inCapitals(t.text)
	}
	return t, nil
}

// inCapitals returns a label as LOTOS has it, which ignores case. Its two actions of its own stay as they are.
func inCapitals(label string) string {
	gate, offers := splitGate(label)
	if gate = strings.ToLower(gate); gate == "i" || gate == termination || label == lts.TauName {
		return gate + strings.ToUpper(offers)
	}
	return strings.ToUpper(label)
}

// list calls item for each member of a list with commas between.
func (p *parser) list(item func() error) error {
	for {
		if err := item(); err != nil || !p.accept(",") {
			return err
		}
	}
}
