package syntax

import (
	"slices"
	"strings"
	"unicode"
)

// This file finds what a user probably meant.

// Suggest returns "; did you mean ...?" with the few candidates that are most like text, or the empty string if none is.
func Suggest(text string, candidates []string) string {
	const shown, unlike = 3, 3
	words := wordsOf(text)
	best, found := unlike, []string(nil)
	for _, candidate := range candidates {
		level := unlike
		switch others := wordsOf(candidate); {
		case len(words) == 0 || len(others) == 0:
		case len(others) >= len(words) && slices.Equal(others[:len(words)], words): // LOCK for LOCK !TAKE
			level = 0
		case others[0] == words[0] || len(words) == 1 && slices.Contains(others, words[0]): // eat(7) for eat(1)
			level = 1
		case isSlip(words[0], others[0]):
			level = 2
		}
		if level < best {
			best, found = level, nil
		}
		if level == best && level < unlike && len(found) <= shown {
			found = append(found, Quote(candidate))
		}
	}
	if len(found) == 0 {
		return ""
	}
	if len(found) > shown {
		found[shown] = "another like them"
	}
	return "; did you mean " + strings.Join(found, " or ") + "?"
}

// wordsOf returns the runs of letters and digits, in lower case.
func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// isSlip reports whether two words differ by a character or two in one place, or one merely goes on where the other ends.
func isSlip(a, b string) bool {
	const shortest = 3 // any two shorter words are alike
	if min(len(a), len(b)) < shortest {
		return false
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" {
		return true
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && b == string([]byte{a[1], a[0]})
	return max(len(a), len(b)) <= 1 || swapped
}

// Respelt reports whether two texts differ at most in case, blanks, quotes, or zeros before a number.
func Respelt(a, b string) bool { return Plainly(a) == Plainly(b) }

// Plainly returns a text without what Respelt ignores.
func Plainly(text string) string {
	var plain []rune
	inNumber := false
	runes := []rune(strings.ToLower(text))
	for i, c := range runes {
		leadingZero := c == '0' && !inNumber && i+1 < len(runes) && unicode.IsDigit(runes[i+1])
		if !leadingZero && !unicode.IsSpace(c) && c != '"' && c != '\'' {
			plain = append(plain, c)
		}
		inNumber = !leadingZero && (unicode.IsDigit(c) || unicode.IsLetter(c) || c == '.' || c == '_')
	}
	return string(plain)
}
