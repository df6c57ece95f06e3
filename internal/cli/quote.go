package cli

import (
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
)

// This file keeps the text of users from acting on a terminal, or passing for two lines.

// field quotes text, as formulas do, where it would not otherwise be one field of one line.
func field(text string) string {
	if text == "" || text[0] == '"' || strings.ContainsFunc(text, unicode.IsControl) {
		return formula.Quote(text)
	}
	return text
}

// printable returns a message with its control characters escaped, but for its own line breaks and tabs.
// An argument of the command that has any, such as the name of a file, is quoted whole.
func printable(message string) string {
	for _, argument := range os.Args[1:] {
		argument = strings.TrimPrefix(argument, "@")
		if strings.ContainsFunc(argument, unicode.IsControl) && strings.TrimSpace(argument) != "" {
			message = strings.ReplaceAll(message, argument, field(argument))
		}
	}
	var text strings.Builder
	for {
		i := strings.IndexFunc(message, func(c rune) bool { return unicode.IsControl(c) && c != '\n' && c != '\t' })
		if i < 0 {
			return text.String() + message
		}
		_, size := utf8.DecodeRuneInString(message[i:])
		text.WriteString(message[:i] + strings.Trim(formula.Quote(message[i:i+size]), `"`))
		message = message[i+size:]
	}
}
