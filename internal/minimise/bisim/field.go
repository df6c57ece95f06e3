package bisim

import (
	"math/big"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// A field is the integers modulo an odd prime below 2^62.
//
// A rational whose denominator the prime does not divide has a residue, and the residue of a sum is the sum of the residues.
// So equal sums of weights have equal residues, however large the numbers are, and hashing needs no big arithmetic.
//
// Products are reduced by Montgomery's method ("Modular multiplication without trial division"), which divides by 2^64.
// That multiplies every hash by one constant, and so does no harm.
type field struct {
	prime   uint64
	inverse uint64 // of the prime, modulo 2^64
	seed    signature.Seed
}

func newField(prime uint64) field {
	inverse := prime // right in its lowest three bits, and each of Newton's steps doubles that
	for range 5 {
		inverse *= 2 - prime*inverse
	}
	return field{prime, inverse, signature.Seed(prime)}
}

// nextPrime returns the least prime above an odd number. Below 2^64 the test is exact.
func nextPrime(n uint64) uint64 {
	for n += 2; !new(big.Int).SetUint64(n).ProbablyPrime(0); {
		n += 2
	}
	return n
}

// residues returns those of some numbers, or false if one has none.
func (f field) residues(numbers []*big.Rat) ([]uint64, bool) {
	prime, rest := new(big.Int).SetUint64(f.prime), new(big.Int)
	residues := make([]uint64, len(numbers))
	for i, x := range numbers {
		below := rest.Mod(x.Denom(), prime).Uint64()
		if below == 0 {
			return nil, false
		}
		residues[i] = f.divide(rest.Mod(x.Num(), prime).Uint64(), below)
	}
	return residues, true
}

// ofBlock returns the factor by which the weight into a block counts in a hash. It is below 2^61, and need not be reduced.
func (f field) ofBlock(b uint32) uint64 { return f.seed.Hash(lts.Step(b)) >> 3 }

// A wide is a sum of products. Its upper word is below the prime.
type wide struct{ high, low uint64 }

// plus adds the product of a residue and any number below 2^63.
func (f field) plus(sum wide, residue, factor uint64) wide {
	high, low := bits.Mul64(residue, factor)
	low, carry := bits.Add64(low, sum.low, 0)
	high, _ = bits.Add64(high, sum.high, carry)
	return wide{min(high, high-f.prime), low} // the difference wraps round, and is the larger, if it is negative
}

// reduce returns the residue of a sum over 2^64.
func (f field) reduce(sum wide) uint64 {
	cancelled, _ := bits.Mul64(sum.low*f.inverse, f.prime) // a multiple of the prime with the same lower word
	return f.subtract(sum.high, cancelled)
}

func (f field) times(residue, factor uint64) uint64 { return f.reduce(f.plus(wide{}, residue, factor)) }

func (f field) add(x, y uint64) uint64 { return min(x+y, x+y-f.prime) }

func (f field) subtract(x, y uint64) uint64 { return min(x-y, x-y+f.prime) }

// divide returns x / y, by the extended algorithm of Euclid. The second is not 0.
func (f field) divide(x, y uint64) uint64 {
	// Each remainder is its coefficient times y.
	remainder, next := int64(f.prime), int64(y)
	coefficient, nextCoefficient := int64(0), int64(1)
	for next != 0 {
		quotient := remainder / next
		remainder, next = next, remainder-quotient*next
		coefficient, nextCoefficient = nextCoefficient, coefficient-quotient*nextCoefficient
	}
	high, low := bits.Mul64(x, uint64(coefficient+int64(f.prime)))
	return bits.Rem64(high, low, f.prime)
}
