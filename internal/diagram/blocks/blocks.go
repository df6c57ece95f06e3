// Package blocks chooses the blocks of a layered form, and the order of the states in them.
// Section 5 allows any partition, and the size of the form depends on little else.
package blocks

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
)

// A Method is a way to choose blocks.
type Method int

const (
	Auto   Method = iota // the best that a short search finds
	ByRank               // a block for each rank
	Runs                 // runs of Size states, by number
	Given                // the user's own
)

// A Request says what blocks are wanted. The zero value asks for Auto.
type Request struct {
	Method Method
	Size   int      // for Runs
	Block  []uint32 // for Given: by state, its block; they should be small numbers
	// WithinRanks keeps Auto from putting two ranks in one block, so that a code still tells the rank.
	WithinRanks bool
	// KeepOrder lets Auto choose only a size for runs of states, by number.
	KeepOrder bool
	// Unstored says that no diagrams will be built, so that Auto need not search for blocks, and weighs Bytes alone.
	Unstored bool
	// Bytes, if set, estimates the size of a file with the states in some order. Auto then weighs that as much as the nodes.
	Bytes func(*layers.View) float64
}

// Parse reads auto, rank, single or a number of states. The empty string is auto.
func Parse(text string) (Request, error) {
	switch text {
	case "", "auto":
		return Request{}, nil
	case "rank":
		return Request{Method: ByRank}, nil
	case "single":
		return Request{Method: Runs, Size: limit.States}, nil
	}
	size, err := strconv.ParseUint(text, 10, 64)
	if err != nil || size == 0 {
		return Request{}, fmt.Errorf("%q is not auto, rank, single, a number of states from 1 up, or @FILE", text)
	}
	return Request{Method: Runs, Size: int(min(size, limit.States))}, nil
}

// Form returns g in layered form, with the states keeping their numbers.
func Form(ctx context.Context, g *lts.Graph, r Request) (*layers.Form, error) {
	if g.Sparse != nil && r.Method == Auto && !r.WithinRanks {
		// Most states are on no edge, and a search would take memory for each of them several times over.
		r = Request{Method: Runs, Size: finalSize}
	}
	g, err := g.Dense()
	if err != nil {
		return nil, err
	}
	layout, err := choose(ctx, g, r, false)
	if err != nil {
		return nil, err
	}
	return layers.Of(g, layout), nil
}

// Renumbered is Form for a quotient, whose states it numbers in block order so that the form needs no
// permutation. It updates q to match. The initial state stays 0.
func Renumbered(ctx context.Context, q *lts.Quotient, r Request) (*layers.Form, error) {
	layout, err := choose(ctx, q.Graph, r, true)
	if err != nil {
		return nil, err
	}
	if layout.Permutes() {
		rename := layout.Places()
		defer q.Held.Release()
		q.Replace(lts.Own(q.Image(ctx, layout.Order, rename)), rename)
	}
	return layers.Of(q.Graph, layers.Layout{Blocks: layout.Blocks}), nil
}

// Pairs returns the layout of Sections 7 and 8, in which the code of a state of a quotient is its encoding pair
// ⟨rank, A⟩, with the ranks counted from the lowest that occurs. The graph must not be sparse.
func Pairs(ctx context.Context, quotient *lts.Graph) layers.Layout {
	if quotient.States() == 0 {
		return layers.Layout{}
	}
	ranks := rank.Of(ctx, quotient)
	lowest := slices.Min(ranks)
	return newGrouping(len(ranks), func(s int) uint32 { return uint32(ranks[s] - lowest) }).layout(ctx)
}

// PaperNodes returns the number of nodes in the paper's own form of g, laid out by Pairs.
func PaperNodes(ctx context.Context, g *lts.Graph) (int, error) {
	p, err := layers.NewPaper(ctx, g, Pairs(ctx, g))
	if err != nil {
		return 0, err
	}
	return p.Nodes(), nil
}

// choose returns the layout that r asks for. It puts state 0 first if the states are to be renumbered.
func choose(ctx context.Context, g *lts.Graph, r Request, renumber bool) (layout layers.Layout, err error) {
	switch {
	case g.States() == 0: // the empty layout
	case r.Method == Auto:
		return search(ctx, g, r, renumber)
	case r.Method == ByRank:
		layout = byRank(ctx, g).layout(ctx)
	case r.Method == Runs:
		layout.Blocks.Cut(uint32(g.States()), uint32(r.Size))
	default:
		layout = byLowestMember(r.Block).layout(ctx)
	}
	return layout, nil
}

// A grouping puts each state in one of some numbered groups, none of them empty. No block spans two groups.
type grouping struct {
	group []uint32 // by state; may be nil if there is one group
	sizes []uint32 // by group
}

// newGrouping puts each of n states in the group with the given number. The numbers must have no gaps.
func newGrouping(n int, number func(s int) uint32) grouping {
	gr := grouping{group: make([]uint32, n), sizes: make([]uint32, n)}
	for s := range n {
		gr.group[s] = number(s)
		gr.sizes[gr.group[s]]++
	}
	gr.sizes = gr.sizes[:slices.Max(gr.group)+1]
	return gr
}

// byLowestMember numbers groups in the order of their first states, so that runs of states stay as they are.
func byLowestMember(key []uint32) grouping {
	unrooted := lts.Graph{} // or the initial state's group would come first
	p := unrooted.Partition(slices.Clone(key), int(slices.Max(key))+1)
	return newGrouping(len(key), func(s int) uint32 { return p.Class[s] })
}

// byRank starts at the rank of state 0, goes down, and then wraps round. No edge leads to a higher rank, so
// a sweep in this order finds all that is reachable.
func byRank(ctx context.Context, g *lts.Graph) grouping {
	ranks := rank.Of(ctx, g)
	lowest, highest := slices.Min(ranks), slices.Max(ranks)
	return newGrouping(len(ranks), func(s int) uint32 { // ranks have no gaps, so neither have these numbers
		if ranks[s] > ranks[0] {
			return uint32(ranks[0] - lowest + 1 + highest - ranks[s])
		}
		return uint32(ranks[0] - ranks[s])
	})
}

// sort returns the states group by group, and in the given order within each.
func (gr grouping) sort(ctx context.Context, order []lts.State) []lts.State {
	if len(gr.sizes) == 1 {
		return order
	}
	_, positions := lts.GroupByKey(ctx, lookUp(gr.group, slices.Clone(order)), len(gr.sizes))
	return lookUp(order, positions)
}

// lookUp replaces each index by what a table has there.
func lookUp(table, indices []uint32) []uint32 {
	for i, index := range indices {
		indices[i] = table[index]
	}
	return indices
}

// cut returns blocks of at most the given size, each within a group.
func (gr grouping) cut(size uint32) (blocks layers.Blocks) {
	for _, states := range gr.sizes {
		blocks.Cut(states, size)
	}
	return blocks
}

// layout makes each group a block.
func (gr grouping) layout(ctx context.Context) layers.Layout {
	_, order := lts.GroupByKey(ctx, gr.group, len(gr.sizes))
	return layers.Layout{Order: order, Blocks: gr.cut(limit.States)}
}
