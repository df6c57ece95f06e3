package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/network/encode"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

// This file finds the states of a network as they are: in a list, or as diagrams.

const (
	// A product of so many edges is listed in about the time that diagrams take to start, and a list can tell more.
	fewEdges = 1 << 19
	// firstTry is the work that the first order of the parts may take. Most networks need less.
	firstTry = 500 * time.Millisecond
)

// explore takes a leg of Symbolic, of Flat, or of both by turns. While it lists it asks enough, at sizes that grow fourfold.
func (r *Run) explore(ctx context.Context, leg Leg, enough func(*flat.Product) (bool, error)) (h holding, err error) {
	switch leg {
	case only(Symbolic):
		h.diagrams, err = diagrams(ctx, r.network, nil)
	case only(Flat): // whose count would not show whether enough is ever satisfied
		l := startListing(ctx, r.network, enough)
		if err = l.finish(ctx); err == errListed {
			h.product, err = l.product, nil
		} else {
			l.release()
		}
		err = advise(err, option.Method.Is("symbolic")+" may do without listing it")
	default:
		h, err = exploreByTurns(ctx, r.network, enough)
	}
	switch {
	case err != nil:
	case h.diagrams != nil:
		r.record(ofDiagrams(h.diagrams))
		err = r.acceptingOn(h.diagrams)
	default:
		r.record(ofProduct(h.product))
		if enough == nil {
			defer h.product.Release()
			h.graph, err = r.take(h.product)
			h.product = nil
		}
	}
	return h, err
}

func exploreByTurns(ctx context.Context, n *network.Network, enough func(*flat.Product) (bool, error)) (holding, error) {
	l := startListing(ctx, n, enough)
	edges := int64(fewEdges)
	s, err := diagrams(ctx, n, func(spent time.Duration) error {
		edges += int64(spent) / flat.EdgeCost
		return l.extend(ctx, edges)
	})
	if errors.Is(err, fault.ErrLimit) {
		tooLarge := err
		if err = l.extend(ctx, math.MaxInt); err == nil {
			err = fmt.Errorf("%w; and as diagrams, %w", l.failure, tooLarge)
		}
	}
	if err == errListed {
		return holding{product: l.product}, nil
	}
	l.release()
	return holding{diagrams: s}, err
}

// listProduct is read for a network. Where the product proves large, diagrams get a small share of the work. If they
// can count it in that time, a listing that could not finish is refused.
func (r *Run) listProduct(ctx context.Context, overflow *lts.Overflow) (g lts.Held, stream *lts.Stream, err error) {
	const manyEdges, share = 1 << 22, 8 // so many take about as long as the first try of diagrams
	l := startListing(ctx, r.network, nil)
	defer l.release()
	if overflow != nil && l.failure == nil {
		l.product.Spill(overflow)
	}
	edges := int64(manyEdges)
	s, err := diagrams(job.WithListener(ctx, nil), r.network, func(spent time.Duration) error {
		if l.failure != nil && spent > 0 {
			return l.failure
		}
		edges += share * int64(spent) / flat.EdgeCost
		return l.extend(ctx, edges)
	})
	if s != nil {
		if err := r.checkCount(ctx, s, l); err != nil {
			return g, nil, err
		}
	}
	if err == nil || errors.Is(err, fault.ErrLimit) {
		err = l.finish(ctx)
	}
	if err != errListed {
		if r.offer.Sized && job.HasBudget(ctx) && errors.Is(err, fault.ErrLimit) {
			err = job.TooLittleMemory(job.Memory(ctx), 0) // refusal finds what is enough
		}
		return g, nil, r.blame(err)
	}
	r.record(ofProduct(l.product))
	if !l.product.Spilled() {
		g, err = r.take(l.product)
		return g, nil, r.blame(err)
	}
	initial, err := r.initialIn(l.product)
	if err == nil {
		stream, err = l.product.Stream(ctx)
	}
	if err != nil {
		return g, nil, r.blame(err)
	}
	stream.Values = r.accepting(stream.Values)
	if r.initial != nil {
		stream.Initial = initial
	}
	return g, stream, nil
}

// take uses up a product that is whole and in memory, unless it fails.
func (r *Run) take(p *flat.Product) (g lts.Held, err error) {
	initial, err := r.initialIn(p)
	if err == nil && r.onProduct != nil {
		err = r.onProduct(p)
	}
	if err != nil {
		return g, err
	}
	var names []string
	if r.question.Need == Sets && r.question.OwnNumbers { // for a trace
		names = make([]string, p.States())
		for s := range names {
			names[s] = p.Name(lts.State(s))
		}
	}
	g = p.Take()
	g.Values, g.Names = r.accepting(g.Values), names
	if r.initial != nil {
		g.Initial = initial
	}
	return g, nil
}

// checkCount uses up the diagrams of a product, and refuses to go on listing it if that cannot finish.
func (r *Run) checkCount(ctx context.Context, s *symbolic.System, l *lister) error {
	if r.offer.Count(s) != nil { // so the listing will have to tell
		s.Release()
		return nil
	}
	states := countable(r.offer.Size).States
	// The table of states has each one's bits, and as many again while it grows, and an index that is at least a quarter full.
	r.kept = states*int64(s.Bits/8+16) + s.TextBytes(states, false)
	s.Release()
	_, err := r.reconsider(ctx, l.bytes())
	return err
}

// A lister extends a product by turns.
type lister struct {
	product *flat.Product
	failure error // the limit that it has passed, or nil
	enough  func(*flat.Product) (bool, error)
	askAt   int64
}

func startListing(ctx context.Context, n *network.Network, enough func(*flat.Product) (bool, error)) *lister {
	l := &lister{enough: enough, askAt: math.MaxInt64}
	if enough != nil {
		l.askAt = 1 << 12
	}
	l.product, l.failure = flat.New(ctx, n)
	return l
}

func (l *lister) bytes() int64 {
	if l.product == nil {
		return 0
	}
	return l.product.Bytes()
}

func (l *lister) release() {
	if l.product != nil {
		l.product.Release()
		l.product = nil
	}
}

var errListed = errors.New("the product has been listed")

// finish goes on to the end, and returns errListed or why it could not.
func (l *lister) finish(ctx context.Context) error {
	if err := l.extend(ctx, math.MaxInt); err != nil {
		return err
	}
	return l.failure
}

// extend goes on up to so many edges. It returns errListed if no more are needed, and nil if more are, or if they do not fit.
func (l *lister) extend(ctx context.Context, edges int64) error {
	for l.failure == nil && int64(l.product.Edges()) <= edges {
		l.failure = l.product.Extend(ctx, int(min(edges, l.askAt, math.MaxInt)))
		switch {
		case l.failure != nil && !errors.Is(l.failure, fault.ErrLimit):
			return l.failure
		case l.failure != nil:
			l.release()
			return nil
		case l.product.Done():
			return errListed
		case int64(l.product.Edges()) <= l.askAt:
			continue
		}
		l.askAt = 4 * int64(l.product.Edges())
		if done, err := l.enough(l.product); done || err != nil {
			return cmp.Or(err, errListed)
		}
	}
	return nil
}

// diagrams returns the reachable product of a network. One order of its parts can be a thousand times better than
// another, so it tries them in turn, under a budget that grows fourfold with each round. Before each try it calls
// between, unless that is nil, with the budget of the last, and stops at any error.
func diagrams(ctx context.Context, n *network.Network, between func(spent time.Duration) error) (*symbolic.System, error) {
	var orders [][]int
	unfit := map[int]error{} // by order: the limit that it has passed
	spent := time.Duration(0)
	for budget := firstTry; ; budget = 4 * min(budget, math.MaxInt64/4) {
		for k := range encode.Orders {
			if unfit[k] != nil {
				continue
			}
			if between != nil {
				if err := between(spent); err != nil {
					return nil, err
				}
			}
			if k == len(orders) {
				orders = append(orders, encode.Order(n, k))
			}
			spent = 0
			if first := slices.IndexFunc(orders, func(order []int) bool { return slices.Equal(order, orders[k]) }); first < k {
				unfit[k] = unfit[first]
				continue
			}
			var s *symbolic.System
			// Saturation is one long chain of small steps, and with one thread their count is the same on every run.
			err := job.Within(job.WithThreads(ctx, 1), budget, func(ctx context.Context) (err error) {
				s, err = encode.System(ctx, n, orders[k])
				return err
			})
			switch {
			case err == nil:
				s.Resume(ctx)
				return s, nil
			case errors.Is(err, fault.ErrLimit):
				unfit[k] = err
			case err != job.ErrOverBudget:
				return nil, err
			}
			spent = budget
		}
		if !slices.ContainsFunc(lts.Identity(encode.Orders), func(k uint32) bool { return unfit[int(k)] == nil }) {
			return nil, unfit[0]
		}
	}
}
