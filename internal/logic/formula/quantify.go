package formula

import (
	"cmp"
	"iter"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// A quantification is the work on one quantifier, under the present values of the variables round it.
type quantification struct {
	*expander
	junction
	variable *variable
	domain   *domain
	negated  bool
	body     func() piece
	matching map[string]bool // the values with which some pattern can match a label
}

// quantify joins the instances of a body. Trying every value of every variable would take the product
// of their domains. But all the values with which no pattern matches give the same instance, unless a
// condition tells them apart. So the cost of exists x, y, z: Nat. a(x, y, z) is that of the labels a.
func (x *expander) quantify(v *variable, j junction, negated bool, body func() piece) piece {
	q := quantification{expander: x, junction: j, variable: v, domain: x.domainOf(v), negated: negated, body: body}
	reads := q.findMatching()
	for _, text := range slices.SortedFunc(maps.Keys(q.matching), eval.ByLength) {
		q.try(eval.ValueOf(text))
	}
	if !q.done() && (q.domain.extent != listed || q.othersKnown()) {
		q.tryOthers()
	}
	return x.join(q.junction).with(piece{reads: reads})
}

func (q *quantification) done() bool { return q.decided || q.err != nil }

// othersKnown reports whether the domain shows a value with which no pattern matches.
func (q *quantification) othersKnown() bool { return len(q.matching) < len(q.domain.values) }

func (q *quantification) findMatching() (reads slots) {
	q.matching = map[string]bool{}
	for _, p := range q.variable.patterns {
		t, read := q.descend(p, slices.Index(p.variables, q.variable))
		reads |= read
		q.spend(1 + len(t.next))
		for text := range t.next {
			if q.domain.admits(text) {
				q.matching[text] = true
			}
		}
	}
	return reads
}

// instance expands the body for a value. It is uniform unless that is vague and a condition could not be settled.
func (q *quantification) instance(v value) (p piece, uniform bool) {
	own := doubts(1) << len(q.stack)
	if !v.IsExact() {
		v.Doubts = own
	}
	p, _ = q.bound(binding{variable: q.variable, value: v}, q.body)
	if q.alphabet.NotesChoices && v.IsExact() && p.node != nil && p.node.Op != True && p.node.Op != False {
		p.node = &Node{Op: And, Args: []*Node{p.node}, Chosen: q.variable.name + " = " + v.Text}
	}
	uniform = p.doubts&own == 0
	p.doubts &^= own
	return p, uniform
}

func (q *quantification) try(v value) {
	if !q.done() {
		p, _ := q.instance(v)
		q.add(p)
	}
}

// tryOthers covers the values with which no pattern matches: all at once if it can, and otherwise in turn.
func (q *quantification) tryOthers() {
	p, uniform := q.instance(value{})
	switch {
	case uniform && q.othersKnown():
		q.add(p)
	case uniform:
		q.addUnlabelled(p)
	case q.domain.extent == numbers:
		for span := range q.spans() {
			if q.done() {
				break
			}
			q.trySpan(span)
		}
	default:
		for i := 0; i < len(q.domain.values) && !q.done(); i++ {
			if text := q.domain.values[i]; !q.matching[text] {
				q.try(eval.ValueOf(text))
			}
		}
		if q.domain.extent != listed && !q.done() {
			p, uniform = q.instance(value{Outside: q.domain.has})
			q.doubted[q.domain] = q.doubted[q.domain] || !uniform
			q.addUnlabelled(p)
		}
	}
}

// addUnlabelled adds the instance for values that are on no label, of which there may be none.
func (q *quantification) addUnlabelled(p piece) {
	exist := q.domain.extent != open || len(q.domain.values) == 0 // a sort is never empty
	// Another operand can only weaken a disjunction, and only strengthen a conjunction.
	helps := q.all == q.negated
	switch {
	case p.surely(q.all), q.variable.meetsState && q.domain.extent == numbers: // nobody expects an index on a label
		q.add(p)
	case q.mode == labelled:
		q.leaveOut(p, 0)
	case exist:
		q.unlabelled[q.domain] = true
		q.add(p)
	case q.mode == upper && helps, q.mode == lower && !helps:
		q.add(p)
	default:
		q.doubted[q.domain] = true
		q.leaveOut(p, q.riskOfLeavingOut())
	}
}

func (q *quantification) riskOfLeavingOut() doubts {
	if q.all == q.negated {
		return mayHold
	}
	return mayFail
}

// leaveOut drops an instance. That decision still depends on what the instance read.
func (q *quantification) leaveOut(p piece, risk doubts) {
	q.sum = q.sum.with(piece{reads: p.reads, doubts: risk})
}

// spans cuts a sort of numbers into its landmarks and the ranges between them.
func (q *quantification) spans() iter.Seq[value] {
	return func(yield func(value) bool) {
		low := q.domain.least
		for _, mark := range q.landmarks {
			if low != nil && mark.Low.Cmp(low) < 0 {
				continue
			}
			gap := low == nil || low.Cmp(mark.Low) < 0
			if gap && !yield(eval.Between(low, eval.Minus(mark, eval.One).Low)) || !yield(mark) {
				return
			}
			low = eval.Plus(mark, eval.One).Low
		}
		yield(eval.Between(low, nil))
	}
}

// trySpan covers a number or a range, unless a pattern matches with it.
func (q *quantification) trySpan(span value) {
	const (
		widest  = 1 << 10 // a range up to this is tried number by number; two such nested stay within the limit
		samples = 4       // of a wider one: enough for a few variables to differ
	)
	if !q.spend(1) || q.matching[span.Text] {
		return
	}
	p, uniform := q.instance(span)
	width := eval.Minus(span, span).High // one less than its count of numbers
	count := int64(samples)
	switch {
	case q.domain.has[span.Text]:
		q.add(p)
		return
	case uniform:
		q.addUnlabelled(p)
		return
	case width != nil && width.Cmp(big.NewInt(widest)) < 0:
		count = width.Int64() + 1
	case q.calls && span.High == nil && span.Low != nil && q.tryTail(span):
		return
	case q.mode == lower || q.mode == upper:
		q.add(p)
		return
	default:
		q.doubted[q.domain] = true
		q.leaveOut(p, q.riskOfLeavingOut())
	}
	first := eval.Zero
	if span.Low != nil {
		first = eval.Number(span.Low)
	} else if span.High != nil {
		first = eval.Minus(eval.Number(span.High), eval.Number(big.NewInt(count-1)))
	}
	for n := first; count > 0 && !q.done(); n, count = eval.Plus(n, eval.One), count-1 {
		p, _ = q.instance(n)
		q.addUnlabelled(p)
	}
}

// tryTail covers an endless range, if all its numbers from some point on are alike. A function may know a bound that is no landmark.
func (q *quantification) tryTail(span value) bool {
	for _, count := range []int64{1 << 3, 1 << 6, 1 << 10} { // the last is the widest that trySpan tries in full
		start := eval.Plus(span, eval.Number(big.NewInt(count)))
		if p, uniform := q.instance(start); uniform {
			q.trySpan(eval.Between(span.Low, eval.Minus(start, eval.One).Low))
			q.addUnlabelled(p)
			return true
		}
	}
	return false
}

func (x *expander) lookUp(v *variable) (value, slots) {
	slot := slices.IndexFunc(x.stack, func(b binding) bool { return b.variable == v })
	return x.stack[slot].value, 1 << slot
}

// descend follows a pattern's trie through the values of its first n variables. A vague value matches nothing.
func (x *expander) descend(p *pattern, n int) (t *trie, reads slots) {
	t = x.tries[p]
	for _, v := range p.variables[:n] {
		val, slot := x.lookUp(v)
		reads |= slot
		t = t.next[val.Text]
		if t == nil {
			return &trie{}, reads
		}
	}
	return t, reads
}

// match returns the labels of a pattern, now that all its variables have values.
func (x *expander) match(p *pattern, negated bool) piece {
	t, reads := x.descend(p, len(p.variables))
	result := matched(Labels{})
	result.reads = reads
	if len(t.matches) == 0 || !x.spend(len(t.matches)) {
		return result
	}
	computed := make([]value, len(p.computed))
	for i, e := range p.computed {
		computed[i] = x.evaluate(e, &result.reads)
	}
	labels := result.path.labels
	for _, m := range t.matches {
		differs := eval.Truth(false)
		for i, text := range m.computed {
			differs = eval.Or(differs, eval.Not(eval.Equal(computed[i], eval.ValueOf(text))))
		}
		if x.settle(eval.Not(differs), negated, &result.doubts) {
			labels.Listed = append(labels.Listed, m.label)
		}
	}
	labels.Listed = slices.Compact(labels.Listed) // a multi-action may match in several ways
	return result
}

func (x *expander) condition(e *expression, negated, step bool) piece {
	var p piece
	v := x.evaluate(e, &p.reads)
	if v.IsExact() && v.Kind() != eval.TruthKind {
		x.stop(fail.Unsupported("val is not supported on the value %s", syntax.Quote(v.Text)))
	}
	holds := x.settle(v, negated, &p.doubts)
	return fixed(holds, step).with(p)
}

// settle returns the truth of a value. For a vague one it notes the doubt, and returns what suits the mode.
func (x *expander) settle(v value, negated bool, noted *doubts) bool {
	if v.IsExact() {
		return v.Is(true)
	}
	if v.Doubts == 0 {
		x.why = cmp.Or(x.why, v.Why)
	}
	*noted |= v.Doubts | mayFail | mayHold
	return x.mode == upper && !negated || x.mode == lower && negated
}

func (x *expander) evaluate(e *expression, reads *slots) value {
	switch {
	case !x.spend(1):
		return value{}
	case e.isConstant():
		return e.constant
	case e.variable != nil:
		v, slot := x.lookUp(e.variable)
		*reads |= slot
		return v
	}
	args := make([]value, len(e.args))
	for i, arg := range e.args {
		args[i] = x.evaluate(arg, reads)
	}
	v, err := e.apply(args)
	x.stop(err)
	return v
}

// describeDoubts is for a verdict that is not certain. It adds a doubt, or returns a refusal.
func (x *expander) describeDoubts(r *Remarks) error {
	if x.why != "" {
		return fail.Unsupported("this formula is not supported: its verdict depends on a value that is not known, since %s", x.why)
	}
	var shown []string
	var first string
	for _, d := range slices.SortedFunc(maps.Keys(x.doubted), func(a, b *domain) int { return strings.Compare(a.sort, b.sort) }) {
		switch {
		case !x.doubted[d]:
			continue
		case d.extent != open || x.calls && len(d.values) == 0:
			return fail.Unsupported("this formula is not supported: its verdict depends on values of %s that are on no label, and are too many to try; "+
				"bound them in val, or list those that you mean, as in %s", d.sort, option.Sort.Is(d.sort+"=a,b"))
		}
		shown, first = append(shown, d.String()), cmp.Or(first, d.sort)
	}
	if shown == nil {
		return fail.Unsupported("this formula is not supported: its verdict depends on an expression with no known value, such as a division by 0")
	}
	r.Doubt("a value that is on no label could change the verdict, which is for %s; list the values that you mean, as in %s",
		strings.Join(shown, " and "), option.Sort.Is(first+"=a,b"))
	return nil
}

func (x *expander) describeUnlabelled() string {
	var sorts []string
	for d := range x.unlabelled {
		sorts = append(sorts, d.sort)
	}
	slices.Sort(sorts)
	return "the verdict rests on a value of " + strings.Join(sorts, " or ") + " that is on no label, and is the opposite without such values"
}
