package markov_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/markov"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestBuiltModelsSurviveTheirFiles(t *testing.T) {
	half, one := big.NewRat(1, 2), big.NewRat(1, 1)
	b := markov.NewBuilder(markov.MDP)
	b.AddChoice(1, markov.Choice{Branches: []markov.Branch{{Target: 1, Weight: one}}})
	b.AddChoice(0, markov.Choice{Action: "skip", Branches: []markov.Branch{{Target: 1, Weight: half}, {Target: 1, Weight: half}}})
	b.AddChoice(0, markov.Choice{Action: "try", Branches: []markov.Branch{{Target: 1, Weight: half}, {Target: 0, Weight: half}}, Rewards: map[string]*big.Rat{"cost": half}})
	b.AddReward(1, "time", one)
	b.AddLabel(1, "goal")
	b.SetInitial(0)
	m := must(b.Model(t.Context()))
	const want = "[{0 <nil>}] [{skip [{1 1/1}] map[]} {try [{0 1/2} {1 1/2}] map[cost:1/2]}] [goal] map[time:1/1]"
	for _, name := range []string{"m.tra", "m.tra.gz", "m.pexp", "m.drn", "m.unknown"} {
		path := filepath.Join(t.TempDir(), name)
		if err := m.WriteFile(t.Context(), path, format.WriteOptions{Warn: func(message string) { t.Error(message) }}); err != nil {
			t.Fatal(err)
		}
		back := must(markov.ReadFile(t.Context(), path, format.ReadOptions{}))
		if got := fmt.Sprint(back.Initial(), slices.Collect(back.Choices(0)), back.Labels(1), back.Rewards(1)); got != want {
			t.Errorf("%s: got %s", name, got)
		}
		if must(m.System().Difference(t.Context(), back.System(), ackbisim.CompareOptions{})) != nil {
			t.Errorf("%s: the model differs", name)
		}
	}
}

func TestTheBuilderRefusesMistakes(t *testing.T) {
	to := func(weight *big.Rat) markov.Choice { return markov.Choice{Branches: []markov.Branch{{Weight: weight}}} }
	for want, spoil := range map[string]func(*markov.Builder){
		"no states":  func(*markov.Builder) {},
		"negative":   func(b *markov.Builder) { b.AddChoice(0, to(big.NewRat(-1, 1))) },
		"is nil":     func(b *markov.Builder) { b.AddChoice(0, to(nil)) },
		"misses 1":   func(b *markov.Builder) { b.AddChoice(0, to(big.NewRat(1, 2))) },
		"be named":   func(b *markov.Builder) { b.AddLabel(0, "init") },
		"the limit":  func(b *markov.Builder) { b.SetInitial(1 << 31) },
		"not add up": func(b *markov.Builder) { b.SetDistribution(markov.Branch{Weight: big.NewRat(1, 2)}) },
	} {
		b := markov.NewBuilder(markov.DTMC)
		spoil(b)
		if _, err := b.Model(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The bytes are those of the example in docs/hash.md, put together from that page alone.
func TestTheHashIsThatOfTheManual(t *testing.T) {
	m := must(markov.Read(t.Context(), strings.NewReader("# Transitions (CTMC)\n2 1\n0 1 0.5\n# Labels\n0=\"init\" 1=\"up\"\n0: 0 1\n"), format.ReadOptions{}))
	bytes := "\x04ack1\x0bstrong ctmc\x01\x02\x01\x031/2" + "\x02\x00\x02\x05facts\x0a\x05label\x02up\x00" + "\x01\x01\x01\x01" + "\x00\x00"
	if got, want := must(m.System().Hash(t.Context(), ackbisim.HashOptions{})), fmt.Sprintf("ack1:strong:%x", sha256.Sum256([]byte(bytes))); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Users store hashes, so these stand for good.
func TestHashesOfTheGoldenModels(t *testing.T) {
	for line := range strings.Lines(string(must(os.ReadFile("testdata/hashes.txt")))) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		e := must(ackbisim.ParseEquivalence(strings.Split(want, ":")[1]))
		m := must(markov.ReadFile(t.Context(), filepath.Join("testdata", name), format.ReadOptions{Observe: observed[name]}))
		if got := must(m.System().Hash(t.Context(), ackbisim.HashOptions{Equivalence: e})); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

var observed = map[string][]string{"process.drn": {"goal", "x"}}
