// Package lts is the graph that every algorithm and format works on: a labelled
// transition system in flat arrays, with optional state values and names.
//
// A Graph does not change once built. Operations return new graphs, which may
// share arrays with the old.
package lts

import (
	"math"
	"strconv"
	"unicode/utf8"
)

// These are aliases because their arrays go uncopied to code that also serves other numbers: an Interner numbers
// labels, names and values, and bit sets and partitions hold states, labels and blocks. Go does not convert a slice
// of a defined type to []uint32, so defined types would need generics there, or a conversion at each use.
type (
	// A State is an index from 0 to States()-1.
	State = uint32
	// A Label is an index into a graph's Alphabet.
	Label = uint32
)

const (
	// None stands where there is no state, class or label.
	None = math.MaxUint32

	// Tau is the internal action in every graph, however its file spelled it.
	Tau Label = 0
	// TauName is Alphabet[Tau]. No visible label has this text.
	TauName = "tau"
	// StepName is the visible label of an edge that was given without one.
	StepName = "step"
)

// A Graph keeps its edges grouped by source. Within a row they are in no
// particular order and may repeat, unless the graph came from FromRows.
type Graph struct {
	Start  []uint32 // the edges of state s are Start[s] to Start[s+1]-1
	Target []State  // by edge
	Label  Narrow   // by edge

	Alphabet []string // distinct label texts, not all of them in use
	BareI    bool     // the input spelled the internal action as a bare i
	Types    Types    // nil unless the labels came with types; a graph made from this one need not have them

	Initial []State  // ascending and distinct; empty if there is none
	Values  *Values  // nil if states have no values
	Names   []string // by state; nil if states are known by number
	FromOne bool     // the input counted states from 1, so that state 0 has the name "1"
	Sparse  *Sparse  // nil unless most declared states are left out; see Sparse
}

// Types are what a typed format knows of labels and values beyond their texts.
type Types interface {
	// Declarations returns the sorts, functions and actions in the syntax of an mCRL2 model.
	Declarations() (string, error)
}

// States returns the number of states held.
func (g *Graph) States() int { return len(g.Start) - 1 }

// Edges returns the number of edges, repeats included.
func (g *Graph) Edges() int { return len(g.Target) }

// Degree returns the number of edges that leave s.
func (g *Graph) Degree(s State) int { return int(g.Start[s+1] - g.Start[s]) }

// Successors returns the targets of the edges that leave s.
func (g *Graph) Successors(s State) []State { return g.Target[g.Start[s]:g.Start[s+1]] }

// Name returns what the input called s: its name, or else its number.
func (g *Graph) Name(s State) string {
	if g.Names != nil {
		return g.Names[s]
	}
	if g.FromOne {
		return strconv.FormatUint(uint64(g.Number(s))+1, 10)
	}
	return strconv.FormatUint(uint64(g.Number(s)), 10)
}

// Value returns the index of the value vector of s, which is 0 throughout a graph with no values.
func (g *Graph) Value(s State) uint32 {
	if g.Values == nil {
		return 0
	}
	return g.Values.Of[s]
}

// UsedLabels returns the labels that are on some edge, in order of first use.
func (g *Graph) UsedLabels() []Label {
	var used []Label
	seen := make([]bool, len(g.Alphabet))
	for e := 0; e < g.Edges() && len(used) < len(seen); e++ {
		if a := g.Label.At(uint32(e)); !seen[a] {
			seen[a] = true
			used = append(used, a)
		}
	}
	return used
}

// NotUTF8 returns a label, name or value of g that is not valid UTF-8, if there is one.
func (g *Graph) NotUTF8() (text string, found bool) {
	lists := [][]string{g.Alphabet, g.Names}
	if g.Values != nil {
		for _, param := range g.Values.Params {
			lists = append(lists, []string{param.Name}, param.Domain)
		}
	}
	for _, list := range lists {
		for _, text := range list {
			if !utf8.ValidString(text) {
				return text, true
			}
		}
	}
	return "", false
}
