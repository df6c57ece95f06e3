package dot

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// This file parses the lists of attributes, which are most of a file's text.

// graphAttribute reads a value. It takes names in any letter case, since those that matter are ours and not Graphviz's.
func (p *parser) graphAttribute(name []byte) {
	value := p.expect(identifier, "a value")
	if p.depth == 0 {
		value.text = bytes.Clone(value.text)
		p.drawing.settings[strings.ToLower(string(name))] = value
	}
}

// eachAttribute reads from after a bracket up to the one that closes it. Each value is for readValue to read.
func (p *parser) eachAttribute(readValue func(name token)) {
	for p.kind != ']' && p.kind != endOfFile {
		name := p.expect(identifier, "an attribute")
		p.expect('=', "= after the attribute's name")
		readValue(name)
		if !p.accept(',') {
			p.accept(';')
		}
	}
}

// list reads from an opening bracket up to the one that closes it. If n is not nil, it is given the label to keep.
func (p *parser) list(n *node) set {
	d := p.drawing
	p.advance()
	p.scratch = p.scratch[:0]
	p.eachAttribute(func(name token) {
		value := p.expect(identifier, "a value")
		var like attribute // lists in a row are mostly the same but for a label, which spares looking their texts up
		if i := len(p.scratch); i < len(p.lastList) {
			like = p.lastList[i]
		}
		if name.form != bare { // Write quotes the name of a value like any text
			name.text = []byte(decode(string(name.text), name.form))
		}
		a := attribute{name: d.sets.number(name.text, like.name), form: value.form}
		a.kept = n != nil && d.keepsLabel(n, name.text, value.text)
		a.value = a.name // any text will do that is not empty
		if !a.kept {
			a.value = d.sets.number(value.text, like.value)
		}
		p.scratch = append(p.scratch, a)
	})
	if !slices.Equal(p.scratch, p.lastList) {
		p.lastList = append(p.lastList[:0], p.scratch...)
		p.lastSet = d.sets.of(p.scratch)
	}
	return p.lastSet
}

// attributes reads any number of lists.
func (p *parser) attributes(n *node) (all set) {
	for p.kind == '[' {
		all = p.drawing.sets.over(all, p.list(n))
		p.expect(']', "]")
	}
	return all
}

// describe reads the attributes of a statement of nodes.
func (p *parser) describe(nodes []nodeID) {
	d := p.drawing
	d.elaborate = d.elaborate || d.edges.Edges() > 0
	var only *node
	if len(nodes) == 1 {
		only = &d.nodes[nodes[0]]
	}
	more := p.attributes(only)
	for _, id := range nodes {
		n := &d.nodes[id]
		n.attributes, n.first, n.stated = d.sets.over(n.attributes, more), cmp.Or(n.first, more), true
	}
}
