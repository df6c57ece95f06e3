package lts

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A NamedBuilder collects a graph from a file that knows its states by name, within package limit.
type NamedBuilder struct {
	Initial  []State // in any order
	BothWays bool    // an edge between two states is added in each direction

	edges *Builder

	// Large files name their states by numbers, which index byNumber far faster than they would a hash table.
	// It holds a state plus one, or 0. As long as it has every state, no name is kept as text.
	byNumber []uint32
	numbers  []uint32 // by state, until there are names
	names    Interner
}

// NewNamedBuilder returns a NamedBuilder with no states. The Overflow is as for NewOverflowBuilder, and may be nil.
func NewNamedBuilder(overflow *Overflow) *NamedBuilder {
	return &NamedBuilder{edges: NewOverflowBuilder(overflow)}
}

// States returns the number of states so far.
func (b *NamedBuilder) States() int { return len(b.numbers) + len(b.names.Texts) }

// Names returns the name of each state so far.
func (b *NamedBuilder) Names() []string {
	if b.numbers != nil {
		b.spellNumbers()
	}
	return b.names.Texts
}

func (b *NamedBuilder) spellNumbers() {
	var digits []byte
	for _, number := range b.numbers {
		digits = strconv.AppendUint(digits[:0], uint64(number), 10)
		b.names.InternBytes(digits)
	}
	mem.Release(b.numbers)
	b.numbers = nil
}

// Words is Names, except that it may return nil if all are numbers, which spares spelling them.
func (b *NamedBuilder) Words() []string { return b.names.Texts }

// Has reports whether some state has a name.
func (b *NamedBuilder) Has(name string) bool {
	number, isNumber := decimal(name)
	return isNumber && number < uint64(len(b.byNumber)) && b.byNumber[number] != 0 || b.names.Has(name)
}

// Labels returns the alphabet so far.
func (b *NamedBuilder) Labels() []string { return b.edges.Labels.Texts }

// Edges returns the number of edges so far.
func (b *NamedBuilder) Edges() int { return b.edges.Edges() }

// Touches reports whether s or t is an end of an edge, from the given one on.
func (b *NamedBuilder) Touches(s, t State, first int) bool {
	_, found := b.edges.Find(func(e Edge) bool {
		first--
		return first < 0 && (e.From == s || e.To == s || e.From == t || e.To == t)
	})
	return found
}

// Chains reports whether some edge leads to a state that an edge leaves.
func (b *NamedBuilder) Chains() bool {
	left, entered := bitset.New(b.States()), bitset.New(b.States())
	_, found := b.edges.Find(func(e Edge) bool {
		left.Add(e.From)
		entered.Add(e.To)
		return left.Has(e.To) || entered.Has(e.From)
	})
	return found
}

// State returns the state with a name, and adds it if it is new.
func (b *NamedBuilder) State(name []byte) (State, error) {
	number, isNumber := decimal(name)
	if isNumber && b.indexes(number) {
		return b.numbered(uint32(number))
	}
	if len(name) > limit.LabelBytes {
		return 0, fail.Limit("the name has %d bytes; the limit is %d", len(name), limit.LabelBytes)
	}
	return b.named(asString(name), hashOf(asString(name)))
}

// indexes reports whether a number may index byNumber. That stays within a multiple of the states so far,
// after a start of 16 MiB, so that one huge number cannot make it huge.
func (b *NamedBuilder) indexes(number uint64) bool {
	return number < min(8*uint64(b.States())+1<<22, limit.States)
}

func (b *NamedBuilder) named(name string, hash uint32) (State, error) {
	b.Names()
	s := b.names.intern(name, hash)
	if s >= limit.States {
		return 0, fail.Limit("there are more states than the limit of %d", limit.States)
	}
	return s, nil
}

// numbered is State for a number below limit.States.
func (b *NamedBuilder) numbered(number uint32) (s State, err error) {
	if int(number) < len(b.byNumber) && b.byNumber[number] != 0 {
		return b.byNumber[number] - 1, nil
	}
	indexes := b.indexes(uint64(number))
	if indexes && b.names.Texts == nil {
		s = State(len(b.numbers))
		b.numbers = append(mem.Regrow(b.numbers, 1), number)
	} else {
		var digits [10]byte
		name := asString(strconv.AppendUint(digits[:0], uint64(number), 10))
		s, err = b.named(name, hashOf(name))
	}
	if indexes && err == nil {
		more := max(0, int(number)+1-len(b.byNumber))
		b.byNumber = mem.Regrow(b.byNumber, more)[:len(b.byNumber)+more]
		b.byNumber[number] = s + 1
	}
	return s, err
}

// Add adds an edge. The empty label stands for StepName.
func (b *NamedBuilder) Add(from State, label []byte, to State) error {
	label = orStep(label)
	err := b.edges.AddText(from, label, to)
	if err == nil && b.BothWays && from != to {
		err = b.edges.AddText(to, label, from)
	}
	return err
}

var stepName = []byte(StepName)

func orStep(label []byte) []byte {
	if len(label) == 0 {
		return stepName
	}
	return label
}

// Graph returns the graph and uses the builder up. Its state s is what State called order[s].
//
// States keep their order of first mention, unless all names are numbers, which then give the
// order. If these run from 0 with no gap, they are the state numbers and the graph has no names.
func (b *NamedBuilder) Graph(ctx context.Context) (g *Graph, order []State) {
	order, gapless := b.order()
	var names []string
	if !gapless {
		names = b.Names()
	}
	b.names.releaseSlots()
	mem.Release(b.byNumber)
	mem.Release(b.numbers)
	b.byNumber, b.numbers = nil, nil

	b.edges.Initial = slices.Clone(b.Initial)
	b.edges.Grow(len(order))
	if !slices.IsSorted(order) {
		b.edges.Renumber(ctx, order)
		if names != nil {
			names = pick(names, order)
		}
	}
	g = b.edges.Graph(ctx)
	g.Names = names
	return g, order
}

func (b *NamedBuilder) order() (order []State, gapless bool) {
	if b.names.Texts == nil {
		order = mem.Make[State](len(b.numbers))[:0]
		for _, s := range b.byNumber {
			if s != 0 {
				order = append(order, s-1)
			}
		}
		return order, len(order) == len(b.byNumber)
	}
	order = Identity(b.States())
	var numbers []uint64
	for _, name := range b.names.Texts {
		number, isNumber := decimal(name)
		if !isNumber {
			return order, false
		}
		numbers = append(numbers, number)
	}
	// Distinct numbers that are all below their count leave no gap.
	gapless = slices.Max(numbers) < uint64(len(numbers))
	if gapless {
		for s, number := range numbers {
			order[number] = State(s)
		}
	} else {
		slices.SortFunc(order, func(s, t State) int { return cmp.Compare(numbers[s], numbers[t]) })
	}
	return order, gapless
}

// decimal accepts a number in its one shortest spelling, so that 7 and 007 stay two names.
// Any 19 digits fit in 64 bits.
func decimal[T string | []byte](text T) (number uint64, ok bool) {
	if len(text) == 0 || len(text) > 19 || text[0] == '0' && len(text) > 1 {
		return 0, false
	}
	for i := range len(text) {
		digit := text[i] - '0' // a byte below '0' wraps round
		if digit > 9 {
			return 0, false
		}
		number = number*10 + uint64(digit)
	}
	return number, true
}
