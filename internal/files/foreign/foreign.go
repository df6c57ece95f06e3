// Package foreign knows formats that are not read, so that each is refused by name. Nearly any text splits into rows
// of two or three fields, so most of them would otherwise pass for an edge list, and give a graph that nobody meant.
package foreign

import (
	"regexp"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

type format struct {
	name       string
	extensions []string
	sign       func() *regexp.Regexp // matches the start of such a file, and of no other; or nil
	hint       func() *regexp.Regexp // likewise, but is believed only where no name says what the file is; or nil
	advice     string
}

// The edge list's reader also knows these two by the shape of their rows.
const (
	Tra       = "PRISM's .tra format under another name"
	Adjacency = "an adjacency list"
)

const (
	saveAsEdges     = "save the graph as DOT or as an edge list"
	saveAsDot       = "save the automaton as DOT"
	noInfiniteWords = "automata on infinite words are not supported"
)

var formats = []format{
	{
		name: "GML", extensions: []string{".gml"}, advice: saveAsEdges,
		sign: syntax.Pattern(`(?i)\A(\s*(creator|version|comment)\s.*\n)*\s*graph\s*\[\s*(\n|[a-z]+\s+\S)`),
	},
	{
		name: "Pajek's format", extensions: []string{".paj", ".pajek"}, advice: saveAsEdges,
		sign: syntax.Pattern(`(?im)^\s*\*(vertices\s+\d|(arcs|edges)(list)?\s*$)|\A\s*\*network\b`),
	},
	{
		name: Tra, advice: "name its format, which is tra, or end its name in .tra",
		sign: syntax.Pattern(`\A(STATES \d+\s+TRANSITIONS \d+|(?i:dtmc|ctmc|mdp)\s*\n\s*\d)`),
	},
	{
		name: Adjacency, extensions: []string{".adjlist", ".multiline_adjlist"},
		advice: "write a row for each edge, as networkx's write_edgelist does",
	},
	{
		name: Adjacency, advice: "write a row for each edge, as networkx's write_edgelist does",
		sign: syntax.Pattern(`\A(\S+ 0\s*\n)*\S+ [1-9]\d*\s*\n\S+ \{('.*)?\}\s*\n`), // networkx's form with a line for each neighbour
	},
	{
		name: "Turtle", extensions: []string{".ttl", ".n3", ".trig"}, advice: "convert it to N-Triples",
		sign: syntax.Pattern(`(?i)\A\s*(@?prefix\s+\S*:\s*<|@?base\s+<)`),
	},
	{
		name: "DIMACS's format", extensions: []string{".dimacs"}, advice: saveAsEdges,
		sign: syntax.Pattern(`\A(c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\s`),
	},
	{
		name: "Matrix Market's format", extensions: []string{".mtx"}, advice: saveAsEdges,
		sign: syntax.Pattern(`(?i)\A\s*%+MatrixMarket`),
	},
	{name: "the Trivial Graph Format", extensions: []string{".tgf"}, advice: saveAsEdges},
	{name: "METIS's format", extensions: []string{".metis"}, advice: saveAsEdges},
	{
		name: "an mCRL2 model", extensions: []string{".mcrl2", ".lps"}, advice: "make its state space with mcrl22lps and lps2lts",
		hint: syntax.Pattern(`(?m)^\s*(act|init|proc|sort|eqn)\b[^;]*;`),
	},
	{
		name: "a PRISM model", extensions: []string{".prism", ".pm", ".nm", ".sm"}, advice: "a model is no state space; have PRISM export that",
		hint: syntax.Pattern(`(?m)^\s*(module\s+\w+(?s:.*)^\s*endmodule|(dtmc|ctmc|mdp|pta|smg)\s*$)`),
	},
	{
		name: "an SMV model", extensions: []string{".smv"}, advice: "a model is no state space; export that as DOT or as an edge list",
		hint: syntax.Pattern(`(?m)^\s*MODULE\s+\w+(?s:.*)^\s*(I?VAR|ASSIGN|DEFINE)\b`),
	},
	{
		name: "a TLA+ model", extensions: []string{".tla"}, advice: "make its state space with tlc -dump dot,actionlabels",
		hint: syntax.Pattern(`(?m)^\s*----+\s*MODULE\s`),
	},
	{
		name: "CADP's .seq format", extensions: []string{".seq"}, advice: "convert it with bcg_io FILE.seq FILE.aut",
		hint: syntax.Pattern(`\A(\s*("[^"\n]*"|<[a-z ]+>|\[\]|i|\x01.*\x02)[ \t\r]*(\n|\z))+\s*("[^"\n]*)?\z`),
	},
	{
		name: "HOA, a format of ω-automata", extensions: []string{".hoa"}, advice: noInfiniteWords,
		sign: syntax.Pattern(`\A\s*HOA:\s*v\d`),
	},
	{
		name: "RABIT's .ba format", extensions: []string{".ba"}, advice: noInfiniteWords,
		hint: syntax.Pattern(`\A([^,\n]*\n)*[^,\n]+,([^,\n]+->[^,\n]+|\s*\[.*\]\s*->.+)(\n|\z)`),
	},
	{
		name: "AT&T's format of automata", extensions: []string{".att"}, advice: "draw it with fstcompile and fstdraw, whose DOT is read",
		hint: syntax.Pattern(`(?m)\A(\d+[ \t]+\d+[ \t]+\S.*\n)+\d+([ \t]+[\d.eE+-]+)?[ \t\r]*$`), // arcs, and then a final state
	},
	{
		name: "Mata's format", extensions: []string{".mata", ".vtf"}, advice: saveAsDot,
		sign: syntax.Pattern(`\A(\s*#.*\n)*\s*@(NFA|DFA|AFA|NFT)(-[a-z]+)?\s*\n`),
	},
	{
		name: "Timbuk's format", extensions: []string{".timbuk", ".tmb"}, advice: saveAsDot,
		hint: syntax.Pattern(`(?m)^\s*Ops\b(?s:.*)^\s*Automaton\b`),
	},
	{
		name: "a Mermaid diagram", extensions: []string{".mmd", ".mermaid"}, advice: saveAsDot,
		hint: syntax.Pattern(`(?m)^\s*(stateDiagram(-v2)?|(flowchart|graph) +(TB|TD|BT|LR|RL);?)\s*$`),
	},
	{
		name: "JFLAP's format", extensions: []string{".jff"}, advice: saveAsDot,
		sign: syntax.Pattern(`\A\s*(<\?xml(?s:.*))?<structure>`),
	},
	{
		name: "DESUMA's .fsm format", advice: saveAsDot,
		sign: syntax.Pattern(`\A\s*\d+[ \t\r]*\n\s*\S+[ \t]+[01][ \t]+\d+\s+(\S+[ \t]+[01][ \t]+0\s+)*\S+[ \t]+\S+[ \t]+u?c[ \t]+u?o\s`),
	},
	{name: "XML or JSON", sign: syntax.Pattern(`\A(<\?xml|<graphml|\{["\n])`), advice: saveAsEdges},
}

// ByContent returns the refusal of a text that starts as a foreign format does, or nil. Hints say to go by weaker signs too.
func ByContent(start []byte, hints bool) error {
	return refuse(func(f format) bool {
		return f.sign != nil && f.sign().Match(start) || hints && f.hint != nil && f.hint().Match(start)
	})
}

// ByExtension is ByContent for an extension, in lower case and with its dot.
func ByExtension(extension string) error {
	return refuse(func(f format) bool { return slices.Contains(f.extensions, extension) })
}

// Named returns the refusal of Tra or Adjacency.
func Named(name string) error { return refuse(func(f format) bool { return f.name == name }) }

func refuse(matches func(format) bool) error {
	i := slices.IndexFunc(formats, matches)
	if i < 0 {
		return nil
	}
	return fail.Unsupported("this looks like %s, which is not read: %s", formats[i].name, formats[i].advice)
}
