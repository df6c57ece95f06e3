package symbolic

import (
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// A walker follows the edges of a Relation one way. What it carries along them is a diagram over
// the Xs: a set, or a leaf for each state, in which case leaves that meet are united.
//
// It may be confined by a partition, which is a leaf for each state, and False for what is no state. It then follows
// only edges whose ends have one leaf. A set is such a partition, and True confines nothing.
//
// Its operations are Ops. Those that need a height have a tag for each.
type walker struct {
	*Relation
	direction Direction

	imageTag, insideTag, stepTag, closeTag, fireTag obdd.Tag
	imageOp, insideOp, stepOp, closeOp, fireOp      obdd.Op
}

func newWalker(r *Relation, d Direction) *walker {
	w := &walker{Relation: r, direction: d}
	heights := len(r.at)
	w.imageTag, w.imageOp = r.Tags(1), w.image
	w.insideTag, w.insideOp = r.Tags(1), w.inside
	w.stepTag, w.stepOp = r.Tags(heights), w.step
	w.closeTag, w.closeOp = r.Tags(heights), w.close
	w.fireTag, w.fireOp = r.Tags(heights), w.fire
	return w
}

// stepWithin returns what one edge within a partition makes of f, and holds it.
func (w *walker) stepWithin(f, partition obdd.Ref) obdd.Ref {
	return w.Do(w.stepOp, obdd.Call{Tag: w.stepTag + obdd.Tag(w.Bits), F: f, G: partition})
}

// closeWithin is stepWithin for any number of edges.
func (w *walker) closeWithin(f, partition obdd.Ref) obdd.Ref {
	return w.Do(w.closeOp, obdd.Call{Tag: w.closeTag + obdd.Tag(w.Bits), F: f, G: partition})
}

// ways is cases, by the value of the bit before a step in some direction and then after.
func (s *System) ways(edges obdd.Ref, bit int, d Direction) [2][2]obdd.Ref {
	cases := s.cases(edges, bit)
	if d == Backward {
		cases[0][1], cases[1][0] = cases[1][0], cases[0][1]
	}
	return cases
}

// image returns what the edges G make of F, where both are over the same bits.
// This is the relational product, with the renaming of Y to X done on the way.
func (w *walker) image(t *obdd.Table, c obdd.Call) obdd.Ref {
	f, edges := c.F, c.G
	switch {
	case f == obdd.False || edges == obdd.False:
		return obdd.False
	case w.isSame(edges, f):
		return f
	}
	if result, known := t.Recall(c); known {
		return result
	}
	bit := max(w.height(f), w.height(edges)) - 1
	f0, f1 := t.Cofactors(f, X(bit))
	ways := w.ways(edges, bit, w.direction)
	call := func(f, edges obdd.Ref) obdd.Call { return obdd.Call{Tag: c.Tag, F: f, G: edges} }
	to0, to1 := t.Both(w.imageOp, call(f0, ways[0][0]), call(f1, ways[1][1]))
	if ways[1][0]|ways[0][1] != obdd.False {
		flipped0, flipped1 := t.Both(w.imageOp, call(f1, ways[1][0]), call(f0, ways[0][1]))
		to0, to1 = t.Or(to0, flipped0), t.Or(to1, flipped1)
	}
	return t.Remember(c, t.Node(X(bit), to0, to1))
}

// inside returns those of the edges F whose source has the same leaf in G as their target has in H.
// It may keep edges between two things that are no states, since nothing is carried along those.
func (w *walker) inside(t *obdd.Table, c obdd.Call) obdd.Ref {
	edges, source, target := c.F, c.G, c.H
	height := max(w.height(source), w.height(target))
	switch {
	case edges == obdd.False || source == obdd.False || target == obdd.False:
		return obdd.False
	case source == target && (height == 0 || w.isSame(edges, source)):
		return edges
	case height == 0:
		return obdd.False
	}
	if result, known := t.Recall(c); known {
		return result
	}
	bit := max(height, w.height(edges)) - 1
	source0, source1 := t.Cofactors(source, X(bit))
	target0, target1 := t.Cofactors(target, X(bit))
	cases := w.cases(edges, bit)
	call := func(f, g, h obdd.Ref) obdd.Call { return obdd.Call{Tag: c.Tag, F: f, G: g, H: h} }
	cases[0][0], cases[1][1] = t.Both(w.insideOp, call(cases[0][0], source0, target0), call(cases[1][1], source1, target1))
	if cases[0][1]|cases[1][0] != obdd.False {
		cases[0][1], cases[1][0] = t.Both(w.insideOp, call(cases[0][1], source0, target1), call(cases[1][0], source1, target0))
	}
	return t.Remember(c, w.pair(t, bit, cases))
}

// edgesAt returns the piece of a height, confined by what a partition is below it.
func (w *walker) edgesAt(t *obdd.Table, height int, partition obdd.Ref) obdd.Ref {
	return t.Do(w.insideOp, obdd.Call{Tag: w.insideTag, F: w.at[height], G: partition, H: partition})
}

// descend returns the height at which a call whose tags start at first has its next work, and the call for that height.
// The height is -1 if no edges are left.
func (r *Relation) descend(c obdd.Call, first obdd.Tag) (int, obdd.Call) {
	height := r.next[c.Tag-first]
	if height >= 0 {
		height = max(height, r.height(c.F), r.height(c.G))
		c.Tag = first + obdd.Tag(height)
	}
	return height, c
}

// below runs an Op on both halves of its operands, one height down, and holds their join.
func below(t *obdd.Table, op obdd.Op, c obdd.Call, height int) obdd.Ref {
	f0, f1 := t.Cofactors(c.F, X(height-1))
	g0, g1 := t.Cofactors(c.G, X(height-1))
	low, high := t.Both(op, obdd.Call{Tag: c.Tag - 1, F: f0, G: g0}, obdd.Call{Tag: c.Tag - 1, F: f1, G: g1})
	return t.Hold(t.Node(X(height-1), low, high))
}

// step returns what the pieces up to the tag's height make of F, within the partition G.
func (w *walker) step(t *obdd.Table, c obdd.Call) obdd.Ref {
	height, c := w.descend(c, w.stepTag)
	if c.F == obdd.False || c.G == obdd.False || height < 0 {
		return obdd.False
	}
	if result, known := t.Recall(c); known {
		return result
	}
	result := t.Do(w.imageOp, obdd.Call{Tag: w.imageTag, F: c.F, G: w.edgesAt(t, height, c.G)})
	if height > 0 {
		result = t.Or(result, below(t, w.stepOp, c, height))
	}
	return t.Remember(c, result)
}

// close is step for any number of edges, by saturation: Ciardo, Lüttgen and Siminiceanu, "Saturation:
// An Efficient Iteration Strategy for Symbolic State-Space Generation" (2001). Confining it is from Zhao
// and Ciardo, "Symbolic CTL Model Checking of Asynchronous Systems Using Constrained Saturation" (2009).
//
// A diagram is saturated if the pieces up to its height add nothing to it. Invariant: a piece is applied
// only to a diagram whose halves are saturated, and every part of its result is saturated as soon as it is made.
// A union of saturated diagrams is saturated too. So nearly all that is built is final, where a breadth-first search
// builds a set for each distance, and those are far more ragged than their union.
func (w *walker) close(t *obdd.Table, c obdd.Call) obdd.Ref {
	height, c := w.descend(c, w.closeTag)
	if c.F == obdd.False || height <= 0 { // a piece of height 0 changes nothing
		return c.F
	}
	if result, known := t.Recall(c); known {
		return result
	}
	return t.Remember(c, w.settle(t, below(t, w.closeOp, c, height), c.G, height))
}

// settle saturates a diagram that is held, and whose halves are saturated.
func (w *walker) settle(t *obdd.Table, f, partition obdd.Ref, height int) obdd.Ref {
	if w.at[height] == obdd.False || f == obdd.False {
		return f
	}
	edges := w.edgesAt(t, height, partition)
	mark := t.Mark()
	for {
		grown := t.Or(f, w.fireHalves(t, f, edges, partition, height))
		if grown == f || grown == obdd.False { // the second after a failure
			return grown
		}
		f = grown
		t.Keep(mark, f)
	}
}

// fire is image for a saturated F, and saturates its result within the partition H.
func (w *walker) fire(t *obdd.Table, c obdd.Call) obdd.Ref {
	f, edges, height := c.F, c.G, int(c.Tag-w.fireTag)
	switch {
	case f == obdd.False || edges == obdd.False:
		return obdd.False
	case edges == w.same[height]: // then the partition is the same at both ends, so f is still saturated
		return f
	}
	if result, known := t.Recall(c); known {
		return result
	}
	return t.Remember(c, w.settle(t, w.fireHalves(t, f, edges, c.H, height), c.H, height))
}

// fireHalves returns the image of f with its halves saturated, and holds it.
func (w *walker) fireHalves(t *obdd.Table, f, edges, partition obdd.Ref, height int) obdd.Ref {
	bit := height - 1
	f0, f1 := t.Cofactors(f, X(bit))
	partition0, partition1 := t.Cofactors(partition, X(bit))
	ways := w.ways(edges, bit, w.direction)
	call := func(f, g, h obdd.Ref) obdd.Call { return obdd.Call{Tag: w.fireTag + obdd.Tag(bit), F: f, G: g, H: h} }
	to0, to1 := t.Both(w.fireOp, call(f0, ways[0][0], partition0), call(f1, ways[1][1], partition1))
	if ways[1][0]|ways[0][1] != obdd.False {
		flipped0, flipped1 := t.Both(w.fireOp, call(f1, ways[1][0], partition0), call(f0, ways[0][1], partition1))
		to0, to1 = t.Or(to0, flipped0), t.Or(to1, flipped1)
	}
	return t.Hold(t.Node(X(bit), to0, to1))
}
