package plan

import (
	"cmp"
	"context"
	"io"
	"runtime/debug"
	"sync"

	"github.com/ackbisim/ackbisim/internal/markov"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/classfile"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// ReduceOptions are those of the root package.
type ReduceOptions struct {
	relation.Options
	Layers *blocks.Choice // or nil, if the quotient is not for an .ack file
	Stream bool
	Output codec.Target
}

// A Quotient is a reduced system, and the class of each state of the original.
type Quotient struct {
	Blocks blocks.Request // with which to store it

	reduced   *lts.Quotient // with no graph, if that is on disk or is a Markov model
	model     *markov.Model
	onDisk    *scale.System
	types     lts.Types  // of the input, or nil
	original  *lts.Graph // its numbers and names of states, without its edges
	states    int
	noClasses error // why states have none, or nil
	diagrams  bool  // an .ack file of it holds them
	pairs     func() []rank.Pair
}

// Reduce returns the quotient.
func (r *Run) Reduce(ctx context.Context, o ReduceOptions) (quotient *Quotient, err error) {
	if o.Layers != nil && o.Layers.Method == blocks.Given { // a class takes the block of a member
		o.Classes = true
	}
	if err := o.CheckForAny(); err != nil {
		return nil, err
	}
	q := Question{
		Reduce:     o.Options,
		OwnNumbers: !o.Stream, // since the caller may yet ask for classes
		Stays:      o.Stream && o.Layers == nil,
		Output:     o.Output.Format,
		Packing:    o.Output.PackMemory(ctx),
	}
	if o.Classes {
		q.Need = Classes
	}
	r.numbered = !o.Canonical
	err = ask(ctx, q, func(ctx context.Context) (err error) {
		quotient, err = r.reduce(ctx, o)
		return err
	}, r)
	if err != nil {
		return nil, err
	}
	later := job.WithThreads(context.Background(), job.Threads(ctx)) // Pair may be called when ctx is long done
	quotient.pairs = sync.OnceValue(func() []rank.Pair { return rank.Pairs(later, quotient.reduced.Graph) })
	return quotient, nil
}

func (r *Run) reduce(ctx context.Context, o ReduceOptions) (*Quotient, error) {
	h, err := r.behaviour(ctx)
	if err != nil {
		return nil, err
	}
	if h.model != nil {
		return r.reduceModel(ctx, h.model)
	}
	q := &Quotient{onDisk: h.disk, types: r.types(), noClasses: relation.Options{Relation: o.Relation, Classes: true}.Check()}
	if err := o.Output.Format.CheckTypes(q.types); err != nil {
		q.Close()
		return nil, err
	}
	original := h.graph.Graph
	if h.class != nil {
		original = h.original
	} else if h.condensed {
		original = &lts.Graph{Start: []uint32{0}}
	} else {
		r.warnIfNothingCanMerge(original)
	}
	if h.condensed && h.class == nil && q.noClasses == nil {
		q.noClasses = fail.Unsupported("the states have no classes unless they are asked for: set %v", option.Classes)
	}
	q.original = &lts.Graph{Sparse: original.Sparse, Names: original.Names, FromOne: original.FromOne}
	q.states, q.diagrams = original.Declared(), r.Method == Layered
	choice, err := cmp.Or(o.Layers, new(blocks.Choice)).Resolve(original)
	if err != nil {
		return nil, err
	}
	choice.Unstored = o.Output.Format.Keeps&codec.Layers != 0 && !q.diagrams
	o.Minimal = h.minimal
	job.Begin(ctx, "reducing "+r.Report.Size)
	if q.reduced, err = r.finish(ctx, h, o.Options); err != nil {
		return nil, err
	}
	if q.onDisk == nil && r.Graph == nil {
		r.reduced = cmp.Or(r.reduced, q.reduced.Size())
		if err := checkRoom(ctx, writingBytes(q.reduced.Size(), r.question)); err != nil {
			return nil, err
		}
	}
	if err = q.cut(ctx, choice, o.Layers != nil && !o.Canonical); err == nil && q.Graph() != nil && q.Graph().Types != q.types {
		q.Graph().Types = q.types // a graph that is still the caller's own has them already
	}
	return q, err
}

// types returns those that the labels of the input came with, or nil.
func (r *Run) types() lts.Types {
	if r.Graph != nil {
		return r.Graph.Types
	}
	return r.offer.Types
}

// finish does what is left of a reduction. The classes are those of the input's own states, if the holding has them.
func (r *Run) finish(ctx context.Context, h holding, o relation.Options) (*lts.Quotient, error) {
	soFar := &lts.Quotient{Held: h.graph, Class: h.class}
	if r.Report.Used == Disk && r.question.final() {
		return soFar, nil
	}
	rest, err := relation.Reduce(ctx, h.graph, o)
	if err != nil || h.class == nil || rest.Class == nil { // some relations give states no classes
		return rest, err
	}
	soFar.Replace(rest.Held, rest.Class)
	return soFar, nil
}

// cut settles the blocks of q, from a choice that was made for the original.
func (q *Quotient) cut(ctx context.Context, choice blocks.Choice, renumber bool) (err error) {
	q.Blocks, err = choice.ForQuotient(q.original, q.reduced)
	if err != nil || !renumber {
		return err
	}
	q.Blocks.Bytes = ack.Estimate
	f, err := blocks.Renumbered(ctx, q.reduced, q.Blocks)
	if err == nil {
		q.Blocks = blocks.Keeping(f)
	}
	return err
}

// Graph returns the reduced graph, or nil if that is on disk or is a Markov model.
func (q *Quotient) Graph() *lts.Graph { return q.reduced.Graph }

// Model returns the reduced Markov model, or nil.
func (q *Quotient) Model() *markov.Model { return q.model }

// Words is Size for a person.
func (q *Quotient) Words() string {
	if q.model != nil {
		return q.model.Size()
	}
	return q.Size().String()
}

// Size counts the reduced system.
func (q *Quotient) Size() lts.Size {
	if q.onDisk != nil {
		return q.onDisk.Size()
	}
	return q.reduced.Size()
}

// Class returns the state of the quotient that stands for one of the original, if there is one.
func (q *Quotient) Class(s lts.State) (class lts.State, ok bool) {
	if uint64(s) >= uint64(q.states) || q.noClasses != nil {
		return 0, false
	}
	if class := q.reduced.Class[q.original.StateOf(s)]; class != lts.None {
		return class, true
	}
	return 0, false
}

// Pair returns the paper's encoding pair of a state of the original, where it has a Class and the quotient is in memory.
func (q *Quotient) Pair(s lts.State) (pair rank.Pair, ok bool) {
	class, ok := q.Class(s)
	if !ok || q.Graph() == nil {
		return pair, false
	}
	return q.pairs()[class], true
}

// WriteClasses writes the class of each state of the original.
func (q *Quotient) WriteClasses(w io.Writer) error {
	if q.noClasses != nil {
		return q.noClasses
	}
	return classfile.Write(w, q.original, q.reduced.Class)
}

// Write writes the quotient, within the budget of ctx. One on disk comes into memory first, unless the format streams.
func (q *Quotient) Write(ctx context.Context, w io.Writer, target codec.Target, o codec.WriteOptions) error {
	if q.model != nil {
		return target.WriteModel(ctx, w, q.model, o)
	}
	question := Question{Output: target.Format, Packing: target.PackMemory(ctx)}
	o.Layers, o.Diagrams = blocks.Choice{Request: q.Blocks}, o.Diagrams || q.diagrams
	o.Types = q.types
	before := int64(0)
	if job.HasBudget(ctx) {
		debug.FreeOSMemory() // of the reduction
		before = mem.Resident()
	}
	err := guard(ctx, func(ctx context.Context) error {
		if q.onDisk == nil {
			return target.Write(ctx, w, q.reduced.Graph, o)
		}
		if target.Format.Streams() {
			return target.WriteStream(ctx, w, q.onDisk.Stream(), o)
		}
		g, err := load(ctx, q.onDisk, question)
		if err != nil {
			return err
		}
		defer g.Release()
		return target.Write(ctx, w, g.Graph, o)
	})
	if err != errOverrun {
		return err
	}
	need := max(before+quotientBytes(q.Size(), question).Most, 2*job.Memory(ctx))
	return job.TooLittleMemory(job.Memory(ctx), need+need/8)
}

// Close gives back the files of a quotient on disk.
func (q *Quotient) Close() {
	if q.onDisk != nil {
		q.onDisk.Close()
	}
}
