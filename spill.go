package ackbisim

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/internal/base/collector"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/scale"
	"github.com/ackbisim/ackbisim/layered"
)

// A spill lets one question reduce an .aut file on disk first, if it does not fit in memory.
// The question is then asked of that quotient.
type spill struct {
	systems int64 // how many of this size will be in memory together
	scale.ReduceOptions
	stay bool // the quotient is the answer, and may stay on disk

	rereadable bool // the source is a plain file that could go to disk
	forced     bool // it was read, and proved too large

	// These are set if the file did not fit.
	system *scale.System // closed, unless it stays
	class  []uint32      // by state of the file, with KeepClasses
}

// spillToReduce returns the spill for a reduction, or nil if that needs the original itself.
func spillToReduce(o relation.Options, stream bool, layers *layered.Layers) *spill {
	if o.Depth != nil || layers != nil && opaque.Inside(layers).Method == blocks.Given {
		return nil
	}
	// A coarser relation may merge a state that is unreachable with one that is not.
	keep := o.KeepUnreachable || o.Relation != o.Relation.Within()
	options := scale.ReduceOptions{KeepUnreachable: keep, KeepClasses: o.Classes || !stream}
	return &spill{systems: 1, ReduceOptions: options, stay: stream && layers == nil && isFinal(o)}
}

// isFinal reports whether the quotient from disk is the one that o asks for.
func isFinal(o relation.Options) bool { return o.Relation == o.Relation.Within() && !o.Canonical }

// needed reports whether a source goes to package scale: because it does not fit, or because a team is there to share it.
func (p *spill) needed(ctx context.Context, s *System, source *codec.Source) bool {
	h, believed := source.Header()
	switch {
	case !believed || len(s.read.Observe) > 0:
		return false
	case scale.InTeam(ctx):
		return uint64(h.States) <= lts.MostHeld(int(h.Transitions)) // or else most states are on no edge, and need no memory
	}
	p.rereadable = s.path != "" && source.Size > 0
	return p.forced || !scale.FitsInMemory(ctx, h.States, h.Transitions, p.systems)
}

// loadOrSpill is load, unless the system is too large and p is not nil. Then it returns
// the quotient under r.Within, or only an outline of it if that stays on disk.
//
// In a team, only the first member gets a result. It starts again alone if the team is of no use.
func (s *System) loadOrSpill(ctx context.Context, form form, r relation.Relation, p *spill) (input, error) {
	in, err := s.trySpill(ctx, form, r, p)
	if !errors.Is(err, scale.ErrBetterAlone) {
		return in, err
	}
	team := scale.TeamOf(ctx)
	team.Leave(scale.Work{})
	if team.Rank() > 0 {
		return input{}, scale.ErrLeft
	}
	if p != nil {
		p.system = nil
	}
	return s.trySpill(scale.WithTeam(ctx, nil), form, r, p)
}

func (s *System) trySpill(ctx context.Context, form form, r relation.Relation, p *spill) (input, error) {
	s.spilled = nil
	needed := false
	in, err := s.loadUnless(ctx, form, func(source *codec.Source) bool {
		needed = p != nil && p.needed(ctx, s, source)
		return needed || scale.InTeam(ctx)
	})
	switch {
	case err != nil:
		return in, err
	case needed:
		defer in.packed.Close()
	case scale.InTeam(ctx):
		in.packed.Close()
		return input{}, scale.ErrBetterAlone
	case p != nil && p.rereadable && !scale.StillFits(ctx, in.graph.Graph, p.systems):
		in.graph.Release()
		p.forced = true
		return s.trySpill(ctx, form, r, p)
	default:
		return in, nil
	}
	g, err := p.shrink(ctx, s, in.packed, r)
	return input{graph: lts.Own(g)}, in.packed.Blame(err)
}

// readToDisk is unpack for a system that does not fit.
func (s *System) readToDisk(ctx context.Context, source *codec.Source, r relation.Relation) (y *scale.System, err error) {
	rules, err := s.hiding()
	if err != nil {
		return nil, err
	}
	team := scale.TeamOf(ctx)
	err = source.ReadBatches(ctx, s.readOptions(), team.Rank(), team.Size(), func(reader *aut.Reader, initial []lts.State) ([]string, error) {
		stream := reader.Stream(aut.Options{})
		stream.Initial = initial
		y, err = scale.Read(ctx, stream, scale.Options{Relation: r, Rename: rules.Rename, Team: team})
		if err != nil {
			return nil, err
		}
		return y.Found, nil
	})
	if err != nil {
		return nil, err
	}
	s.warnOfUnmatched(rules, y.Found, y.BareI)
	s.warnOfLabels(source.Format, y.Alphabet)
	s.size, s.valueless = y.Size(), source.Format.Name
	return y, nil
}

// shrink reads a source and reduces it.
func (p *spill) shrink(ctx context.Context, s *System, source *codec.Source, r relation.Relation) (g *lts.Graph, err error) {
	collector.Tighten()
	p.system, err = s.readToDisk(ctx, source, r)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil || !p.stay {
			p.system.Close()
		}
	}()
	s.spilled = p.system
	p.KeepClasses = p.KeepClasses && !scale.InTeam(ctx)
	if err := p.system.Reduce(p.ReduceOptions); err != nil {
		return nil, err
	}
	if scale.TeamOf(ctx).Rank() > 0 {
		return nil, cmp.Or(p.system.Serve(), scale.ErrLeft)
	}
	if p.KeepClasses {
		p.class, err = p.system.Classes()
	}
	switch {
	case err != nil:
		return nil, err
	case p.stay:
		b := lts.NewBuilder()
		for _, text := range p.system.Alphabet {
			b.Add(0, b.Labels.Intern(text), 0)
		}
		g = b.Graph(ctx)
		g.BareI, g.Initial = p.system.BareI, p.system.Initial
		return g, nil
	}
	if err := p.system.CheckFits(p.systems); err != nil {
		return nil, err
	}
	return p.system.Graph()
}

// reduce is relation.Reduce for what loadOrSpill returned. Its classes are those of the file's states.
func (p *spill) reduce(ctx context.Context, g lts.Held, o relation.Options, q *Quotient) (err error) {
	if p == nil || p.system == nil {
		q.reduced, err = relation.Reduce(ctx, g, o)
		return err
	}
	q.states, q.reduced = len(p.class), &lts.Quotient{Held: g, Class: p.class}
	if !p.KeepClasses {
		q.noClasses = fail.Unsupported("the classes were not kept: with ReduceOptions.Stream, set Classes")
	}
	if p.stay {
		q.onDisk = p.system
	}
	if isFinal(o) {
		return nil
	}
	coarser, err := relation.Reduce(ctx, g, o)
	switch {
	case err != nil:
	case coarser.Class == nil: // the relation gives states no classes
		q.reduced = coarser
	default:
		q.reduced.Replace(coarser.Held, coarser.Class)
	}
	return err
}

// Spilled reports whether the last question found the system too large for memory, and
// how many bytes of temporary files it has then read and written.
func (s *System) Spilled() (read, written int64, spilled bool) {
	if s.spilled == nil {
		return 0, 0, false
	}
	return s.spilled.Work().Read, s.spilled.Work().Written, true
}

// Size tells, for a person, how large the quotient is: "9 states, 12 transitions".
func (q *Quotient) Size() string {
	if q.onDisk != nil {
		return q.onDisk.Size()
	}
	return sizeOf(q.reduced.Graph)
}

// Write writes the quotient as [format.Write] would, with its own [Quotient.Layers]. One that stayed on disk is written only as .aut.
func (q *Quotient) Write(ctx context.Context, w io.Writer, o format.WriteOptions) error {
	if q.onDisk == nil {
		o.Layers = q.Layers()
		return format.Write(ctx, w, q.Graph(), o)
	}
	target, err := codec.Choose("", o.Format)
	if err != nil {
		return err
	}
	ctx = job.WithThreads(ctx, 1) // each thread of a compressor has buffers of its own
	return target.WriteBatches(ctx, w, q.reduced.Graph, o.Warn, func(w io.Writer) error {
		return aut.WriteStream(ctx, w, q.onDisk.Stream())
	})
}

// Close gives back the temporary files of a quotient that stayed on disk, which cannot be written afterwards. It does nothing to any other.
func (q *Quotient) Close() {
	if q.onDisk != nil {
		q.onDisk.Close()
	}
}
