package lts

import (
	"context"
	"math/bits"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// Sparse keeps memory in step with the data when a file declares far more states than
// its edges mention. The graph then holds the mentioned states, and one spare that
// stands for all the rest, since states with no edges behave alike. A sparse graph has
// neither names nor values.
//
// Code that asks only about behaviour can ignore all this. Code that shows state numbers
// uses Declared, Number and StateOf, or starts from Dense.
type Sparse struct {
	Declared int
	Numbers  []uint32 // by state, ascending: its number in the file
	Spare    State
}

// Declared returns the number of states that the input has, held or not.
func (g *Graph) Declared() int {
	if g.Sparse != nil {
		return g.Sparse.Declared
	}
	return g.States()
}

// Number returns the input's number for s.
func (g *Graph) Number(s State) uint32 {
	if g.Sparse != nil {
		return g.Sparse.Numbers[s]
	}
	return s
}

// StateOf returns the state that has, or stands for, a number below Declared.
func (g *Graph) StateOf(number uint32) State {
	if g.Sparse == nil {
		return number
	}
	if s, held := slices.BinarySearch(g.Sparse.Numbers, number); held {
		return State(s)
	}
	return g.Sparse.Spare
}

// Dense returns g with every declared state held under its own number.
func (g *Graph) Dense() (*Graph, error) {
	if g.Sparse == nil {
		return g, nil
	}
	if isolated := g.Declared() - g.States(); isolated > limit.IsolatedStates {
		return nil, fail.Limit("%d declared states are on no edge, and this operation holds at most %d such states: "+
			"correct the header, or reduce the system first", isolated+1, limit.IsolatedStates)
	}
	dense := *g
	dense.Sparse = nil
	dense.Target = pick(g.Sparse.Numbers, g.Target)
	dense.Start = mem.Make[uint32](g.Declared() + 1)
	for s, number := range g.Sparse.Numbers {
		dense.Start[number+1] = uint32(g.Degree(State(s)))
	}
	for s := range g.Declared() {
		dense.Start[s+1] += dense.Start[s]
	}
	dense.Initial = g.InitialNumbers()
	return &dense, nil
}

// MostHeld is the most declared states with which a graph of so many edges is not sparse.
// An edge mentions at most two, and 65,536 more cost too little to be worth renumbering.
func MostHeld(edges int) uint64 { return 2*uint64(edges) + 1<<16 }

// compact renumbers the ends of the edges in place, to the states of a sparse graph.
// More than MostHeld are declared, which leaves a number for the spare.
func (l *EdgeList) compact(ctx context.Context, declared int, initial []uint32) *Sparse {
	numbers := distinctNumbers(l.Source, l.Target, initial)
	spare := 0
	for spare < len(numbers) && numbers[spare] == uint32(spare) {
		spare++
	}
	places := newDirectory(numbers)
	for _, ends := range [][]State{l.Source, l.Target} {
		par.For(ctx, len(ends), copyGrain, func(_, lo, hi int) {
			for e := lo; e < hi; e++ {
				ends[e] = places.find(ends[e])
				if ends[e] >= State(spare) {
					ends[e]++
				}
			}
		})
	}
	mem.Release(places.first)
	return &Sparse{Declared: declared, Numbers: slices.Insert(numbers, spare, uint32(spare)), Spare: State(spare)}
}

// distinctNumbers returns the numbers in some lists, in ascending order.
func distinctNumbers(lists ...[]uint32) []uint32 {
	least, most, total := uint32(None), uint32(0), 0
	for _, list := range lists {
		for _, number := range list {
			least, most = min(least, number), max(most, number)
		}
		total += len(list)
	}
	// A bit for each number in the range is faster than sorting, and up to here takes no more memory.
	if total == 0 || int(most-least)/32 > total {
		numbers := slices.Concat(lists...)
		slices.Sort(numbers)
		return slices.Compact(numbers)
	}
	seen := bitset.New(int(most-least) + 1)
	for _, list := range lists {
		for _, number := range list {
			seen.Add(number - least)
		}
	}
	numbers := mem.Make[uint32](seen.Count() + 1) // with room for the spare
	numbers = seen.AppendWords(numbers[:0], 0, len(seen))
	for i := range numbers {
		numbers[i] += least
	}
	mem.Release(seen)
	return numbers
}

// A directory finds the place of a number in an ascending list. It cuts their range into
// about as many equal parts as there are numbers, so that a search is mostly among one or two.
type directory struct {
	numbers []uint32
	shift   int      // a part is 1<<shift wide
	first   []uint32 // by part: the place of its first number
}

func newDirectory(numbers []uint32) *directory {
	d := &directory{numbers: numbers}
	if len(numbers) == 0 {
		return d
	}
	span := numbers[len(numbers)-1] - numbers[0]
	d.shift = bits.Len32(span / uint32(2*len(numbers)))
	d.first = mem.Zeros[uint32](int(span>>d.shift) + 2)
	for _, number := range numbers {
		d.first[d.part(number)+1]++
	}
	for part := range len(d.first) - 1 {
		d.first[part+1] += d.first[part]
	}
	return d
}

func (d *directory) part(number uint32) uint32 { return (number - d.numbers[0]) >> d.shift }

func (d *directory) find(number uint32) uint32 {
	part := d.part(number)
	first, end := d.first[part], d.first[part+1]
	if first+1 == end {
		return first
	}
	i, _ := slices.BinarySearch(d.numbers[first:end], number)
	return first + uint32(i)
}
