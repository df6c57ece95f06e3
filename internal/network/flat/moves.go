package flat

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A field is where a part's state lies in a packed state. None straddles two words.
type field struct {
	word  int
	shift uint8
	mask  uint64 // before shifting
}

func (f field) get(state []uint64) lts.State {
	return lts.State(state[f.word] >> (f.shift & 63) & f.mask)
}

func (f field) set(state []uint64, s lts.State) {
	state[f.word] = state[f.word]&^(f.mask<<(f.shift&63)) | uint64(s)<<(f.shift&63)
}

// A stepper finds the steps of packed states.
//
// Trying every rule in every state would cost far more than the steps that there are. So each rule
// has a leader, the move that is possible in the smallest share of its part's states, and is
// tried only along the leader's edges.
type stepper struct {
	words   int
	fields  []field // by part
	leaders []leader
}

// A leader is a part, with only those edges that lead some rule.
type leader struct {
	field
	edges *lts.Graph
	rules [][]rule // by label
}

// A rule is what is left to check and to do once its leader has moved.
type rule struct {
	result  lts.Label
	patches []patch
	choices []choice
}

// A patch stands for all the moves within one word that have a single edge, as most of a Petri net's do.
type patch struct {
	word                int
	mask, before, after uint64
}

// A choice is any other move.
type choice struct {
	field
	part  *lts.Graph
	label lts.Label
}

// A usage says where a label occurs in a part.
type usage struct {
	edges          int
	source, target lts.State // of one of them
}

func usagesOf(g *lts.Graph) []usage {
	usages := make([]usage, len(g.Alphabet))
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			u := &usages[g.Label.At(e)]
			*u = usage{edges: u.edges + 1, source: s, target: g.Target[e]}
		}
	}
	return usages
}

func newStepper(ctx context.Context, n *network.Network) *stepper {
	st := new(stepper)
	st.pack(n.Parts)
	usages := make([][]usage, len(n.Parts))
	led := make([][][]rule, len(n.Parts)) // by part and label
	for i, p := range n.Parts {
		usages[i] = usagesOf(p.Graph)
		led[i] = make([][]rule, len(p.Alphabet))
	}
	share := func(m network.Move) float64 {
		return float64(usages[m.Part][m.Label].edges) / float64(n.Parts[m.Part].States())
	}
	for _, r := range n.AllRules() {
		first := slices.MinFunc(r.Moves, func(a, b network.Move) int { return cmp.Compare(share(a), share(b)) })
		rest := rule{result: r.Result}
		for _, m := range r.Moves {
			if m != first {
				rest.add(choice{st.fields[m.Part], n.Parts[m.Part].Graph, m.Label}, usages[m.Part][m.Label])
			}
		}
		led[first.Part][first.Label] = append(led[first.Part][first.Label], rest)
	}
	for i, p := range n.Parts {
		if edges := leading(ctx, p.Graph, usages[i], led[i]); edges.Edges() > 0 {
			st.leaders = append(st.leaders, leader{st.fields[i], edges, led[i]})
		}
	}
	return st
}

func (st *stepper) pack(parts []network.Part) {
	used := 0 // bits of the last word
	st.words = 1
	for _, p := range parts {
		width := bits.Len(uint(p.States() - 1))
		if used+width > 64 {
			st.words++
			used = 0
		}
		st.fields = append(st.fields, field{word: st.words - 1, shift: uint8(used), mask: 1<<width - 1})
		used += width
	}
}

// leading returns g without the edges that lead no rule.
func leading(ctx context.Context, g *lts.Graph, usages []usage, rules [][]rule) *lts.Graph {
	becomes := make([][]lts.Label, len(rules))
	all := true
	for a := range becomes {
		if len(rules[a]) > 0 {
			becomes[a] = []lts.Label{lts.Label(a)}
		} else if usages[a].edges > 0 {
			all = false
		}
	}
	if all {
		return g
	}
	return g.Relabelled(ctx, g.Alphabet, becomes)
}

// add gives r one more move. They come by ascending part, and so by ascending word.
func (r *rule) add(c choice, u usage) {
	if u.edges != 1 {
		r.choices = append(r.choices, c)
		return
	}
	if len(r.patches) == 0 || r.patches[len(r.patches)-1].word != c.word {
		r.patches = append(r.patches, patch{word: c.word})
	}
	p := &r.patches[len(r.patches)-1]
	p.mask |= c.mask << c.shift
	p.before |= uint64(u.source) << c.shift
	p.after |= uint64(u.target) << c.shift
}

// Successors are steps whose targets are still packed states. Both arrays have the capacity for as many steps.
type successors struct {
	labels  []lts.Label
	targets []uint64 // one state after another
}

// appendSteps adds the steps of a state. It gives up, and returns false, where they would pass the capacity.
func (st *stepper) appendSteps(out *successors, state []uint64) bool {
	for i := range st.leaders {
		l := &st.leaders[i]
		s := l.get(state)
		for e, end := l.edges.Start[s], l.edges.Start[s+1]; e < end; e++ {
			rules := l.rules[l.edges.Label.At(e)]
		nextRule:
			for k := range rules {
				r := &rules[k]
				for _, p := range r.patches {
					if state[p.word]&p.mask != p.before {
						continue nextRule
					}
				}
				if len(out.labels) == cap(out.labels) {
					return false
				}
				at := len(out.targets)
				//lint:ignore S1011 for so few words a loop is faster than a call
				for _, word := range state {
					out.targets = append(out.targets, word)
				}
				target := out.targets[at:]
				l.set(target, l.edges.Target[e])
				for _, p := range r.patches {
					target[p.word] ^= p.before ^ p.after
				}
				if r.choices == nil {
					out.labels = append(out.labels, r.result)
				} else if !out.branch(r, state) {
					return false
				}
			}
		}
	}
	return true
}

// branch replaces the last target, which has no label yet, by one for each way to make the choices of r.
func (out *successors) branch(r *rule, state []uint64) bool {
	words := len(state)
	first := len(out.targets) - words
	for i := range r.choices {
		c := &r.choices[i]
		ways := c.part.Labelled(c.get(state), c.label)
		if len(ways) == 0 {
			out.targets = out.targets[:first]
			return true
		}
		size := len(out.targets) - first
		if len(ways) > 1 && len(ways) > (cap(out.labels)-len(out.labels))/(size/words) {
			return false
		}
		for range len(ways) - 1 {
			out.targets = append(out.targets, out.targets[first:first+size]...)
		}
		at := first
		for _, way := range ways {
			for end := at + size; at < end; at += words {
				c.set(out.targets[at:], way)
			}
		}
	}
	for at := first; at < len(out.targets); at += words {
		out.labels = append(out.labels, r.result)
	}
	return true
}
