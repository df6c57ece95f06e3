package formula_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// holdsIn evaluates an expansion that has no modalities. State s has the value s of every parameter.
func holdsIn(n *formula.Node, s uint32) bool {
	switch n.Op {
	case formula.Satisfies:
		return n.Test.Holds(slices.Repeat([]uint32{s}, len(n.Test.Params)))
	case formula.Not:
		return !holdsIn(n.Args[0], s)
	case formula.And:
		return !slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return !holdsIn(arg, s) })
	case formula.Or:
		return slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return holdsIn(arg, s) })
	}
	return n.Op == formula.True
}

// truths returns a digit for each state, and the remarks on the verdict in the first.
func truths(t *testing.T, f formula.Formula, params []lts.Param) (string, formula.Remarks, error) {
	al := formula.NewAlphabet([]string{"tau", "r(d1)", "r(both)"}, false)
	al.Params = params
	e, err := f.Expand(t.Context(), al)
	if err != nil {
		return "", formula.Remarks{}, err
	}
	digits := func(root *formula.Node) (all string) {
		for s := range params[0].Domain {
			all += map[bool]string{false: "0", true: "1"}[holdsIn(root, uint32(s))]
		}
		return all
	}
	got := digits(e.Root)
	caveats, err := e.Caveats(got[0] == '1', func(f formula.Formula) (bool, error) {
		return digits(f.Root)[0] == '1' || f.Somewhere && strings.Contains(digits(f.Root), "1"), nil
	})
	return got, e.Then(caveats), err
}

var someValues = []lts.Param{
	{Name: "x", Domain: []string{"0", "2", "10"}},
	{Name: "mode", Domain: []string{"cs", "go on", "f(1, 2)"}},
	{Name: "flag", Domain: []string{"TRUE", "FALSE", "true"}},
	{Name: "pc", Domain: []string{`<<"cs", "idle">>`, `<< "idle", "cs" >>`, `<<"idle", "a, >>\")">>`}},
	{Name: "q", Domain: []string{"<<>>", "<<1>>", "<<2, <<3>>>>"}},
	{Name: "r", Domain: []string{`[a |-> 1, b |-> "x"]`, `[b |-> "y", a |-> 2]`, `[a |-> 3, b |-> [c |-> TRUE]]`}},
	{Name: "fn", Domain: []string{"(p1 :> 0 @@ p2 :> 1)", "(p2 :> 0 @@ p1 :> 0)", "(p1 :> 2 @@ p2 :> 1)"}},
	{Name: "set", Domain: []string{"{2, 1}", "1..2", "{}"}},
	{Name: "r.b", Domain: []string{"on", "off", ""}},
	{Name: "both", Domain: []string{"1", "2", "3"}},
}

// Each formula, where it holds among someValues, and a part of its doubt or its error.
var conditionCases = []struct{ text, holds, says string }{
	{"val(x < 3)", "110", ""},
	{"val(x + 1 == r.a + fn[p1])", "100", ""},
	{`val(mode == "cs" || mode == "go on")`, "110", ""},
	{"val(mode in [cs, f(1, 2)])", "101", ""},
	{"val(mode == pc[1])", "100", ""},
	{"val(flag) && val(flag == TRUE) && val(flag != false)", "101", ""},
	{`val(pc[2] == "a, >>\")")`, "001", ""},
	{`val(q == [] || q == [2, [3]])`, "101", ""},
	{`val(q != "<<>>" => q[1] > 1)`, "101", ""},
	{`val(if(q == [], 0, q[1]) < 2)`, "110", ""},
	{`val(r["b"] == "y")`, "010", ""},
	{`val(x > 2 && r["b"].c)`, "001", ""},
	{"val(set == {1, 2})", "110", ""},
	{`forall i: Pos. val(i <= 2 => pc[i] != "cs")`, "001", ""},
	{"sort P = struct p1 | p2; form exists p: P. val(fn[p] == 1);", "101", ""},
	{"exists n: Nat. val(x == 2 * n && n > 0)", "011", ""},
	{"forall n: Int. val(x + 5000 == n) => val(n > 5001)", "011", ""},
	{"sort D = struct x | y; form exists d: D. val(d == x);", "111", ""},
	{"forall x: Nat. val(x >= 0)", "111", ""},
	{"exists d: D. val(d == d1 && x > 0)", "011", ""},
	{"exists n: Nat. val(q[1] == n && n > 1)", "001", "undefined"},
	{"val(both > 1)", "011", ""},

	{"val(q[1] == 1)", "010", `"<<>>" has no part "1"`},
	{"val(!(q[1] == 1))", "001", "undefined"},
	{"!val(q[1] == 1)", "101", "undefined"},
	{`val(r.b != "on")`, "010", "no value"},
	{`val(x != "0")`, "000", "the number 0 is compared with the text"},
	{"val(mode < 2)", "000", "undefined"},
	{"val(x)", "000", "neither true nor false"},
	{"val(4 div x > 0)", "010", "division by 0"},
	{"val(!(z < 2))", "000", `no state value named "z"`},
	{`val(z[1] != "cs")`, "000", `no state value named "z"`},
	{`val(z != "cs")`, "000", `no state value named "z"`},
	{"val(mode == d1)", "000", `no state value named "d1"`},
	{"val(z == d1)", "000", `no state value named "z"`},
	{`val(mode == "CS")`, "000", `did you mean "cs"`},
	{`val(pc == "cs")`, "000", "a part of it does"},
	{"forall p: P. val(fn[p] < 2)", "110", `P = "p1, p2"`},
	{"exists d: D. val(d == both)", "111", "both a state value and a label's argument"},

	{"forall n: Nat. val(n < N)", "", `1:22: "N" must be a number`},
	{"forall n: Nat. val(n == N)", "", `"N" must be a number`},
	{"<val(x < 2)>true", "", `1:6: the state value "x" is not supported inside an action formula`},
	{`exists i: Pos. val(i > 100 && pc[i] != "cs")`, "", "too many to try"},
}

func TestConditionsOnStates(t *testing.T) {
	for _, c := range conditionCases {
		got, remarks, err := truths(t, formulatest.Parse(t, c.text), someValues)
		says := strings.Join(remarks.Doubts, "\n")
		if err != nil {
			got, says = "", err.Error()
		}
		if got != c.holds || !strings.Contains(says, c.says) || (says == "") != (c.says == "") {
			t.Errorf("%s holds in %q and says %q, want %q and %q", c.text, got, says, c.holds, c.says)
		}
	}
}

func TestOneFormulaServesManySystems(t *testing.T) {
	f := formulatest.Parse(t, "val(a.b == c)")
	if want := []string{"a", "a.b", "c"}; !slices.Equal(f.Tested, want) {
		t.Errorf("it tests %q, want %q", f.Tested, want)
	}
	var group sync.WaitGroup
	for want, params := range map[string][]lts.Param{
		"10": {{Name: "a.b", Domain: []string{"c", "d"}}},
		"01": {{Name: "a", Domain: []string{"[b |-> 1]", "[b |-> 2]"}}, {Name: "c", Domain: []string{"0", "2"}}},
	} {
		group.Add(1)
		go func() {
			defer group.Done()
			if got, remarks, err := truths(t, f, params); got != want || remarks.Warnings != nil || err != nil {
				t.Errorf("got %q, %q, %v, want %q", got, remarks.Warnings, err, want)
			}
		}()
	}
	group.Wait()
}

// A twin is an expression with its meaning: an int, a string, a bool, or nil where it is undefined.
type twin struct {
	text string
	in   func(s twinState, i int) any
}

type twinState struct {
	x, y int
	t    []any
}

func binaryTwin(a twin, sign string, b twin) twin {
	return twin{"(" + a.text + " " + sign + " " + b.text + ")", func(s twinState, i int) any {
		l, r := a.in(s, i), b.in(s, i)
		m, isNumber := l.(int)
		n, alsoNumber := r.(int)
		switch {
		case sign == "&&" && (l == false || r == false):
			return false
		case sign == "||" && (l == true || r == true), sign == "=>" && (l == false || r == true):
			return true
		case l == nil || r == nil || isNumber != alsoNumber:
			return nil
		case sign == "==":
			return l == r
		case sign == "!=":
			return l != r
		case sign == "<" && isNumber:
			return m < n
		case sign == "+" && isNumber:
			return m + n
		case sign == "<" || sign == "+":
			return nil
		}
		return sign == "&&"
	}}
}

func randomTerm(r *rand.Rand, depth int) twin {
	switch k := r.IntN(4 + 3*min(depth, 1)); k {
	case 0:
		return twin{"x", func(s twinState, _ int) any { return s.x }}
	case 1:
		return twin{"y", func(s twinState, _ int) any { return s.y }}
	case 2:
		return twin{"i", func(_ twinState, i int) any { return i }}
	case 3:
		n := r.IntN(4)
		return twin{strconv.Itoa(n), func(twinState, int) any { return n }}
	case 4:
		return binaryTwin(randomTerm(r, depth-1), "+", randomTerm(r, depth-1))
	}
	index := randomTerm(r, depth-1)
	return twin{"t[" + index.text + "]", func(s twinState, i int) any {
		if n, ok := index.in(s, i).(int); ok && n >= 1 && n <= len(s.t) {
			return s.t[n-1]
		}
		return nil
	}}
}

func randomCondition(r *rand.Rand, depth int) twin {
	switch k := r.IntN(3 + 4*min(depth, 1)); {
	case k < 3:
		return binaryTwin(randomTerm(r, r.IntN(3)), []string{"==", "!=", "<"}[k], randomTerm(r, r.IntN(2)))
	case k < 6:
		return binaryTwin(randomCondition(r, depth-1), []string{"&&", "||", "=>"}[k-3], randomCondition(r, depth-1))
	}
	c := randomCondition(r, depth-1)
	return twin{"!" + c.text, func(s twinState, i int) any {
		if b, ok := c.in(s, i).(bool); ok {
			return !b
		}
		return nil
	}}
}

func TestConditionsAgainstTheirTwin(t *testing.T) {
	r := ltstest.Rand(5)
	for range 2000 {
		c := randomCondition(r, 3)
		params := []lts.Param{{Name: "x"}, {Name: "y"}, {Name: "t"}}
		// A doubt needs an undefined state, and is due unless the verdict in the first state is sure.
		want, undefined, sure := "", false, true
		for k := range 4 {
			s := twinState{x: r.IntN(5) - 1, y: r.IntN(12)}
			var parts []string
			for range r.IntN(4) {
				s.t = append(s.t, []any{1, 2, 3, "a", "b, c"}[r.IntN(5)])
				parts = append(parts, fmt.Sprintf("%#v", s.t[len(s.t)-1]))
			}
			for p, text := range []string{strconv.Itoa(s.x), strconv.Itoa(s.y), "<<" + strings.Join(parts, ", ") + ">>"} {
				params[p].Domain = append(params[p].Domain, text)
			}
			first, second := c.in(s, 1), c.in(s, 2)
			holds := first == true || second == true
			want += map[bool]string{false: "0", true: "1"}[holds]
			undefined = undefined || first == nil || second == nil
			sure = sure && (k > 0 || holds || first != nil && second != nil)
		}
		text := "exists i: Pos. val(i <= 2) && val(" + c.text + ")"
		got, remarks, err := truths(t, formulatest.Parse(t, text), params)
		if doubted := remarks.Doubts != nil; err != nil || got != want || doubted && !undefined || !doubted && !sure {
			t.Fatalf("%s on %q: got %s, %q, %v, want %s", text, params, got, remarks.Doubts, err, want)
		}
	}
}
