package formula_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// Each text, and its structure as mCRL2 202607 parses it. Where that is empty, the readings agree.
var forks = [][2]string{
	{"[a] mu X. [b]X && true", "[a](mu X1. [b]X1) && true"},
	{"!nu X. X || true", "!(nu X1. X1) || true"},
	{"true && mu X. X || false", "(true && (mu X1. X1)) || false"},
	{"true || mu X. true => false", "!(true || (mu X1. true)) || false"},
	{"mu Y. [a] nu X. X && Y", "mu X1. [a](nu X2. X2) && X1"},
	{"<a> mu Y. nu X. X && true", "<a>(mu X1. nu X2. X2) && true"},
	{"true || mu X. true && nu Y. true || false => false", "!(true || (mu X1. (true && (nu X2. true)) || false)) || false"},
	{"[a] forall d: D. <r(d)>true => false", "![a](forall d: D. <r(d)>true) || false"},
	{"<!exists d: D. r(d) && b>true", "<!(exists d: D. r(d)) && b>true"},
	{"<a && exists d: D. r(d) || b>true", "<(a && (exists d: D. r(d))) || b>true"},
	{"mu X. true && true => X || true", ""},
	{"true && mu X. X && X", ""},
	{"true || mu X. X && X || X", ""},
	{"true => mu X. true => X", ""},
	{"[a](mu X. X && X) && [b] nu X. (X && X)", ""},
	{"forall d: D. mu X. <r(d)>X || <s(d)>true", ""},
	{"<!exists d: D. r(d)* . b>true", ""},
}

func TestWhereBodiesEnd(t *testing.T) {
	for _, c := range forks {
		text := c[0]
		far := formulatest.Parse(t, text)
		near, err := formula.Read(text, formula.MCRL2)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		differ := c[1] != ""
		if differ && near.String() != c[1] || (near.String() != far.String()) != differ {
			t.Errorf("%s reads as %s for mCRL2, and otherwise as %s", text, near, far)
		}
		if (len(far.Warnings) > 0) != differ || (len(near.Warnings) > 0) != differ {
			t.Errorf("%s has the warnings %q and %q", text, far.Warnings, near.Warnings)
		}
	}
}

func TestTextThatMCRL2RefusesIsReadFar(t *testing.T) {
	f, err := formula.Read("[a] mu X.\n  true && [b]X", formula.MCRL2)
	const want = "the mu at 1:5 is taken to reach past the && at 2:8"
	if err != nil || f.String() != "[a](mu X1. true && [b]X1)" || len(f.Warnings) != 1 || !strings.HasPrefix(f.Warnings[0], want) {
		t.Errorf("got %v with %q, %v", f, f.Warnings, err)
	}
}

func TestPrintedFormulasReadAlikeBothWays(t *testing.T) {
	r := ltstest.Rand(2)
	for i := range 1000 {
		text := formulatest.Random(r, 5)
		if i%2 == 0 {
			text = formulatest.RandomQuantified(r, 4).Text
		}
		printed := formulatest.Parse(t, text).String()
		near, err := formula.Read(printed, formula.MCRL2)
		if err != nil || len(near.Warnings) > 0 || near.String() != formulatest.Parse(t, printed).String() {
			t.Fatalf("%s reads as %v with %q, %v", printed, near, near.Warnings, err)
		}
	}
}

var dataErrors = [][2]string{
	{"forall d. true", `1:9: expected ":"`},
	{"forall b: Bool. b", "write a condition as val"},
	{"<exists d: D. (a.b)>true", "apply to single actions"},
	{"mu X. forall d: D. !X", "odd number of negations"},
	{`val(x < "a")`, "1:7: an operand here must be a number"},
	{`val(x == "a)`, "1:10: this quote is not closed"},
	{"val(pc[1 == 2)", `1:14: expected "]"`},
	{`<val("a" == "a")>true`, "expected a value"},
	{"<a./b>true", "1:4: this regular expression is not closed"},
	{`<a./b\/>true`, "1:4: this regular expression is not closed"},
	{"<a./(/>true", "1:4: error parsing regexp"},
	{"forall n: Nat. val(n && true)", "must be true or false"},
	{"nu X(n: Nat = 0). [a]X", "1:22: X takes 1 argument, and is given 0"},
	{"nu X. [a]X(1)", "X takes 0 arguments, and is given 1"},
	{"nu X(n: Nat). true", `expected "="`},
	{"nu X(n: Nat = 0, n: Nat = 1). true", "two parameters"},
	{"nu X(n: Nat = 0). !X(n + 1)", "odd number of negations"},
	{"eqn N = 1; N = 2; form true;", "defined once"},
	{"forall l: List(Nat). val(l[0] == 1)", "as in l.0"},
	{"mu X(n: Nat = 1). val(1 / n)", "quantitative"},
	{"<a>val(1)", "quantitative"},
	{"mu X. (X + true)", "quantitative"},
	{"act a; <a>true", `expected "form" and a formula`},
	{"sort A = B; B = A; form true;", "defined as itself"},
	{"sort A = Nat; A = Bool; form true;", "already defined"},
	{"val(" + strings.Repeat("!", formula.MaxNesting) + "true)", "limit of 10000"},
	{"forall n: Nat. val(n" + strings.Repeat("+1", formula.MaxNesting+1) + ">0)", "limit of 10000"},
	{strings.Repeat("forall d: D. ", formula.MaxBindings+1) + "true", "limit of 60"},
}

func TestErrorsInData(t *testing.T) {
	for _, c := range dataErrors {
		_, err := formula.Parse(c[0])
		if err == nil || !strings.Contains(err.Error(), c[1]) || !ltstest.OfRightKind(err, "not supported") {
			t.Errorf("%.60s: got the %T %[2]v, want %q", c[0], err, c[1])
		}
	}
}

func expand(ctx context.Context, t *testing.T, text string, labels ...string) (formula.Expansion, error) {
	return formulatest.Parse(t, text).Expand(ctx, formula.NewAlphabet(append([]string{"tau"}, labels...), false))
}

// The product of these domains is 10¹⁵, and a let that was copied would double 40 times.
func TestExpansionFollowsTheLabels(t *testing.T) {
	const n = 1000
	var labels []string
	for i := range n {
		labels = append(labels, fmt.Sprintf("a(%d, %d, %d, %d, %d)", i, n-i, i*7%n, i, i*3%n))
	}
	for text, most := range map[string]int{
		"<exists v, w, x, y, z: Nat. a(v, w, x, y, z)>true":                                                             2,
		"forall v, w, x, y, z: Nat. [a(v, w, x, y, z)]val(v < w + x)":                                                   n,
		"forall v: Nat. [a(v, 1, 993, v, 997)] let F = <true>true in " + strings.Repeat("let F = F && F in ", 40) + "F": 50,
	} {
		e, err := expand(t.Context(), t, text, labels...)
		if err != nil {
			t.Fatalf("%.60s: %v", text, err)
		}
		if size := len(formula.Flatten(e.Root)); size < 2 || size > most {
			t.Errorf("%.60s has %d operators, want at most %d", text, size, most)
		}
	}
}

func TestExpansionStops(t *testing.T) {
	for text, want := range map[string]error{
		strings.Repeat("nu X. ", formula.MaxBindings+1) + "val(true)": fault.ErrLimit,
		strings.Repeat("!", 11*formula.MaxNesting) + "val(true)":      fault.ErrLimit,
		"exists d: D. <a(d)>val(d < 1)":                               fault.ErrUnsupported,
		"exists d: D. <a(d)>val(d)":                                   fault.ErrUnsupported,
	} {
		if _, err := expand(t.Context(), t, text, "a(d1)"); !errors.Is(err, want) {
			t.Errorf("%.60s: got %v, want %v", text, err, want)
		}
	}
	const vast = "forall x, y, z: Nat. val(x < 1000 && y < 1000 && z < 1000 => x * y mod 7 + z mod 7 < 14)"
	if err := formulatest.Parse(t, vast).ExpandWithin(t.Context(), 10_000); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("too many instances: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := expand(ctx, t, vast); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
