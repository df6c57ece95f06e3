package formula

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// MaxWarnings bounds the warnings of each kind, since a generated formula may deserve thousands.
const MaxWarnings = 10

// Remarks are what the author of a formula should know.
type Remarks struct {
	Warnings []string
	// Doubts are those of the Warnings by which the verdict may not mean what it seems to.
	Doubts []string
}

// Warn adds a warning, unless it is there already.
func (r *Remarks) Warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if len(r.Warnings)-len(r.Doubts) < MaxWarnings && !slices.Contains(r.Warnings, text) {
		r.Warnings = append(slices.Clip(r.Warnings), text)
	}
}

// Doubt is Warn for a doubt.
func (r *Remarks) Doubt(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if len(r.Doubts) < MaxWarnings && !slices.Contains(r.Warnings, text) {
		r.Warnings, r.Doubts = append(slices.Clip(r.Warnings), text), append(slices.Clip(r.Doubts), text)
	}
}

// Then returns r followed by more.
func (r Remarks) Then(more Remarks) Remarks {
	return Remarks{slices.Concat(r.Warnings, more.Warnings), slices.Concat(r.Doubts, more.Doubts)}
}

// Vet remarks on an action of a formula that matches no label. Whatever is said of its steps then holds of nothing.
// It fails for one whose arguments would have to be computed, and cannot be.
func (al *Alphabet) Vet(p *Path, r *Remarks) error {
	if p.Op == Action {
		al.vetSets(p, r)
	}
	switch {
	case p.Op == Wildcard:
		al.vetWildcard(p, r)
	case p.Op != Action && p.Op != Quoted || al.Match(p).Listed != nil:
	case p.refusal != nil:
		return p.refusal
	case len(r.Doubts) < MaxWarnings:
		al.remark(r, p.declared, "no label of the system is "+syntax.Quote(p.Text), p.Text)
	}
	return nil
}

// vetSets doubts an action with a set, if a label that it does not match may have the same set in another spelling.
func (al *Alphabet) vetSets(p *Path, r *Remarks) {
	own := cmp.Or(p.computed, p.Text)
	if !strings.Contains(own, "{") || len(r.Doubts) >= MaxWarnings {
		return
	}
	hasCondition := func(action string) bool { return slices.ContainsFunc(eval.SplitAt(action, '|'), eval.HasCondition) }
	matched, name := al.Match(p), scan.LeadingWord(own)+"("
	for a, text := range al.texts {
		if strings.Contains(text, "{") && strings.Contains(text, name) && !matched.Has(lts.Label(a)) && (hasCondition(text) || hasCondition(own)) {
			r.Doubt("%s is not taken to match the label %s, but a set that is given by a condition has many spellings", syntax.Quote(p.Text), syntax.Quote(text))
			return
		}
	}
}

// remark tells of a missing action. One that the formula declares is missing by design, as in [true*.error]false.
func (al *Alphabet) remark(r *Remarks, declared bool, message, action string) {
	if declared {
		r.Warn("%s", message)
	} else {
		r.Doubt("%s%s", message, syntax.Suggest(action, al.texts))
	}
}

// VetTest remarks on a test name=value that can never hold.
func (al *Alphabet) VetTest(name, value string, r *Remarks) {
	param, found := al.param(name)
	if !found {
		r.Doubt("the system has no state value named %s%s", syntax.Quote(name), syntax.Suggest(name, (&lts.Values{Params: al.Params}).Names()))
		return
	}
	if slices.Contains(param.Domain, value) {
		return
	}
	// That a value never occurs is the point of an invariant, unless it occurs in another spelling.
	never := syntax.Quote(name) + " is never " + syntax.Quote(value)
	if i := slices.IndexFunc(param.Domain, func(other string) bool { return syntax.Respelt(value, other) }); i >= 0 {
		r.Doubt("%s; did you mean %s?", never, syntax.Quote(param.Domain[i]))
	} else {
		r.Warn("%s", never)
	}
}

func (al *Alphabet) paramIndex(name string) int {
	return slices.IndexFunc(al.Params, func(p lts.Param) bool { return p.Name == name })
}

func (al *Alphabet) param(name string) (lts.Param, bool) {
	i := al.paramIndex(name)
	if i < 0 {
		return lts.Param{}, false
	}
	return al.Params[i], true
}
