package exp

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A pattern is a member of the list of hide, cut or rename.
type pattern struct {
	token
	mode        string
	re          *regexp.Regexp
	replacement string // in the notation of regexp.Expand
	used        bool
}

// relabelling reads what follows the keyword hide, cut or rename.
func (p *parser) relabelling(operator, mode string) (*network.Network, error) {
	if p.token.is("using") {
		return nil, p.refuse(p.token, operator+" using a file of rules", "write the rules out in its place")
	}
	allBut := operator != "rename" && p.token.isLower("all")
	if allBut {
		p.advance()
		p.accept("but")
	}
	var patterns []*pattern
	if !p.token.isLower("in") {
		err := p.list(func() error {
			next, err := p.pattern(mode, operator == "rename")
			patterns = append(patterns, next)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if err := p.expect("in"); err != nil {
		return nil, err
	}
	n, err := p.enclosed(false)
	// Version 1.0 of the language has no closing words: the operand goes as far as it can.
	p.isLoose = p.isLoose || p.token.kind == end
	if err == nil && p.token.kind != end && !p.token.is(")") {
		err = p.expect("end", operator)
	}
	if err != nil {
		return nil, err
	}
	n = p.relabel(n, operator, patterns, allBut)
	for _, label := range n.Alphabet {
		if operator == "rename" && len(patterns) > 0 && len(label) > limit.LabelBytes {
			return nil, fail.At(patterns[0].line, 0, fail.Limit("%s makes a label longer than the limit of %d bytes", operator, limit.LabelBytes))
		}
	}
	return n, nil
}

func (p *parser) relabel(n *network.Network, operator string, patterns []*pattern, allBut bool) *network.Network {
	matching := map[string]*pattern{} // by label: the first pattern that matches
	for _, label := range n.Labels() {
		for _, candidate := range patterns {
			if subject, _ := keyOf(label, candidate.mode == "gate"); candidate.re.MatchString(subject) {
				candidate.used = true
				matching[label] = cmp.Or(matching[label], candidate)
			}
		}
	}
	for _, idle := range patterns {
		if !idle.used {
			p.doubt(idle.line, "%v matches no label of the operand of %s %s", idle.token, idle.mode, operator)
		}
	}
	chosen := func(label string) bool { return (matching[label] != nil) != allBut }
	if operator == "cut" {
		return n.Cut(chosen)
	}
	return n.Rename(func(label string) string {
		switch {
		case !chosen(label):
			return label
		case operator == "hide":
			return lts.TauName
		}
		return matching[label].replace(label)
	})
}

func (p *parser) pattern(mode string, withReplacement bool) (*pattern, error) {
	t, err := p.label()
	if err != nil {
		return nil, err
	}
	text, err := fromBasic(t.text)
	if err != nil {
		return nil, fail.At(t.line, 0, err)
	}
	result := &pattern{token: t, mode: mode}
	result.re, err = regexp.Compile(text) // alone first, since a stray bracket could pair with one of those below
	if err == nil && (mode == "gate" || mode == "total") {
		result.re, err = regexp.Compile(`^(?:` + text + `)$`)
	}
	if err != nil {
		return nil, fail.Syntax(t.line, "%v is no regular expression: %v", t, err)
	}
	result.re.Longest() // as POSIX asks
	if !withReplacement {
		return result, nil
	}
	if err := p.expect("->"); err != nil {
		return nil, err
	}
	t, err = p.label()
	if err != nil {
		return nil, err
	}
	result.replacement, err = template(t.text, result.re.NumSubexp())
	return result, fail.At(t.line, 0, err)
}

// replace renames a label that the pattern matches.
func (r *pattern) replace(label string) string {
	subject, offers := keyOf(label, r.mode == "gate")
	most := 1
	if r.mode == "multiple" {
		most = -1 // all
	}
	var text []byte
	done := 0
	for _, at := range r.re.FindAllStringSubmatchIndex(subject, most) {
		text = r.re.ExpandString(append(text, subject[done:at[0]]...), r.replacement, subject, at)
		done = at[1]
		if len(text) > limit.LabelBytes { // it will be refused, and could grow without end
			break
		}
	}
	renamed := lts.InternalIfI(string(text) + subject[done:])
	if renamed == lts.TauName {
		return renamed
	}
	return renamed + offers
}

// fromBasic translates one of POSIX's basic regular expressions for package regexp. In those
// ( ) { } + ? and | are plain characters, and a backslash makes them operators.
func fromBasic(basic string) (string, error) {
	const swapped = "(){}+?|"
	var out strings.Builder
	atStart := true // of the whole or of a group, where * is plain and ^ is not
	for i := 0; i < len(basic); i++ {
		c, rest, wasAtStart := basic[i:i+1], basic[i+1:], atStart
		atStart = false
		switch {
		case c == `\` && rest == "":
			return "", fmt.Errorf("the pattern %s ends in a backslash", syntax.Quote(basic))
		case c == `\` && strings.Contains("123456789<>", rest[:1]):
			return "", fail.Unsupported(`\%s within a pattern is not read`, rest[:1])
		case c == `\` && strings.Contains(swapped, rest[:1]):
			out.WriteString(rest[:1])
			atStart = rest[0] == '(' || rest[0] == '|'
			i++
		case c == `\`:
			out.WriteString(regexp.QuoteMeta(rest[:1]))
			i++
		case c == "[":
			class := bracketed().FindString(basic[i:])
			if class == "" {
				return "", fmt.Errorf("the pattern %s has [ and no ]", syntax.Quote(basic))
			}
			out.WriteString(strings.ReplaceAll(class, `\`, `\\`)) // in brackets a backslash is plain
			i += len(class) - 1
		case c == "^" && wasAtStart:
			out.WriteString(c)
			atStart = true
		case c == "$" && (rest == "" || strings.HasPrefix(rest, `\)`) || strings.HasPrefix(rest, `\|`)), c == ".", c == "*" && !wasAtStart:
			out.WriteString(c)
		default:
			out.WriteString(regexp.QuoteMeta(c))
		}
	}
	return out.String(), nil
}

// bracketed matches a class of characters, in which a ] that comes first is plain.
var bracketed = syntax.Pattern(`^\[\^?\]?(\[:[a-z]+:\]|[^\]])*\]`)

// template translates a replacement, in which \1 is the first group, for regexp.Expand.
func template(replacement string, groups int) (string, error) {
	var out strings.Builder
	for i := 0; i < len(replacement); i++ {
		escaped := replacement[i] == '\\' && i+1 < len(replacement)
		if escaped {
			i++
		}
		switch c := replacement[i]; {
		case escaped && '1' <= c && c <= '9' && int(c-'0') > groups:
			return "", fmt.Errorf(`the replacement has \%c, and its pattern has %s`, c, syntax.Count(groups, "group"))
		case escaped && '1' <= c && c <= '9':
			fmt.Fprintf(&out, "${%c}", c)
		case c == '$':
			out.WriteString("$$")
		default:
			out.WriteByte(c)
		}
	}
	return out.String(), nil
}
