package network

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has what a user calls the parts of a network, and the states of its product.

// ComponentNames returns a distinct identifier for each part: the stem of its file, as in client.
// A stem that several parts share gets each one's position, from 1, as in lock_3.
func (n *Network) ComponentNames() []string {
	names := make([]string, len(n.Parts))
	users := map[string]int{}
	for i, p := range n.Parts {
		names[i] = identifier(p.Title) // which outlasts Path, and is there for a part with no file
		users[names[i]]++
	}
	for i, name := range names {
		names[i] = distinguish(name, i, users)
	}
	return names
}

// distinguish returns a name as it is if it has one user, and otherwise with the position of a part, which it records.
func distinguish(name string, part int, users map[string]int) string {
	if users[name] > 1 {
		for suffix := "_" + strconv.Itoa(part+1); users[name] > 0; {
			name += suffix // again, if that name is in use too
		}
		users[name] = 1
	}
	return name
}

// identifier returns the stem of a file's name, as a word that a formula can have without quotes.
func identifier(file string) string {
	stem, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(file), "."), ".")
	word := strings.Map(func(c rune) rune {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' {
			return c
		}
		return '_'
	}, stem)
	if word == "" || word[0] <= '9' {
		return "part" + word
	}
	return word
}

// FindState undoes StateName, and also takes a name with no blanks after its commas. The state need not be reachable.
func (n *Network) FindState(name string) ([]lts.State, error) {
	inner, opened := strings.CutPrefix(name, "(")
	inner, closed := strings.CutSuffix(inner, ")")
	for _, separator := range []string{", ", ","} {
		switch found := n.read(inner+separator, separator); {
		case found == nil || !opened || !closed:
		case found.ambiguous:
			return nil, fmt.Errorf("the name %s fits several states, since components have commas in their own names", syntax.Quote(name))
		default:
			locals := make([]lts.State, len(n.Parts))
			for i := range slices.Backward(locals) {
				locals[i], found = found.local, found.before
			}
			return locals, nil
		}
	}
	first := make([]lts.State, len(n.Parts))
	for i, p := range n.Parts {
		first[i] = p.Initial[0]
	}
	return nil, fmt.Errorf("there is no state %s: a name has a state of each component, as in %s", syntax.Quote(name), syntax.Quote(n.StateName(first)))
}

// A reading takes the start of a text as the states of the first parts.
type reading struct {
	local     lts.State // of the last of those parts
	before    *reading
	ambiguous bool // the same stretch of text has another reading
}

// read returns a reading of a text in which a separator follows each part's state, or nil. A local name may hold separators
// itself, so every way to cut is followed. Ways that meet go on as one, or their number could double with each part.
func (n *Network) read(text, separator string) *reading {
	ways := map[int]*reading{0: {}} // by how many bytes they have taken
	for _, p := range n.Parts {
		next := map[int]*reading{}
		for at, before := range ways {
			for _, s := range p.candidates(text[at:]) {
				name := p.Name(s)
				if rest, ok := strings.CutPrefix(text[at:], name); ok && strings.HasPrefix(rest, separator) {
					end := at + len(name) + len(separator)
					next[end] = &reading{s, before, before.ambiguous || next[end] != nil}
				}
			}
		}
		ways = next
	}
	return ways[len(text)]
}

// candidates returns the states of p whose names may start a text.
func (p Part) candidates(text string) (states []lts.State) {
	for s, name := range p.Names {
		if strings.HasPrefix(text, name) {
			states = append(states, lts.State(s))
		}
	}
	if p.Names == nil {
		digits, _, _ := strings.Cut(text, ",")
		if numbers, err := p.Naming().Find([]string{digits}); err == nil {
			states = append(states, p.StateOf(numbers[0]))
		}
	}
	return states
}

// StartingAt returns n with one initial state, which has the given state of each part.
func (n *Network) StartingAt(locals []lts.State) *Network {
	restarted := *n
	restarted.Parts = slices.Clone(n.Parts)
	for i, p := range n.Parts {
		if start := locals[i : i+1 : i+1]; !slices.Equal(p.Initial, start) {
			g := *p.Graph
			g.Initial = start
			restarted.Parts[i].Graph, restarted.Parts[i].Path = &g, ""
		}
	}
	return &restarted
}
