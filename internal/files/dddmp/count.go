package dddmp

import (
	"math/bits"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Size counts the states and the edges, up to limit.Counted, in a few passes over the nodes.
func (d *File) Size() lts.Size {
	edges := d.count(d.relation, fieldLetters)
	if d.states != nil {
		return lts.Size{States: d.count(*d.states, "x"), Edges: edges}
	}
	highest := max(d.highest(d.relation, source), d.highest(d.relation, target), d.highest(d.initial, source))
	return lts.Size{States: min(highest+1, limit.Counted), Edges: edges}
}

// count returns how many values assignments would yield, up to limit.Counted.
func (d *File) count(f obdd.Ref, letters string) int64 {
	wanted := make([]int, len(d.meanings)+1) // by variable: how many of those below it are in the fields
	for v, m := range d.meanings {
		wanted[v+1] = wanted[v]
		if strings.IndexByte(letters, fieldLetters[m.field]) >= 0 {
			wanted[v+1]++
		}
	}
	counts := make([]int64, d.table.Len()+2) // by Ref, over the variables up to its own
	counts[obdd.True] = 1
	below := func(f obdd.Ref, v obdd.Var) int64 {
		free := wanted[v] - wanted[d.table.Var(f)+1]
		if counts[f] > 0 && bits.Len64(uint64(counts[f]))+free >= bits.Len64(limit.Counted) {
			return limit.Counted
		}
		return counts[f] << free
	}
	for _, n := range d.table.Nodes(f) {
		low, high := d.table.Children(n)
		counts[n] = min(below(low, d.table.Var(n))+below(high, d.table.Var(n)), limit.Counted)
	}
	return below(f, obdd.Var(len(d.meanings)))
}

// highest returns the highest value of a field with which f can hold, up to limit.Counted, or -1 if there is none.
func (d *File) highest(f obdd.Ref, field int) int64 {
	// By variable, of the field's bits below it: the value of those that a count has room for, and how many others.
	small, large := make([]int64, len(d.meanings)+1), make([]int, len(d.meanings)+1)
	for v, m := range d.meanings {
		small[v+1], large[v+1] = small[v], large[v]
		switch {
		case m.field != field:
		case m.bit < bits.TrailingZeros64(limit.Counted):
			small[v+1] += 1 << m.bit
		default:
			large[v+1]++
		}
	}
	plus := func(value int64, from, to obdd.Var) int64 { // with those variables set
		switch {
		case value < 0:
			return value
		case large[from] < large[to]:
			return limit.Counted
		}
		return min(value+small[to]-small[from], limit.Counted)
	}
	values := make([]int64, d.table.Len()+2) // by Ref, over the variables up to its own
	values[obdd.False] = -1
	below := func(f obdd.Ref, v obdd.Var) int64 { return plus(values[f], d.table.Var(f)+1, v) } // a free bit is set
	for _, n := range d.table.Nodes(f) {
		low, high := d.table.Children(n)
		v := d.table.Var(n)
		values[n] = max(below(low, v), plus(below(high, v), v, v+1))
	}
	return below(f, obdd.Var(len(d.meanings)))
}
