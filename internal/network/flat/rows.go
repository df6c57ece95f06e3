package flat

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file keeps the rows of a product, in memory or in a file, and hands them over.

// Spill lets the edges go to o, which the caller closes. It is called before any Extend. Once there are more than
// o.Keep of them, or the room runs short, they all move there, and only the table of states stays in memory.
func (p *Product) Spill(o *lts.Overflow) { p.overflow = o }

// Spilled reports whether the edges have left memory. Then Stream is the only way to them.
func (p *Product) Spilled() bool { return p.spilled }

// spill moves the rows to the overflow, if there is one. The caller holds p.mu.
func (p *Product) spill() {
	if p.overflow == nil || p.spilled {
		return
	}
	g := &p.graph
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			p.overflow.Add(s, g.Label.At(e), g.Target[e])
		}
	}
	lts.Own(g).Release()
	p.spilled = true
}

// store adds the rows of a piece, in the storing turn.
func (p *Product) store(w *worker) {
	p.mu.Lock()
	defer p.mu.Unlock()
	edges, most := p.edges+int64(len(w.steps)), int64(limit.Transitions)
	if p.overflow != nil {
		if edges > min(int64(p.overflow.Keep), most) {
			p.spill()
		}
		most = limit.ListedTransitions
	}
	if edges > most {
		p.passLimit(most, "transitions")
		return
	}
	if !p.afford(0) || !p.spilled && !p.growRows(len(w.ends), len(w.steps)) {
		return
	}
	if p.spilled {
		p.writeRows(w)
	} else {
		p.appendRows(w)
	}
	p.expanded, p.edges = p.expanded+len(w.ends), edges
}

func (p *Product) appendRows(w *worker) {
	g := &p.graph
	base := g.Edges()
	g.Target = g.Target[:base+len(w.steps)]
	for i, step := range w.steps {
		g.Target[base+i] = step.Target()
		g.Label.Set(uint32(base+i), step.Label())
	}
	for _, end := range w.ends {
		g.Start = append(g.Start, uint32(base)+end)
	}
}

func (p *Product) writeRows(w *worker) {
	start := uint32(0)
	for i, end := range w.ends {
		for _, step := range w.steps[start:end] {
			p.overflow.Add(lts.State(p.expanded+i), step.Label(), step.Target())
		}
		start = end
	}
	if err := p.overflow.Err(); err != nil {
		p.stop(err)
	}
}

// Local returns the state of a part in a state of the product.
func (p *Product) Local(s lts.State, part int) lts.State {
	return p.stepper.fields[part].get(p.table.state(s))
}

// Name returns what each part is doing in a state of the product.
func (p *Product) Name(s lts.State) string {
	locals := make([]lts.State, len(p.net.Parts))
	for part := range locals {
		locals[part] = p.Local(s, part)
	}
	return p.net.StateName(locals)
}

// Namer returns a function like Name that outlasts p.
func (p *Product) Namer() func(lts.State) string {
	kept := &Product{net: p.net, stepper: p.stepper, table: table{words: p.table.words}}
	kept.table.states = slices.Clone(p.table.states[:p.States()*p.table.words])
	return kept.Name
}

// Find returns the state of the product that has the given state of each part, or lts.None.
func (p *Product) Find(locals []lts.State) lts.State {
	state := make([]uint64, p.stepper.words)
	for part, s := range locals {
		p.stepper.fields[part].set(state, s)
	}
	s, _ := p.table.find(state, hashOf(state))
	return s
}

// SoFar returns the states found, of which those not yet expanded have no edges. It is void once p changes.
// The product must not be spilled.
func (p *Product) SoFar() *lts.Graph {
	g := p.graph
	if !p.Done() {
		g.Start = slices.Concat(g.Start, slices.Repeat([]uint32{uint32(g.Edges())}, p.States()-g.States()))
	}
	g.Values = p.net.Values(p.States(), p.Local)
	return &g
}

// Take uses up a product that is whole and not spilled. It returns its graph, whose rows are sorted and have no repeats.
func (p *Product) Take() lts.Held {
	p.dropSlots()
	g := p.SoFar()
	p.graph = lts.Graph{}
	p.Release()
	return lts.Own(g)
}

// Stream uses up a product that is whole, spilled or not. It has the edges that Take would give, in the same order.
func (p *Product) Stream(ctx context.Context) (*lts.Stream, error) {
	defer p.Release()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !p.spilled {
		return p.Take().Stream(), nil
	}
	p.dropSlots()
	outline := lts.Outline{
		States:   p.States(),
		Alphabet: p.graph.Alphabet,
		Initial:  p.graph.Initial,
		Values:   p.net.Values(p.States(), p.Local),
	}
	return &lts.Stream{Outline: outline, Edges: p.edges, Each: p.overflow.Each}, p.overflow.Err()
}

// dropSlots frees what only the search needs, which leaves at least 16 bytes a state for what follows it.
func (p *Product) dropSlots() {
	mem.Release(p.table.slots)
	p.table.slots = nil
}
