package symbolic

import (
	"cmp"
	"iter"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file refines a partition by signatures, after Wimmer, Herbstritt, Hermanns, Strampp and Becker,
// "Sigref: A Symbolic Bisimulation Tool Box" (2006), and van Dijk and van de Pol, "Multi-core Symbolic
// Bisimulation Minimisation" (2018).
//
// The partition is a diagram whose leaves are single blocks. A signature is a leaf whose numbers, its
// elements, each stand for a label and a block. A round carries blocks back along the edges, and states whose
// leaves then differ part. Under branching bisimulation it also carries the result back along the internal edges
// that stay in a block. Where those papers spell blocks in bits and search breadth first, we use leaves and saturation.
//
// Invariant: equivalent states share a block. A round that splits nothing has found a bisimulation,
// and its signatures are the edges of the quotient.

// Two further labels follow those of the alphabet.
func (s *System) ownLabel() lts.Label        { return lts.Label(len(s.Alphabet)) }     // every state has it, to its own block
func (s *System) divergenceLabel() lts.Label { return lts.Label(len(s.Alphabet) + 1) } // a state has it if it can stay in its block for ever

func (s *System) labels() uint32 { return uint32(len(s.Alphabet)) + 2 }

func (s *System) element(a lts.Label, block uint32) obdd.Var { return obdd.Var(block*s.labels() + a) }

// leaf returns the set of one number, and holds it.
func leaf[N ~int32 | ~uint32 | ~int](t *obdd.Table, number N) obdd.Ref {
	return t.Hold(t.Node(obdd.Var(number), obdd.False, obdd.True))
}

// numbers yields those of a leaf, in descending order.
func (s *System) numbers(leaf obdd.Ref) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for leaf > obdd.True && yield(uint32(s.Var(leaf))) {
			leaf, _ = s.Children(leaf)
		}
	}
}

// steps yields the labels and blocks of a signature.
func (s *System) steps(signature obdd.Ref) iter.Seq2[lts.Label, uint32] {
	return func(yield func(lts.Label, uint32) bool) {
		for element := range s.numbers(signature) {
			if !yield(element%s.labels(), element/s.labels()) {
				return
			}
		}
	}
}

// leaves lists those of f other than False, in the order of the lowest state that has each. So the order does not depend on Refs.
func (s *System) leaves(f obdd.Ref) (leaves []obdd.Ref) {
	seen := bitset.New(s.Places())
	seen.Add(uint32(obdd.False))
	var visit func(f obdd.Ref)
	visit = func(f obdd.Ref) {
		if seen.Has(uint32(f)) {
			return
		}
		seen.Add(uint32(f))
		if s.height(f) == 0 {
			leaves = append(leaves, f)
			return
		}
		low, high := s.Children(f)
		visit(low)
		visit(high)
	}
	visit(f)
	return leaves
}

// withBlocks returns f with each leaf replaced by its block, and holds it.
func (s *System) withBlocks(f obdd.Ref, blockOf map[obdd.Ref]uint32) obdd.Ref {
	var replace obdd.Op
	replace = func(t *obdd.Table, c obdd.Call) obdd.Ref {
		if c.F == obdd.False {
			return obdd.False
		}
		if result, known := t.Recall(c); known {
			return result
		}
		if s.height(c.F) == 0 {
			return t.Remember(c, leaf(t, blockOf[c.F]))
		}
		low, high := t.Children(c.F)
		low, high = t.Both(replace, obdd.Call{Tag: c.Tag, F: low}, obdd.Call{Tag: c.Tag, F: high})
		return t.Remember(c, t.Node(t.Var(c.F), low, high))
	}
	return s.Do(replace, obdd.Call{Tag: s.Tags(1), F: f})
}

// A refinement is the work of Minimise.
type refinement struct {
	*System
	kind   lts.Bisimulation
	signer *signer

	// These two are held from round to round.
	partition obdd.Ref
	diverging Set // has at least the states that can stay in their block for ever

	vectors [][]uint32 // by block: its values
}

// Minimise returns the quotient of all States. Its numbering depends on nothing but the system.
// If there are more than so many classes, it returns job.ErrOverBudget.
func (s *System) Minimise(b lts.Bisimulation, classes int) (*lts.Graph, error) {
	mark := s.Mark()
	defer s.Keep(mark)
	r := newRefinement(s, b)
	r.firstPartition()
	for {
		s.Keep(mark, r.partition, r.diverging)
		if most := int(base) / int(s.labels()); len(r.vectors) > most {
			s.Fail(fail.Limit("there are more than %d classes, which is the limit on diagrams for %d labels", most, len(s.Alphabet)))
		}
		if err := s.Err(); err != nil {
			return nil, err
		}
		if len(r.vectors) > classes {
			return nil, job.ErrOverBudget
		}
		job.Report(s.ctx, job.Progress{Task: "refining on diagrams", Done: int64(len(r.vectors)), Unit: "blocks"})
		signed := r.sign()
		signatures := s.leaves(signed)
		if s.Err() == nil && len(signatures) == len(r.vectors) {
			return r.quotient(signatures)
		}
		r.split(signed, signatures)
	}
}

func newRefinement(s *System, b lts.Bisimulation) *refinement {
	r := &refinement{System: s, kind: b}
	r.signer = newSigner(s, b.HasInertSteps())
	if b == lts.DPBranching {
		r.diverging = s.States
	}
	return r
}

// firstPartition splits the states by their values, and by rank where that pays. It starts from a leaf for each state with a number for each of its values.
func (r *refinement) firstPartition() {
	type setting struct{ parameter, value uint32 }
	var settings []setting
	valued := obdd.False
	for p, sets := range r.Where {
		var cases []obdd.Ref
		for value, set := range sets {
			cases = append(cases, r.And(r.And(set, r.States), leaf(r.Table, len(settings))))
			settings = append(settings, setting{uint32(p), uint32(value)})
		}
		valued = r.Or(valued, r.Union(cases))
	}
	if r.Regular && r.kind == lts.Strong { // an inert step can join states of different ranks
		valued = r.Or(valued, r.ranks(len(settings)))
	}
	valued = cmp.Or(valued, r.States)
	blockOf := map[obdd.Ref]uint32{}
	for block, values := range r.leaves(valued) {
		vector := make([]uint32, len(r.Params))
		for k := range r.numbers(values) {
			if int(k) < len(settings) {
				vector[settings[k].parameter] = settings[k].value
			}
		}
		blockOf[values] = uint32(block)
		r.vectors = append(r.vectors, vector)
	}
	r.partition = r.withBlocks(valued, blockOf)
}

// sign returns the signature of each state, and holds it.
func (r *refinement) sign() obdd.Ref {
	mark := r.Mark()
	signed := r.signer.signatures(r.partition)
	if r.kind != lts.DPBranching {
		return signed
	}
	// Blocks only shrink, so the greatest fixpoint can go on from that of the last round.
	for last := obdd.False; r.diverging != last; {
		last = r.diverging
		r.diverging = r.And(last, r.signer.inert.stepWithin(last, r.partition))
		r.Keep(mark, signed, r.diverging)
	}
	return r.Or(signed, r.And(r.diverging, leaf(r.Table, r.element(r.divergenceLabel(), 0))))
}

// blockOf returns the block of the states that have a signature.
func (r *refinement) blockOf(signature obdd.Ref) uint32 {
	for a, block := range r.steps(signature) {
		if a == r.ownLabel() {
			return block
		}
	}
	return 0 // only after a failure
}

// split makes a block of each signature. The first of each old block keeps its number, so
// that the parts of the diagram in which nothing splits stay the same nodes, which the memo knows.
func (r *refinement) split(signed obdd.Ref, signatures []obdd.Ref) {
	if r.Err() != nil {
		return
	}
	kept := bitset.New(len(r.vectors))
	blockOf := make(map[obdd.Ref]uint32, len(signatures))
	for _, signature := range signatures {
		block := r.blockOf(signature)
		if kept.Has(block) {
			blockOf[signature] = uint32(len(r.vectors))
			r.vectors = append(r.vectors, r.vectors[block])
			continue
		}
		kept.Add(block)
		blockOf[signature] = block
	}
	r.partition = r.withBlocks(signed, blockOf)
}

func (r *refinement) quotient(signatures []obdd.Ref) (*lts.Graph, error) {
	// Signatures come in the order of their lowest members, which is how lts.Partition would number them.
	blocks := make([]uint32, len(signatures))
	edges := uint64(0)
	for k, signature := range signatures {
		blocks[k] = r.blockOf(signature)
		for range r.steps(signature) {
			edges++
		}
	}
	if edges > min(limit.Transitions, math.MaxInt) {
		return nil, fail.Limit("the quotient passes the limit of %d transitions", uint64(limit.Transitions))
	}
	class := make([]lts.State, len(blocks))
	for k, block := range blocks {
		class[block] = lts.State(k)
	}
	g := lts.FromRows(r.ctx, len(blocks), int(edges), r.Alphabet, func(steps []lts.Step, own lts.State) []lts.Step {
		for a, block := range r.steps(signatures[own]) {
			switch {
			case a == r.divergenceLabel():
				steps = append(steps, lts.MakeStep(lts.Tau, own))
			case a == r.ownLabel(), r.kind.HasInertSteps() && a == lts.Tau && class[block] == own:
			default:
				steps = append(steps, lts.MakeStep(a, class[block]))
			}
		}
		return steps
	})
	for _, block := range r.leaves(r.And(r.partition, r.Initial)) {
		g.Initial = append(g.Initial, class[r.Var(block)])
	}
	g.Initial, g.BareI = lts.Initials(g.Initial), r.BareI
	g.Values = lts.NewValues(r.Params, len(blocks), func(k lts.State, vector []uint32) { copy(vector, r.vectors[blocks[k]]) })
	return g, r.Err()
}
