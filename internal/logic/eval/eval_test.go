package eval

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

const model = `
sort Colour = struct red?is_red | green | blue;
     Tree = struct leaf | fork(left: Tree, right: Tree)?is_fork;
     Id = Nat;
map  N: Id; leaves: Tree -> Nat; total, last: List(Nat) -> Nat; fib: Nat -> Nat;
     weight: Colour -> Nat; weight: Bool -> Nat; double: Nat -> Nat; Small: Set(Nat); partial: Nat -> Nat;
var  t, u: Tree; n: Nat; l: List(Nat); c: Colour; b: Bool;
eqn  N = 3;
     leaves(leaf) = 1; leaves(fork(t, u)) = leaves(t) + leaves(u);
     total([]) = 0; total(n |> l) = n + total(l); last(l <| n) = n;
     n < 2 -> fib(n) = n; n >= 2 -> fib(n) = fib(Int2Nat(n - 1)) + fib(Int2Nat(n - 2));
     weight(c) = 7; weight(b) = 8;
     double = lambda m: Nat. 2 * m;
     Small = {m: Nat | m < N};
     partial(0) = 1;
act  a: Nat;
proc P(n: Nat) = a(n) . P((n + 1) mod N); % sort in a comment
init P(0);
`

// Each term has the value that follows it. One in angle brackets is part of the reason that it has none.
var terms = [][2]string{
	{"leaves(fork(fork(leaf, leaf), leaf))", "3"},
	{"total([1, 2] ++ [N] <| 4) + last([5, 6])", "16"},
	{"fib(80)", "23416728348467685"},
	{"weight(red) * 10 + weight(true)", "78"},
	{"double(4) + double[4 -> 1](4) + double[4 -> 1](5)", "19"},
	{"is_red(red) && !is_red(blue) && is_fork(fork(leaf, leaf)) && left(fork(leaf, leaf)) == leaf", "true"},
	{"red < green && !(blue <= green) && leaf < fork(leaf, leaf) && [1] < [1, 0] && [2] > [1, 5] && false < true", "true"},
	{"Small + {10} - {1}", "{0,2,10}"},
	{"{1} < {1, 2} && !({1} <= {2}) && !({2} <= {1}) && {2, 1, 2} == {1, 2}", "true"},
	{"5 in !Small && 9 in {n: Nat | n > 3} && {1, 9} * {n: Nat | n > 3} == {9}", "true"},
	{"{n: Int | n * 1 == n && -2 < n && n < 2}", "{0,1,-1}"},
	{"forall c: Colour. exists d: Colour. c != d", "true"},
	{"exists n: Nat. n < 50 && n * n == 50", "false"},
	{"[4, 5].1 + #[4, 5] + x whr x = rhead([1, 2]) end", "9"},
	{"1 |> 2 |> rtail([3, 4])", "[1,2,3]"},
	{"partial(1)", `<"partial(1)">`},
	{"left(leaf)", `<"left(leaf)">`},
	{"[1].1", "<has no value>"},
	{"forall n: Nat. n mod 2 < 2", "<too many values of Nat>"},
	{"{1: 2}", "<bags>"},
	{"1 / 2", `<"1 / 2">`},
	{"M", `<nothing defines "M">`},
}

func evaluate(ctx context.Context, spec *Spec, text string, n Value) (Value, error) {
	p := Parser{Scanner: &scan.Scanner{Text: text}, Spec: NewSpec()}
	e := p.Expression()
	if p.Rest() != "" {
		p.Expected("the end")
	}
	if p.Err != nil {
		return Value{}, p.Err
	}
	return New(ctx, spec).Evaluate(e, []string{"k"}, []Value{n})
}

func TestValues(t *testing.T) {
	spec, err := ReadModel(model)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range terms {
		got, err := evaluate(t.Context(), spec, c[0], Zero)
		why, lacks := strings.CutPrefix(strings.TrimSuffix(c[1], ">"), "<")
		if err != nil || lacks && (got.IsExact() || !strings.Contains(got.Why, why)) || !lacks && got.Text != c[1] {
			t.Errorf("%s is %q, since %q, with %v; want %s", c[0], got.Text, got.Why, err, c[1])
		}
	}
}

// randomSet returns a set of numbers below 8, as a text and as bits.
func randomSet(r *rand.Rand, depth int) (string, uint8) {
	x, y := r.IntN(8), r.IntN(8)
	if depth == 0 && r.IntN(2) == 0 {
		return fmt.Sprintf("{%d, %d}", x, y), 1<<x | 1<<y
	} else if depth == 0 {
		return fmt.Sprintf("{n: Nat | n < %d}", x), 1<<x - 1
	}
	a, as := randomSet(r, depth-1)
	b, bs := randomSet(r, r.IntN(depth))
	op := r.IntN(4)
	return "(" + a + []string{" + ", " - ", " * ", " * !"}[op] + b + ")", []uint8{as | bs, as &^ bs, as & bs, as &^ bs}[op]
}

// What is exact for a range must hold for each number in it.
func TestSetsAgainstBits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		set, bits := randomSet(r, r.IntN(4))
		low := r.Int64N(8)
		high := low + r.Int64N(3)
		got, err := evaluate(t.Context(), NewSpec(), "k in "+set, Between(big.NewInt(low), big.NewInt(high)))
		for k := low; k <= high; k++ {
			if err != nil || got.Is(bits>>k&1 == 0) || low == high && !got.IsExact() {
				t.Fatalf("%d to %d in %s is %q, with %v", low, high, set, got.Text, err)
			}
		}
	}
}

func FuzzReadModel(f *testing.F) {
	for _, c := range terms {
		f.Add(model, c[0])
	}
	f.Fuzz(func(t *testing.T, text, term string) {
		spec, err := ReadModel(text)
		if err != nil {
			if !fail.IsOfAKind(err) || !strings.HasPrefix(err.Error(), "line ") {
				t.Fatalf("an error with no position: %v", err)
			}
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		evaluate(ctx, spec, term, Between(One.Low, nil))
		for sort := range spec.aliases {
			if spec.Values(sort) != nil && spec.IsEndless(sort) {
				t.Fatalf("%s is both finite and endless", sort)
			}
		}
	})
}
