// Package ackermann is the classical Ackermann encoding, with which Section 7 of the paper
// opens: A(a) is the sum of 2^A(b) over the distinct members b of a. It is a bijection between
// the hereditarily finite sets and the natural numbers. A state stands for the set of its
// successors, so two states have the same number exactly when they are bisimilar.
package ackermann

import (
	"context"
	"math/big"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

const (
	// MaxBits bounds a number. It admits every set of rank 5, and at 78,914 digits a number
	// still fits in one command-line argument on Linux.
	MaxBits = 1 << memberBits

	// A member's number is the position of a bit, so it has at most this many bits itself.
	memberBits = 18

	// What walk holds for a state other than its number.
	huge, open, unseen = MaxBits, MaxBits + 1, MaxBits + 2
)

// Number returns the Ackermann number of the initial state. The part of g that it reaches
// must be unlabelled and free of cycles. The time is linear.
func Number(ctx context.Context, g *lts.Graph) (*big.Int, error) {
	if len(g.Initial) > 1 {
		return nil, fail.Unsupported("no Ackermann number: the graph has %d initial states; "+option.Initial.String()+" says which set is meant", len(g.Initial))
	}
	if !g.Rooted() {
		return nil, fail.Unsupported("%s", "no Ackermann number: the graph has no initial state to say which set is meant; "+
			option.Initial.String()+" names one")
	}
	w := walk{g: g, number: mem.Filled[uint32](g.States(), unseen), label: lts.None}
	defer mem.Release(w.number)
	if err := w.run(ctx); err != nil {
		return nil, err
	}
	var bits [MaxBits / 8]byte // big-endian
	for _, t := range g.Successors(g.Initial[0]) {
		if w.number[t] == huge {
			return nil, fail.Limit("the Ackermann number is too large: it has more than %d bits, which is the limit", MaxBits)
		}
		bits[len(bits)-1-int(w.number[t]/8)] |= 1 << (w.number[t] % 8)
	}
	return new(big.Int).SetBytes(bits[:]), nil
}

// A walk is a depth-first search that numbers each state as it leaves it.
type walk struct {
	g      *lts.Graph
	number []uint32  // by state
	label  lts.Label // the only one so far
	path   []visit
}

type visit struct {
	state lts.State
	edge  uint32 // the next to follow
}

func (w *walk) run(ctx context.Context) error {
	const poll = 1 << 16 // steps between looks at the context: well under a millisecond
	err := w.enter(w.g.Initial[0])
	for steps := 0; err == nil && len(w.path) > 0; steps++ {
		if steps%poll == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		top := &w.path[len(w.path)-1]
		if top.edge == w.g.Start[top.state+1] {
			w.number[top.state] = w.sum(top.state)
			w.path = w.path[:len(w.path)-1]
			continue
		}
		top.edge++
		err = w.follow(top.edge - 1)
	}
	return err
}

func (w *walk) follow(e uint32) error {
	g := w.g
	if w.label == lts.None {
		w.label = g.Label.At(e)
	}
	if label := g.Label.At(e); label != w.label {
		return fail.Unsupported("no Ackermann number: the graph is labelled, with both %s and %s; "+
			"only a graph with at most one label is a set", syntax.Quote(g.Alphabet[w.label]), syntax.Quote(g.Alphabet[label]))
	}
	switch t := g.Target[e]; w.number[t] {
	case open:
		return fail.Unsupported("no Ackermann number: the graph is cyclic, with a cycle through state %s; "+
			"only a well-founded set has one", g.Name(t))
	case unseen:
		return w.enter(t)
	}
	return nil
}

func (w *walk) enter(s lts.State) error {
	if values := w.g.Values; values != nil {
		for p, param := range values.Params {
			if values.Text(s, p) != "" {
				return fail.Unsupported("no Ackermann number: the graph is labelled, with a value for %s in state %s; "+
					"only a graph with no state values is a set", syntax.Quote(param.Name), w.g.Name(s))
			}
		}
	}
	w.number[s] = open
	w.path = append(w.path, visit{s, w.g.Start[s]})
	return nil
}

// sum returns the number of s from those of its successors, or huge if it could not be a member.
func (w *walk) sum(s lts.State) uint32 {
	sum := uint32(0)
	for _, t := range w.g.Successors(s) {
		if w.number[t] >= memberBits {
			return huge
		}
		sum |= 1 << w.number[t]
	}
	return sum
}

// Parse reads a number in decimal.
func Parse(text string) (*big.Int, error) {
	if text == "" || strings.Trim(text, "0123456789") != "" {
		return nil, fail.Syntax(0, "%s is not a natural number in decimal", syntax.Quote(text))
	}
	// A digit is worth more than three bits, so this refuses only what is too large, and before the slow part.
	if len(strings.TrimLeft(text, "0")) <= MaxBits/3 {
		if n, _ := new(big.Int).SetString(text, 10); n.BitLen() <= MaxBits {
			return n, nil
		}
	}
	return nil, fail.Limit("the number is too large: it has more than %d bits, which is the limit", MaxBits)
}

// Set returns the minimal graph of the set whose number is n.
// The set itself is state 0, the others follow by descending number, and every label is a step.
func Set(n *big.Int) *lts.Graph {
	// A member's number is below its set's, so one pass downwards finds every set involved.
	state := make([]lts.State, n.BitLen()) // by number; not 0 once it is known to be a member
	need := func(member int) { state[member] = lts.None }
	eachMember(n, need)
	sets := []*big.Int{n}
	for k := len(state) - 1; k >= 0; k-- {
		if state[k] != 0 {
			state[k] = lts.State(len(sets))
			sets = append(sets, big.NewInt(int64(k)))
			eachMember(sets[state[k]], need)
		}
	}
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	for s, set := range sets {
		eachMember(set, func(member int) { b.Add(lts.State(s), b.Labels.Intern(lts.StepName), state[member]) })
	}
	return b.Graph(job.WithThreads(context.Background(), 1))
}

// eachMember visits the positions of the bits of set, from the highest.
func eachMember(set *big.Int, visit func(member int)) {
	for k := set.BitLen() - 1; k >= 0; k-- {
		if set.Bit(k) == 1 {
			visit(k)
		}
	}
}
