package markov

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file has what the writers of models share.

// Texts returns the Text of each number so far, by weight.
func (n *Numbers) Texts() []string {
	texts := make([]string, len(n.Values()))
	for w := range texts {
		texts[w] = n.Text(Weight(w))
	}
	return texts
}

// A Rounding is a decimal that stands for a fraction.
type Rounding struct{ Decimal, Fraction string }

// Rounded is Texts for a tool that reads no fractions. Each number of the model that has no short decimal gets a
// long one of its own, and is listed, in ascending order.
func (m *Model) Rounded() (texts []string, roundings []Rounding) {
	texts = m.Numbers.Texts()
	used := make([]bool, len(texts))
	for e := range uint32(len(m.Target)) {
		used[m.Weight.At(e)] = true
	}
	for _, r := range m.Rewards {
		for _, w := range slices.Concat(r.State, r.Choice) {
			used[w] = true
		}
	}
	var fractions []Weight
	for w, text := range texts {
		if used[w] && strings.Contains(text, "/") {
			fractions = append(fractions, Weight(w))
		}
	}
	slices.SortFunc(fractions, m.Numbers.Scale().Compare)
	taken := map[string]bool{}
	for _, w := range fractions {
		decimal := ""
		for digits := doubleDigits; decimal == "" || taken[decimal]; digits++ {
			const bitsPerDigit = 5 // with room to spare
			decimal = new(big.Float).SetPrec(uint(bitsPerDigit*digits)).SetRat(m.Numbers.At(w)).Text('e', digits-1)
		}
		taken[decimal] = true
		roundings = append(roundings, Rounding{withoutExponent(decimal), texts[w]})
		texts[w] = withoutExponent(decimal)
	}
	return texts, roundings
}

// withoutExponent moves the point of a number such as 3.33e-01, where that takes few zeros. It keeps every digit.
func withoutExponent(decimal string) string {
	mantissa, exponent, _ := strings.Cut(decimal, "e")
	unsigned := strings.TrimPrefix(mantissa, "-")
	sign, digits := mantissa[:len(mantissa)-len(unsigned)], strings.Replace(unsigned, ".", "", 1)
	const mostZeros = 4
	switch shift, _ := strconv.Atoi(exponent); {
	case shift < 0 && -shift <= mostZeros:
		return sign + "0." + strings.Repeat("0", -shift-1) + digits
	case shift >= 0 && shift+1 < len(digits):
		return sign + digits[:shift+1] + "." + digits[shift+1:]
	}
	return decimal
}

// Grain returns how many states make a piece of text that repays a system call, and stays in the cache.
func (m *Model) Grain() int {
	const branches = 1 << 13
	return max(1, int(branches*int64(m.States())/int64(len(m.Target)+m.States()+1)))
}

// A Spelling is the names that a format can hold.
type Spelling struct {
	Format   string
	Allows   func(rune) bool        // in a name
	Reserves func(name string) bool // although it allows each character
}

// Respell returns some distinct names as the format can hold them, still distinct. It warns of any change.
func (s Spelling) Respell(what string, names []string, warn func(string)) []string {
	spelt, taken := slices.Clone(names), map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	changed, first := 0, 0
	for i, name := range names {
		stem := strings.Map(func(c rune) rune {
			if s.Allows(c) && c != utf8.RuneError {
				return c
			}
			return '_'
		}, name)
		if name == "" || stem == name && !s.Reserves(name) {
			continue
		}
		if s.Reserves(stem) {
			stem = "_" + stem
		}
		// Each name tries numbers of its own, so that many with one stem take no quadratic time.
		for spelt[i] = stem; taken[spelt[i]]; {
			spelt[i] += "_" + strconv.Itoa(i)
		}
		taken[spelt[i]] = true
		if changed++; changed == 1 {
			first = i
		}
	}
	if changed > 0 {
		warn(fmt.Sprintf("the %s format cannot hold the names of %s, so they are respelt: %s becomes %s",
			s.Format, syntax.Count(changed, what), syntax.Quote(names[first]), syntax.Quote(spelt[first])))
	}
	return spelt
}

// MarkingInitial returns m with InitLabel first among its labels, as PRISM and Storm have it.
// Those have no initial distribution, so it warns of one.
func (m *Model) MarkingInitial(format string, warn func(string)) *Model {
	if m.Distribution != nil {
		warn(fmt.Sprintf("the %s format has no initial distribution, so its %d states become a set of initial states", format, len(m.Initial)))
	}
	marked := *m
	marked.Labels = []Label{{InitLabel, m.Initial}}
	for _, label := range m.Labels {
		if label.Name != InitLabel {
			marked.Labels = append(marked.Labels, label)
		}
	}
	return &marked
}
