package formula

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// PlainBytes is the length up to which a formula is written out in full.
const PlainBytes = 1 << 14

// String returns f on one line. If it fits in PlainBytes, then it has no let and no repeat
// count but those of f itself, so that mCRL2 can read it. Otherwise runs of modalities are
// folded, and closed parts that are shared or deep are named. Declarations are left out.
func (f Formula) String() string {
	plain := printer{most: PlainBytes}
	plain.whole(f, nil)
	if plain.Len() <= PlainBytes {
		return plain.String()
	}
	f.Root = Fold(f.Root)
	short := printer{most: math.MaxInt}
	short.whole(f, worthNaming(f.Root))
	return short.String()
}

// worthNaming lists, operands first, the parts of root that get a let.
func worthNaming(root *Node) (named []*Node) {
	const deepest = 200 // far inside MaxNesting, so that what is printed can be read back
	terms := Flatten(root)
	depth := make([]int, len(terms))
	for i, t := range terms[:len(terms)-1] {
		for _, k := range t.Operands {
			depth[i] = max(depth[i], depth[k]+1)
		}
		if !t.Open && len(t.Operands) > 0 && (t.Uses > 1 || depth[i] >= deepest) {
			named = append(named, t.Node)
			depth[i] = 0
		}
	}
	return named
}

type printer struct {
	strings.Builder
	most  int              // it gives up past so many bytes, which also bounds its recursion
	names map[*Node]string // of the lets so far
	bound map[*Node]string // the variables of fixpoints
}

func (p *printer) whole(f Formula, named []*Node) {
	p.names, p.bound = map[*Node]string{}, map[*Node]string{}
	if f.Somewhere {
		p.WriteString("somewhere ")
	}
	for i, n := range named {
		name := "F" + strconv.Itoa(i+1)
		p.WriteString("let " + name + " = ")
		p.node(n, false)
		p.WriteString(" in ")
		p.names[n] = name
	}
	p.node(f.Root, false)
}

// A notation is what an operator writes before its operands, between them and after them.
type notation struct{ before, between, after string }

// The notations that do not depend on the node or the path itself.
var (
	nodeNotations = [...]notation{
		True: {before: "true"}, False: {before: "false"}, Initial: {before: "initial"},
		Not: {before: "!"}, And: {between: " && "}, Or: {between: " || "},
		Diamond: {before: "<", after: ">"}, Box: {before: "[", after: "]"}, // round the path
		Mu: {before: "mu "}, Nu: {before: "nu "}, Variable: {},
		Forall: {before: "forall "}, Exists: {before: "exists "}, Condition: {},
	}
	pathNotations = [...]notation{
		AnyAction: {before: "true"}, NoAction: {before: "false"},
		ForallSteps: {before: "(forall ", after: ")"}, ExistsSteps: {before: "(exists ", after: ")"},
		Complement: {before: "!"}, Intersection: {between: " && "}, Union: {between: " || "},
		Sequence: {between: "."}, Choice: {between: " + "}, Star: {after: "*"}, Plus: {after: "+"}, Repeat: {},
	}
)

// node writes n. As an operand it gets brackets unless it is a prefix or has no operands.
// So no binder follows an operator, and the text means the same in either Reading.
func (p *printer) node(n *Node, operand bool) {
	if name, named := p.names[n]; named || p.Len() > p.most {
		p.WriteString(name)
		return
	}
	binds := n.IsFixpoint() || n.variable != nil
	if operand && (binds || len(n.Args) > 1) {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	if n.Op == Not && n.Args[0].Op == Equals {
		p.test(n.Args[0], "!=")
		return
	}
	signs := nodeNotations[n.Op]
	p.WriteString(signs.before)
	switch n.Op {
	case Equals:
		p.test(n, "=")
	case Condition:
		p.WriteString(n.Name)
	case Forall, Exists:
		p.WriteString(n.variable.declaration())
	case Variable:
		p.WriteString(p.bound[n.Binder] + n.Value)
	case Diamond, Box:
		p.path(n.Path)
		p.WriteString(signs.after)
	case Mu, Nu:
		if p.bound[n] == "" {
			p.bound[n] = "X" + strconv.Itoa(len(p.bound)+1)
		}
		p.WriteString(p.bound[n] + n.Value + ". ")
	}
	for i, arg := range n.Args {
		if i > 0 {
			p.WriteString(signs.between)
		}
		p.node(arg, !binds)
	}
}

func (v *variable) declaration() string { return v.name + ": " + v.sort + ". " }

func (p *printer) test(n *Node, sign string) {
	p.WriteString(quoteUnless(n.Name, scan.LeadingWord) + sign + quoteUnless(n.Value, leadingValue))
}

// quoteUnless quotes text unless the given scan reads all of it.
func quoteUnless(text string, scan func(string) string) string {
	if text != "" && scan(text) == text {
		return text
	}
	return Quote(text)
}

// Quote returns text in double quotes, on one line, as Parse reads it back.
func Quote(text string) string {
	quoted := []byte{'"'}
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if i := strings.IndexRune(scan.Escaped, r); i >= 0 {
			quoted = append(quoted, '\\', scan.Escapes[i])
		} else if unicode.IsPrint(r) && r != utf8.RuneError {
			quoted = append(quoted, text[:size]...)
		} else {
			for _, c := range []byte(text[:size]) {
				quoted = fmt.Appendf(quoted, `\x%02x`, c)
			}
		}
		text = text[size:]
	}
	return string(append(quoted, '"'))
}

func (p *printer) path(r *Path) {
	signs := pathNotations[r.Op]
	switch r.Op {
	case Action, Wildcard, Pattern, Guard:
		signs.before = r.Text
	case ForallSteps, ExistsSteps:
		signs.before += r.variable.declaration()
	case Quoted:
		signs.before = Quote(r.Text)
	case Repeat:
		signs.after = fmt.Sprintf("{%d}", r.Count)
	}
	p.WriteString(signs.before)
	for i, arg := range r.Args {
		if i > 0 {
			p.WriteString(signs.between)
		}
		if len(arg.Args) > 1 { // every infix operand gets brackets, since tools differ on how . and + bind
			p.WriteByte('(')
			p.path(arg)
			p.WriteByte(')')
		} else {
			p.path(arg)
		}
	}
	p.WriteString(signs.after)
}
