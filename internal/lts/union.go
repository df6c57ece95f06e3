package lts

import (
	"github.com/ackbisim/ackbisim/internal/base/fail"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Union returns a and b side by side, with labels and values matched by their text.
// State s of b becomes a.States()+s. The result has no initial state and no names.
func Union(a, b *Graph) (*Graph, error) {
	n, m := uint64(a.States())+uint64(b.States()), uint64(a.Edges())+uint64(b.Edges())
	if n > limit.States || m > limit.Transitions {
		return nil, fail.Limit("the two systems have %d states and %d transitions together; the limits are %d and %d",
			n, m, limit.States, uint64(limit.Transitions))
	}
	u := &Graph{
		Start:  mem.Make[uint32](int(n) + 1)[:1],
		Target: mem.Make[State](int(m))[:0],
		Label:  MakeNarrow(int(m), len(a.Alphabet)+len(b.Alphabet)),
		Values: UnionValues(a, b),
	}
	alphabet := NewAlphabet()
	for _, g := range []*Graph{a, b} {
		firstState, firstEdge := State(u.States()), uint32(u.Edges())
		labels := internAll(alphabet, g.Alphabet)
		for _, end := range g.Start[1:] {
			u.Start = append(u.Start, firstEdge+end)
		}
		for e, t := range g.Target {
			u.Target = append(u.Target, firstState+t)
			u.Label.Set(firstEdge+uint32(e), labels[g.Label.At(uint32(e))])
		}
	}
	u.Alphabet = alphabet.Texts
	return u, nil
}

func internAll(in *Interner, texts []string) []uint32 {
	numbers := make([]uint32, len(texts))
	for i, text := range texts {
		numbers[i] = in.Intern(text)
	}
	return numbers
}

// UnionValues returns those of the Union. It needs no edges.
func UnionValues(a, b *Graph) *Values {
	var names Interner
	for _, g := range []*Graph{a, b} {
		if g.Values != nil {
			for _, p := range g.Values.Params {
				names.Intern(p.Name)
			}
		}
	}
	// own[side][p] is that side's index for parameter p, and value[side][p] maps its domain.
	var own [2][]int
	var value [2][][]uint32
	params := make([]Param, len(names.Texts))
	for p, name := range names.Texts {
		var domain Interner
		for side, g := range []*Graph{a, b} {
			texts, k := []string{""}, g.Values.Find(name)
			if k >= 0 {
				texts = g.Values.Params[k].Domain
			}
			own[side] = append(own[side], k)
			value[side] = append(value[side], internAll(&domain, texts))
		}
		params[p] = Param{Name: name, Domain: domain.Texts}
	}
	return NewValues(params, a.States()+b.States(), func(s State, vector []uint32) {
		side, g := 0, a
		if int(s) >= a.States() {
			side, g, s = 1, b, s-State(a.States())
		}
		for p, k := range own[side] {
			index := uint32(0)
			if k >= 0 {
				index = g.Values.Vectors[g.Values.Of[s]][k]
			}
			vector[p] = value[side][p][index]
		}
	})
}
