package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/compositional"
	"github.com/ackbisim/ackbisim/internal/network/encode"
	"github.com/ackbisim/ackbisim/internal/relation"
)

const hideMore = "hide more actions, observe fewer values, or use a coarser equivalence such as branching"

// minimiseNetwork returns a graph that the question cannot tell from the product, and that is small enough to be reduced.
//
// Composing includes listing the whole. In a race, who ends first depends on timing, so where numbers matter the quotient
// is numbered canonically, and the output is the same either way. That is left out where it would be dear and
// diagrams cannot have won: see fewClasses.
func (r *Run) minimiseNetwork(ctx context.Context, leg Leg) (holding, error) {
	within := r.question.Reduce.Relation.Within()
	c, err := compositional.Start(ctx, r.network, within)
	if err != nil {
		return holding{}, err
	}
	small, start := c.Network(), ofComposing(c)
	var results [2]lts.Held
	accounts := [2]account{start, {method: Symbolic}}
	// A product may be listed in a third of the memory, since minimising it takes as much again. Diagrams have the last third.
	whole := job.Room(ctx)
	compose := func(ctx context.Context) (err error) {
		results[0], err = c.Finish(job.WithRoom(ctx, whole/3))
		accounts[0] = ofComposing(c)
		return err
	}
	refine := func(ctx context.Context) error {
		s, err := diagrams(ctx, small, nil)
		if err != nil {
			return err
		}
		defer s.Release()
		accounts[1] = ofDiagrams(s)
		accounts[1].steps = append(start.steps, accounts[1].steps...)
		room := int64(0)
		if leg == raced {
			room = whole
		}
		results[1], err = refineUnlessListable(ctx, s, within, room, fewClasses)
		return err
	}
	winner := 0
	switch leg {
	case only(Compositional):
		err = advise(compose(ctx), hideMore+", or try "+option.Method.Is("symbolic"))
	case only(Symbolic):
		winner, err = 1, advise(refine(ctx), hideMore+", or try "+option.Method.Is("compositional"))
	default:
		winner, err = race(job.WithRoom(ctx, whole/3), compose, refine)
	}
	r.record(accounts[winner])
	h := holding{graph: results[winner], condensed: true}
	if err != nil || leg != raced || !r.numbered {
		return h, err
	}
	job.Begin(ctx, "reducing the product")
	quotient, err := relation.Reduce(ctx, h.graph, relation.Options{Relation: within})
	if err == nil && (winner == 1 || c.Restarted || quotient.States() <= fewClasses) {
		mem.Release(quotient.Class)
		quotient, err = relation.Reduce(ctx, quotient.Held, relation.Options{Relation: within, Minimal: true, Canonical: true})
	}
	if err != nil {
		return holding{}, err
	}
	mem.Release(quotient.Class)
	return holding{graph: quotient.Held, condensed: true, minimal: true}, nil
}

// race runs composing beside diagrams. Each has a room of its own, so one that outgrows it leaves the other running.
func race(ctx context.Context, compose, refine func(context.Context) error) (winner int, err error) {
	winner, errs := job.Race(ctx, compose, func(ctx context.Context) error {
		return refine(job.WithListener(job.WithThreads(ctx, max(1, job.Threads(ctx)/2)), nil))
	})
	if winner >= 0 {
		return winner, nil
	}
	return 0, cmp.Or(ctx.Err(), advise(fmt.Errorf("%w; and as diagrams, %w", errs[0], errs[1]), hideMore))
}

// Where the product can be listed, diagrams are given up once they have more classes than this. By then they are
// far behind in nearly all cases, since a round costs them some microseconds for each class.
const fewClasses = 1 << 16

// explicitCost is about how long one core takes to list an edge and minimise it.
const explicitCost = 250 * time.Nanosecond

// refineUnlessListable minimises a system on its diagrams. Where it could be listed and reduced in so many bytes, it gives up
// with job.ErrOverBudget past so many classes, or after a fifth of the time that listing would take: it is seldom a near thing.
func refineUnlessListable(ctx context.Context, s *symbolic.System, r relation.Relation, room int64, classes int) (lts.Held, error) {
	budget, most := time.Duration(math.MaxInt64), math.MaxInt
	if room > 0 {
		var offer Offer
		if err := offer.Count(s); err != nil {
			return lts.Held{}, err
		}
		if fitsInMemory(offer, Question{}, Budget{Spare: room}) {
			budget, most = time.Duration(offer.Size.Edges)*explicitCost/5, classes
		}
	}
	var g *lts.Graph
	err := job.Within(ctx, budget, func(ctx context.Context) (err error) {
		s.Resume(ctx)
		g, err = s.Minimise(r.OnDiagrams(), most)
		return err
	})
	s.Resume(ctx)
	return lts.Own(g), err
}

// minimiseDiagrams is minimiseNetwork for a system that came as diagrams, which it uses up.
//
// Listing and refining number classes alike, by their lowest members, so the choice between them shows in no result.
func (r *Run) minimiseDiagrams(ctx context.Context, s *symbolic.System, leg Leg) (h holding, err error) {
	defer s.Release()
	o := r.question.Reduce
	note := func(step string) { r.Report.Steps = append(r.Report.Steps, step) }
	if !o.KeepUnreachable {
		if err := s.Prune(); err != nil {
			return h, err
		}
	}
	small, err := encode.Shrink(ctx, s, o.Relation.Within())
	if err != nil {
		return h, err
	}
	if small != nil {
		defer small.Release()
		s = small
		note("with runs of bits minimised on their own, " + ofDiagrams(s).steps[0])
	}
	room := int64(0)
	if leg.Has(Flat) {
		room = job.Spare(ctx)
	}
	h.condensed = true
	h.graph, err = refineUnlessListable(ctx, s, o.Relation.Within(), room, math.MaxInt)
	if err == job.ErrOverBudget {
		h.graph.Graph, err = s.List()
		note("listed, since that is faster than refining the diagrams")
	}
	return h, advise(err, hideMore)
}
