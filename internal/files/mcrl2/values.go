package mcrl2

import (
	"fmt"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file turns state vectors into state values, and back.

// A parameter is one of the header's, with the term for each text of its values.
type parameter struct {
	variable term
	terms    map[string]term
}

// takeVectors takes the item for the list of the next state.
func (r *Reader) takeVectors() {
	r.listed++
	switch {
	case !r.keepNodes:
		r.skimVectors()
	case r.item.role == nilRole:
		r.fail(fail.Corrupt, "state %d has an empty list of vectors", r.listed-1)
	default:
		r.vectors = append(mem.Regrow(r.vectors, 1), r.table[r.item.arguments[0]])
		if r.symbol(r.table[r.item.arguments[1]]).role != nilRole {
			r.merged++
		}
	}
}

// A column is an observed parameter, while its values are numbered.
type column struct {
	parameter
	place   int // in a vector
	domain  lts.Interner
	numbers map[term]uint32 // in the domain
}

// values returns those of the observed parameters, or nil.
func (r *Reader) values() (*lts.Values, error) {
	if len(r.vectors) == 0 || len(r.Types.parameters) == 0 {
		return nil, nil
	}
	defer mem.Release(r.vectors)
	if r.listed < r.states {
		r.fail(fail.Corrupt, "the file ends with vectors for only %d of its %d states", r.listed, r.states)
		return nil, r.err
	}
	if r.listed > r.states {
		r.options.Warn(fmt.Sprintf("the file has vectors for %d states, and its transitions show only %d; "+
			"the others are dropped, as in mCRL2", r.listed, r.states))
	}
	if r.merged > 0 {
		r.options.Doubt(fmt.Sprintf("a reduction has left several vectors in %s, and only the first of each gives its values",
			syntax.Count(r.merged, "state")))
	}
	params, columns := r.columns()
	var b lts.ValuesBuilder
	var leaves []term
	vector := make([]uint32, len(columns))
	for s := 0; s < r.states && r.err == nil; s++ {
		if leaves = r.appendLeaves(leaves[:0], r.vectors[s]); len(leaves) != len(r.Types.parameters) {
			r.fail(fail.Corrupt, "the vector of state %d does not have one value for each of the %d parameters", s, len(r.Types.parameters))
			break
		}
		for i := range columns {
			vector[i] = r.valueNumber(&columns[i], leaves[columns[i].place])
		}
		b.Add(vector)
	}
	for i := range params {
		params[i].Domain = columns[i].domain.Texts
	}
	return b.Values(params), r.err
}

func (r *Reader) columns() (params []lts.Param, columns []column) {
	var names lts.Interner
	for place, v := range r.Types.parameters {
		if name, _, ok := r.variable(v); !ok || int(names.Intern(name)) != place {
			r.fail(fail.Corrupt, "parameter %d of the header is no variable, or has the name of another", place+1)
			return nil, nil
		}
	}
	all := slices.ContainsFunc(r.options.Observe, func(name string) bool { return !names.Has(name) })
	for place, v := range r.Types.parameters {
		if name, sort, _ := r.variable(v); all || slices.Contains(r.options.Observe, name) {
			r.Types.values[name] = parameter{v, map[string]term{}}
			params = append(params, lts.Param{Name: name, Sort: r.show(func(p *printer) { p.sort(sort) })})
			columns = append(columns, column{parameter: r.Types.values[name], place: place, numbers: map[term]uint32{}})
		}
	}
	return params, columns
}

// appendLeaves appends the values of a vector. It gives up, and returns none, where there are more than parameters.
func (r *Reader) appendLeaves(leaves []term, vector term) []term {
	if single := r.match(vector, singleSymbol, 1); single != nil {
		return append(leaves, single[0])
	}
	// Each tree that waits has a leaf, so the two counts together bound the work, however the nodes are shared.
	waiting := append(make([]term, 0, 32), vector)
	for len(waiting) > 0 {
		t := waiting[len(waiting)-1]
		if waiting = waiting[:len(waiting)-1]; r.symbol(t).role == nodeRole {
			waiting = append(waiting, r.cells[t+2], r.cells[t+1])
		} else {
			leaves = append(leaves, t)
		}
		if len(leaves)+len(waiting) > len(r.Types.parameters) {
			return nil
		}
	}
	return leaves
}

func (r *Reader) valueNumber(c *column, value term) uint32 {
	number, known := c.numbers[value]
	if !known {
		text := r.show(func(p *printer) { p.expression(value) })
		number = c.domain.Intern(text)
		c.numbers[value], c.terms[text] = number, value
	}
	return number
}

// typedValues returns the values that the file gave, and warns of any others. It accepts nil.
func (t *Types) typedValues(v *lts.Values, warn func(string)) *lts.Values {
	if v == nil {
		return nil
	}
	var names []string
	for _, p := range v.Params {
		terms := t.values[p.Name].terms
		if terms == nil || slices.ContainsFunc(p.Domain, func(text string) bool { return terms[text] == none }) {
			warn(fmt.Sprintf("the state value %s has no type in mCRL2, so it is dropped", syntax.Quote(p.Name)))
		} else {
			names = append(names, p.Name)
		}
	}
	typed, _ := v.Observe(names) // which are all its own
	return typed
}

// vectors writes those of the first so many states.
func (w *writer) vectors(v *lts.Values, states int) {
	leaves := make([]index, len(v.Params))
	for s := range lts.State(states) {
		for i, p := range v.Params {
			leaves[i] = w.copy(w.types.values[p.Name].terms[v.Text(s, i)])
		}
		vector := w.tree(leaves)
		if len(leaves) == 1 && w.wrapsSingles {
			vector = w.term(singleSymbol, vector)
		}
		w.listItem([]index{vector})
	}
}

// tree has the greater half on the left, as mCRL2 expects when it looks for a value by its place.
func (w *writer) tree(leaves []index) index {
	if len(leaves) == 1 {
		return leaves[0]
	}
	half := (len(leaves) + 1) / 2
	return w.term(nodeSymbol, w.tree(leaves[:half]), w.tree(leaves[half:]))
}
