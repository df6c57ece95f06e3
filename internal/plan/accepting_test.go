package plan

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/traces"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// randomAutomaton may be partial, lack a letter, have empty moves and several starts, and accept nothing.
func randomAutomaton(ctx context.Context, r *rand.Rand) *lts.Graph {
	b, states := lts.NewBuilder(), 1+r.IntN(4)
	b.Grow(states)
	letters := []string{"a", lts.TauName, "b"}[:1+r.IntN(3)]
	for range r.IntN(4 * states) {
		b.Add(lts.State(r.IntN(states)), b.Labels.Intern(letters[r.IntN(len(letters))]), lts.State(r.IntN(states)))
	}
	b.Initial = lts.Initials([]lts.State{0, lts.State(r.IntN(states))})
	g := b.Graph(ctx)
	if r.IntN(8) > 0 {
		g.Values = lts.NewValues([]lts.Param{lts.Acceptance()}, g.States(), func(_ lts.State, vector []uint32) { vector[0] = min(r.Uint32N(3), 1) })
	}
	return g
}

// accepts is the definition, for a word of letters that are one byte each.
func accepts(g *lts.Graph, word string) bool {
	type place struct {
		state lts.State
		read  int
	}
	var found []place
	for _, s := range g.Initial {
		found = append(found, place{s, 0})
	}
	for i := 0; i < len(found); i++ {
		at := found[i]
		if at.read == len(word) && traces.Accepting(g).Has(at.state) {
			return true
		}
		for _, e := range ltstest.Rows(g)[at.state] {
			next := place{e.To, at.read}
			if e.Label != lts.TauName {
				next.read++
			}
			if (e.Label == lts.TauName || strings.HasPrefix(word[at.read:], e.Label)) && !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return false
}

func TestAnIntersectionAcceptsWordByWord(t *testing.T) {
	words := strings.Split(",a,b,aa,ab,ba,bb,aab,aba,bab,abba", ",")
	accepted := 0
	for seed := range 120 {
		ctx, r := t.Context(), ltstest.Rand(seed)
		var automata []*lts.Graph
		var operands []*network.Network
		for range 2 + seed%2 {
			g := randomAutomaton(ctx, r)
			automata, operands = append(automata, g), append(operands, must(network.Of(ctx, g, "automaton", "")))
		}
		n := must(network.Intersect(ctx, operands))
		products := map[string]*lts.Graph{"listed": must(start(n, Flat).Keep(ctx))}
		for m := range Disk + 1 {
			language := ReduceOptions{Options: relation.Options{Relation: relation.Language}}
			products[m.String()] = must(start(n, m).Reduce(ctx, language)).Graph()
		}
		for _, format := range []string{"ack", "dot", "fsm"} {
			var file bytes.Buffer
			must(0, start(n, Symbolic).Write(ctx, &file, must(codec.Choose("", format)), codec.WriteOptions{}))
			in := &Input{Connect: func() (io.Reader, func(), error) { return &file, func() {}, nil }}
			products[format] = must(in.Start().Keep(ctx))
		}
		for _, word := range words {
			want := !slices.ContainsFunc(automata, func(g *lts.Graph) bool { return !accepts(g, word) })
			for how, product := range products {
				if accepts(product, word) != want {
					t.Fatalf("seed %d: %s, the word %q is not %v", seed, how, word, want)
				}
			}
			f := formulatest.Parse(t, "<tau*"+regexp.MustCompile(".").ReplaceAllString(word, ".$0.tau*")+">accepting=true")
			for _, m := range []Method{Flat, Symbolic} {
				if must(start(n, m).Check(ctx, f, check.Options{}, 0)).Holds && !want {
					t.Fatalf("seed %d: check by %v accepts %q", seed, m, word)
				}
			}
			if want {
				accepted++
			}
		}
	}
	if accepted < 100 {
		t.Errorf("only %d words were accepted", accepted)
	}
}
