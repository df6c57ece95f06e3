package dot

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

const (
	// MaxNesting bounds the parser's recursion.
	MaxNesting = 100

	// MaxImpliedEdges bounds what statements such as {a b} -> {c d} stand for,
	// which can be the square of their length.
	MaxImpliedEdges = 1 << 24
)

// A parser follows the grammar of DOT, and tells a drawing what it finds.
type parser struct {
	lexer
	drawing *drawing

	depth   int      // of subgraphs
	scopes  uint32   // subgraphs so far
	joined  []uint32 // by node, the subgraph that it last joined
	implied uint64   // edges so far between groups of nodes

	// Statements nest, so each has the top of these stacks.
	nodes []nodeID
	chain []link

	scratch, lastList []attribute // of the current call of list, and of the one before
	lastSet           set

	lists  map[string]*knownList // of edges, by their text after the opening bracket
	noList knownList
}

// A scope is the graph or a subgraph.
type scope struct {
	number   uint32   // 0 for the graph
	own      defaults // what its own statements have set
	defaults          // those over what its parent had when it was last opened
	legend   bool     // it or a parent has "legend" in its name
	members  []nodeID // of a subgraph; they may repeat
	named    map[string]*scope
}

// A link is one of the parts that arrows join: a subgraph, or else parser.nodes[lo:hi].
type link struct {
	subgraph *scope
	lo, hi   int
}

// defaults are the attributes that new nodes and edges start with.
type defaults struct{ node, edge set }

// parse reads a file as it comes, and holds no more of its text than a window.
func parse(ctx context.Context, in io.Reader, overflow *lts.Overflow) (*drawing, error) {
	w := window{ctx: ctx, in: in}
	p := &parser{lists: map[string]*knownList{}}
	var h header
	for {
		w.fill(2 * len(w.rest))
		p.lexer, h = findHeader(w.rest)
		if !p.starved || w.in == nil {
			break
		}
	}
	if p.err != nil {
		return nil, cmp.Or(w.readErr, p.err)
	}
	w.rest = p.rest
	p.window, p.drawing = w, newDrawing(h, overflow)
	p.file()
	if err := cmp.Or(overflow.Err(), p.readErr, p.err); err != nil {
		return nil, err
	}
	mem.Release(p.joined)
	return p.drawing, p.drawing.findNamedInitial()
}

func (p *parser) file() {
	p.drawing.elaborate = p.drawing.header != header{directed: true} || !p.indentedByTab()
	p.body(&scope{})
	p.accept(';')
	if p.kind != endOfFile {
		p.fail("expected the end of the file after the graph, found %s", syntax.Quote(p.text))
	}
}

func (p *parser) indentedByTab() bool {
	n := p.span(0, blank)
	return bytes.HasSuffix(p.rest[:n], []byte("\n\t"))
}

func (p *parser) body(s *scope) {
	sets := p.drawing.sets
	p.expect('{', "{")
	for p.kind != '}' && p.kind != endOfFile {
		p.forget()
		if p.kind != identifier || !p.plainEdges(s) {
			p.statement(s)
		}
		sets.budget = freeAttributes + p.read
		if sets.err != nil {
			p.failWith(sets.err)
		}
	}
	p.expect('}', "}")
}

func (p *parser) statement(s *scope) {
	d := p.drawing
	if p.kind == identifier {
		name := p.text
		p.advance()
		if p.accept('=') {
			p.graphAttribute(name)
		} else {
			p.nodesOrEdges(s, name)
		}
		return
	}
	d.elaborate = true
	switch {
	case p.accept(';'):
	case p.accept(nodeWord):
		more := p.attributes(nil)
		s.own.node, s.node = d.sets.over(s.own.node, more), d.sets.over(s.node, more)
	case p.accept(edgeWord):
		more := p.attributes(nil)
		s.own.edge, s.edge = d.sets.over(s.own.edge, more), d.sets.over(s.edge, more)
	case p.accept(graphWord):
		for p.accept('[') {
			p.eachAttribute(func(name token) { p.graphAttribute(name.text) })
			p.expect(']', "]")
		}
	default:
		p.edges(s, p.subgraph(s))
	}
}

func (p *parser) nodesOrEdges(s *scope, name []byte) {
	first := p.nodeList(s, name)
	if p.kind == arrow || p.kind == dash {
		p.edges(s, first)
	} else if p.err == nil {
		p.describe(p.nodes[first.lo:])
	}
	p.nodes = p.nodes[:first.lo]
}

// nodeList reads what follows a node's name: its port, and more nodes after commas.
func (p *parser) nodeList(s *scope, name []byte) link {
	lo := len(p.nodes)
	for p.err == nil {
		p.nodes = append(p.nodes, p.mention(s, name))
		for p.accept(':') {
			p.drawing.notePort(p.expect(identifier, "a port").text)
		}
		if !p.accept(',') {
			break
		}
		name = p.expect(identifier, "a node").text
	}
	return link{lo: lo, hi: len(p.nodes)}
}

// mention returns the node with a name, and adds it if it is new.
func (p *parser) mention(s *scope, name []byte) nodeID {
	d := p.drawing
	n, err := d.names.number(name)
	if err != nil {
		p.failWith(err)
		return 0
	}
	if int(n) == len(d.nodes) {
		d.nodes = append(mem.Regrow(d.nodes, 1), node{attributes: s.node, inLegend: s.legend})
	}
	if s.number != 0 {
		p.join(s, n)
	}
	return n
}

// join makes a node a member of a subgraph. It is listed again only if it has been in another since.
func (p *parser) join(s *scope, n nodeID) {
	for len(p.joined) <= int(n) {
		p.joined = append(mem.Regrow(p.joined, 1), 0)
	}
	if p.joined[n] != s.number {
		p.joined[n] = s.number
		s.members = append(mem.Regrow(s.members, 1), n)
	}
}

// subgraph reads a subgraph. One that has a name may be opened again.
func (p *parser) subgraph(outer *scope) link {
	d := p.drawing
	d.elaborate = true
	p.scopes++
	s := &scope{number: p.scopes, legend: outer.legend}
	if p.kind != subgraphWord && p.kind != '{' {
		p.expect(identifier, "a node")
	}
	if p.accept(subgraphWord) && p.kind == identifier {
		name := string(p.expect(identifier, "a name").text)
		s = cmp.Or(outer.named[name], s)
		s.legend = s.legend || isLegend(name)
		if outer.named == nil {
			outer.named = map[string]*scope{}
		}
		outer.named[name] = s
		d.subgraphs[name] = true
	}
	s.node, s.edge = d.sets.over(outer.node, s.own.node), d.sets.over(outer.edge, s.own.edge)
	if p.depth == MaxNesting {
		p.failWith(fail.Limit("subgraphs are nested deeper than the limit of %d", MaxNesting))
	}
	known := len(s.members)
	p.depth++
	p.body(s)
	p.depth--
	if outer.number != 0 {
		for _, n := range s.members[known:] {
			p.join(outer, n)
		}
	}
	return link{subgraph: s}
}

func isLegend(subgraph string) bool { return strings.Contains(strings.ToLower(subgraph), "legend") }

// edges reads the rest of a chain such as a -> b -> c, and its attributes.
func (p *parser) edges(s *scope, first link) {
	links, nodes := len(p.chain), len(p.nodes)
	p.chain = append(p.chain, first)
	for p.kind == arrow || p.kind == dash {
		if (p.kind == arrow) != p.drawing.directed {
			p.fail("%s does not belong here: a digraph has -> and a graph has --", p.text)
		}
		p.advance()
		var next link
		if p.kind == identifier {
			next = p.nodeList(s, p.expect(identifier, "a node").text)
		} else {
			next = p.subgraph(s)
		}
		p.chain = append(p.chain, next)
	}
	attributes := p.drawing.sets.ofEdge(s.edge, p.edgeAttributes())
	for i := links + 1; i < len(p.chain); i++ {
		p.connect(p.chain[i-1], p.chain[i], attributes)
	}
	p.chain, p.nodes = p.chain[:links], p.nodes[:nodes]
}

// connect draws an edge from each node of one link to each of another.
func (p *parser) connect(from, to link, attributes set) {
	if from.isEmpty() || to.isEmpty() { // or else the edges pay for the sorting of members
		return
	}
	tails, heads := p.nodesOf(from), p.nodesOf(to)
	count := uint64(len(tails)) * uint64(len(heads))
	if count > 1 {
		p.implied += count
	}
	switch err := p.drawing.edges.Fits(count); {
	case p.implied > MaxImpliedEdges:
		p.failWith(fail.Limit("edges between groups of nodes stand for more than the limit of %d transitions", MaxImpliedEdges))
	case err != nil:
		p.failWith(err)
	default:
		for _, tail := range tails {
			for _, head := range heads {
				p.drawing.edges.Add(tail, lts.Label(attributes), head)
			}
		}
	}
}

func (l link) isEmpty() bool {
	return l.lo == l.hi && (l.subgraph == nil || len(l.subgraph.members) == 0)
}

// nodesOf is asked once the chain has ended, since a named subgraph stands even for the nodes that it gains later in it.
func (p *parser) nodesOf(l link) []nodeID {
	s := l.subgraph
	if s == nil {
		return p.nodes[l.lo:l.hi]
	}
	slices.Sort(s.members)
	s.members = slices.Compact(s.members)
	return s.members
}
