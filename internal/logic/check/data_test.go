package check

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// withData returns a small system that has both values of D on its labels.
func withData(t *testing.T, r *rand.Rand) *lts.Graph {
	const states = 4
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	labels := []string{"s(d1)", "s(d2)"}
	for range r.IntN(12) {
		labels = append(labels, formulatest.DataLabel(r))
	}
	for _, label := range labels {
		b.Add(lts.State(r.IntN(states)), b.Labels.Intern(label), lts.State(r.IntN(states)))
	}
	return b.Graph(t.Context())
}

func warns(result Result, text string) bool {
	return slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestListedSorts(t *testing.T) {
	r := ltstest.Rand(7)
	sorts := formulatest.Sorts{"Bool": {"false", "true"}, "D": {"d1", "d2", "d3"}, "Nat": {"0", "1", "2"}}
	for i := range 1000 {
		g, q := withData(t, r), formulatest.RandomQuantified(r, 1+i%4)
		f, err := formulatest.Parse(t, "sort D = struct d1 | d2 | d3; cons f: D -> F; form "+q.Text+";").WithSort("Nat", sorts["Nat"])
		if err != nil {
			t.Fatal(err)
		}
		want := formulatest.Holds(g, formulatest.Parse(t, q.WrittenOut(sorts)))
		for name, got := range backEnds(t, r, g, f) {
			if got.Holds != want || warns(got, "on no label") {
				t.Fatalf("%s: %s is %v with %q on %s", name, q.Text, got.Holds, got.Warnings, ltstest.String(g))
			}
		}
	}
}

// A verdict without a warning must stand however many values the sorts have beyond the labels.
func TestValuesOnNoLabel(t *testing.T) {
	r := ltstest.Rand(8)
	// Labels, constants and their sums and products stay below 10, and 12 is beyond the samples that follow.
	naturals := strings.Fields("0 1 2 3 4 5 6 7 8 9 10 11 12 13")
	const rounds = 1000
	doubts, needless, refused := 0, 0, 0
	for i := range rounds {
		g, q := withData(t, r), formulatest.RandomQuantified(r, 1+i%3)
		var truths []bool
		for _, d := range []string{"d1 d2", "d1 d2 e1", "d1 d2 e1 e2"} {
			sorts := formulatest.Sorts{"Bool": {"false", "true"}, "D": strings.Fields(d), "Nat": naturals}
			truths = append(truths, formulatest.Holds(g, formulatest.Parse(t, q.WrittenOut(sorts))))
		}
		got, err := Graph(t.Context(), g, formulatest.Parse(t, "act s: D; cons f: D -> F; form "+q.Text+";"), Options{})
		if errors.Is(err, fault.ErrUnsupported) {
			refused++
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		doubted, varies := warns(got, "could change the verdict"), slices.Contains(truths, !got.Holds)
		if varies && !doubted || got.Holds != truths[0] {
			t.Fatalf("%s is %v with %q, and truly %v, on %s", q.Text, got.Holds, got.Warnings, truths, ltstest.String(g))
		}
		if doubted {
			doubts++
		}
		if doubted && !varies {
			needless++
		}
	}
	if doubts == needless || needless+refused > rounds/20 {
		t.Errorf("%d verdicts were doubted, %d of them needlessly, and %d refused", doubts, needless, refused)
	}
}

func TestQuantifiers(t *testing.T) {
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	for _, label := range []string{
		"r(d1, 0)", "r(d2, 1)", "n(-2)", "n(5)", "n(18446744073709551616)", "b(true)", "c(e)", "c(false)",
		"m(2)|m(1)", "q([d1, d2])", "p(f(d1), f(d1))", "PUT !1",
	} {
		b.Add(0, b.Labels.Intern(label), 1)
	}
	g := b.Graph(t.Context())
	for _, c := range []struct {
		text    string
		holds   bool
		warning string
	}{
		{"forall d: D. [exists n: Nat. r(d, n)]deadlock", true, ""},
		{"forall d: D. <exists n: Nat. r(d, n)>true", true, `could change the verdict, which is for D = "d1, d2"`},
		{"exists d: D. [exists n: Nat. r(d, n)]false", false, "could change the verdict"},
		{"sort D = struct d1 | d2; form forall d: D. <exists n: Nat. r(d, n)>true;", true, ""},
		{"form forall d: E. <exists n: Nat. r(d, n)>true; sort E = D; D; cons d1, d2, d3: D;", false, ""},
		{"sort D = struct d1; form forall d: D. <r(d, 0)>true;", true, "not among the values listed for D"},
		{"sort D = struct d1 | g(Nat); form forall d: D. <r(d, 0) || r(d, 1)>true;", false, "rests on a value of D"},
		{"act r: D # Nat; form exists d: D. [p(f(d), f(d))]false;", true, ""},
		{"forall b: Bool. <b(b)>true", false, ""},
		{"exists b: Bool. val(!b) && <b(!b)>true", true, ""},
		{"forall n: Nat. <exists d: D. r(d, n)>true", false, "rests on a value of Nat"},
		{"forall n: Nat. val(n < 2) => <exists d: D. r(d, n)>true", true, ""},
		{"map N: Nat; eqn N = 1 + 2; form forall n: Nat. val(n < N) => <exists d: D. r(d, n)>true;", false, "rests on"},
		{"eqn N = 5; form <n(N)>true;", true, ""},
		{"exists n: Nat. val(n < 5) && <n(n)>true", false, ""},
		{"exists n: Int. val(n < 5) && <n(n)>true", true, ""},
		{"<exists n: Pos. r(d1, n)>true", false, ""},
		{"<exists n: Nat. val(n mod 4294967296 == 0) && n(n)>true", true, ""},
		{"<exists n: Int. val(n div 3 == -1 && n mod 3 == 1) && n(n)>true", true, ""},
		{"<exists n: Nat. n(n + 1000) || n(n - 5000)>true", true, "rests on"},
		{"exists n: Nat. val(n < 100 && n * n == 49)", true, "rests on"},
		{"forall n: Nat. [n(succ(n))]false", false, "rests on"},
		{"forall n: Nat. [n(n).true]false || [n(Nat2Int(n))]false", true, ""},
		{"exists n: Nat. val(n == 64) && <n(exp(2, n))>true", true, "rests on"},
		{"<n(2 + 3)>true && <n(sqrt(35))>true", true, ""},
		{"cons g: D -> F; form forall d: D. [p(g(d), g(d))]false;", true, "has the form"},
		{"<exists i, j: Nat. val(i > j) && m(i)|m(j)>true && <exists i, j: Nat. val(i < j) && m(i)|m(j)>true", true, ""},
		{"<exists i: Nat. m(i)|m(i) || m(i)>true", false, "no label of the system has the form"},
		{"<exists x, y: D. val(x != y) && q([x, y])>true", true, ""},
		{"forall l: List(D). <q(l)>true", false, "rests on a value of List(D)"},
		{"<exists x: F. p(x, x)>true", true, ""},
		{"exists x: Nat. <PUT(x)>true", false, `has the form "PUT(x)"`},
		{"forall x: E. <none(x)>true", false, "has the form"},
		{"exists d: D. val(d == first) && <r(d, 0)>true", false, `"first" is in no label's arguments`},
		{"forall x: Error. [c(x)]deadlock", true, "are taken for values of Error"},
		{"forall x: D, y: E. [r(x, 0).r(y, 0)]false", true, "a value of both D and E"},
		{"forall d: D. [r(d, 0).typo]false", true, `no label of the system is "typo"`},
	} {
		for name, got := range backEnds(t, ltstest.Rand(9), g, formulatest.Parse(t, c.text)) {
			if got.Holds != c.holds || c.warning == "" && len(got.Warnings) > 0 || c.warning != "" && !warns(got, c.warning) {
				t.Errorf("%s: %s is %v with %q, want %v with %q", name, c.text, got.Holds, got.Warnings, c.holds, c.warning)
			}
		}
	}
}

func TestTraceUnderAQuantifier(t *testing.T) {
	g := ltstest.Parse("0 r(d1) 1; 1 s(d1) 0; 0 r(d2) 2; 2 s(d1) 0")
	for name, got := range backEnds(t, ltstest.Rand(10), g, formulatest.Parse(t, "forall d, e: D. [true*.r(d).s(e)]val(d == e)")) {
		if got.Holds || got.Trace == nil || !slices.Equal(got.Trace.States, []lts.State{0, 2, 0}) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestNoVerdictIsAGuess(t *testing.T) {
	g := ltstest.Parse("0 put([d1,d2]) 1; 1 get(d1) 2; 0 a(100000) 1; 0 put(pair(d1,d2)) 1")
	for text, want := range map[string]string{
		"map next: D -> D; form forall d: D. [true.get(next(d))]false;": `"next"`,
		"forall n: Nat. val(valid(n))":                                  `"valid"`,
		"forall l: List(D). [put(l)]val(head(tail(tail(l))) == d1)":     `"head([])" has no value`,
		"var n: Nat; eqn f(1) = 2; form val(f(2) == 2);":                `no equation gives the value of "f(2)"`,
		"var n: Nat; eqn f(n) = f(n + 1); form val(f(2) == 2);":         "may never end",
		"nu X(n: Nat = 0). X(n + 1)":                                    `"X(n:Nat=0)" may grow without end`,
		"nu X(n: Nat = 0). [true]X(n - 1)":                              "no value of Nat",
		"nu X(s: Set(Nat) = {n: Nat | n > 2}). [true]X(s)":              "cannot be written out",
		"forall n: Nat. nu X(m: Nat = n). val(m mod 7 < 7)":             "values of Nat",
		"map first: D; form [true.get(first)]false;":                    `"first"`,
		"forall d: D. [true.get(next(d))]false":                         `"next"`,
		"forall n: Nat. [a(2 * n)]false":                                "values of Nat",
		"exists n: Nat. val(n * n == 4000000)":                          "values of Nat",
		"val(1 div 0 == 0)":                                             "no known value",
		"map N: Nat; form AG x!=N;":                                     `"N"`,
		"exists n: Nat. n=1":                                            "is a variable",
		"exists n: Nat. x=n-1":                                          "computing a state value",
	} {
		f, err := formula.Parse(text)
		if err == nil {
			_, err = Graph(t.Context(), g, f, Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestDoubts(t *testing.T) {
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	b.Add(0, b.Labels.Intern("LOCK1 !TAKE"), 1)
	b.Add(1, b.Labels.Intern("login/ok"), 2)
	g := b.Graph(t.Context())
	g.Values = &lts.Values{
		Params:  []lts.Param{{Name: "x", Domain: []string{"0", "1", "2"}}, {Name: "light", Domain: []string{"Green"}}},
		Vectors: [][]uint32{{0, 0}, {1, 0}, {2, 0}},
		Of:      []uint32{0, 1, 2},
	}
	for _, c := range []struct {
		text  string
		holds bool
		doubt string
	}{
		{"[true*.LOCK1]false", true, `did you mean "LOCK1 !TAKE"?`},
		{"[true*.logni]false", true, `did you mean "login/ok"?`},
		{"[true*.error]false", true, `no label of the system is "error"`},
		{"act error; form [true*.error]false;", true, ""},
		{"act r: Nat; form [r(1)]false;", true, ""},
		{"act r: Nat; form [r(6/2)]false;", true, "no label"},
		{"act r: Nat; form [r(N)]false;", true, "no label"},
		{"AG y!=2", true, "no state value named"},
		{"AG ligth!=red", true, `did you mean "light"?`},
		{"AG x!=3", true, ""},
		{"AG light!=green", true, `did you mean "Green"?`},
		{"exists n: Nat. EF x=n", true, ""},
		{"forall n: Nat. val(n < 3) => EF x=n", true, ""},
		{"forall n: Nat. val(n < 4) => EF x=n", false, ""},
		{"forall n: Nat. AG (x=n => AX x!=n)", true, ""},
		{`exists n: Nat. EF x="n"`, false, ""},
		{"eqn N = 1 + 1; form EF x=N;", true, ""},
	} {
		for name, got := range backEnds(t, ltstest.Rand(11), g, formulatest.Parse(t, c.text)) {
			doubts := strings.Join(got.Doubts, "\n")
			if got.Holds != c.holds || !strings.Contains(doubts, c.doubt) || (doubts == "") != (c.doubt == "") {
				t.Errorf("%s: %s is %v with the doubts %q", name, c.text, got.Holds, doubts)
			}
		}
	}
}
