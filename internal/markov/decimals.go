package markov

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file turns the text of a number into a rational. Hashes depend on it, so the rule is frozen: docs/hash.md states it.
//
// Tools print the rounded results of floating-point arithmetic, so that one file has both 0.1 and 0.09999999999999998.
// The rule recovers what was meant from each text alone, so its result depends on no order and on no other number.

const (
	longDigits    = 10   // a decimal with fewer significant digits means what it says
	roundedDigits = 12   // to which a long one is rounded if no short fraction is near
	noiseDigits   = 14   // arithmetic in doubles leaves a relative error of up to 10^-14
	doubleDigits  = 17   // which tell any two doubles apart
	shortness     = 1000 // a random decimal is near a short fraction less than once in so many times

	// These keep a number within mostBits, at 3.33 bits a digit. A double's exponent ends at 324.
	longestNumber = 1 << 14
	mostExponent  = 1000
)

// Decimals reads numbers into a table. It is safe for several goroutines.
type Decimals struct {
	numbers *Numbers
	literal bool

	mu      sync.Mutex
	known   map[string]Weight // by text
	changed tally
	strange tally
}

// A tally counts distinct texts. Its example is the least, which does not depend on their order.
type tally struct {
	count   int
	example string
}

func (t *tally) add(text string) {
	if t.count == 0 || text < t.example {
		t.example = text
	}
	t.count++
}

// Parse returns the weight of a fraction or a decimal, which may be negative.
func (d *Decimals) Parse(text []byte) (Weight, error) {
	d.mu.Lock()
	w, known := d.known[string(text)]
	d.mu.Unlock()
	if known {
		return w, nil
	}
	key := string(text)
	written, err := parseNumber(key)
	if err != nil {
		return 0, err
	}
	meant, recognised := written.value, true
	if !d.literal {
		meant, recognised = written.meant()
	}
	w = d.numbers.Intern(meant)
	changed := meant.Cmp(written.value) != 0
	d.mu.Lock()
	defer d.mu.Unlock()
	if _, known := d.known[key]; !known && changed {
		d.changed.add(key)
	} else if !known && !recognised && !meant.IsInt() {
		d.strange.add(key)
	}
	d.known[key] = w
	return w, nil
}

// ParseWeight is Parse for a probability or a rate.
func (d *Decimals) ParseWeight(text []byte) (Weight, error) {
	w, err := d.Parse(text)
	if err == nil && text[0] == '-' && w != Zero {
		return 0, fmt.Errorf("the weight %s is negative", syntax.Quote(text))
	}
	return w, err
}

// Define takes the word of a file that a decimal, which is yet to come, stands for a fraction.
func (d *Decimals) Define(r Rounding) error {
	decimal, err := parseNumber(r.Decimal)
	if err != nil {
		return err
	}
	exact, err := parseNumber(r.Fraction)
	if err != nil {
		return err
	}
	gap := new(big.Rat).Sub(decimal.value, exact.value)
	if _, known := d.known[r.Decimal]; known || len(decimal.digits) < doubleDigits || gap.Abs(gap).Cmp(shifted(big.NewInt(1), decimal.place)) > 0 {
		return fmt.Errorf("%s has been used already, or is no rounding of %s to %d digits or more", syntax.Quote(r.Decimal), syntax.Quote(r.Fraction), doubleDigits)
	}
	d.known[r.Decimal] = d.numbers.Intern(exact.value)
	return nil
}

// AppendDouble appends the text by which a binary double is read.
func AppendDouble(text []byte, x float64) []byte {
	return strconv.AppendFloat(text, x, 'e', doubleDigits-1, 64)
}

// report says what the rule has done, or returns the empty string.
func (d *Decimals) report() string {
	if d.changed.count+d.strange.count == 0 {
		return ""
	}
	text := "the rule of decimals changed " + syntax.Count(d.changed.count, "distinct number")
	if example := d.changed.example; example != "" {
		text += fmt.Sprintf(", such as %.40s to %.40s", example, d.numbers.Text(d.known[example]))
	}
	text += ", and did not recognise " + syntax.Count(d.strange.count, "long one")
	if example := d.strange.example; example != "" {
		text += fmt.Sprintf(", such as %.40s, so that states which differ only by rounding may stay apart", example)
	}
	return text + "; " + option.Decimals.Is("literal") + " reads each as written"
}

// A written number is one as its text has it.
type written struct {
	value  *big.Rat
	digits string // the significant ones of a decimal; empty for a fraction
	place  int    // the power of ten for which the last of them stands
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// parseNumber reads [sign] digits/digits, or [sign] digits[.digits][e[sign]digits]. Go's own parser takes more, such as 0x10 and 1_0.
func parseNumber(text string) (n written, err error) {
	if len(text) > longestNumber {
		return n, fail.Limit("a number has %d characters; the limit is %d", len(text), longestNumber)
	}
	unsigned, negative := strings.CutPrefix(text, "-")
	if !negative {
		unsigned = strings.TrimPrefix(text, "+")
	}
	if above, below, isFraction := strings.Cut(unsigned, "/"); isFraction {
		if above == "" || below == "" || !isDigits(above+below) {
			return n, errNoNumber(text)
		}
		if strings.Trim(below, "0") == "" {
			return n, fmt.Errorf("the fraction %s divides by zero", syntax.Quote(text))
		}
		n.value = new(big.Rat).SetFrac(integer(above), integer(below))
	} else {
		mantissa, exponent, scientific := strings.Cut(strings.ToLower(unsigned), "e")
		whole, fraction, _ := strings.Cut(mantissa, ".")
		if whole+fraction == "" || !isDigits(whole+fraction) {
			return n, errNoNumber(text)
		}
		if n.place, err = strconv.Atoi(exponent); scientific && err != nil && n.place == 0 {
			return n, errNoNumber(text)
		}
		if n.place < -mostExponent || n.place > mostExponent {
			return n, fail.Limit("the exponent of %s is past the limit of %d", syntax.Quote(text), mostExponent)
		}
		n.digits, n.place = strings.TrimLeft(whole+fraction, "0"), n.place-len(fraction)
		n.value = shifted(integer(whole+fraction), n.place)
	}
	if negative {
		n.value.Neg(n.value)
	}
	return n, nil
}

func errNoNumber(text string) error {
	switch plain := strings.ToLower(strings.TrimLeft(text, "+-")); {
	case strings.HasPrefix(text, "["):
		return fail.Unsupported("%s is an interval, and models with intervals are not supported", syntax.Quote(text))
	case plain == "nan" || plain == "inf" || plain == "infinity":
		return fmt.Errorf("%s is not a finite number", syntax.Quote(text))
	case strings.ContainsAny(text, "$(*^") || strings.ContainsFunc(plain, func(c rune) bool { return 'a' <= c && c <= 'z' && c != 'e' }):
		return fmt.Errorf("%s is not a number, and models with parameters are not supported", syntax.Quote(text))
	}
	return fmt.Errorf("%s is not a number", syntax.Quote(text))
}

func integer(digits string) *big.Int {
	n, _ := new(big.Int).SetString(digits, 10)
	return n
}

func powerOfTen(exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}

// shifted returns n times a power of ten.
func shifted(n *big.Int, exponent int) *big.Rat {
	if exponent < 0 {
		return new(big.Rat).SetFrac(n, powerOfTen(-exponent))
	}
	return new(big.Rat).SetInt(new(big.Int).Mul(n, powerOfTen(exponent)))
}

// meant applies the rule. A long decimal is not recognised if it is kept only for want of anything simpler.
func (n written) meant() (x *big.Rat, recognised bool) {
	if len(n.digits) < longDigits {
		return n.value, true
	}
	// The magnitude and its tolerance are whole multiples of 10^(place-noiseDigits).
	// The tolerance is half a unit of the last digit, and the noise.
	digits := integer(n.digits)
	magnitude := new(big.Int).Mul(digits, powerOfTen(noiseDigits))
	tolerance := new(big.Int).Rsh(powerOfTen(noiseDigits), 1)
	tolerance.Add(tolerance, digits)

	x, recognised = shortFraction(magnitude, tolerance, n.place-noiseDigits)
	if !recognised {
		rounded := roundToDigits(magnitude, len(n.digits)+noiseDigits-roundedDigits)
		if new(big.Int).Sub(rounded, magnitude).CmpAbs(tolerance) > 0 {
			return n.value, false
		}
		x = shifted(rounded, n.place-noiseDigits)
		recognised = rounded.Cmp(magnitude) != 0 || len(strings.TrimRight(n.digits, "0")) < longDigits
	}
	if n.value.Sign() < 0 {
		x.Neg(x)
	}
	return x, recognised
}

// roundToDigits rounds away so many decimal places of n, a half upwards.
func roundToDigits(n *big.Int, dropped int) *big.Int {
	step := powerOfTen(dropped)
	rounded := new(big.Int).Rsh(step, 1)
	rounded.Add(rounded, n).Quo(rounded, step)
	return rounded.Mul(rounded, step)
}

// shortFraction returns the first convergent p/q of a number that is within the tolerance, provided that
// q² times the tolerance is at most 1/shortness. Both are given as multiples of 10^exponent.
func shortFraction(magnitude, tolerance *big.Int, exponent int) (_ *big.Rat, found bool) {
	if exponent >= 0 { // the tolerance is over 1
		return nil, false
	}
	unit := powerOfTen(-exponent)
	// Euclid's algorithm gives the terms of the continued fraction. Its remainder is |q·magnitude - p·unit|.
	dividend, divisor := new(big.Int).Set(magnitude), new(big.Int).Set(unit)
	p, lastP := big.NewInt(1), big.NewInt(0)
	q, lastQ := big.NewInt(0), big.NewInt(1)
	var term, product, allowed big.Int
	for factor := big.NewInt(shortness); ; {
		term.QuoRem(dividend, divisor, dividend)
		dividend, divisor = divisor, dividend
		p, lastP = lastP.Add(lastP, product.Mul(&term, p)), p
		q, lastQ = lastQ.Add(lastQ, product.Mul(&term, q)), q
		allowed.Mul(q, tolerance)
		if product.Mul(&allowed, q).Mul(&product, factor).Cmp(unit) > 0 { // and q only grows
			return nil, false
		}
		if divisor.Cmp(&allowed) <= 0 {
			return new(big.Rat).SetFrac(p, q), true
		}
	}
}
