package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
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
	c, err := compositional.Start(ctx, r.network, within.Bisimulation())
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
	onDiagrams := func(ctx context.Context) error {
		s, err := diagrams(ctx, small, nil)
		if err != nil {
			return err
		}
		defer s.Release()
		accounts[1] = ofDiagrams(s)
		accounts[1].steps = append(start.steps, accounts[1].steps...)
		p, fits := endless, false
		if leg == raced {
			if p, fits, err = patienceWith(s, whole/3); err != nil {
				return err
			}
		}
		if fits {
			p.classes = fewClasses
		}
		results[1], err = refine(ctx, s, within, p)
		return err
	}
	winner := 0
	switch leg {
	case only(Compositional):
		err = advise(compose(ctx), hideMore+", or try "+option.Method.Is("symbolic"))
	case only(Symbolic):
		winner, err = 1, advise(onDiagrams(ctx), hideMore+", or try "+option.Method.Is("compositional"))
	default:
		winner, err = race(job.WithRoom(ctx, whole/3), compose, onDiagrams)
	}
	r.record(accounts[winner])
	h := holding{graph: results[winner], condensed: true}
	if err == nil {
		h.graph.Values = r.accepting(h.graph.Values)
	}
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
func race(ctx context.Context, compose, onDiagrams func(context.Context) error) (winner int, err error) {
	winner, errs := job.Race(ctx, compose, func(ctx context.Context) error {
		return onDiagrams(job.WithListener(job.WithThreads(ctx, max(1, job.Threads(ctx)/2)), nil))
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

// patience says when to give up refining diagrams.
type patience struct {
	work    time.Duration
	classes int
}

var endless = patience{math.MaxInt64, math.MaxInt}

// patienceWith returns how long diagrams are worth refining, where their system could be listed instead, and whether
// that would fit in so many bytes. It is a fifth of the time that listing would take, as it is seldom a near thing.
func patienceWith(s *symbolic.System, room int64) (p patience, fits bool, err error) {
	var offer Offer
	if err := offer.Count(s); err != nil {
		return p, false, err
	}
	listing := time.Duration(countable(offer.Size).Edges) * explicitCost
	switch {
	case fitsInMemory(offer, Question{}, Budget{Spare: room}):
		return patience{listing / 5, math.MaxInt}, true, nil
	case checkOnDisk(offer, Question{}, Budget{Spare: room}) == nil:
		return patience{listing, math.MaxInt}, false, nil // the disk takes five times as long
	}
	return endless, false, nil
}

// refine minimises a system on its diagrams. It gives up with job.ErrOverBudget at the end of its patience.
func refine(ctx context.Context, s *symbolic.System, r relation.Relation, p patience) (lts.Held, error) {
	const classBytes = 256 // in the maps of a round, outside the table of nodes
	room := job.Room(ctx)
	fitting := int(min(room/classBytes, math.MaxInt32))
	var g *lts.Graph
	err := job.Within(ctx, p.work, func(ctx context.Context) (err error) {
		s.Resume(ctx)
		g, err = s.Minimise(r.Bisimulation(), min(p.classes, fitting))
		if err == job.ErrOverBudget && fitting < p.classes {
			err = fail.Limit("there are over %d classes, and more would not fit in %d MiB of memory", fitting, room>>20)
		}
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
	small, err := encode.Shrink(ctx, s, o.Relation.Bisimulation())
	if err != nil {
		return h, err
	}
	if small != nil {
		defer small.Release()
		s = small
		note("with runs of bits minimised on their own, " + ofDiagrams(s).steps[0])
	}
	p, fits := endless, false
	if leg.Has(Flat) {
		if p, fits, err = patienceWith(s, job.Spare(ctx)); err != nil {
			return h, err
		}
	}
	h.condensed = true
	h.graph, err = refine(ctx, s, o.Relation.Within(), p)
	switch {
	case err == job.ErrOverBudget && !fits:
		err = fail.Limit("refining the diagrams takes longer than the disk would") // which the next leg turns to
	case fits && (err == job.ErrOverBudget || errors.Is(err, fault.ErrLimit) && s.Err() == nil):
		h.graph.Graph, err = s.List()
		note("listed, since that is faster than refining the diagrams")
	}
	return h, advise(err, hideMore)
}
