package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

// This file finds the states of a network that a user names. A tuple such as (1, 0) means the
// same to every method, while a number means something only once the product is listed.

func isTuple(text string) bool { return strings.HasPrefix(strings.TrimLeft(text, `" `), "(") }

// locals returns the state of each part that a tuple names.
func (r *Run) locals(tuple string) (locals []lts.State, err error) {
	for _, name := range lts.Readings(strings.TrimSpace(tuple)) {
		var failure error
		if locals, failure = r.network.FindState(name); failure == nil {
			return locals, nil
		}
		if !strings.HasPrefix(name, `"`) { // so that the message is about what is within the quotes
			err = cmp.Or(err, failure)
		}
	}
	return nil, cmp.Or(err, errNoState(tuple))
}

func errNoState(name string) error { return fmt.Errorf("there is no state %s", syntax.Quote(name)) }

// spelt returns a list of states with each tuple as a trace has it. So a wrong one is refused before any work.
func (r *Run) spelt(states []string) ([]string, error) {
	return r.replaceTuples(states, func(locals []lts.State) (string, error) { return r.network.StateName(locals), nil })
}

// numbersIn returns a list of states with each tuple replaced by its number in a product.
func (r *Run) numbersIn(p *flat.Product, states []string) ([]string, error) {
	return r.replaceTuples(states, func(locals []lts.State) (string, error) {
		if s := p.Find(locals); s != lts.None {
			return strconv.Itoa(int(s)), nil
		}
		return "", errNoState(r.network.StateName(locals))
	})
}

func (r *Run) replaceTuples(states []string, replace func(locals []lts.State) (string, error)) ([]string, error) {
	states = slices.Clone(states)
	for i, text := range states {
		if !isTuple(text) {
			continue
		}
		locals, err := r.locals(text)
		if err == nil {
			states[i], err = replace(locals)
		}
		if err != nil {
			return nil, err
		}
	}
	return states, nil
}

// restart moves the start of the network, if Read.Initial is one tuple. Anything else it leaves in r.initial,
// since the initial states of a network are every combination of those of its parts.
func (r *Run) restart() (err error) {
	r.initial, err = r.spelt(r.Read.Initial)
	if err == nil && len(r.initial) == 1 && isTuple(r.initial[0]) {
		var locals []lts.State
		if locals, err = r.locals(r.initial[0]); err == nil {
			r.network, r.initial = r.network.StartingAt(locals), nil
		}
	}
	if err != nil {
		return fmt.Errorf("%v: %w", option.Initial, err)
	}
	return nil
}

// initialIn returns the states of r.initial in a product.
func (r *Run) initialIn(p *flat.Product) ([]lts.State, error) {
	numbers, err := r.numbersIn(p, r.initial)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", option.Initial, err)
	}
	return lts.Naming{States: p.States()}.Initial(numbers)
}

// byTuples prepares the search of a network, and reports whether diagrams could find all the states of From.
// If the product is listed, the search goes by numbers, and only the answer has names.
func (q *search) byTuples() (findable bool, err error) {
	named := q.ByName
	q.ByName = false
	q.onProduct = func(p *flat.Product) (err error) {
		if named {
			q.tuple = p.Namer()
		}
		q.From, err = q.numbersIn(p, q.From)
		return err
	}
	q.From, err = q.spelt(q.From)
	return !slices.ContainsFunc(q.From, func(text string) bool { return !isTuple(text) }), err
}
