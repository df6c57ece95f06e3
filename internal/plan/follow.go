package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// A holding is a system as a leg of a route leaves it. Just one of the first six fields is set,
// but pages may come with the product that they were made from.
type holding struct {
	graph    lts.Held
	diagrams *symbolic.System
	pages    *layers.Form  // which reads from the file, until the Run is closed
	product  *flat.Product // whole, or as much as was enough
	disk     *scale.System // a quotient
	model    *markov.Model

	condensed bool // it was reduced on the way, so its own states are not at hand
	minimal   bool // and needs no more reducing under Relation.Within

	// If it was condensed and its classes were kept: the input with no edges, and the class of each of its states.
	original *lts.Graph
	class    []uint32
}

// follow opens the input, chooses a route and takes it. While it lists a network for a Need that diagrams could
// serve, it asks enough, unless that is nil, whether the states found so far will do. The caller closes r.
func (r *Run) follow(ctx context.Context, enough func(*flat.Product) (bool, error)) (holding, error) {
	if err := r.open(ctx); err != nil {
		return holding{}, err
	}
	h, err := r.travel(ctx, enough)
	if codec.MetModel(err) && r.isFile() && !r.expectsModel { // its first distribution came too late to be seen at the start
		r.close()
		r.expectsModel = true
		return r.follow(ctx, enough)
	}
	if err == nil && h.model == nil {
		r.warnOfModelOptions()
	}
	return h, err
}

// travel is follow for an input that is open.
func (r *Run) travel(ctx context.Context, enough func(*flat.Product) (bool, error)) (holding, error) {
	route, err := r.choose(ctx)
	r.Report.Route, r.Report.Used = route, Auto
	if err != nil {
		return holding{}, err
	}
	if r.question.Team && !route.Shared {
		return holding{}, scale.ErrBetterAlone
	}
	var first error
	for _, leg := range route.Legs {
		h, err := r.obtain(ctx, leg, enough)
		if !errors.Is(err, fault.ErrLimit) {
			return h, err
		}
		debug.FreeOSMemory()
		// Of several refusals, one that names a budget helps the most.
		if _, advises := errors.AsType[*job.Shortage](err); advises || first == nil {
			first = err
		}
	}
	return holding{}, first
}

// choose is Choose for what is known by now.
func (r *Run) choose(ctx context.Context) (Route, error) {
	route, err := Choose(r.offer, r.question, r.budget(ctx, 0))
	if route.Warning != "" {
		r.warn(route.Warning)
	}
	return route, r.refuseListing(err)
}

// budget returns the memory for the question, of which its own work holds some bytes already.
func (r *Run) budget(ctx context.Context, held int64) Budget {
	switch {
	case r.Graph != nil || !r.offer.Sized: // the caller's own graph is not ours to move
		return Budget{Total: math.MaxInt64, Spare: math.MaxInt64}
	case r.question.Need.reduces():
		total := job.Memory(ctx)
		return Budget{Total: total, Spare: total - mem.Resident() + held}
	}
	return Budget{Spare: mem.Available() + held}
}

// refuseListing completes an error of Choose, with what can be done with the system unlisted. It accepts nil.
func (r *Run) refuseListing(err error) error {
	if r.network != nil || r.offer.Has&codec.Diagrams != 0 {
		err = advise(err, "under "+option.Method.Is("auto")+" it can be counted, checked, hashed, compared, "+
			"reduced with no classes, and written as .ack or .dddmp")
	}
	return r.blame(err)
}

// obtain takes one leg.
func (r *Run) obtain(ctx context.Context, leg Leg, enough func(*flat.Product) (bool, error)) (h holding, err error) {
	reduces := r.question.Need.reduces()
	switch {
	case r.offer.Has&codec.Model != 0:
		h.model, err = r.readModel(ctx)
		return h, err
	case leg == only(Layered):
		return r.layer(ctx, enough != nil)
	case leg == only(Paged):
		h.pages, err = r.pages()
		return h, err
	case leg == only(Flat) && enough != nil && r.offer.Has&codec.Network != 0:
		h, err = r.explore(ctx, leg, enough)
	case leg&^bySize == 0:
		return r.list(ctx, leg)
	case r.network != nil && reduces:
		h, err = r.minimiseNetwork(ctx, leg)
	case r.network != nil:
		h, err = r.explore(ctx, leg, enough)
	default:
		if h.diagrams, err = r.diagrams(ctx); err != nil || !reduces {
			return h, err
		}
		h, err = r.minimiseDiagrams(ctx, h.diagrams, leg)
	}
	return h, r.blame(err)
}

// diagrams takes those of the file as they are, and hides actions.
func (r *Run) diagrams(ctx context.Context) (*symbolic.System, error) {
	d, err := r.source.Diagrams(ctx)
	if err != nil {
		return nil, err
	}
	found := d.Alphabet
	if r.hidesNow() {
		d.Rename(r.rules.Rename)
	}
	shown := r.shown(d.Alphabet)
	r.warnOfLabels(found, d.BareI, shown)
	r.warnOfDrawing(&lts.Values{Params: d.Params}, d.Initial != obdd.False, shown)
	r.record(ofDiagrams(d))
	return d, nil
}

// pages opens those of the file, and hides actions.
func (r *Run) pages() (*layers.Form, error) {
	f, err := r.source.Pages()
	if err != nil {
		return nil, err
	}
	r.Report.Used, r.Report.Size = Paged, syntax.Count(f.States(), "state")
	if len(f.Initial) == 0 && r.heeded() {
		values, _ := f.Store.Values() // a damaged file is refused where they are needed
		r.warnOfDrawing(values, false, nil)
	}
	r.warnOfUnmatched(f.Labels, f.BareI)
	if r.hidesNow() {
		f = f.Relabel(r.rules.Rename)
	}
	return f, nil
}

// whole returns the system as a graph, for a question that can do with no less.
func (r *Run) whole(ctx context.Context) (lts.Held, error) {
	defer r.close()
	r.question = Question{Need: Whole, Method: r.Method}
	h, err := r.follow(ctx, nil)
	return h.graph, err
}

// advise adds what to try to the error of work that has passed a limit. It accepts nil.
func advise(err error, advice string) error {
	if _, advises := errors.AsType[*job.Shortage](err); advises || !errors.Is(err, fault.ErrLimit) {
		return err
	}
	return fmt.Errorf("%w; %s", err, advice)
}
