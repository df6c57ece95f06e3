// Package drn reads and writes Storm's DRN format, in which one file holds a whole Markov model:
//
//	@type: MDP
//	@parameters
//
//	@reward_models
//	cost
//	@nr_states
//	2
//	@model
//	state 0 [2.5] init
//		action go [0]
//			1 : 0.25
package drn

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// unnamed stands for the name of a choice that has none.
const unnamed = "__NOLABEL__"

var recognised = syntax.Pattern(`\A(\s*//.*\n)*\s*@type:`)

// Recognise reports whether a text starts as a DRN file does.
func Recognise(start []byte) bool {
	return bytes.Contains(start, []byte("@type:")) && recognised().Match(start)
}

type reader struct {
	*markov.Builder
	lines *syntax.Lines

	states, choices int64    // as declared, or -1
	names           []string // of the reward structures
	reversed        bool     // they are listed from the last to the first, as PRISM does
	structures      []int    // by column of rewards: its index in the model, or -1 if it is not kept

	state, choice int64 // how many have begun
	firstChoice   int64 // of the current state
	valuations    valuations
	exit          exitRate
}

// An exitRate is what a state declares, and what its rates add up to. The two are rounded apart, so the declared one is no
// part of the model. But a wide gap shows that branches are missing, as where PRISM writes only one of two with the same target.
type exitRate struct {
	declared, sum float64
	line          int // of the state, or 0 if it declares none
	doubted       bool
}

// roughly returns 0 for a text that is no number.
func roughly(text []byte) float64 {
	above, below, isFraction := bytes.Cut(text, []byte("/"))
	x, _ := strconv.ParseFloat(string(above), 64)
	if y, _ := strconv.ParseFloat(string(below), 64); isFraction {
		return x / y
	}
	return x
}

func (r *reader) checkExitRate() {
	const tolerance = 1e-4 // relative; well above the rounding to six digits
	if e := &r.exit; e.line > 0 && !e.doubted && math.Abs(e.declared-e.sum) > tolerance*e.declared {
		r.Options.Doubt(fmt.Sprintf("the state on line %d has the exit rate %g, but its rates add up to %g; the rates are believed, though some may be missing",
			e.line, e.declared, e.sum))
		e.doubted = true
	}
	r.exit = exitRate{doubted: r.exit.doubted}
}

// Read parses a model.
func Read(ctx context.Context, in io.Reader, o markov.Options) (*markov.Model, error) {
	r := &reader{Builder: markov.NewBuilder(o), lines: syntax.NewLines(ctx, in, limit.LineBytes), states: -1, choices: -1}
	for _, read := range []func() error{r.readHeader, r.readBody} {
		if err := read(); err != nil || r.lines.Err() != nil {
			return nil, cmp.Or(r.lines.Err(), fail.At(max(1, r.lines.Number), 0, err))
		}
	}
	r.checkExitRate()
	if err := r.Arrange(int(r.states)); err != nil {
		return nil, err
	}
	r.Variables = r.valuations.values(r.States())
	return r.Finish(ctx)
}

func (r *reader) readHeader() (err error) {
	section := "" // the keyword whose value may come next
	for err == nil && r.lines.Next() {
		line := strings.TrimSpace(string(r.lines.Text))
		if section == "@reward_models" && !strings.HasPrefix(line, "@") && !strings.HasPrefix(line, "//") && line != "" {
			line = strings.TrimRight(string(r.lines.Text), "\r") // in which a blank may follow a name that is empty
		}
		r.reversed = r.reversed || line == "// Exported by prism"
		if line == "" || strings.HasPrefix(line, "//") {
			continue
		}
		if line[0] == '@' {
			section, line, _ = strings.Cut(line, ":")
			section, line = strings.TrimSpace(section), strings.TrimSpace(line)
		}
		if section == "@model" {
			return r.checkHeader()
		}
		if err = r.setHeader(section, line); line != "" {
			section = ""
		}
	}
	return cmp.Or(err, errors.New("the file ends before @model"))
}

// setHeader takes the value of a keyword, which is empty while it is yet to come.
func (r *reader) setHeader(keyword, value string) (err error) {
	switch {
	case keyword == "@placeholders" || keyword == "@parameters" && value != "" || keyword == "@value_type" && value == "parametric":
		return fail.Unsupported("models with parameters are not supported")
	case keyword == "@value_type" && strings.Contains(value, "interval"):
		return fail.Unsupported("models with intervals are not supported")
	case !slices.Contains([]string{"@type", "@value_type", "@parameters", "@reward_models", "@nr_states", "@nr_choices"}, keyword):
		return fmt.Errorf("expected a keyword of the header, such as @type; found %s", syntax.Quote(cmp.Or(keyword, value)))
	case value == "":
	case keyword == "@type" && r.Kind != markov.Unknown:
		return errors.New("@type is given twice")
	case keyword == "@type":
		return r.DeclareNamed(value)
	case keyword == "@reward_models":
		r.names = strings.Split(strings.ReplaceAll(value, "\t", " "), " ")
	case keyword == "@nr_states":
		r.states, err = parseCount([]byte(value), "number of states", limit.States)
	case keyword == "@nr_choices":
		r.choices, err = parseCount([]byte(value), "number of choices", limit.Transitions)
	}
	return err
}

func (r *reader) checkHeader() error {
	switch {
	case r.Kind == markov.Unknown:
		return errors.New("the header has no @type")
	case r.states <= 0:
		return errors.New("the header declares no states under @nr_states")
	}
	return nil
}

// declareRewards is called once the first list of rewards has shown their count. The blanks between the
// names leave that open, since a name may be empty, and Storm writes one more after the last.
func (r *reader) declareRewards(count int) error {
	if count > markov.MostStructures {
		return fail.Limit("there are %d reward structures; the limit is %d", count, markov.MostStructures)
	}
	names, given := r.names, slices.DeleteFunc(slices.Clone(r.names), func(name string) bool { return name == "" })
	if len(given) == count {
		names = given
	}
	if len(given) > 0 && (len(names) < count || strings.Join(names[count:], "") != "") {
		return fmt.Errorf("there are %s here, for %s", syntax.Count(count, "reward"), syntax.Count(len(given), "structure"))
	}
	names = append(names, make([]string, count)...)
	r.structures = make([]int, count)
	for i := range count {
		column := i
		if r.reversed {
			column = count - 1 - i
		}
		known := len(r.Rewards)
		structure, kept := r.Structure(names[column], i+1)
		if !kept {
			structure = -1
		} else if structure < known {
			return fmt.Errorf("two reward structures are named %s", syntax.Quote(r.Rewards[structure].Name))
		}
		r.structures[column] = structure
	}
	return nil
}

func parseCount(text []byte, what string, most uint64) (int64, error) {
	n, err := strconv.ParseUint(string(text), 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("the %s %s is not a number", what, syntax.Quote(text))
	}
	if n > most {
		return 0, fail.Limit("the %s is %.30s; the limit is %d", what, text, most)
	}
	return int64(n), nil
}

// word returns the text up to the first blank, and the rest with none at its start.
func word(text []byte) (first, rest []byte) {
	end := syntax.IndexBlankOr(text, ' ')
	return text[:end], bytes.TrimSpace(text[end:])
}

func (r *reader) readBody() (err error) {
	for err == nil && r.lines.Next() {
		line := bytes.TrimSpace(r.lines.Text)
		switch keyword, rest := word(line); {
		case len(line) == 0:
		case bytes.HasPrefix(line, []byte("//")):
			if r.state > 0 && r.WantsVariables() {
				r.valuations.add(lts.State(r.state-1), line[len("//"):])
			}
		case string(keyword) == "state":
			err = r.readState(rest)
		case string(keyword) == "action":
			err = r.readAction(rest)
		default:
			err = r.readBranch(line)
		}
	}
	switch {
	case err != nil:
	case r.state < r.states:
		err = fmt.Errorf("the header declares %d states, but the file has %d; was it cut short?", r.states, r.state)
	case r.choices >= 0 && r.choices != r.choice:
		err = fmt.Errorf("the header declares %d choices, but the file has %d", r.choices, r.choice)
	}
	return err
}

// readState takes "3 !2.5 [1, 0] init goal".
func (r *reader) readState(text []byte) error {
	r.checkExitRate()
	number, text := word(text)
	s, err := parseCount(number, "state", limit.States)
	switch {
	case err != nil:
		return err
	case s != r.state:
		return fmt.Errorf("expected state %d, found %d", r.state, s)
	case s >= r.states:
		return fmt.Errorf("state %d is out of range: the header declares %d states", s, r.states)
	case bytes.HasPrefix(text, []byte("{")):
		return markov.Refuse("POMDP")
	case bytes.HasPrefix(text, []byte("!")) && r.Kind != markov.CTMC:
		return fmt.Errorf("the state has an exit rate, but the type is %s; a mix of rates and actions is not supported", r.Kind.Title())
	case bytes.HasPrefix(text, []byte("!")):
		number, text = word(text)
		r.exit.declared, r.exit.line = roughly(number[1:]), r.lines.Number
	}
	r.state, r.firstChoice = s+1, r.choice
	text, err = r.readRewards(text, func(rewards *markov.Rewards, w markov.Weight) { r.Earn(&rewards.State, uint32(s), w) })
	for err == nil && len(text) > 0 {
		var label []byte
		if quoted, opens := bytes.CutPrefix(text, []byte(`"`)); !opens {
			label, text = word(text)
		} else if label, text, opens = bytes.Cut(quoted, []byte(`"`)); !opens {
			return errors.New("a label opens a quote and does not close it")
		}
		if len(label) == 0 {
			return errors.New("a label is empty, or has a control character")
		}
		r.Mark(lts.State(s), r.Label(string(label)))
		text = bytes.TrimSpace(text)
	}
	return err
}

// readAction takes "go [1, 0]". In place of a name there may be the choice's place among those of its state.
func (r *reader) readAction(text []byte) error {
	place := r.choice - r.firstChoice
	switch {
	case r.state == 0:
		return errors.New("an action comes before the first state")
	case place > 0 && r.Kind != markov.MDP:
		return fmt.Errorf("a second action, but a state of a %s has one", r.Kind.Title())
	}
	var name []byte
	if !bytes.HasPrefix(text, []byte("[")) {
		name, text = word(text)
	}
	action := uint32(markov.Unnamed)
	if string(name) != unnamed && string(name) != strconv.FormatInt(place, 10) {
		action = r.ActionOf(name)
	}
	owner := uint32(r.choice)
	if r.choice++; r.Kind != markov.MDP {
		owner = uint32(r.state - 1)
	}
	text, err := r.readRewards(text, func(rewards *markov.Rewards, w markov.Weight) { r.Earn(&rewards.Choice, owner, w) })
	if err == nil && len(text) > 0 {
		err = fmt.Errorf("expected the end of the action, found %s", syntax.Quote(text))
	}
	return cmp.Or(err, r.Open(lts.State(r.state-1), markov.Fresh, action, r.lines.Number))
}

// readRewards takes a list in brackets, if the text starts with one, and returns the rest.
func (r *reader) readRewards(text []byte, earn func(*markov.Rewards, markov.Weight)) ([]byte, error) {
	text, opens := bytes.CutPrefix(text, []byte("["))
	if !opens {
		return text, nil
	}
	list, rest, closes := bytes.Cut(text, []byte("]"))
	count := bytes.Count(list, []byte(",")) + 1
	switch {
	case bytes.Contains(list, []byte("[")):
		return nil, fail.Unsupported("models with intervals are not supported")
	case !closes:
		return nil, errors.New("the rewards have no closing bracket")
	case r.structures == nil:
		if err := r.declareRewards(count); err != nil {
			return nil, err
		}
	case count != len(r.structures):
		return nil, fmt.Errorf("there are %s here, for %s", syntax.Count(count, "reward"), syntax.Count(len(r.structures), "structure"))
	}
	for _, structure := range r.structures {
		var number []byte
		number, list, _ = bytes.Cut(list, []byte(","))
		if structure >= 0 {
			w, err := r.Parse(bytes.TrimSpace(number))
			if err != nil {
				return nil, err
			}
			earn(&r.Rewards[structure], w)
		}
	}
	return bytes.TrimSpace(rest), nil
}

// readBranch takes "2 : 0.75".
func (r *reader) readBranch(line []byte) error {
	number, weight, found := bytes.Cut(line, []byte(":"))
	if !found || r.choice == r.firstChoice {
		return fmt.Errorf("expected a state, an action, or below one \"target : weight\"; found %s", syntax.Quote(line))
	}
	target, err := parseCount(bytes.TrimSpace(number), "target", limit.States)
	if err != nil {
		return err
	}
	if target >= r.states {
		return fmt.Errorf("state %d is out of range: the header declares %d states", target, r.states)
	}
	w, err := r.ParseWeight(bytes.TrimSpace(weight))
	r.Add(lts.State(target), w)
	if r.exit.line > 0 {
		r.exit.sum += roughly(bytes.TrimSpace(weight))
	}
	return err
}
