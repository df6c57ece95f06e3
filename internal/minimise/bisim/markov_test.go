package bisim

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

func TestModulusAgreesWithBigNumbers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, prime := range []uint64{3, 101, firstPrime, nextPrime(firstPrime)} {
		f, p := newModulus(prime), new(big.Int).SetUint64(prime)
		if !p.ProbablyPrime(0) {
			t.Fatalf("%d is no prime", prime)
		}
		for range 200 {
			sum, want := wide{}, new(big.Int)
			for range r.IntN(100) {
				x, y := r.Uint64N(prime), r.Uint64()
				sum = f.plus(sum, x, y)
				want.Add(want, new(big.Int).Mul(new(big.Int).SetUint64(x), new(big.Int).SetUint64(y)))
			}
			got := new(big.Int).SetUint64(f.reduce(sum))
			if got.Cmp(p) >= 0 || got.Lsh(got, 64).Sub(got, want).Mod(got, p).Sign() != 0 {
				t.Fatalf("modulo %d, a sum of products is wrong", prime)
			}
			x, y := r.Uint64N(prime), 1+r.Uint64N(prime-1)
			if high, low := bits.Mul64(f.divide(x, y), y); bits.Rem64(high, low, prime) != x {
				t.Fatalf("modulo %d, %d/%d is not %d", prime, x, y, f.divide(x, y))
			}
		}
	}
}

// withLoops is what Lumper.Weak asks for. The weights of the loops do not count.
func withLoops(m *markov.Model, t *testing.T) *markov.Model {
	return m.Image(t.Context(), lts.Identity(m.States()), nil, func(v *markov.View, s lts.State) {
		if v.Load(s, nil); !m.CountsSteps(s) {
			v.Choices[0].Row = append(v.Choices[0].Row, markov.MakeBranch(s, markov.One))
		}
	})
}

func TestSumsFindThePartitionOnEveryPath(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 2))
		kind := markovtest.Kinds[seed%3]
		weak := kind == markov.DTMC && seed%2 == 0
		plain := markovtest.Random(r, kind, 1+r.IntN(12))
		if seed%9 < 2 { // which takes many rounds
			plain = markovtest.BirthDeath(kind, 10+r.IntN(20))
		}
		for range r.IntN(12) {
			if plain = plain.Split(r); weak {
				plain = plain.Stutter(r)
			}
		}
		plain = plain.Shuffle(r)
		m, want := plain.Build(t), plain.Classes(weak)
		for range 6 {
			tuned := defaultTuning()
			tuned.wideFrom, tuned.mostGroups = 1<<r.IntN(7), 1<<r.IntN(5)
			tuned.heavyDegree, tuned.tallyAfter, tuned.scansPerDegree = r.IntN(6), r.IntN(2), r.IntN(2)
			tuned.cheapSigning, tuned.alwaysAhead = r.IntN(2) == 0, r.IntN(2) == 0
			l := &Lumper{tuning: &tuned, triedWords: r.IntN(2) == 0 || slices.ContainsFunc(m.Numbers.Values(), isLarge)}
			propose, refined := l.Strong, m
			if weak {
				propose, refined = l.Weak, withLoops(m, t)
			}
			p, err := propose(job.WithThreads(t.Context(), 1+r.IntN(3)), refined, m.Observations())
			if got := markovtest.Numbered(p.Class); err != nil || !slices.Equal(got, want) {
				t.Fatalf("seed %d, %+v: got %v, %v; want %v", seed, tuned, got, err, want)
			}
		}
	}
}

// withHubs gives a line two states with a branch, or a choice, to each of its own. Each split of the line makes them dirty.
func withHubs(kind markov.Kind, n int) markovtest.Model {
	m := markovtest.BirthDeath(kind, n)
	var row markovtest.Choice
	var hub markovtest.State
	for s := range n {
		row.Branches = append(row.Branches, markovtest.Branch{Target: s, Weight: big.NewRat(1, int64(n))})
		if kind == markov.MDP {
			hub.Choices = append(hub.Choices, markovtest.Choice{Branches: []markovtest.Branch{{Target: s, Weight: big.NewRat(1, 1)}}})
		}
	}
	hub.Label, hub.Choices = "hub", append(hub.Choices, row)
	m.States = append(m.States, hub, hub)
	return m
}

func TestSumsWorkWithinMLogN(t *testing.T) {
	const n = 1 << 12
	for _, kind := range markovtest.Kinds {
		for name, plain := range map[string]markovtest.Model{"line": markovtest.BirthDeath(kind, n), "hubs": withHubs(kind, n)} {
			m, l := plain.Build(t), new(Lumper)
			p, err := l.Strong(t.Context(), m, m.Observations())
			if err != nil || p.Classes() < n {
				t.Fatalf("%v %s: %d classes, %v", kind, name, p.Classes(), err)
			}
			if bound := int64(6 * len(m.Target) * bits.Len(n)); l.Work > bound {
				t.Errorf("%v %s: the work is %d, and the bound %d", kind, name, l.Work, bound)
			}
		}
	}
}

// isLarge is for numbers that may collide modulo 2^64, which only verifying would show.
func isLarge(x *big.Rat) bool { return x.Num().BitLen() > 32 }

func TestWeakWorkOnAGamblersRuinIsWithinMLogN(t *testing.T) {
	const n = 1 << 12
	plain := markovtest.BirthDeath(markov.DTMC, n)
	m, l := plain.Beside(plain).Build(t), new(Lumper)
	p, err := l.Weak(t.Context(), withLoops(m, t), m.Observations())
	if err != nil || p.Classes() != n {
		t.Fatalf("%d classes, %v", p.Classes(), err)
	}
	if bound := int64(6 * len(m.Target) * bits.Len(n)); l.Work > bound {
		t.Errorf("the work is %d, and the bound %d", l.Work, bound)
	}
}
