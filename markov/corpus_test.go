package markov_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/markov"
)

var corpus = filepath.Join("..", "..", "shared", "markov")

// table returns the rows of a file of the corpus, each by the names of the columns.
func table(t *testing.T, name string) (rows []map[string]string) {
	text, err := os.ReadFile(filepath.Join(corpus, name))
	if err != nil {
		t.Skip("no corpus at ../shared/markov")
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, field := range strings.Split(line, "\t") {
			row[strings.Split(lines[0], "\t")[i]] = field
		}
		rows = append(rows, row)
	}
	return rows
}

func counts(t *testing.T, m *markov.Model) string {
	info := must(m.System().Info(t.Context(), ackbisim.InfoOptions{}))
	return fmt.Sprint(info.States, info.Choices, info.Transitions)
}

func TestCorpus(t *testing.T) {
	properties, solved := table(t, "probabilities.tsv"), 0
	for _, row := range table(t, "expected.tsv") {
		o := format.ReadOptions{Kind: row["kind"], NoActions: row["actions"] == "no", Decimals: strings.Replace(row["decimals"], "rule", "auto", 1)}
		if row["labels"] != "all" {
			o.Observe = slices.DeleteFunc([]string{row["labels"]}, func(label string) bool { return label == "none" })
		}
		if row["rewards"] == "no" {
			o.Rewards = []string{}
		}
		m := must(markov.ReadFile(t.Context(), filepath.Join(corpus, strings.Fields(row["files"])[0]), o))
		q, _, err := markov.Reduce(t.Context(), m, ackbisim.ReduceOptions{Equivalence: must(ackbisim.ParseEquivalence(row["equivalence"]))})
		if err != nil {
			t.Fatal(err)
		}
		want := strings.Join([]string{row["states"], row["choices"], row["transitions"], row["q_states"], row["q_choices"], row["q_transitions"]}, " ")
		if got := counts(t, m) + " " + counts(t, q); got != want {
			t.Errorf("%s: got %s, want %s", row["name"], got, want)
		}
		for _, p := range properties {
			// The weak quotient of a model keeps the probabilities of reaching too.
			if stem, weak := strings.CutSuffix(row["name"], "/weak"); p["name"] == row["name"] || weak && strings.HasPrefix(p["name"], stem+"/") {
				exact, _ := new(big.Rat).SetString(p["value"])
				want, _ := exact.Float64()
				tolerance := map[bool]float64{true: 1e-9, false: 1e-5}[p["kind of value"] == "exact"]
				if got := solve(q, p["property"]); math.Abs(got-want) > tolerance*want {
					t.Errorf("%s, %s: got %v, want %v", row["name"], p["property"], got, want)
				}
				solved++
			}
		}
	}
	if solved < len(properties) {
		t.Errorf("only %d of %d properties were solved", solved, len(properties))
	}
}

// solve answers Pmin, Pmax or P of F "goal" or of !"avoid" U "goal", by iterating from below until nothing changes.
func solve(m *markov.Model, property string) float64 {
	parts := regexp.MustCompile(`^P(\w*)=\? \[(?:F|!"(\w+)" U) "(\w+)"\]$`).FindStringSubmatch(property)
	best := slices.Max[[]float64]
	if parts[1] == "min" {
		best = slices.Min
	}
	value := make([]float64, m.States())
	for changed := true; changed; {
		changed = false
		for s := range graph.State(m.States()) {
			s = graph.State(m.States()-1) - s
			var sums []float64
			for c := range m.Choices(s) {
				sum := 0.0
				for _, b := range c.Branches {
					p, _ := b.Weight.Float64()
					sum += p * value[b.Target]
				}
				sums = append(sums, sum)
			}
			if slices.Contains(m.Labels(s), parts[3]) {
				sums = []float64{1}
			} else if sums == nil || slices.Contains(m.Labels(s), cmp.Or(parts[2], "none")) {
				sums = []float64{0}
			}
			changed = changed || best(sums) > value[s]*(1+1e-13)
			value[s] = best(sums)
		}
	}
	return value[m.Initial()[0].Target]
}
