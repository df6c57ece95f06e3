package drn

import (
	"context"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

var read = markovtest.Reader(func(ctx context.Context, text string, o markov.Options) (*markov.Model, error) {
	return Read(ctx, strings.NewReader(text), o)
})

// head has seven lines.
func head(kind, rewards string) string {
	return "@type: " + kind + "\n@parameters\n@reward_models\n" + rewards + "\n@nr_states\n1\n@model\n"
}

var cases = []markovtest.Case{
	{Text: "// by hand\n" + head("DTMC", "") + "state 0 init \"a b\" c\n\taction 0\n\t\t0 : 1\n", Want: "dtmc; from 0; 0 {a b, c} 0:1"},
	{Text: head("CTMC", "x y ") + "state 0 !4 [1/3, 0]\naction 0 [0, 2]\n0 : 1\n0:3\n", Want: "ctmc; from; 0 {reward x=1/3, step reward y=2} 0:4"},
	{Text: head("CTMC", " y") + "state 0 !5 [1, 2]\naction 0 [0, 0]\n0 : 4\n", Want: "ctmc; from; 0 {reward 1=1, reward y=2} 0:4", Warn: "some may be missing"},
	{Text: head("MDP", " ") + "state 0 [7]\naction 0\n0 : 1\naction 0\n0 : 1\naction __NOLABEL__\n0 : 1\n", Want: "mdp; from; 0 {reward 1=7} () 0:1 (0) 0:1 () 0:1"},
	{
		Text:    head("MDP", "") + "state 0\n//[x=2\t& !b & c]\n",
		Options: markov.Options{Observe: []string{"x", "b"}}, Want: "mdp; from; 0 {b=false, x=2}",
	},
	{Text: head("MDP", "") + "state 0\naction go\n0 : 0.5\n", Want: `line 9: the weights of the choice "go" of state 0 add up to 0.5`},
	{Text: head("MDP", "") + "state 0\naction go\n", Want: "add up to 0,"},
	{Text: head("MDP", "") + "state 0 !1\n", Want: "line 8: the state has an exit rate"},
	{Text: head("MDP", "") + "state 0 {1}\n", Want: "line 8: a POMDP"},
	{Text: head("MDP", "x") + "state 0 [1, 2]\n", Want: "line 8: there are 2 rewards here, for 1 structure"},
	{Text: head("MDP", "x x") + "state 0 [1, 2]\n", Want: "two reward structures are named"},
	{Text: head("DTMC", "") + "state 1\n", Want: "line 8: expected state 0"},
	{Text: head("DTMC", "") + "state 0\naction 0\n1 : 1\n", Want: "line 10: state 1 is out of range"},
	{Text: head("DTMC", "") + "state 0\naction 0\n0 : [0.5, 1]\n", Want: "line 10: \"[0.5, 1]\" is an interval"},
	{Text: head("DTMC", "") + "state 0\naction 0\n0 : 1\naction 1\n", Want: "line 11: a second action"},
	{Text: head("DTMC", ""), Want: "was it cut short?"},
	{Text: head("Markov Automaton", ""), Want: "line 1: a Markov automaton"},
	{Text: "@type: DTMC\n@parameters\np q\n", Want: "line 3: models with parameters"},
	{Text: "@type: DTMC\n@value_type: double-interval\n", Want: "line 2: models with intervals"},
}

func TestRead(t *testing.T) { read.Check(t, cases) }

func FuzzRead(f *testing.F) { read.Fuzz(f, cases) }

func TestRoundTrip(t *testing.T) {
	read.RoundTrip(t, func(m *markov.Model) string {
		var text strings.Builder
		if err := Write(t.Context(), &text, m, func(message string) { t.Error(message) }); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}, func(*markovtest.Model) markov.Options { return markov.Options{} })
}
