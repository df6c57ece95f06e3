package check

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// A twinned formula has its text, and its meaning by the definition: a set of states, given the fixpoints round it.
type twinned struct {
	text    string
	meaning func(around []frame) uint
}

const modulus = 3 // of every parameter

// A frame is a fixpoint's parameter, and the states that its variable has for each value.
type frame struct {
	n      int
	states [modulus]uint
}

// randomTwinned returns a formula under so many fixpoints.
func randomTwinned(r *rand.Rand, g *lts.Graph, depth, bound int) twinned {
	all := uint(1)<<g.States() - 1
	outer, shift := r.IntN(max(bound, 1)), r.IntN(modulus)
	argument, valueOf := fmt.Sprint(shift), func([]frame) int { return shift }
	if bound > 0 && r.IntN(4) > 0 {
		argument, valueOf = fmt.Sprintf("(n%d + %d) mod %d", outer, shift, modulus), func(a []frame) int { return (a[outer].n + shift) % modulus }
	}
	choice, dual := r.IntN(3), r.IntN(2)
	switch {
	case depth == 0 && (bound == 0 || choice == 0):
		return twinned{"val(" + argument + " == 1)", func(a []frame) uint { return all * uint(valueOf(a)&1) }}
	case depth == 0:
		x := r.IntN(bound)
		return twinned{fmt.Sprintf("X%d(%s)", x, argument), func(a []frame) uint { return a[x].states[valueOf(a)] }}
	case bound == 0 || choice == 0 && bound < 3:
		body := randomTwinned(r, g, depth-1, bound+1)
		return twinned{fmt.Sprintf("(%s X%d(n%[2]d: Nat = %s). %s)", []string{"mu", "nu"}[dual], bound, argument, body.text), func(a []frame) uint {
			var now, next [modulus]uint
			for n := range next {
				next[n] = all * uint(dual)
			}
			for first := true; first || next != now; first = false {
				now = next
				for n := range next {
					next[n] = body.meaning(append(a[:bound:bound], frame{n, now}))
				}
			}
			return now[valueOf(a)]
		}}
	case choice == 1:
		f, h := randomTwinned(r, g, depth-1, bound), randomTwinned(r, g, r.IntN(depth), bound)
		return twinned{"(" + f.text + []string{" || ", " && "}[dual] + h.text + ")", func(a []frame) uint {
			return []uint{f.meaning(a) | h.meaning(a), f.meaning(a) & h.meaning(a)}[dual]
		}}
	}
	f, label := randomTwinned(r, g, depth-1, bound), []string{"a", "b"}[r.IntN(2)]
	return twinned{fmt.Sprintf([]string{"<%s>%s", "[%s]%s"}[dual], label, f.text), func(a []frame) (sources uint) {
		targets := f.meaning(a) ^ all*uint(dual)
		for e, source := range g.Sources() {
			if g.Alphabet[g.Label.At(uint32(e))] == label && targets>>g.Target[e]&1 == 1 {
				sources |= 1 << source
			}
		}
		return sources ^ all*uint(dual)
	}}
}

func TestParametersAgainstTheirTwin(t *testing.T) {
	r := ltstest.Rand(12)
	for i := range 600 {
		b := lts.NewBuilder()
		b.Initial = []lts.State{0}
		for range 2 + r.IntN(9) {
			b.Add(lts.State(r.IntN(4)), b.Labels.Intern([]string{"a", "b"}[r.IntN(2)]), lts.State(r.IntN(4)))
		}
		g := b.Graph(t.Context())
		f := randomTwinned(r, g, 2+i%7, 0)
		text, want := f.text, f.meaning(nil)&1 == 1
		if i%3 == 0 {
			text, want = "!"+text, !want
		}
		for name, got := range backEnds(t, r, g, formulatest.Parse(t, text)) {
			if got.Holds != want || got.Evidence.Failure != nil {
				t.Fatalf("%s: %s is %v, with %v, on %s", name, text, got.Holds, got.Evidence.Failure, ltstest.String(g))
			}
		}
	}
}

// The counter is bounded only by the system, and past the first instances.
func TestParametersThatTheSystemBounds(t *testing.T) {
	const height = 40
	var edges []string
	for s := range height {
		edges = append(edges, fmt.Sprintf("%d up %d; %[2]d down %[1]d", s, s+1))
	}
	g := ltstest.Parse(strings.Join(edges, "; "))
	for form, holdsAt := range map[string]int{
		"nu X(n: Int = 0). val(n <= %d) && [up]X(n + 1) && [down]X(n - 1)":                              height,
		"!(mu X(n: Int = 0). val(n == %d) || <up>X(n + 1) || <down>X(n - 1))":                           height + 1,
		"nu X(l: List(Nat) = []). val(#l <= %d) && [up]X(0 |> l) && [down](val(l != []) && X(tail(l)))": height,
	} {
		for _, limit := range []int{holdsAt - 1, holdsAt} {
			text := fmt.Sprintf(form, limit)
			for name, got := range backEnds(t, ltstest.Rand(13), g, formulatest.Parse(t, text)) {
				if got.Holds != (limit == holdsAt) || len(got.Warnings) > 0 {
					t.Errorf("%s: %s is %v with %q", name, text, got.Holds, got.Warnings)
				}
			}
		}
	}
}

func TestFunctionsOnLabels(t *testing.T) {
	g := ltstest.Parse("0 put([d1,d2]) 1; 1 get(d1) 2; 0 a(1) 1; 0 pair(p(d1,d2)) 1; 2 s({d2,d1}) 0")
	const declared = "sort D = struct d1 | d2; P = struct p(fst: D, snd: D); map N: Nat; ok: Nat -> Bool; var n: Nat; eqn N = 20; ok(n) = n < N; form "
	for text, want := range map[string]bool{
		"forall l: List(D). [put(l)]val(tail(l) != [d2])":           false,
		"forall l: List(D). [put(l)]<get(head(l))>true":             true,
		"forall x: P. [pair(x).get(fst(x))]false":                   false,
		"forall x: P. <pair(x)>true":                                false,
		"<true.get(fst(p(d1, d2)))>true && <a(#[7])>true":           true,
		"<true*.s({d1} + {d2})>true && <true*.s({d1, d2})>true":     true,
		"exists x: FSet(D). val(x == {d1, d2}) && <true*.s(x)>true": true,
		"exists n: Nat. val(ok(n) && n mod 19 == 0 && n > 0)":       true,
		"exists n: Nat. val(ok(n) && n mod 20 == 0 && n > 0)":       false,
		"forall d: D. val(exists e: D. e != d)":                     true,
	} {
		for name, got := range backEnds(t, ltstest.Rand(14), g, formulatest.Parse(t, declared+text+";")) {
			if got.Holds != want || len(got.Doubts) > 0 {
				t.Errorf("%s: %s is %v with %q", name, text, got.Holds, got.Warnings)
			}
		}
	}
}
