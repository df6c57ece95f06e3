package lts

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A system stands for the set of the behaviours of its initial states. One that has none stands for
// those of all its states, and is related only to another such system.

// Initials returns states, which it may change, in the form of Graph.Initial.
func Initials(states []State) []State {
	slices.Sort(states)
	return slices.Compact(states)
}

// Rooted reports whether g has an initial state.
func (g *Graph) Rooted() bool { return len(g.Initial) > 0 }

// IsInitial reports whether s is an initial state.
func (g *Graph) IsInitial(s State) bool {
	_, found := slices.BinarySearch(g.Initial, s)
	return found
}

// InitialNumbers returns the input's numbers for the initial states.
func (g *Graph) InitialNumbers() []uint32 {
	if g.Sparse == nil {
		return g.Initial
	}
	return pick(g.Sparse.Numbers, g.Initial)
}

// WithInitial returns g, and shares its arrays, with other initial states. They are given by the input's numbers.
func (g *Graph) WithInitial(numbers []uint32) (*Graph, error) {
	for _, number := range numbers {
		if int64(number) >= int64(g.Declared()) {
			return nil, fmt.Errorf("there is no state %d to make initial", number)
		}
	}
	states := make([]State, len(numbers))
	if g.Sparse != nil && g.Edges() == 0 { // they may be in an Overflow, and too many states to hold are then no fault
		h := new(EdgeList).GroupDeclared(context.Background(), g.Declared(), Initials(append(states[:0], numbers...)))
		h.Label, h.Alphabet, h.BareI, h.FromOne = g.Label, g.Alphabet, g.BareI, g.FromOne
		return h, nil
	}
	for i, number := range numbers {
		states[i] = g.StateOf(number)
		if g.Sparse != nil && states[i] == g.Sparse.Spare { // which stands for many
			dense, err := g.Dense()
			if err != nil {
				return nil, err
			}
			return dense.WithInitial(numbers)
		}
	}
	h := *g
	h.Initial = Initials(states)
	return &h, nil
}

// StartingAt is WithInitial for the names that the user gave.
func (g *Graph) StartingAt(names []string) (*Graph, error) {
	numbers, err := g.Naming().Initial(names)
	if err != nil {
		return nil, err
	}
	return g.WithInitial(numbers)
}

// A Naming is what an input calls its states.
type Naming struct {
	States  int
	Names   []string // nil if states are known by number
	FromOne bool
}

// Naming returns the naming of g, whose states it counts as the input did.
func (g *Graph) Naming() Naming { return Naming{g.Declared(), g.Names, g.FromOne} }

// Readings returns the names that a user's text may stand for, the most literal first. It may be quoted as
// in CSV, or have the escapes with which we print a name, whose quotes a reader of CSV may have taken off.
func Readings(text string) []string {
	readings, inner := []string{text}, text
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		inner = text[1 : len(text)-1]
	}
	if name, err := strconv.Unquote(`"` + inner + `"`); err == nil {
		readings = append(readings, name)
	}
	if inner != text {
		readings = append(readings, strings.ReplaceAll(inner, `""`, `"`))
	}
	return slices.Compact(readings)
}

// Find returns the numbers, from 0, of the states with some names. Of a name's Readings, the first that fits counts.
func (n Naming) Find(names []string) ([]uint32, error) {
	byName := make(map[string]uint32, len(names))
	for _, name := range names {
		for _, meant := range Readings(name) {
			byName[meant] = None
		}
	}
	for s, name := range n.Names {
		if _, wanted := byName[name]; wanted {
			byName[name] = uint32(s)
		}
	}
	first := uint64(0)
	if n.FromOne {
		first = 1
	}
	numbers := make([]uint32, len(names))
	for i, name := range names {
		number, isNumber := decimal(name)
		readings := Readings(name)
		switch k := slices.IndexFunc(readings, func(meant string) bool { return byName[meant] != None }); {
		case k >= 0:
			numbers[i] = byName[readings[k]]
		case n.Names != nil:
			return nil, fmt.Errorf("no state is named %s", syntax.Quote(name))
		case isNumber && number >= first && number-first < uint64(n.States):
			numbers[i] = uint32(number - first)
		default:
			return nil, fmt.Errorf("there is no state %s: the system has %s, numbered from %d", syntax.Quote(name), syntax.Count(n.States, "state"), first)
		}
	}
	return numbers, nil
}

// Initial is Find for the initial states that the user named. It returns them in order, with no repeats.
func (n Naming) Initial(names []string) ([]State, error) {
	numbers, err := n.Find(names)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", option.Initial, err)
	}
	return Initials(numbers), nil
}
