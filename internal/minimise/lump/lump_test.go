package lump

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

// eachCase visits random models under each relation that suits them. In half the cases the first primes are so small that hashes collide.
func eachCase(t *testing.T, seeds uint64, visit func(r *rand.Rand, m markovtest.Model, o Options)) {
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		kind := markovtest.Kinds[seed%3]
		o := Options{Weak: kind != markov.MDP && r.IntN(2) == 0}
		if r.IntN(2) == 0 {
			o.lumper = bisim.Lumper{Prime: 1}
		}
		visit(r, markovtest.Random(r, kind, 1+r.IntN(8)), o)
		if t.Failed() {
			t.Fatalf("seed %d, %+v", seed, o)
		}
	}
}

func disguise(r *rand.Rand, m markovtest.Model, weak bool) markovtest.Model {
	for range r.IntN(5) {
		if m = m.Split(r); weak {
			m = m.Stutter(r)
		}
	}
	return m.Shuffle(r)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestClassesAreThoseOfTheTwin(t *testing.T) {
	eachCase(t, 1500, func(r *rand.Rand, m markovtest.Model, o Options) {
		m, o.KeepUnreachable = disguise(r, m, o.Weak), true
		q := must(Reduce(t.Context(), m.Build(t), o))
		if got, want := markovtest.Numbered(q.Class), m.Classes(o.Weak); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v, for %s", got, want, markovtest.Text(m.Build(t)))
		}
		if again := must(Reduce(t.Context(), q.Model, o)); markovtest.Text(again.Model) != markovtest.Text(q.Model) {
			t.Errorf("the quotient %s is reduced to %s", markovtest.Text(q.Model), markovtest.Text(again.Model))
		}
		if must(Compare(t.Context(), m.Build(t), q.Model, o)) != nil {
			t.Errorf("the quotient %s is unlike the model", markovtest.Text(q.Model))
		}
	})
}

func TestDisguisesChangeNeitherHashNorCanonicalForm(t *testing.T) {
	eachCase(t, 900, func(r *rand.Rand, m markovtest.Model, o Options) {
		m.Initial = [][]int{nil, m.Initial, {0, len(m.States) - 1}}[r.IntN(3)]
		a, b := m.Build(t), disguise(r, m, o.Weak).Build(t)
		if x, y := must(Hash(t.Context(), a, o.Weak)), must(Hash(t.Context(), b, o.Weak)); x != y {
			t.Errorf("the hashes of %s and %s differ", markovtest.Text(a), markovtest.Text(b))
		}
		o.Canonical = true
		x, y := markovtest.Text(must(Reduce(t.Context(), a, o)).Model), markovtest.Text(must(Reduce(t.Context(), b, o)).Model)
		if x != y {
			t.Errorf("the canonical forms are\n%s\n%s", x, y)
		}
	})
}

// mutate changes one label, target or action, so that the result differs late if at all.
func mutate(r *rand.Rand, m markovtest.Model) markovtest.Model {
	m = m.Shuffle(r)
	switch state := &m.States[r.IntN(len(m.States))]; {
	case len(state.Choices) == 0 || r.IntN(4) == 0:
		state.Label = "a"
	case m.Kind == markov.MDP && r.IntN(3) == 0:
		state.Choices[0].Action = "go"
	default:
		state.Choices[0].Branches[0].Target = r.IntN(len(m.States))
	}
	return m
}

func TestVerdictsAndHashesAreThoseOfTheTwin(t *testing.T) {
	verdicts := map[bool]int{}
	eachCase(t, 1500, func(r *rand.Rand, m markovtest.Model, o Options) {
		other := mutate(r, disguise(r, m, o.Weak))
		class := m.Beside(other).Classes(o.Weak)
		want := class[m.Initial[0]] == class[len(m.States)+other.Initial[0]]
		verdicts[want]++
		a, b := m.Build(t), other.Build(t)
		d := must(Compare(t.Context(), a, b, o))
		sameHash := must(Hash(t.Context(), a, o.Weak)) == must(Hash(t.Context(), b, o.Weak))
		if (d == nil) != want || sameHash != want {
			t.Errorf("want %v, got %v and by hash %v, for\n%s\n%s", want, d == nil, sameHash, markovtest.Text(a), markovtest.Text(b))
		}
		if d != nil {
			checkReason(t, must(d.Reason(t.Context())), [2]markovtest.Model{m, other})
		}
	})
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("the verdicts are too one-sided: %v", verdicts)
	}
}

// checkReason walks the paths that a reason gives.
func checkReason(t *testing.T, lines []string, models [2]markovtest.Model) {
	if len(lines) != 1 && len(lines) != 3 {
		t.Errorf("the reason is %q", lines)
	}
	for side, line := range lines[1:] {
		_, path, _ := strings.Cut(line, ": ")
		if strings.Contains(path, "...") {
			continue
		}
		next, name := models[side].Initial, ""
		for name = range strings.SplitSeq(path, " -> ") {
			s := must(strconv.Atoi(name))
			if !slices.Contains(next, s) {
				t.Errorf("%q is no path", line)
			}
			next = nil
			for _, c := range models[side].States[s].Choices {
				for _, b := range c.Branches {
					next = append(next, b.Target)
				}
			}
		}
		if !strings.Contains(lines[0], "state "+name+" of "+sideNames[side]) {
			t.Errorf("%q does not lead to a state of %q", line, lines[0])
		}
	}
}

func TestReasonOnALongChainIsShort(t *testing.T) {
	a, b := markovtest.BirthDeath(markov.CTMC, 2000), markovtest.BirthDeath(markov.CTMC, 2001)
	got := must(must(Compare(t.Context(), a.Build(t), b.Build(t), Options{})).Reason(t.Context()))
	want := []string{
		"state 1998 of A moves to states with {b} with rate 2/3, and state 1998 of B with 0",
		"A gets there in 1998 steps: 0 -> 1 -> 2 -> 3 -> 4 -> ... -> 1994 -> 1995 -> 1996 -> 1997 -> 1998",
		"B gets there in 1998 steps: 0 -> 1 -> 2 -> 3 -> 4 -> ... -> 1994 -> 1995 -> 1996 -> 1997 -> 1998",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestQuotientIsTheSameAtAnyThreadCount(t *testing.T) {
	for _, kind := range markovtest.Kinds {
		r := rand.New(rand.NewPCG(7, uint64(kind)))
		m := markovtest.Random(r, kind, 5000)
		m = m.Beside(m).Shuffle(r)
		var texts []string
		for _, threads := range []int{1, 4} {
			q := must(Reduce(job.WithThreads(t.Context(), threads), m.Build(t), Options{KeepUnreachable: true}))
			texts = append(texts, markovtest.Text(q.Model)+fmt.Sprint(q.Class))
		}
		if texts[0] != texts[1] {
			t.Errorf("%v: the quotients differ", kind)
		}
	}
}
