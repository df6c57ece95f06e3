package prism

import (
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

// readFiles takes the .tra file, and then each companion after "==" and its suffix on a line.
func readFiles(ctx context.Context, text string, o markov.Options, wrap func(io.Reader) io.Reader) (*markov.Model, error) {
	files := strings.Split(text, "==")
	options, texts := Options{Options: o, Size: int64(len(files[0]))}, map[string]string{}
	for _, suffix := range Suffixes {
		for _, file := range files[1:] {
			if rest, found := strings.CutPrefix(file, suffix.Text+"\n"); found && texts[suffix.Text] == "" {
				texts[suffix.Text] = rest + "\n"
				options.Companions = append(options.Companions, Companion{suffix, suffix.Text, 1})
			}
		}
	}
	options.Open = func(path string, read func(io.Reader) error) error {
		return fail.In(path, read(wrap(strings.NewReader(texts[path]))))
	}
	return Read(ctx, wrap(strings.NewReader(files[0])), options)
}

var read = markovtest.Reader(func(ctx context.Context, text string, o markov.Options) (*markov.Model, error) {
	return readFiles(ctx, text, o, func(r io.Reader) io.Reader { return r })
})

const (
	rows    = "0 1 0.25\n0 2 0.75\n1 1 1\n2 2 1\n"
	chain   = "# Transitions (DTMC)\n3 4\n" + rows
	labels  = "0=\"init\" 1=\"deadlock\" 2=\"goal\"\n0: 0\n2: 2\n"
	plain   = "dtmc; from; 0 1:0.25 2:0.75; 1 1:1; 2 2:1"
	goal    = "dtmc; from 0; 0 1:0.25 2:0.75; 1 1:1; 2 {goal} 2:1"
	mdp     = "2 3 4\n0 0 0 0.5 try\n0 0 1 0.5 try\n0 1 1 1 skip\n1 0 1 1\n"
	choices = "mdp; from; 0 (try) 0:0.5 1:0.5 (skip) 1:1; 1 () 1:1"
	twice   = "# Transitions (CTMC)\n2 2\n0 1 1 a\n0 1 3 b\n"
	states  = "==.sta\n(x,done)\n0:(0,false)\n1:(1,true)\n2:(2,true)\n"
)

type options = markov.Options

var cases = []markovtest.Case{
	{Text: chain, Want: plain, Warn: "no .lab file"},
	{Text: chain + "==.lab\n# Labels\n" + labels, Want: goal},
	{Text: chain + "\n# Labels\n" + labels, Want: goal},
	{Text: "3 4\n" + rows, Want: plain, Warn: "taken for a DTMC"},
	{Text: "3 4\n" + rows, Options: options{Kind: markov.CTMC}, Want: "c" + plain[1:]},
	{Text: "1 1\n0 0 2\n", Want: "ctmc; from; 0 0:2", Warn: "taken for a CTMC"},
	{Text: "3 4\r\n 2\t2 1 \r\n# a note\n0 2 3/4\n\n1 1 1e0\n0 1 .25", Want: plain},
	{Text: "3 4\n0 0.25:1 0.75:2\n1 1:1\n2 1:2:loop\n", Want: plain},
	{Text: "dTmC\n" + rows + "==.lab\n#DECLARATION\ninit goal\n#END\n0 init\n2 goal goal\n", Want: goal},
	{
		Text: "STATES 2\nTRANSITIONS 2\n1 2 1\n2 2 1\n==.lab\n#DECLARATION\ngoal\n#END\n2 goal\n==.rew\n1 2.5\n",
		Want: "dtmc; from; 1 {reward 1=2.5} 2:1; 2 {goal} 2:1",
	},
	{Text: mdp, Want: choices},
	{Text: "2 3 4\n1 0 1 1\n0 0 1 0.5 try\n0 1 1 1 skip\n0 0 0 0.5 try\n", Want: choices},
	{Text: "2 3 4\n0 0.5:0 0.5:1 try\n0 1:1 skip\n1 1:1\n", Want: choices},
	{Text: mdp, Options: options{NoActions: true}, Want: "mdp; from; 0 () 0:0.5 1:0.5 () 1:1; 1 () 1:1"},
	{Text: "1 1\n# exactly: 2.0000000000000000 = 200000000000000001/100000000000000000\n0 0 2.0000000000000000\n", Want: "ctmc; from; 0 0:200000000000000001/100000000000000000"},
	{Text: "1 1\n# exactly: 2.0000000000000000 = 3/1\n0 0 2\n", Want: "line 2: \"2.0000000000000000\" has been used already, or is no rounding"},
	{Text: twice, Want: "ctmc; from; 0 1:4; 1"},
	{Text: "dtmc\n0 0 0\n0 1 0.999999\n", Want: "dtmc; from; 0 1:0.999999; 1", Warn: "not rescaled"},
	{Text: "dtmc\n0 0 0.3333333333333333\n0 1 0.6666666666666667\n", Want: "dtmc; from; 0 0:1/3 1:2/3; 1", Warn: "changed 2 distinct"},
	{Text: chain + states, Options: options{Observe: []string{"done"}}, Want: "dtmc; from; 0 {done=false} 1:0.25 2:0.75; 1 {done=true} 1:1; 2 {done=true} 2:1"},
	{Text: chain + states, Options: options{Observe: []string{"y"}}, Want: "there are x, done"},
	{Text: chain + "==.lab\n" + labels, Options: options{Observe: []string{"init"}, Initial: []string{"1"}}, Want: "dtmc; from 1; 0 1:0.25 2:0.75; 1 {init} 1:1; 2 2:1"},

	{Text: chain + "==.srew\n# Reward structure: \"cost\"\n# State rewards\n3 1\n0 -2.5\n", Want: "dtmc; from; 0 {reward cost=-2.5} 1:0.25 2:0.75; 1 1:1; 2 2:1"},
	{Text: chain + "==.trew\n3 1\n0 2 8\n", Want: "dtmc; from; 0 {step reward 1=6} 1:0.25 2:0.75; 1 1:1; 2 2:1", Warn: "their mean"},
	{Text: chain + "==.trew\n3 1\n0 2 8\n", Options: options{Rewards: []string{}}, Want: plain},
	{Text: chain + "==.trew\n3 1\n0 2 8\n", Options: options{Rewards: []string{"cost"}}, Want: "there are 1"},
	{Text: mdp + "==.trans.rew\n0 0 1 7\n0 0 0 7\n", Want: strings.Replace(choices, "try", "try, step reward 1=7", 1)},
	{Text: twice + "==.trew\n2 2\n0 1 4\n0 1 8\n", Want: "ctmc; from; 0 {step reward 1=7} 1:4; 1"},
	{Text: twice + "==.trew\n2 1\n0 1 4\n", Want: "ctmc; from; 0 {step reward 1=4} 1:4; 1", Warn: "may be wrong for -explicit"},

	{Text: "dtmc\n0 0 1.5\n0 1 -0.5\n", Want: `line 3: the weight "-0.5" is negative`},
	{Text: "dtmc\n0 0 1\n1 0 0.5\n1 1 0.49998\n", Want: "line 3: the weights of state 1 add up to 0.99998"},
	{Text: "2 2 2\n0 0 1 1\n1 0 1 0.5 go\n", Want: `line 3: the weights of the choice "go" of state 1`},
	{Text: "dtmc\n0 0 1-p\n", Want: "line 2: \"1-p\" is not a number, and models with parameters"},
	{Text: "1 1\n0 0 [0.5,1]\n", Want: "line 2: \"[0.5,1]\" is an interval"},
	{Text: "1 1 1 1\n", Want: "line 1: a POMDP"},
	{Text: "# Transitions (POMDP)\n", Want: "line 1: a POMDP"},
	{Text: "ma\n0 0 0 1\n", Want: "mixes rates and actions"},
	{Text: chain, Options: options{Kind: markov.CTMC}, Want: "the file says DTMC"},
	{Text: "3 4\n" + rows, Options: options{Kind: markov.MDP}, Want: "holds a chain"},
	{Text: "3 5\n" + rows, Want: "line 1: 5 transitions are declared, but the file has 4; was it cut short?"},
	{Text: "2 4\n" + rows, Want: "line 3: state 2 is out of range"},
	{Text: "1 1 1\n0 1 0 1\n", Want: "line 2: state 0 has a choice 1, but no choice 0"},
	{Text: "1 1 2\n0 0 0 0.5 a\n0 0 0 0.5 b\n", Want: `line 3: this branch has the action "b"`},
	{Text: "2 1\n0 0 1 1\n", Want: "line 2: expected source target weight"},
	{Text: "2000000000 1\n0 0 1\n", Want: "are on no transition"},
	{Text: "ctmc\n0 0 1e1001\n", Want: "line 2: the exponent"},
	{Text: chain + "==.lab\n" + labels + "3: 2\n", Want: ".lab:4: state 3 is out of range: the model has 3 states, numbered from 0; does this file belong"},
	{Text: chain + "==.lab\n" + labels + "1: 3\n", Want: `.lab:4: the label "3" is not declared`},
	{Text: chain + "==.lab\n# States\n", Want: "does not suit a .lab file"},
	{Text: chain + "==.srew\n4 0\n", Want: ".srew:1: the file is for 4 states"},
	{Text: chain + "==.srew\n3 2\n0 1\n0 1\n", Want: ".srew:3: state 0 has a reward on line 2 already"},
	{Text: chain + "==.trew\n3 1\n1 2 1\n", Want: ".trew:2: the model has no transition"},
	{Text: chain + "==.sta\n(x)\n0:(1)\n", Options: options{Whole: true}, Want: "the file has 1 state, and the model has 3"},
}

func TestRead(t *testing.T) { read.Check(t, cases) }

func TestReadAByteAtATime(t *testing.T) {
	markovtest.Reader(func(ctx context.Context, text string, o markov.Options) (*markov.Model, error) {
		return readFiles(ctx, text, o, iotest.OneByteReader)
	}).Check(t, cases)
}

func FuzzRead(f *testing.F) { read.Fuzz(f, cases) }

func write(t *testing.T, m *markov.Model) string {
	var text strings.Builder
	for _, file := range Files(t.Context(), m, func(message string) { t.Error(message) }) {
		if err := file.Write(&text); err != nil {
			t.Fatal(err)
		}
	}
	return text.String()
}

func TestRoundTrip(t *testing.T) {
	read.RoundTrip(t, func(m *markov.Model) string { return write(t, m) }, func(*markovtest.Model) options { return options{} })
}

// Tabs keep every line from scanPlain, so scanAny is its slow twin.
func TestNeitherBlanksNorTheOrderOfRowsNorThreadsCount(t *testing.T) {
	for _, kind := range markovtest.Kinds {
		r := rand.New(rand.NewPCG(3, uint64(kind)))
		m := markovtest.Random(r, kind, 20_000).Build(t)
		lines := slices.Collect(strings.Lines(write(t, m)))
		_, roundings := m.Rounded()
		branches := lines[2+len(roundings):][:len(m.Target)]
		r.Shuffle(len(branches), func(i, j int) { branches[i], branches[j] = branches[j], branches[i] })
		for i := 0; i < len(branches); i += 1 + r.IntN(3) {
			branches[i] = strings.ReplaceAll(branches[i], " ", "\t")
		}
		for _, threads := range []int{1, 4} {
			back, err := read(job.WithThreads(t.Context(), threads), strings.Join(lines, ""), options{})
			if err != nil || markovtest.Text(back) != markovtest.Text(m) {
				t.Errorf("%v on %d threads: the model differs, or %v", kind, threads, err)
			}
		}
	}
}
