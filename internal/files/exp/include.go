package exp

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// This file finds and reads the files that a network names.

// leaf returns the component or the network in the file that t names. CADP copies the text of an included network.
// Where that makes a difference, so does leaf, and it returns the first operand of that text.
func (p *parser) leaf(t token) (*network.Network, error) {
	path, err := p.find(t)
	if err != nil {
		return nil, err
	}
	n, err := p.load(t, path)
	text, loose := p.loose[identity(path)]
	if err != nil || !loose {
		return n, err
	}
	included := &parser{loader: p.loader, scanner: scanner{rest: text}}
	_ = included.heading() // the whole text has just been parsed
	var tokens []token
	for included.token.kind != end {
		next := included.advance()
		next.line, next.folder = t.line, filepath.Dir(path)
		tokens = append(tokens, next)
	}
	goesOn := p.token.is("|||") || p.token.is("|[") || p.token.is("||") && !p.inPar
	separates := p.inPar && slices.ContainsFunc(tokens, func(t token) bool { return t.is("||") })
	if !goesOn && !separates {
		return n, nil
	}
	p.warn(t.line, "the text of %v is copied, as CADP does, so its operators group with those round it; brackets keep it whole", t)
	p.copied = slices.Concat(tokens, []token{p.token}, p.copied)
	p.advance()
	return p.operand()
}

// find returns the file that t names: beside the file that has t, or else in the current folder, where CADP looks.
func (p *parser) find(t token) (string, error) {
	place := t.text
	if !filepath.IsAbs(place) {
		place = filepath.Join(cmp.Or(t.folder, filepath.Dir(p.path)), place)
	}
	beside, here := p.complete(t, place), ""
	if filepath.Clean(t.text) != place {
		here = p.complete(t, t.text)
	}
	switch {
	case beside == "" && here == "":
		return "", fail.Syntax(t.line, "cannot read the component %s: there is no such file", place)
	case beside != "" && here != "" && !p.Same(beside, here):
		p.doubt(t.line, "%v is taken to be %s; CADP would take %s from the current folder, which differs", t, beside, here)
	}
	return cmp.Or(beside, here), nil
}

// complete returns the file that a name means, which may leave out .bcg or .aut. It returns "" if there is none.
func (p *parser) complete(t token, name string) string {
	var found []string
	for _, path := range []string{name, name + ".bcg", name + ".aut"} {
		if p.Exists(path) {
			found = append(found, path)
		}
	}
	switch {
	case found == nil:
		return ""
	case len(found) == 1 || found[0] != name:
	case !p.IsSystem(name): // such as the program that was compiled from NAME.lotos
		return found[1]
	case filepath.Ext(name) == "" && !p.Same(name, found[1]):
		p.doubt(t.line, "%v is taken to be %s; CADP would take %s", t, name, found[1])
	}
	return found[0]
}

func (p *parser) load(t token, path string) (*network.Network, error) {
	id := identity(path)
	if slices.Contains(p.including, id) {
		return nil, fail.Syntax(t.line, "%s includes itself, by way of this line", syntax.Quote(t.text))
	}
	if n, known := p.loaded[id]; known {
		return n, nil
	}
	text, g, err := p.Open(p.ctx, path)
	if cause, unopened := errors.AsType[*fs.PathError](err); unopened {
		return nil, fail.Syntax(t.line, "cannot read the component %s: %v", path, cause.Err)
	}
	if err != nil {
		return nil, p.from(t, err)
	}
	var n *network.Network
	if g != nil {
		n, err = p.component(t, g, path)
		err = fail.At(t.line, 0, err)
	} else {
		p.including = append(p.including, id)
		n, err = p.parse(text, path)
		p.including = p.including[:len(p.including)-1]
		err = p.from(t, fail.In(path, err))
	}
	p.loaded[id] = n
	return n, err
}

// from says which line led to an error in another file. It accepts nil.
func (p *parser) from(t token, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", cmp.Or(p.path, "line"), t.line, err)
}

// component makes i internal, as it is throughout the language. Left visible, it would be blocked by any vectors.
func (p *parser) component(t token, g *lts.Graph, path string) (*network.Network, error) {
	if slices.Contains(g.Alphabet, "i") {
		p.warn(t.line, `the label "i" of %s is taken as internal, as CADP takes it`, t.text)
		g = lts.Borrow(g).Relabel(lts.InternalIfI).Graph
	}
	if p.lotos && slices.ContainsFunc(g.Alphabet, func(label string) bool { return inCapitals(label) != label }) {
		p.warn(t.line, "the labels of %s are put in capitals, since LOTOS ignores case", t.text)
		g, path = lts.Borrow(g).Relabel(inCapitals).Graph, "" // which no longer holds just this graph
	}
	return network.Of(p.ctx, g, t.text, path)
}
