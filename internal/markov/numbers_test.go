package markov

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// meantByDefinition follows docs/hash.md word for word.
func meantByDefinition(text string) *big.Rat {
	x, _ := new(big.Rat).SetString(text)
	mantissa, exponent, _ := strings.Cut(strings.TrimPrefix(text, "-"), "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	digits := len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "0"))
	if strings.Contains(text, "/") || digits < 10 {
		return x
	}
	power := func(n int) *big.Rat {
		p, _ := new(big.Rat).SetString(fmt.Sprint("1e", n))
		return p
	}
	place, _ := strconv.Atoi(exponent)
	place -= len(fraction)
	size, sign := new(big.Rat).Abs(x), big.NewRat(int64(x.Sign()), 1)
	tol := new(big.Rat).Add(new(big.Rat).Mul(power(place), big.NewRat(1, 2)), new(big.Rat).Mul(power(-14), size))
	within := func(y *big.Rat) bool { return new(big.Rat).Abs(new(big.Rat).Sub(y, size)).Cmp(tol) <= 0 }
	floor := func(y *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Quo(y.Num(), y.Denom())) }

	var terms []*big.Rat
	for rest := new(big.Rat).Set(size); ; rest.Inv(rest) {
		terms = append(terms, floor(rest))
		rest.Sub(rest, terms[len(terms)-1])
		convergent := new(big.Rat).Set(terms[len(terms)-1])
		for i := len(terms) - 2; i >= 0; i-- {
			convergent.Add(terms[i], convergent.Inv(convergent))
		}
		if q := new(big.Rat).SetInt(convergent.Denom()); within(convergent) {
			if q.Mul(q, q).Mul(q, tol).Cmp(big.NewRat(1, 1000)) <= 0 {
				return convergent.Mul(convergent, sign)
			}
			break
		}
	}
	unit := power(place + digits - 12)
	rounded := floor(new(big.Rat).Add(new(big.Rat).Quo(size, unit), big.NewRat(1, 2)))
	if rounded.Mul(rounded, unit); within(rounded) {
		return rounded.Mul(rounded, sign)
	}
	return x
}

func parse(t *testing.T, text string, literal bool) (*big.Rat, error) {
	t.Helper()
	b := NewBuilder(Options{Literal: literal})
	w, err := b.Parse([]byte(text))
	return b.Numbers.At(w), err
}

// The rule is part of the hash, so these stand for good.
func TestTheRuleOfDecimals(t *testing.T) {
	for text, want := range map[string]string{
		"0.833": "833/1000", "0.333333333": "333333333/1000000000", "0.3333333333": "1/3", "-0.3333333333333334": "-1/3",
		"0.09999999999999998": "1/10", "0.01234567901234565": "1/81", "1.968299999999999e-05": "19683/1000000000",
		"0.3874204890000001": "387420489/1000000000", "3.170979198376458E-8": "1/31536000", "+2/4": "1/2", "5.": "5",
		"1.0000000000287557e-06": "10000000000287557/10000000000000000000000", "33333333333/100000000000": "33333333333/100000000000",
		"0.0000000000": "0", "12345678901": "12345678901",
	} {
		if got, err := parse(t, text, false); err != nil || got.RatString() != want {
			t.Errorf("%s: got %v, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "-", "1e", "e1", "0x10", "1_0", "1/-2", "1/2/3", "1.5/2", "NaN", "1e99999999999999999999", "--1", "1/0"} {
		if _, err := parse(t, text, false); err == nil {
			t.Errorf("%q is taken for a number", text)
		}
	}
}

func TestTheRuleAgreesWithItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x := r.Float64()
		if r.IntN(2) == 0 {
			x = float64(r.IntN(2000)-100) / float64(1+r.IntN(1<<r.IntN(24)))
		}
		text := strconv.FormatFloat(x*math.Pow(10, float64(r.IntN(3)*(r.IntN(30)-15))), "ef"[r.IntN(2)], 5+r.IntN(14), 64)
		if got, err := parse(t, text, false); err != nil || got.Cmp(meantByDefinition(text)) != 0 {
			t.Fatalf("%s: got %v, %v; want %v", text, got, err, meantByDefinition(text))
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, text := range []string{"0.3333333333333333", "-1/3", "1.5e-7", "123456789012345678"} {
		f.Add(text, false)
	}
	f.Fuzz(func(t *testing.T, text string, literal bool) {
		x, err := parse(t, text, literal)
		if err != nil {
			return
		}
		n := NewNumbers()
		written := n.Text(n.Intern(x))
		if back, err := parse(t, written, false); len(written) <= longestNumber && (err != nil || back.Cmp(x) != 0) {
			t.Fatalf("%q is written as %q, and read back as %v, %v", text, written, back, err)
		}
	})
}

func TestSumsAreExactWhereTheyOverflow(t *testing.T) {
	r, n := rand.New(rand.NewPCG(3, 4)), NewNumbers()
	var weights []Weight
	for range 40 {
		weights = append(weights, n.Intern(big.NewRat(r.Int64()>>r.IntN(63)-3, 1+r.Int64N(1<<r.IntN(4)))))
	}
	c := n.Scale().Calculator()
	for range 2000 {
		var row Row
		want := new(big.Rat)
		for range r.IntN(5) {
			w := weights[r.IntN(len(weights))]
			row = append(row, MakeBranch(0, w))
			want.Add(want, n.At(w))
		}
		if got := n.At(c.Sum(row)); got.Cmp(want) != 0 {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestASumPastTheLimitIsRefused(t *testing.T) {
	n := NewNumbers()
	var row Row
	for i := range int64(40) {
		below := new(big.Int).Lsh(big.NewInt(1), 4000)
		row = append(row, MakeBranch(0, n.Intern(new(big.Rat).SetFrac(big.NewInt(1), below.Add(below, big.NewInt(i))))))
	}
	if n.Scale().Calculator().Sum(row); n.Err() == nil {
		t.Error("there is no error")
	}
}
