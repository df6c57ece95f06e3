package dddmp

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A few nodes can stand for more edges than any memory holds. A file with no more than so many, and
// so many more for each node, is listed with no look at what else could be done with it.
const freeEdges, edgesPerNode = 1 << 24, 64

// Plain reports whether the states are the numbers from 0 up to some bound, and the edges are few for the file's size.
func (d *File) Plain() bool {
	_, plain := d.plainStates()
	return plain
}

// plainStates returns the number of states of a plain file, or -1 if no root says.
func (d *File) plainStates() (states int, plain bool) {
	if d.widths[source] > fieldBits {
		return 0, false
	}
	most := min(freeEdges+edgesPerNode*int64(len(d.byID)), limit.Transitions)
	if d.count(d.relation, fieldLetters) > most || d.count(d.initial, "x") > most {
		return 0, false
	}
	if d.states == nil {
		return -1, true
	}
	count := d.count(*d.states, "x")
	if count > limit.States {
		return 0, false
	}
	below := obdd.False
	for bit := range d.widths[source] {
		isZero := d.table.Node(obdd.Var(slices.Index(d.meanings, meaning{source, bit})), obdd.True, obdd.False)
		if int(count)>>bit&1 == 0 {
			below = d.table.And(isZero, below)
		} else {
			below = d.table.Or(isZero, below)
		}
	}
	return int(count), *d.states == below || *d.states == obdd.True
}

// Graph lists the relation. A state whose number is not its code has the code as its name.
func (d *File) Graph(ctx context.Context) (*lts.Graph, error) {
	states, plain := d.plainStates()
	if plain {
		return d.plainGraph(ctx, states)
	}
	s, err := d.System(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Release()
	return s.Graph()
}

func (d *File) plainGraph(ctx context.Context, states int) (*lts.Graph, error) {
	b := lts.NewBuilder()
	b.Labels = d.alphabet()
	b.Grow(states)
	var err error
	b.Initial, err = d.plainInitial(states)
	if err != nil {
		return nil, err
	}
	if err := d.eachEdge(ctx, states, b.Labels, b.Add); err != nil {
		return nil, err
	}
	g := b.NumberedGraph(ctx)
	g.BareI = d.bareI
	return g, ctx.Err()
}

// Stream gives what Graph does, for a file that is Plain, and holds no edge.
func (d *File) Stream(ctx context.Context) (*lts.Stream, error) {
	declared, _ := d.plainStates()
	initial, err := d.plainInitial(declared)
	if err != nil {
		return nil, err
	}
	size := d.Size()
	alphabet := d.alphabet()
	if len(d.texts) == 0 || size.States > limit.States { // only the edges show the order of the labels, or what is wrong
		if err := d.eachEdge(ctx, declared, alphabet, func(lts.State, lts.Label, lts.State) {}); err != nil {
			return nil, err
		}
	}
	each := func(ctx context.Context, take lts.Take) error {
		batches := lts.NewBatcher(take)
		if err := d.eachEdge(ctx, declared, alphabet, batches.Add); err != nil {
			return err
		}
		batches.Flush()
		return nil
	}
	outline := lts.Outline{States: int(size.States), Alphabet: alphabet.Texts, BareI: d.bareI, Initial: lts.Initials(initial)}
	return &lts.Stream{Outline: outline, Edges: size.Edges, Each: each}, nil
}

// isState reports whether a code is a state of a plain file, which has so many, or -1 if no root says.
func isState(code uint32, states int) bool {
	return code < limit.States && (states < 0 || int(code) < states)
}

func (d *File) plainInitial(states int) (initial []lts.State, err error) {
	for values := range d.assignments(d.initial, "x") {
		if !isState(values[source], states) {
			return nil, fail.Limit("the initial state %d is past the limit of %d states", values[source], limit.States)
		}
		initial = append(initial, values[source])
	}
	return initial, nil
}

// eachEdge visits the edges of a plain file, and adds their labels to an alphabet.
func (d *File) eachEdge(ctx context.Context, states int, alphabet *lts.Interner, visit func(lts.State, lts.Label, lts.State)) error {
	const pollEvery = 1 << 16        // edges: some milliseconds
	labels := map[uint32]lts.Label{} // by code
	done := 0
	for edge := range d.assignments(d.relation, fieldLetters) {
		if s := max(edge[source], edge[target]); !isState(s, states) {
			return errStranger(fmt.Sprint(s))
		}
		a, known := labels[edge[label]]
		if !known {
			text, err := d.text(edge[label])
			if err != nil {
				return err
			}
			a = alphabet.Intern(text)
			labels[edge[label]] = a
		}
		visit(edge[source], a, edge[target])
		done++
		if done%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// assignments yields the values of the fields with some letters for which f holds. It depends on no other field.
func (d *File) assignments(f obdd.Ref, letters string) iter.Seq[[fields]uint32] {
	var wanted [fields]bool
	for field := range wanted {
		wanted[field] = strings.IndexByte(letters, fieldLetters[field]) >= 0
	}
	var visit func(f obdd.Ref, v obdd.Var, values [fields]uint32, yield func([fields]uint32) bool) bool
	visit = func(f obdd.Ref, v obdd.Var, values [fields]uint32, yield func([fields]uint32) bool) bool {
		if f == obdd.False || v < 0 {
			return f == obdd.False || yield(values)
		}
		m := d.meanings[v]
		low, high := d.table.Cofactors(f, v)
		if !visit(low, v-1, values, yield) {
			return false
		}
		values[m.field] |= 1 << m.bit
		return !wanted[m.field] || visit(high, v-1, values, yield)
	}
	return func(yield func([fields]uint32) bool) { visit(f, obdd.Var(len(d.meanings)-1), [fields]uint32{}, yield) }
}
