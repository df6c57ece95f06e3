package aut

import (
	"context"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

var readModel = markovtest.Reader(func(ctx context.Context, text string, o markov.Options) (*markov.Model, error) {
	return ReadModel(ctx, strings.NewReader(text), o, false)
})

var (
	asDTMC = markov.Options{Kind: markov.DTMC}
	asCTMC = markov.Options{Kind: markov.CTMC}
	asMDP  = markov.Options{Kind: markov.MDP}
)

var modelCases = []markovtest.Case{
	{Text: "des (0 1/3 1,3,2)\n(1,\"tau\",1)\n(0,\"a(1, 2)\",0 1/4 1)\n(0,\"a(1, 2)\",1)\n", Want: "mdp; from 0:1/3 1:2/3; 0 (a(1, 2)) 0:0.25 1:0.75 (a(1, 2)) 1:1; 1 () 1:1"},
	{Text: "des (0 1/2 0,1,1)\n(0,\"prob 0.5\",0)\n", Want: "mdp; from 0; 0 (prob 0.5) 0:1"},
	{Text: "des (0,2,1)\n(0,\"prob 0.5\",0)\n(0,\"go; prob 0.5\",0)\n", Options: asDTMC, Want: "dtmc; from 0; 0 0:1"},
	{Text: "des (0,2,2)\n(0,\"rate 2.5\",1)\n(0,\"rate 2.5\",1)\n", Options: asCTMC, Want: "ctmc; from 0; 0 1:5; 1"},
	{Text: "des (0,3,2)\n(0,\"go; prob 0.5\",0)\n(0,i,1)\n(0,\"go; prob 0.5\",1)\n", Options: asMDP, Want: "mdp; from 0; 0 (go) 0:0.5 1:0.5 () 1:1; 1"},
	{Text: "des (0,2,1)\n(0,\"rate 1\",0)\n(0,\"go\",0)\n", Options: asCTMC, Want: `line 3: the label "go" has no rate`},
	{Text: "des (0,1,1)\n(0,\"rate 1\",0)\n", Options: asMDP, Want: `line 2: the label "rate 1" has a rate`},
	{Text: "des (0,1,1)\n(0,\"prob 0.5\",0)\n", Options: asDTMC, Want: "line 2: the weights of state 0 add up to 0.5"},
	{Text: "des (0,1,2)\n(0,a,0 3/2 1)\n", Want: "line 2: the probabilities in \"0 3/2 1\" add up to more than 1"},
	{Text: "des (0,1,2)\n(0,a,0 1/2)\n", Want: "does not end in a state"},
	{Text: "des (0,1,2)\n(0,a,0 1/0 1)\n", Want: "divides by zero"},
	{Text: "des (0 1/2 2,0,2)\n", Want: "line 1: initial state 2 is out of range"},
	{Text: "des (0,2,2)\n(0,a,0 1/2 1)\n", Want: "was it cut short?"},
}

func TestReadModel(t *testing.T) { readModel.Check(t, modelCases) }

func FuzzReadModel(f *testing.F) { readModel.Fuzz(f, modelCases) }

func TestModelRoundTrip(t *testing.T) {
	readModel.RoundTrip(t, func(m *markov.Model) string {
		var text strings.Builder
		write := WriteModel
		if m.Kind == markov.CTMC {
			write = WriteCADP
		}
		if err := write(t.Context(), &text, m, func(string) {}); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}, func(m *markovtest.Model) markov.Options {
		for s := range m.States {
			m.States[s].Label, m.States[s].Reward = "", 0
			for i, c := range m.States[s].Choices {
				m.States[s].Choices[i].Reward = 0
				for _, b := range c.Branches {
					if m.Kind == markov.CTMC { // CADP's labels hold only decimals
						b.Weight.SetFrac64(int64(b.Target)+1, 8)
					}
				}
			}
		}
		return markov.Options{Kind: m.Kind}
	})
}

func TestOnlyATargetShowsADistribution(t *testing.T) {
	for text, want := range map[string]bool{
		"des (0 1/2 1,0,2)\n":                   true,
		"des (0,1,2)\n(0,\"a\",0 1/2 1)\n":      true,
		"des (0,1,2)\n(0,a,0 1/3 1 1/3 1)\r\n":  true,
		"des (0,1,2)\n(0,\"a(x,0 1/2 1)\",1)\n": false,
		"des (0,1,2)\n(0,a(0,0 1/2 1),1)\n":     false,
	} {
		if ShowsDistribution([]byte(text)) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
