package lts

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Values makes a graph a Kripke structure: each state has a value for each parameter.
// The empty string stands for no value, so a graph that lacks a parameter is
// like one in which it is empty throughout.
type Values struct {
	Params  []Param    // at least one, with distinct names
	Vectors [][]uint32 // distinct, not all in use; Vectors[k][p] indexes Params[p].Domain
	Of      []uint32   // by state, an index into Vectors
}

// A Param is a state variable.
type Param struct {
	Name   string
	Sort   string   // its type as a file gave it, or empty
	Domain []string // distinct
}

// NewValues builds the values of n states. It calls fill for each state in turn, to set
// vector[p] to an index into params[p].Domain. With no parameters it returns nil.
func NewValues(params []Param, n int, fill func(s State, vector []uint32)) *Values {
	if len(params) == 0 {
		return nil
	}
	b := ValuesBuilder{of: make([]uint32, 0, n)}
	vector := make([]uint32, len(params))
	for s := range State(n) {
		fill(s, vector)
		b.Add(vector)
	}
	return b.Values(params)
}

// A ValuesBuilder collects the vectors of the states in turn, and holds each distinct one once. The zero value is empty.
type ValuesBuilder struct {
	of       []uint32
	distinct Interner // of vectors as varints
	key      []byte
}

// Add gives the next state a vector, which it does not keep.
func (b *ValuesBuilder) Add(vector []uint32) {
	key := b.key[:0]
	for _, x := range vector {
		key = binary.AppendUvarint(key, uint64(x))
	}
	b.of, b.key = append(mem.Regrow(b.of, 1), b.distinct.InternBytes(key)), key
}

// Values returns the values, and uses the builder up.
func (b *ValuesBuilder) Values(params []Param) *Values {
	b.distinct.releaseSlots()
	v := &Values{Params: params, Of: b.of, Vectors: make([][]uint32, len(b.distinct.Texts))}
	all := mem.Make[uint32](len(params) * len(v.Vectors))
	for k, key := range b.distinct.Texts {
		vector, p, shift := all[:len(params):len(params)], 0, 0
		for i := range len(key) { // a varint has seven bits in a byte, and the eighth says that more follow
			vector[p] |= uint32(key[i]&0x7f) << shift
			shift += 7
			if key[i] < 0x80 {
				p, shift = p+1, 0
			}
		}
		v.Vectors[k], all = vector, all[len(params):]
	}
	*b = ValuesBuilder{}
	return v
}

// Text returns the value of parameter p in state s.
func (v *Values) Text(s State, p int) string { return v.Params[p].Domain[v.Vectors[v.Of[s]][p]] }

// Find returns the index of the named parameter, or -1. It accepts nil.
func (v *Values) Find(name string) int {
	if v == nil {
		return -1
	}
	return slices.IndexFunc(v.Params, func(p Param) bool { return p.Name == name })
}

// Pick returns the values of a graph whose state i is like states[i]. It accepts nil.
func (v *Values) Pick(states []State) *Values {
	if v == nil {
		return nil
	}
	return &Values{Params: v.Params, Vectors: v.Vectors, Of: pick(v.Of, states)}
}

func pick[T uint32 | string](from []T, indexes []uint32) []T {
	picked := make([]T, len(indexes))
	for i, k := range indexes {
		picked[i] = from[k]
	}
	return picked
}

// Observe returns v with only the named parameters, or nil if there are none. It accepts nil.
func (v *Values) Observe(names []string) (*Values, error) {
	var columns []int
	var params []Param
	for _, name := range names {
		p := v.Find(name)
		if p < 0 {
			return nil, fmt.Errorf("no state value is named %q: %s", name, v.describe())
		}
		if !slices.Contains(columns, p) {
			columns, params = append(columns, p), append(params, v.Params[p])
		}
	}
	if params == nil {
		return nil, nil
	}
	return NewValues(params, len(v.Of), func(s State, vector []uint32) {
		for i, p := range columns {
			vector[i] = v.Vectors[v.Of[s]][p]
		}
	}), nil
}

// Observe returns g with only the named parameters.
func (g *Graph) Observe(names []string) (*Graph, error) {
	values, err := g.Values.Observe(names)
	if err != nil {
		return nil, err
	}
	observed := *g
	observed.Values = values
	return &observed, nil
}

func (v *Values) describe() string {
	if v == nil {
		return "the states have no values"
	}
	names := make([]string, len(v.Params))
	for p, param := range v.Params {
		names[p] = param.Name
	}
	return "there are " + strings.Join(names, ", ")
}

// With returns the values of n states with one more parameter, whose value follows from each vector. It accepts nil.
func (v *Values) With(n int, param Param, value func(vector []uint32) uint32) *Values {
	if v == nil {
		return NewValues([]Param{param}, n, func(_ State, vector []uint32) { vector[0] = value(nil) })
	}
	more := &Values{Params: append(slices.Clip(v.Params), param), Of: v.Of}
	for _, vector := range v.Vectors {
		more.Vectors = append(more.Vectors, append(slices.Clip(vector), value(vector)))
	}
	return more
}
