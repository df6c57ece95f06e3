package plan

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

// This file gives a network of automata the value accepting, where all its parts accept. An engine
// knows only the values of the parts, so this one is added to what the engine returns.

// observe keeps the values of the parts that the observed ones of the product need, and adds those of components that are asked for.
func (r *Run) observe() (err error) {
	names := r.Read.Observe
	r.acceptors = r.network.Acceptors()
	if names == nil {
		r.network = r.network.Exposing(r.wanted)
		return nil
	}
	if i := slices.Index(names, lts.AcceptingName); i >= 0 && r.acceptors != nil {
		names = slices.Concat(names[:i], names[i+1:], r.acceptors)
	} else {
		r.acceptors = nil
	}
	r.network, err = r.network.Exposing(names).Observe(names)
	return err
}

// accepting completes the values of listed states of the product.
func (r *Run) accepting(parts *lts.Values) *lts.Values {
	if r.acceptors == nil {
		return parts
	}
	values := parts.With(0, lts.Acceptance(), func(vector []uint32) uint32 {
		for _, name := range r.acceptors {
			if p := parts.Find(name); parts.Params[p].Domain[vector[p]] != lts.AcceptingValue {
				return 0
			}
		}
		return 1
	})
	if r.Read.Observe != nil {
		values, _ = values.Observe(r.Read.Observe) // observe has checked the names
	}
	return values
}

// soFar is that of a product, with all its values.
func (r *Run) soFar(p *flat.Product) *lts.Graph {
	g := *p.SoFar()
	g.Values = r.accepting(g.Values)
	return &g
}

// acceptingOn is accepting for diagrams.
func (r *Run) acceptingOn(s *symbolic.System) error {
	if r.acceptors == nil {
		return nil
	}
	all := s.States
	for p, param := range s.Params {
		if !slices.Contains(r.acceptors, param.Name) {
			continue
		}
		accepts := obdd.False
		if value := slices.Index(param.Domain, lts.AcceptingValue); value >= 0 {
			accepts = s.Where[p][value]
		}
		all = s.Pin(s.And(all, accepts))
	}
	s.Params = append(slices.Clip(s.Params), lts.Acceptance())
	s.Where = append(slices.Clip(s.Where), []symbolic.Set{s.Pin(s.Diff(s.States, all)), all})
	if r.Read.Observe != nil {
		return s.Observe(r.Read.Observe)
	}
	return s.Err()
}
