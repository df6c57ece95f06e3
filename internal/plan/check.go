package plan

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

// A Verdict is the result of a check, and what it takes to tell its trace.
type Verdict struct {
	check.Result
	Alphabet []string
	Numbers  []lts.State // of the states along the trace, as the input has them
	Path     []string    // their names
}

// Check decides a formula. Of an .ack file's pages it holds about so many bytes, or with 0 the usual.
func (r *Run) Check(ctx context.Context, f formula.Formula, o check.Options, pageBytes int64) (Verdict, error) {
	defer r.close()
	r.question = Question{Need: Sets, Method: r.Method, OwnNumbers: o.Trace, SetsPages: pageBytes > 0}
	r.wanted, r.decides = f.Tested, true
	var settled check.Result
	h, err := r.follow(ctx, func(p *flat.Product) (enough bool, err error) {
		settled, enough, err = check.Prefix(ctx, r.soFar(p), p.Levels(), f)
		return enough, err
	})
	if err != nil {
		return Verdict{}, err
	}
	job.Begin(ctx, "checking "+r.Report.Size)
	if h.product != nil {
		defer h.product.Release()
	}
	switch {
	case h.pages != nil:
		var v Verdict
		err := r.pastDamage(h.pages, func() (err error) {
			v, err = r.checkPages(ctx, h.pages, pageBytes, f, o)
			return err
		})
		return v.namedBy(h.product), r.blame(err)
	case h.product != nil:
		return r.checkProduct(ctx, h.product, settled, f, o)
	case h.diagrams != nil:
		defer h.diagrams.Release()
		r.warnIfEverywhere(f, h.diagrams.Initial != obdd.False)
		result, names, err := check.Symbolic(ctx, h.diagrams, f, o)
		return verdictOf(result, &lts.Graph{Alphabet: h.diagrams.Alphabet, Names: names}), err
	}
	defer h.graph.Release()
	r.warnIfEverywhere(f, h.graph.Rooted())
	if r.Common.withI != "" && f.NamesTau() {
		r.warnOfVisibleI()
	}
	result, err := check.Graph(ctx, h.graph.Graph, f, o)
	return verdictOf(result, h.graph.Graph), err
}

func (r *Run) checkPages(ctx context.Context, stored *layers.Form, bytes int64, f formula.Formula, o check.Options) (Verdict, error) {
	outline, err := r.outline(stored)
	if err != nil {
		return Verdict{}, err
	}
	r.warnIfEverywhere(f, len(stored.Initial) > 0)
	process.TightenCollection()
	var result check.Result
	if r.Report.Used == Layered {
		result, err = check.Layered(ctx, layers.NewCalculus(ctx, stored, bytes), outline.Values, f, o)
	} else {
		space := layers.NewSpace(ctx, stored, bytes)
		defer r.closeSpace(space)
		result, err = check.Paged(ctx, space, outline.Values, f, o)
	}
	if err == nil && result.Trace != nil {
		outline.Names, err = stored.Store.Names()
	}
	if err != nil {
		return Verdict{}, err
	}
	return verdictOf(result, outline), nil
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

// checkProduct is given the result that has stopped the listing, if the product is not whole.
func (r *Run) checkProduct(ctx context.Context, p *flat.Product, result check.Result, f formula.Formula, o check.Options) (_ Verdict, err error) {
	if p.Done() {
		result, err = check.Graph(ctx, r.soFar(p), f, o)
	}
	if !o.Trace {
		result.Trace = nil
	}
	return verdictOf(result, &lts.Graph{Alphabet: r.network.Alphabet}).namedBy(p), err
}

// namedBy names the states of the trace by their components, unless p is nil.
func (v Verdict) namedBy(p *flat.Product) Verdict {
	if p != nil {
		for i, s := range v.Numbers {
			v.Path[i] = p.Name(s)
		}
	}
	return v
}

func (r *Run) warnIfEverywhere(f formula.Formula, rooted bool) {
	if !f.Somewhere {
		r.warnIfUnrooted(rooted, "the formula must hold in every state")
	}
}

// verdictOf uses only the names of the states and labels of g.
func verdictOf(result check.Result, g *lts.Graph) Verdict {
	v := Verdict{Result: result, Alphabet: g.Alphabet}
	if result.Trace != nil {
		for _, s := range result.Trace.States {
			v.Numbers = append(v.Numbers, g.Number(s))
			v.Path = append(v.Path, g.Name(s))
		}
	}
	return v
}
