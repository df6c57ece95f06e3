package bisim

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// A modulus is 2^64, or an odd prime below 2^62.
//
// A rational whose denominator has no factor in common with the modulus has a residue, and the residue of a sum is the sum
// of the residues. So equal sums of weights have equal residues, however large the numbers are, and hashing needs no big arithmetic.
//
// The first is the faster. A prime serves where that cannot, and where sums are divided. Its products are reduced by Montgomery's
// method ("Modular multiplication without trial division"). That divides every hash by 2^64, which does no harm.
type modulus struct {
	prime   uint64 // 0 for 2^64
	inverse uint64 // of the prime, modulo 2^64
	seed    signature.Seed
}

func newModulus(prime uint64) modulus { return modulus{prime, inverseOf(prime), signature.Seed(prime)} }

// inverseOf returns that of an odd number, modulo 2^64.
func inverseOf(x uint64) uint64 {
	inverse := x // right in its lowest three bits, and each of Newton's steps doubles that
	for range 5 {
		inverse *= 2 - x*inverse
	}
	return inverse
}

// nextPrime returns the least prime above an odd number. Below 2^64 the test is exact.
func nextPrime(n uint64) uint64 {
	for n += 2; !new(big.Int).SetUint64(n).ProbablyPrime(0); {
		n += 2
	}
	return n
}

// residues returns those of some numbers, or false if one has none.
func (mod modulus) residues(numbers []*big.Rat) ([]uint64, bool) {
	if mod.prime == 0 {
		return wordResidues(numbers)
	}
	prime, rest := new(big.Int).SetUint64(mod.prime), new(big.Int)
	residues := make([]uint64, len(numbers))
	for i, x := range numbers {
		below := rest.Mod(x.Denom(), prime).Uint64()
		if below == 0 {
			return nil, false
		}
		residues[i] = mod.divide(rest.Mod(x.Num(), prime).Uint64(), below)
	}
	return residues, true
}

// wordResidues first scales the numbers by a power of two, so that all denominators are odd.
func wordResidues(numbers []*big.Rat) ([]uint64, bool) {
	const mostTwos = 24 // each costs the hashes of whole numbers a bit; decimals of 24 places have so many
	twos := uint(0)
	for _, x := range numbers {
		twos = max(twos, x.Denom().TrailingZeroBits())
	}
	mask, word := new(big.Int).SetUint64(math.MaxUint64), new(big.Int)
	residues := make([]uint64, len(numbers))
	for i, x := range numbers {
		own := x.Denom().TrailingZeroBits()
		odd := word.And(word.Rsh(x.Denom(), own), mask).Uint64()
		residues[i] = word.And(x.Num(), mask).Uint64() * inverseOf(odd) << (twos - own)
	}
	return residues, twos <= mostTwos
}

// ofBlock returns the factor by which the weight into a block counts in a hash. It need not be reduced.
func (mod modulus) ofBlock(b uint32) uint64 { return mod.seed.Hash(lts.Step(b)) }

// A wide is a sum of products. Its upper word is below the prime.
type wide struct{ high, low uint64 }

// plus adds the product of a residue and any number.
func (mod modulus) plus(sum wide, residue, factor uint64) wide {
	high, low := bits.Mul64(residue, factor)
	low, carry := bits.Add64(low, sum.low, 0)
	high, _ = bits.Add64(high, sum.high, carry)
	return wide{min(high, high-mod.prime), low} // the difference wraps round, and is the larger, if it is negative
}

// reduce returns the residue of a sum.
func (mod modulus) reduce(sum wide) uint64 {
	if mod.prime == 0 {
		return sum.low
	}
	cancelled, _ := bits.Mul64(sum.low*mod.inverse, mod.prime) // a multiple of the prime with the same lower word
	return mod.subtract(sum.high, cancelled)
}

func (mod modulus) times(residue, factor uint64) uint64 {
	return mod.reduce(mod.plus(wide{}, residue, factor))
}

func (mod modulus) add(x, y uint64) uint64 { return min(x+y, x+y-mod.prime) }

func (mod modulus) subtract(x, y uint64) uint64 { return min(x-y, x-y+mod.prime) }

// divide returns x / y, by the extended algorithm of Euclid. The modulus is a prime, and y is not 0.
func (mod modulus) divide(x, y uint64) uint64 {
	// Each remainder is its coefficient times y.
	remainder, next := int64(mod.prime), int64(y)
	coefficient, nextCoefficient := int64(0), int64(1)
	for next != 0 {
		quotient := remainder / next
		remainder, next = next, remainder-quotient*next
		coefficient, nextCoefficient = nextCoefficient, coefficient-quotient*nextCoefficient
	}
	return mod.multiply(x, uint64(coefficient+int64(mod.prime)))
}

// multiply returns the product itself, modulo a prime. It is slower than times.
func (mod modulus) multiply(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return bits.Rem64(high, low, mod.prime)
}
