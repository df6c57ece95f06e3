package formula_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// Each text, and the same with its structure made plain by the printer.
var readings = [][2]string{
	{"true || false && deadlock", "true || (false && [true]false)"},
	{"true => false => true", "!true || !false || true"},
	{"!<a>true && [b]!false", "!<a>true && [b]!false"},
	{"mu X. <a>X || true", "mu X1. <a>X1 || true"},
	{"true && nu X. X || mu X. X", "true && (nu X1. X1 || (mu X2. X2))"},
	{"<a.b + c*.d+>true", "<(a.b) + (c*.d+)>true"},
	{"<a+ + b+.c>true", "<a+ + (b+.c)>true"},
	{"<a+b>true", "<a + b>true"},
	{"<!a* . a || b && !c{3}>true", "<!a*.(a || (b && !c)){3}>true"},
	{"<(a || b) && c => d>true", "<!((a || b) && c) || d>true"},
	{"<!!!a.!!b>true", "<!a.!!b>true"},
	{"<r (d1, f( 2 ))|a||b>true", "<a|r(d1,f(2)) || b>true"},
	{"<r(x > 1, [a])>true", "<r(x>1,[a])>true"},
	{`<"PUT !1"."a\"\\\x00\q">true`, `<"PUT !1"."a\"\\\x00\\q">true`},
	{`p=1 && q != -2.5 || "x y"=="" => mu=in`, `!((p=1 && q!=-2.5) || "x y"="") || mu=in`},
	{"let F = <a>true in let G = F && F in !G", "!(<a>true && <a>true)"},
	{"let F = true in (let F = false in F) && F", "false && true"},
	{"AG EF initial", "[true*]<true*>initial"},
	{"E[p=1 U AX q=2]", "mu X1. [true]q=2 || (p=1 && <true>X1)"},
	{"nu AG. mu A. AG && A", "nu X1. mu X2. X1 && X2"},
	{"\uFEFF% note\r\nform [a] % more\r\n\tfalse;\r\n", "[a]false"},
	{"somewhere deadlock", "somewhere [true]false"},
	{"somewhere=1 && let=2", "somewhere=1 && let=2"},
	{"nu X. !mu Y. !X || Y", "nu X1. !(mu X2. !X1 || X2)"},
	{"forall d, e: D, n: Nat. val( n<2 ) => <exists b: Bool. r(d, !b)|s(e)*>true",
		"forall d: D. forall e: D. forall n: Nat. !val(n<2) || <(exists b: Bool. r(d,!b)|s(e))*>true"},
	{"sort D = struct a?is_a | b(x: Nat); L = List(D); act r, s: D # L; t; map f: D -> D; form <t>true; sort E; cons e: E;", "<t>true"},
	{"act=1 && sort=2", "act=1 && sort=2"},
	{"<größe>true", "<größe>true"},
}

func TestReadings(t *testing.T) {
	for _, c := range readings {
		if got := formulatest.Parse(t, c[0]).String(); got != c[1] {
			t.Errorf("%s reads as %s, want %s", c[0], got, c[1])
		}
	}
}

func alternating(n int) string {
	var binders, uses string
	for i := range n {
		binders += fmt.Sprintf("%s X%d. ", []string{"nu", "mu"}[i%2], i)
		uses += fmt.Sprintf("X%d && ", i)
	}
	return binders + uses + "true"
}

func TestErrors(t *testing.T) {
	const deep = formula.MaxNesting + 1
	for _, c := range [][2]string{
		{"", "line 1:1: expected a formula, found the end"},
		{"true\n  && <é>)", `line 2:9: expected a formula, found ")"`},
		{"true false", `1:6: expected an operator or the end of the formula, found "false"`},
		{"<a true", `1:4: expected ">"`},
		{"<>true", "1:2: expected an action"},
		{"<PUT !1>true", `1:6: expected ">"`},
		{"<r(1>true", "1:3: this bracket is not closed"},
		{`<"a>true`, "1:2: this quote is not closed"},
		{"<!(a.b)>true", "apply to single actions"},
		{"<a{-1}>true", "1:4: expected a repeat count"},
		{"<a{9223372036854775808}>true", "expected a repeat count"},
		{"<a>X", `1:4: no mu, nu or let binds "X"`},
		{"(mu X. X) && X", "1:14: no mu"},
		{"let F = F in F", "1:9: no mu"},
		{"mu true. true", "expected a name"},
		{"mu X. !X", "1:8: X is under an odd number of negations"},
		{"nu X. X => true", "1:7: X is under"},
		{"mu X. let F = nu Y. Y && X in F || !F", "1:26: X is under"},
		{"mu X. !nu Y. X && Y", "1:14: X is under"},
		{"<a@1>true", "timed"},
		{"p=", "expected a value"},
		{"E true", "expected [f U g]"},
		{"!somewhere true", "can only start"},
		{strings.Repeat("(", deep) + "true" + strings.Repeat(")", deep), "limit of 10000"},
		{strings.Repeat("mu X.", deep) + "true", "limit of 10000"},
		{strings.Repeat("let X=", deep), "limit of 10000"},
		{"<" + strings.Repeat("(", deep), "limit of 10000"},
		{"<(a" + strings.Repeat("*", deep/2) + ")" + strings.Repeat("+", deep/2+1) + ">true", "limit of 10000"},
		{alternating(formula.MaxAlternation + 1), "more than 16 fixpoints alternate"},
		{"mu X. let F = nu Y. X && Y in " + strings.Repeat("let F = <a>F || <b>F in ", 11) + "F", "more than 1024 times"},
		{strings.Repeat("!", formula.MaxOperators+1), "more operators than the limit"},
	} {
		_, err := formula.Parse(c[0])
		if err == nil || !strings.Contains(err.Error(), c[1]) || !ltstest.OfRightKind(err, "not supported") {
			t.Errorf("%.60s: got the %T %[2]v, want %q", c[0], err, c[1])
		}
	}
}

func TestWithinLimits(t *testing.T) {
	const n = formula.MaxNesting
	for _, text := range []string{
		strings.Repeat("(", n) + "true" + strings.Repeat(")", n),
		strings.Repeat("!<a>[b]", 3*n) + "true",
		strings.Repeat("true => ", 3*n) + "true",
		"let F = true in " + strings.Repeat("let F = <a>F && [b]F in ", 3*n) + "F",
		alternating(formula.MaxAlternation),
	} {
		printed := formulatest.Parse(t, text).String()
		if formulatest.Parse(t, printed); len(printed) > 2*len(text) {
			t.Errorf("%.40s: %d bytes are printed as %d", text, len(text), len(printed))
		}
	}
}

func TestPrintingAndFoldingKeepTheMeaning(t *testing.T) {
	r := ltstest.Rand(1)
	for range 1500 {
		run := ""
		for range r.IntN(4) {
			run += strings.Repeat([]string{"<a>", "<a><true>", "[true]", "<true.b*>"}[r.IntN(4)], r.IntN(7))
		}
		text, g := run+formulatest.Random(r, 4), ltstest.Mixed(r, 6)
		f := formulatest.Parse(t, text)
		printed := formula.Formula{Root: formula.Fold(f.Root)}.String()
		if !slices.Equal(formulatest.Evaluate(g, f.Root), formulatest.Evaluate(g, formulatest.Parse(t, printed).Root)) {
			t.Fatalf("%s became %s, which differs on %s", text, printed, ltstest.String(g))
		}
	}
}

func TestLongFormulasAreFolded(t *testing.T) {
	var distinct, listed []string
	for i := range 100 {
		distinct, listed = append(distinct, fmt.Sprintf("<a%d>", i)), append(listed, fmt.Sprint("a", i))
	}
	for _, c := range [][2]string{
		{strings.Repeat("<a>", 100), strings.Repeat("<a>", 100)},
		{strings.Repeat("<a>", 9000) + "[a]", "<a{9000}>[a]"},
		{"<c>" + strings.Repeat("<a><b>", 9000) + "<a>", "<c.(a.b){9000}.a>"},
		{strings.Repeat("[b]"+strings.Repeat("[a]", 99), 99), "[(b.a{99}){99}]"},
		{strings.Repeat(strings.Join(distinct, ""), 50), "<(" + strings.Join(listed, ".") + "){50}>"},
	} {
		if got := formulatest.Parse(t, c[0]+"true").String(); got != c[1]+"true" {
			t.Errorf("got %.200s, want %.200strue", got, c[1])
		}
	}
}

var awkwardLabels = []string{
	"tau", "eat(7)", "r(d1, true)", "b|a", "go on", "goon", "x(1,2)", "x(1, 2)", "i", "true", "PUT !1", "7",
	`q"`, "a %b", " tau", "f(a b)", "f(ab)", "", "\xff\n", "g(", "c||d", "e|false", "h(%)", "a",
}

func TestActionsMatchLabels(t *testing.T) {
	alphabet := formula.NewAlphabet(awkwardLabels, true)
	for action, want := range map[string][]string{
		"eat(7)":              {"eat(7)"},
		"eat ( 7 )":           {"eat(7)"},
		"eat":                 nil,
		"r(d1,true)":          {"r(d1, true)"},
		"a | b":               {"b|a"},
		`"a|b"`:               nil,
		"a":                   {"a"},
		"goon":                {"goon"},
		"x(1,2)":              {"x(1,2)", "x(1, 2)"},
		`"x(1,2)"`:            {"x(1,2)"},
		"f(a  b)":             {"f(a b)"},
		"tau":                 {"tau"},
		"i":                   {"tau", "i"},
		`"i" || 7`:            {"i", "7"},
		"!tau && (i || goon)": {"goon", "i"},
		"!(!i || !tau)":       {"tau"},
	} {
		labels := alphabet.Match(formulatest.Parse(t, "<"+action+">true").Root.Path)
		for a, text := range awkwardLabels {
			if labels.Has(lts.Label(a)) != slices.Contains(want, text) {
				t.Errorf("%s: matching %q is %v", action, text, labels.Has(lts.Label(a)))
			}
		}
	}
}

// checkSpelling makes sure that each label's spelling reads back as that label alone, and returns the unquoted ones.
func checkSpelling(t *testing.T, labels []string) (plain []string) {
	alphabet := formula.NewAlphabet(labels, true)
	for a, text := range labels {
		diamond := formula.Formula{Root: formula.Modal(formula.Diamond, alphabet.Spell(lts.Label(a)), formula.Join(formula.And))}.String()
		spelled := diamond[len("<") : len(diamond)-len(">true")]
		got := alphabet.Match(formulatest.Parse(t, "<"+spelled+">true").Root.Path)
		if got.Except || !slices.Equal(got.Listed, []lts.Label{lts.Label(a)}) || strings.ContainsAny(spelled, "\r\n") {
			t.Errorf("%q is spelled %s, which matches %v", text, spelled, got)
		}
		if spelled == text {
			plain = append(plain, text)
		}
	}
	return plain
}

func TestSpelling(t *testing.T) {
	want := []string{"tau", "eat(7)", "r(d1, true)", "b|a", "goon", "f(a b)", "f(ab)", "a"}
	if got := checkSpelling(t, awkwardLabels); !slices.Equal(got, want) {
		t.Errorf("plain labels: %q, want %q", got, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range readings {
		f.Add(c[0])
	}
	for _, label := range awkwardLabels {
		f.Add(label)
	}
	for _, c := range slices.Concat(forks, dataErrors) {
		f.Add(c[0][:min(len(c[0]), 200)])
	}
	for _, c := range conditionCases {
		f.Add(c.text)
	}
	for text := range wildcardCases {
		f.Add("<" + text + "+" + text + "+>true")
	}
	r := ltstest.Rand(3)
	for range 20 {
		f.Add(formulatest.RandomQuantified(r, 2).Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if text != lts.TauName {
			checkSpelling(t, []string{lts.TauName, text})
		}
		parsed, err := formula.Parse(text)
		near, nearErr := formula.Read(text, formula.MCRL2)
		if err != nil {
			var line, column int
			if _, missing := fmt.Sscanf(err.Error(), "line %d:%d:", &line, &column); missing != nil || !fail.IsOfAKind(err) {
				t.Fatalf("an error with no position: %v", err)
			}
			return
		}
		if len(text) > 200 { // open lets are printed in full, which is exponential
			return
		}
		once := parsed.String()
		if nearErr != nil || near.String() != once && (parsed.Warnings == nil || near.Warnings == nil) {
			t.Fatalf("%q reads as %q, and for mCRL2 in silence as %v (%v)", text, once, near, nearErr)
		}
		checkExpansion(t, parsed, append(slices.Clip(awkwardLabels), "s(d1)|u(0)", "r(d1, 3)", "v(f([1, 2]))", text))
		if strings.Contains(text, "let") || strings.Contains(text, ";") { // lets and declarations are not printed
			return
		}
		if twice := formulatest.Parse(t, once).String(); once != twice {
			t.Fatalf("%q prints as %q and then as %q", text, once, twice)
		}
	})
}

// checkExpansion makes sure that f and its bounds are written out without data, or refused.
func checkExpansion(t *testing.T, f formula.Formula, labels []string) {
	hasNoData := func(plain formula.Formula) (bool, error) {
		for _, term := range formula.Flatten(plain.Root) {
			if term.Op > formula.Variable {
				t.Fatalf("the expansion of %v has data", f)
			}
			if term.Op == formula.Satisfies {
				term.Test.Holds(make([]uint32, len(term.Test.Params)))
			}
		}
		return true, nil
	}
	al := formula.NewAlphabet(labels, false)
	al.Params = append(slices.Clip(someValues), lts.Param{Name: "any", Domain: labels[len(labels)-1:]})
	e, err := f.Expand(t.Context(), al)
	if err == nil {
		hasNoData(e.Formula)
		_, err = e.Caveats(true, hasNoData)
	}
	if err == nil {
		_, err = e.Caveats(false, hasNoData)
	}
	if err != nil && !fail.IsOfAKind(err) {
		t.Fatalf("%v: %v", f, err)
	}
}
