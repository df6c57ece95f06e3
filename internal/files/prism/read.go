// Package prism reads the explicit files of PRISM, Storm and MRMC, and writes PRISM's.
//
// A model is a .tra file of transitions, and companions beside it with its labels, states and rewards.
// The three tools share the names of those files, and the first line of each tells whose it is.
// PRISM can also put all in one file, as sections under the comments that head each.
package prism

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// A Part is what a file, or a section of one, holds.
type Part int

const (
	Transitions Part = iota
	Labels
	States
	StateRewards
	BranchRewards
)

// headings are the comments by which PRISM starts each Part.
var headings = [...]string{
	Transitions:   "# Transitions",
	Labels:        "# Labels",
	States:        "# States",
	StateRewards:  "# State rewards",
	BranchRewards: "# Transition rewards",
}

// A Suffix is how the name of a companion ends.
type Suffix struct {
	Text     string
	Part     Part
	Numbered bool // there may be several, as in m1.srew and m2.srew; such a file starts with counts
}

// Suffixes lists them in the order of reading. The last two are MRMC's, and the two before are Storm's.
var Suffixes = []Suffix{
	{".lab", Labels, false},
	{".sta", States, false},
	{".srew", StateRewards, true},
	{".trew", BranchRewards, true},
	{".state.rew", StateRewards, false},
	{".trans.rew", BranchRewards, false},
	{".rew", StateRewards, false},
	{".rewi", BranchRewards, false},
}

// A Companion is a file beside a .tra file.
type Companion struct {
	Suffix
	Path  string
	Place int // among those with its suffix, from 1
}

// Options tune Read.
type Options struct {
	markov.Options
	Size       int64 // of the text in bytes, or 0 if unknown
	Companions []Companion
	// Open gives the text of a companion to read, and adds its name to an error.
	Open func(path string, read func(io.Reader) error) error
}

type reader struct {
	*markov.Builder
	ctx    context.Context
	first  uint32 // the number of the first state
	places [len(headings)]int
	earned map[earner]bool
}

// Read parses a model.
func Read(ctx context.Context, in io.Reader, o Options) (*markov.Model, error) {
	r := &reader{Builder: markov.NewBuilder(o.Options), ctx: ctx, earned: map[earner]bool{}}
	t := newText(ctx, in)
	t.define = r.Define
	if err := r.readTransitions(t, o.Size); err != nil {
		return nil, err
	}
	for t.atHeading() {
		h := t.heading()
		r.places[h.part]++
		if err := r.readPart(t, h, Companion{Suffix: Suffix{Part: h.part, Numbered: true}, Place: r.places[h.part]}); err != nil {
			return nil, err
		}
	}
	if t.err != nil {
		return nil, t.err
	}
	if r.places != [len(headings)]int{} && len(o.Companions) > 0 {
		r.Options.Warn(fmt.Sprintf("the file has sections of its own, so %s is not read", o.Companions[0].Path))
		o.Companions = nil
	}
	for _, c := range o.Companions {
		if c.Part == States && !r.WantsVariables() {
			continue
		}
		r.places[c.Part]++
		if err := o.Open(c.Path, func(in io.Reader) error { return r.readCompanion(newText(ctx, in), c) }); err != nil {
			return nil, err
		}
	}
	m, err := r.Finish(ctx)
	if err == nil && len(m.Initial) == 0 && o.Initial == nil {
		cause := "no state has the label init"
		if r.places[Labels] == 0 {
			cause = "no .lab file is beside it, so it has no labels"
		}
		r.Options.Doubt(fmt.Sprintf("%s; with no initial state, all states count, and %v names one", cause, option.Initial))
	}
	return m, err
}

func (r *reader) readCompanion(t *text, c Companion) error {
	h := heading{part: c.Part}
	if t.atHeading() {
		h = t.heading()
	}
	if h.part != c.Part {
		return t.errorf("the heading %s does not suit a %s file", syntax.Quote(headings[h.part]), c.Text)
	}
	if err := r.readPart(t, h, c); err != nil {
		return err
	}
	if t.atHeading() {
		t.heading()
		return t.errorf("a second heading, in a file that has one part")
	}
	return t.err
}

func (r *reader) readPart(t *text, h heading, c Companion) (err error) {
	switch {
	case t.err != nil:
	case h.part == Transitions || h.part < StateRewards && r.places[h.part] > 1:
		err = t.errorf("a second section %s", syntax.Quote(headings[h.part]))
	case h.part == Labels:
		err = r.readLabels(t)
	case h.part == States:
		err = r.readStates(t)
	default:
		err = r.readRewards(t, h.name, c)
	}
	return cmp.Or(t.err, err) // from the cause to its effect
}

// counts are what the start of a .tra file declares. Each is -1 where it does not say.
type counts struct{ states, choices, transitions int64 }

// readCounts reads up to the first transition, and declares the kind.
func (r *reader) readCounts(t *text) (c counts, err error) {
	named := ""
	if t.atHeading() {
		h := t.heading()
		if h.part != Transitions {
			return c, t.errorf("the heading %s is not that of transitions; give the .tra file, and the others are found beside it", syntax.Quote(headings[h.part]))
		}
		if named = h.name; named != "" {
			if err := r.DeclareNamed(named); err != nil {
				return c, t.place(err)
			}
		}
	}
	c = counts{-1, -1, -1}
	fields := t.fields()
	switch {
	case len(fields) == 0:
		return c, t.errorf("the file ends before the numbers of states and transitions")
	case len(fields) == 1 && named == "" && !isDigit(fields[0][0]): // Storm's
		return c, t.place(r.DeclareNamed(string(fields[0])))
	case len(fields) == 2 && string(fields[0]) == "STATES": // MRMC's
		r.first, r.FromOne = 1, true
		c.states, err = t.count(fields[1])
		if fields = t.fields(); err == nil && (len(fields) != 2 || string(fields[0]) != "TRANSITIONS") {
			return c, t.errorf("expected TRANSITIONS and their number")
		}
		if err == nil {
			c.transitions, err = t.count(fields[1])
		}
		return c, cmp.Or(err, t.place(r.Declare(markov.Unknown)))
	case len(fields) == 4 && named == "" && allCounts(fields):
		return c, t.place(markov.Refuse("POMDP"))
	case len(fields) < 2 || len(fields) > 3 || !allCounts(fields):
		return c, t.errorf("expected the numbers of states, choices and transitions, or dtmc, ctmc or mdp; found %s", syntax.Quote(t.current))
	}
	c.states, _ = t.count(fields[0])
	c.transitions, _ = t.count(fields[len(fields)-1])
	kind := markov.Unknown
	if len(fields) == 3 {
		kind = markov.MDP
		c.choices, _ = t.count(fields[1])
	}
	if named == "" {
		return c, t.place(r.Declare(kind))
	}
	if (kind == markov.MDP) != (r.Kind == markov.MDP) {
		return c, t.errorf("%d counts do not suit the heading, which says %s", len(fields), named)
	}
	return c, nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// state parses the number of one.
func (r *reader) state(t *text, field []byte) (uint32, error) {
	s, err := parseState(field, r.first, int64(r.States()))
	if err != nil && allCounts([][]byte{field}) {
		err = fmt.Errorf("%w; does this file belong to another model?", err)
	}
	return s, t.place(err)
}

func parseState(field []byte, first uint32, states int64) (uint32, error) {
	n, ok := parseCount(field)
	switch {
	case !ok:
		return 0, fmt.Errorf("the state %s is not a number", syntax.Quote(field))
	case n < int64(first) || n-int64(first) >= states:
		return 0, fmt.Errorf("state %.30s is out of range: the model has %s, numbered from %d", field, syntax.Count(states, "state"), first)
	}
	return uint32(n) - first, nil
}

var recognised = syntax.Pattern(`\A\s*(# Transitions( \(\w+\))?\s*\n|STATES \d+\s+TRANSITIONS \d+\s|(?i:dtmc|ctmc|mdp)[ \t\r]*\n\s*\d+[ \t]+\d+[ \t]+\S)`)

// Recognise reports whether a text starts as only a .tra file does. One with nothing but counts above its transitions does not.
func Recognise(start []byte) bool {
	start = bytes.TrimLeft(start, " \t\r\n")
	return len(start) > 0 && strings.IndexByte("#SdDcCmM", start[0]) >= 0 && recognised().Match(start)
}
