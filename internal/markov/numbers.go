package markov

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"strings"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// A Weight is the index of a rational number in a table. Equal numbers have one index, so weights are compared with ==.
// Which index a number gets depends on how threads interleave, so no output may depend on their order.
type Weight = uint32

// Every table starts with these.
const (
	Zero Weight = iota
	One
)

// mostBits bounds the numerator and the denominator of any number, read or computed. A sum of fractions with unrelated
// denominators is as long as they are together, and an addition takes quadratic time: at this size, a millisecond.
const mostBits = 1 << 16

// Numbers is a table of distinct rationals. Models have few, so a branch takes a byte for its weight.
// It is safe for several goroutines.
type Numbers struct {
	mu     sync.Mutex
	values []*big.Rat // which never change
	index  map[numberKey]Weight
	err    error
}

// A numberKey has a number's two parts if they fit, and otherwise its text.
type numberKey struct {
	above, below int64
	text         string
}

// NewNumbers returns a table of Zero and One.
func NewNumbers() *Numbers {
	n := &Numbers{index: map[numberKey]Weight{}}
	n.Intern(big.NewRat(0, 1))
	n.Intern(big.NewRat(1, 1))
	return n
}

// Intern returns the weight of x, which the table keeps and nobody may change. A number past the limit sets Err.
func (n *Numbers) Intern(x *big.Rat) Weight {
	if !n.admits(x) {
		return One
	}
	key := numberKey{above: x.Num().Int64(), below: x.Denom().Int64()}
	if !x.Num().IsInt64() || !x.Denom().IsInt64() {
		key = numberKey{text: x.Num().Text(16) + "/" + x.Denom().Text(16)}
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	w, known := n.index[key]
	if !known {
		w = Weight(len(n.values))
		n.values, n.index[key] = append(n.values, x), w
	}
	return w
}

func (n *Numbers) admits(x *big.Rat) bool {
	if max(x.Num().BitLen(), x.Denom().BitLen()) <= mostBits {
		return true
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.err = fail.Limit("a weight, or a sum of weights, has a numerator or a denominator of more than %d bits, which is the limit", mostBits)
	return false
}

// Err reports whether a number has passed the limit. No result that was computed with the table is then valid.
func (n *Numbers) Err() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.err
}

// Values returns the numbers so far, by weight. Nobody may change them.
func (n *Numbers) Values() []*big.Rat {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.values
}

// At returns the number of a weight. Nobody may change it.
func (n *Numbers) At(w Weight) *big.Rat { return n.Values()[w] }

// Text spells a weight so that every rule of decimals reads it back exactly: as a short decimal, or else as a fraction.
func (n *Numbers) Text(w Weight) string {
	x := n.At(w)
	const longest = 20 // places, after which a fraction is the easier to read
	if places, ends := x.FloatPrec(); ends && places <= longest {
		text := x.FloatString(places)
		if len(strings.TrimLeft(strings.Replace(text, ".", "", 1), "-0")) < longDigits {
			return text
		}
	}
	return x.String()
}

// A Scale holds the numbers of a table as multiples of one fraction, where those fit in 64 bits.
type Scale struct {
	*Numbers
	unit   int64   // the common denominator
	scaled []int64 // by weight: its number times unit, or unfit
}

// unfit is for a number that is negative, too large, or no multiple of the unit.
const unfit = -1

// Scale returns one for the numbers so far. Later ones work too, but are added as big numbers.
func (n *Numbers) Scale() *Scale {
	const mostUnit = 1 << 56 // above 10^16, so that decimals of that many places fit, and sums up to 128
	values := n.Values()
	unit := uint64(1)
	for _, x := range values {
		if below := x.Denom(); below.IsUint64() {
			high, multiple := bits.Mul64(unit/gcd(unit, below.Uint64()), below.Uint64())
			if high == 0 && multiple <= mostUnit {
				unit = multiple
			}
		}
	}
	s := &Scale{Numbers: n, unit: int64(unit), scaled: make([]int64, len(values))}
	for w, x := range values {
		s.scaled[w] = unfit
		if above, below := x.Num(), x.Denom(); above.IsUint64() && below.IsUint64() && unit%below.Uint64() == 0 {
			if high, product := bits.Mul64(above.Uint64(), unit/below.Uint64()); high == 0 && product <= math.MaxInt64 {
				s.scaled[w] = int64(product)
			}
		}
	}
	return s
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (s *Scale) of(w Weight) int64 {
	if int(w) < len(s.scaled) {
		return s.scaled[w]
	}
	return unfit
}

// Compare orders two weights by their numbers.
func (s *Scale) Compare(v, w Weight) int {
	switch x, y := s.of(v), s.of(w); {
	case v == w:
		return 0
	case x != unfit && y != unfit:
		return cmp.Compare(x, y)
	}
	return s.At(v).Cmp(s.At(w))
}

// A Calculator does exact arithmetic on weights, for one goroutine. It remembers its results, since models repeat themselves.
type Calculator struct {
	*Scale
	ofScaled map[int64]Weight
	results  map[string]Weight // by key
	key      []byte            // an operation and its operands
}

// Calculator returns a new one.
func (s *Scale) Calculator() *Calculator {
	return &Calculator{Scale: s, ofScaled: map[int64]Weight{}, results: map[string]Weight{}}
}

// Sum adds up the weights of some branches.
func (c *Calculator) Sum(row Row) Weight {
	if len(row) == 1 {
		return row[0].Weight()
	}
	total := int64(0)
	for _, b := range row {
		x := c.of(b.Weight())
		total += x
		if x == unfit || total < 0 { // two numbers that are not negative overflow into one that is
			return c.sumOfBig(row)
		}
	}
	if total == c.unit {
		return One
	}
	w, known := c.ofScaled[total]
	if !known {
		w = c.Intern(big.NewRat(total, c.unit))
		c.ofScaled[total] = w
	}
	return w
}

func (c *Calculator) sumOfBig(row Row) Weight {
	c.key = append(c.key[:0], '+')
	for _, b := range row {
		c.key = binary.AppendUvarint(c.key, uint64(b.Weight()))
	}
	return c.remember(func(values []*big.Rat) *big.Rat {
		return c.total(len(row), func(i int) *big.Rat { return values[row[i].Weight()] })
	})
}

// total adds up so many terms, and stops at the limit.
func (c *Calculator) total(terms int, term func(int) *big.Rat) *big.Rat {
	sum := new(big.Rat)
	for i := 0; i < terms && c.admits(sum); i++ {
		sum.Add(sum, term(i))
	}
	return sum
}

// Divide returns v / w. The second is not Zero.
func (c *Calculator) Divide(v, w Weight) Weight {
	if w == One {
		return v
	}
	return c.apply('/', (*big.Rat).Quo, v, w)
}

// Multiply returns v times w.
func (c *Calculator) Multiply(v, w Weight) Weight { return c.apply('*', (*big.Rat).Mul, v, w) }

// Subtract returns v - w.
func (c *Calculator) Subtract(v, w Weight) Weight { return c.apply('-', (*big.Rat).Sub, v, w) }

func (c *Calculator) apply(sign byte, operation func(z, x, y *big.Rat) *big.Rat, v, w Weight) Weight {
	c.key = binary.AppendUvarint(binary.AppendUvarint(append(c.key[:0], sign), uint64(v)), uint64(w))
	return c.remember(func(values []*big.Rat) *big.Rat { return operation(new(big.Rat), values[v], values[w]) })
}

// Mean returns the mean of some rewards, each of which counts by the weight of its branch.
func (c *Calculator) Mean(row Row, rewards []Weight) Weight {
	whole := c.Sum(row)
	if whole == Zero {
		return Zero
	}
	c.key = append(c.key[:0], 'm')
	for i, b := range row {
		c.key = binary.AppendUvarint(binary.AppendUvarint(c.key, uint64(b.Weight())), uint64(rewards[i]))
	}
	return c.remember(func(values []*big.Rat) *big.Rat {
		sum := c.total(len(row), func(i int) *big.Rat { return new(big.Rat).Mul(values[row[i].Weight()], values[rewards[i]]) })
		return sum.Quo(sum, values[whole])
	})
}

// remember returns the result for the key, which it computes unless it is known.
func (c *Calculator) remember(compute func(values []*big.Rat) *big.Rat) Weight {
	w, known := c.results[string(c.key)]
	if known {
		return w
	}
	if c.Err() != nil { // the work will be refused, so no more time is spent on it
		return One
	}
	const mostResults = 1 << 16 // a model with more does not repeat itself, and they would only fill memory
	if len(c.results) == mostResults {
		clear(c.results)
	}
	w = c.Intern(compute(c.Values()))
	c.results[string(c.key)] = w
	return w
}
