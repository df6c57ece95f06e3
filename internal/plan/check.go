package plan

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

// A Verdict is the result of a check.
type Verdict struct {
	check.Result
	Formula  formula.Formula // with the declarations of the input
	Trace    *Trace          // or nil
	Evidence *Evidence       // or nil
}

// A Trace has the terms of the input.
type Trace struct {
	Numbers []lts.State // of the states along it
	Names   []string
	Labels  []string
}

// A naming tells what the input calls the states and labels of a check.
type naming struct {
	alphabet []string
	name     func(lts.State) string
	number   func(lts.State) lts.State // nil where states have none
}

func namingOf(g *lts.Graph) naming { return naming{g.Alphabet, g.Name, g.Number} }

// Check decides a formula. Of an .ack file's pages it holds about so many bytes, or with 0 the usual.
func (r *Run) Check(ctx context.Context, f formula.Formula, o check.Options, pageBytes int64) (Verdict, error) {
	defer r.close()
	explains := o.Evidence != check.NoEvidence
	r.question = Question{Need: Sets, Method: r.Method, OwnNumbers: o.Trace || explains, SetsPages: pageBytes > 0, Unhidden: explains}
	r.wanted, r.decides = f.Tested, true
	var result check.Result
	h, err := r.follow(ctx, func(p *flat.Product) (enough bool, err error) {
		result, enough, err = check.Prefix(ctx, r.soFar(p), p.Levels(), f, o.Evidence)
		return enough, err
	})
	if err != nil {
		return Verdict{}, err
	}
	job.Begin(ctx, "checking "+r.Report.Size)
	if r.hidesLater() {
		o.Hide = r.rules.Rename
	}
	f = r.declare(f)
	var names naming
	switch {
	case h.pages != nil:
		err = r.blame(r.pastDamage(h.pages, func() (err error) {
			result, names, err = r.checkPages(ctx, h.pages, pageBytes, f, o)
			return err
		}))
	case h.product != nil:
		if names = namingOf(&lts.Graph{Alphabet: r.network.Alphabet}); h.product.Done() { // or else a result has stopped the listing
			result, err = check.Graph(ctx, r.soFar(h.product), f, o)
		}
	case h.diagrams != nil:
		defer h.diagrams.Release()
		r.warnIfEverywhere(f, h.diagrams.Initial != obdd.False)
		names.alphabet = h.diagrams.Alphabet
		result, names.name, err = check.Symbolic(ctx, h.diagrams, f, o)
	default:
		defer h.graph.Release()
		r.warnIfEverywhere(f, h.graph.Rooted())
		if r.Common.withI != "" && f.NamesTau() {
			r.warnOfVisibleI()
		}
		names = namingOf(h.graph.Graph)
		result, err = check.Graph(ctx, h.graph.Graph, f, o)
	}
	if h.product != nil {
		defer h.product.Release()
		names.name = h.product.Name
	}
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{Result: result, Formula: f}
	if o.Trace && result.Trace != nil {
		v.Trace = r.nameTrace(result.Trace, names)
	}
	if explains {
		v.Evidence = r.nameEvidence(result.Evidence, names)
	}
	return v, nil
}

// declare gives a formula the declarations that came with the input. Without them it refuses what needs them, so a failure is only a warning.
func (r *Run) declare(f formula.Formula) formula.Formula {
	if r.types() == nil || !f.TakesSpec() {
		return f
	}
	var spec *eval.Spec
	text, err := r.types().Declarations()
	if err == nil {
		spec, err = eval.ReadModel(text)
	}
	if err != nil {
		f.Warn("the declarations in the system's file are not used: %v", err)
		return f
	}
	return f.WithSpec(spec)
}

// hidesLater reports whether the checker is to hide actions. Those of a network, or of a graph that was given as such, are hidden already.
func (r *Run) hidesLater() bool {
	return r.rules != nil && r.question.Unhidden && r.Graph == nil && r.network == nil
}

func (r *Run) hidesNow() bool { return r.rules != nil && !r.hidesLater() }

// shown returns what the checker will make of an alphabet.
func (r *Run) shown(alphabet []string) []string {
	if !r.hidesLater() {
		return alphabet
	}
	shown := slices.Clone(alphabet)
	for a := 1; a < len(shown); a++ {
		shown[a] = r.rules.Rename(shown[a])
	}
	return shown
}

func (r *Run) checkPages(ctx context.Context, stored *layers.Form, bytes int64, f formula.Formula, o check.Options) (result check.Result, _ naming, err error) {
	outline, err := r.outline(stored)
	if err != nil {
		return result, naming{}, err
	}
	r.warnIfEverywhere(f, len(stored.Initial) > 0)
	process.TightenCollection()
	space := layers.NewSpace(ctx, stored, bytes)
	defer r.closeSpace(space)
	if r.Report.Used == Layered {
		result, err = check.Layered(ctx, layers.NewCalculus(ctx, stored, bytes), space, outline.Values, f, o)
	} else {
		result, err = check.Paged(ctx, space, outline.Values, f, o)
	}
	if err == nil && (result.Trace != nil || result.Evidence != nil) {
		outline.Names, err = stored.Store.Names()
	}
	return result, namingOf(outline), err
}

// outline returns a graph with the labels and the observed values of f, and no edges.
func (r *Run) outline(f *layers.Form) (*lts.Graph, error) {
	values, err := f.Store.Values()
	if err == nil && r.Read.Observe != nil {
		values, err = values.Observe(r.Read.Observe)
	}
	alphabet, _ := f.Alphabet()
	return &lts.Graph{Alphabet: alphabet, Values: values}, err
}

func (r *Run) warnIfEverywhere(f formula.Formula, rooted bool) {
	if !f.Somewhere {
		r.warnIfUnrooted(rooted, "the formula must hold in every state")
	}
}

// states returns the numbers and the names of some. Where they have no numbers, they get their places in the list.
func (n naming) states(states []lts.State) (numbers []lts.State, names []string) {
	numbers = lts.Identity(len(states))
	for i, s := range states {
		if names = append(names, n.name(s)); n.number != nil {
			numbers[i] = n.number(s)
		}
	}
	return numbers, names
}

func (r *Run) nameTrace(t *check.Trace, names naming) *Trace {
	named, alphabet := new(Trace), r.shown(names.alphabet)
	named.Numbers, named.Names = names.states(t.States)
	for _, a := range t.Labels {
		named.Labels = append(named.Labels, alphabet[a])
	}
	return named
}
