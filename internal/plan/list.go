package plan

import (
	"cmp"
	"context"
	"math"
	"runtime/debug"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// This file takes the legs on which every edge is seen: to a graph in memory, or to a quotient on disk.

// list takes a leg of Flat, of Disk, or of both.
func (r *Run) list(ctx context.Context, leg Leg) (h holding, err error) {
	if !r.offer.Sized && leg == only(Flat) && r.question.Need.reduces() {
		leg = bySize // since the budget comes before the method that was asked for
	}
	if r.offer.Sized && leg == bySize {
		if leg, err = r.reconsider(ctx, 0); err != nil {
			return h, err
		}
	}
	if r.source != nil && r.offer.Sized && leg == only(Disk) {
		return r.streamFile(ctx)
	}
	var overflow *lts.Overflow
	var before int64
	if leg.Has(Disk) {
		overflow, before = lts.NewOverflow(ctx, edgesToKeep(ctx, leg)), mem.Resident()
		defer overflow.Close()
	}
	g, stream, err := r.read(ctx, overflow)
	if err != nil {
		return h, err
	}
	if r.question.Need.reduces() { // now the size is known, and so are the states that have very many edges
		r.close()
		if stream != nil {
			debug.FreeOSMemory() // of the reader's tables
			r.offer.Size, r.offer.InMemory = stream.Size(), false
		} else {
			r.offer.Size, r.offer.InMemory, r.offer.HubEdges = g.Size(), true, hubEdges(g.Graph)
		}
		if leg.Has(Disk) {
			r.kept = max(r.kept, mem.Resident()-before)
		}
		r.offer.Sized, r.offer.Reading = true, 0
		if leg, err = r.reconsider(ctx, r.offer.graphBytes()); err != nil {
			g.Release()
			return h, err
		}
	}
	switch {
	case leg == only(Flat) && stream != nil:
		listed, err := stream.Graph(ctx)
		if err != nil {
			return holding{}, r.blame(err)
		}
		g = lts.Own(listed)
	case leg == only(Disk) && stream == nil:
		return r.moveToDisk(ctx, g)
	case leg == only(Disk):
		return r.reduceOnDisk(ctx, stream)
	}
	return holding{graph: r.hide(g)}, nil
}

// edgesToKeep returns how many edges a reader may hold before it moves them to a file.
func edgesToKeep(ctx context.Context, leg Leg) int {
	if !leg.Has(Flat) {
		return 0
	}
	// A reader has up to 32 bytes for an edge while its arrays grow. That leaves three quarters for names and labels.
	const bytesPerEdge = 128
	return int(min(max(job.Spare(ctx), 0)/bytesPerEdge, math.MaxInt32))
}

// reconsider chooses between Flat and Disk, now that the size is known. The system holds so many bytes already.
func (r *Run) reconsider(ctx context.Context, held int64) (Leg, error) {
	route, err := listing(r.offer, r.question, r.budget(ctx, held), Route{})
	if route.Warning != "" {
		r.warn(route.Warning)
	}
	return route.Legs[0], r.refuseListing(err)
}

// read returns the system as a graph or, if its edges have gone to the overflow, as a stream.
func (r *Run) read(ctx context.Context, overflow *lts.Overflow) (lts.Held, *lts.Stream, error) {
	switch {
	case r.Graph != nil:
		return lts.Borrow(r.Graph), nil, nil
	case r.network != nil:
		return r.listProduct(ctx, overflow)
	}
	g, err := r.source.Graph(job.WithThreads(ctx, r.Threads), overflow)
	r.bytesRead, r.fileBytes = r.source.Position()
	r.passed = overflow.Len()
	if err != nil || overflow.Len() == 0 {
		return lts.Own(g), nil, err
	}
	stream, err := overflow.Stream(ctx, g)
	return lts.Held{}, stream, err
}

// hide finishes the reading of a graph. One that was given as such, or made from a network, has its actions hidden already.
func (r *Run) hide(g lts.Held) lts.Held {
	r.Report.Used = Flat
	if r.Graph == nil && r.network == nil {
		found, bareI := g.Alphabet, g.BareI
		if r.hidesNow() {
			g = r.rules.Apply(g)
		}
		shown := r.shown(g.Alphabet)
		r.warnOfLabels(found, bareI, shown)
		r.warnOfDrawing(g.Values, g.Rooted(), shown)
	}
	if r.network == nil && (r.Graph == nil || r.Report.Steps == nil) {
		r.Report.Size = g.Size().String() + r.guess
	}
	return g
}

// streamFile takes the edges straight from the file to the disk engine. A team shares them.
func (r *Run) streamFile(ctx context.Context) (holding, error) {
	part := codec.Whole
	if team := r.Common.Team; r.question.Team {
		part = codec.Part{Number: team.Rank(), Of: team.Size()}
	}
	stream, err := r.source.Stream(ctx, part)
	if err != nil {
		return holding{}, err
	}
	return r.reduceOnDisk(ctx, stream)
}

// moveToDisk passes a graph through a file, so that its memory is free before the disk engine plans its own.
func (r *Run) moveToDisk(ctx context.Context, g lts.Held) (holding, error) {
	overflow := lts.NewOverflow(ctx, 0)
	defer overflow.Close()
	stream := g.Stream()
	err := stream.Each(ctx, func(source []lts.State, label []lts.Label, target []lts.State) {
		for i, from := range source {
			overflow.Add(from, label[i], target[i])
		}
	})
	if err := cmp.Or(err, overflow.Err()); err != nil {
		return holding{}, err
	}
	stream.Each = overflow.Each
	return r.reduceOnDisk(ctx, stream)
}

// reduceOnDisk leaves the quotient under Relation.Within on disk.
func (r *Run) reduceOnDisk(ctx context.Context, stream *lts.Stream) (h holding, err error) {
	q := r.question
	h = holding{original: &lts.Graph{Names: stream.Names, FromOne: stream.FromOne}, condensed: true}
	keepClasses := q.Need == Classes || q.OwnNumbers && !q.Team
	if stream.Names = nil; !keepClasses {
		h.original.Names = nil
	}
	process.TightenCollection()
	debug.FreeOSMemory()
	options := scale.Options{Bisimulation: q.Reduce.Relation.Bisimulation(), Reserve: max(r.offer.Reading, q.Packing)}
	unhidden := r.Graph == nil && r.network == nil
	if unhidden {
		options.Rename = r.rules.Rename
	}
	if q.Team {
		options.Team = r.Common.Team
	}
	r.Report.Used = Disk
	y, err := scale.Read(ctx, stream, options)
	if err != nil {
		return h, r.blame(err)
	}
	r.close()
	if unhidden {
		r.warnOfLabels(y.Found, y.BareI, y.Alphabet)
		r.warnOfDrawing(y.Values, len(y.Initial) > 0, y.Alphabet)
	}
	r.Report.onDisk = y
	if size := y.Size().String(); r.network != nil {
		r.record(account{Disk, size, []string{"the whole: " + size}})
	} else {
		r.Report.Size = size + r.guess
	}
	// A coarser relation may merge a state that is unreachable with one that is not.
	o := q.Reduce
	coarser := o.Relation != o.Relation.Within() || o.Depth != nil
	err = y.Reduce(scale.ReduceOptions{KeepUnreachable: o.KeepUnreachable || coarser, KeepClasses: keepClasses})
	switch {
	case err != nil:
	case q.Team && r.Common.Team.Rank() > 0:
		err = cmp.Or(y.Serve(), scale.ErrLeft)
	case keepClasses:
		h.class, err = y.Classes()
		h.original.Start = make([]uint32, len(h.class)+1)
	}
	if err != nil {
		y.Close()
		return h, r.blame(err)
	}
	h.disk, r.reduced = y, y.Size()
	return h, nil
}

// load brings a quotient from disk into memory, unless the rest of the answer would not fit there.
func load(ctx context.Context, y *scale.System, q Question) (lts.Held, error) {
	need := quotientBytes(y.Size().Plus(q.Beside), q)
	need.Least -= graphBytes(q.Beside)
	if err := checkRoom(ctx, need); err != nil {
		return lts.Held{}, err
	}
	g, err := y.Graph(ctx)
	return lts.Own(g), err
}

// behaviour returns a graph that the relation of the question cannot tell from the system, or a Markov model.
// If the question streams, the holding may have a quotient on disk instead.
func (r *Run) behaviour(ctx context.Context) (holding, error) {
	defer r.close()
	h, err := r.follow(ctx, nil)
	if err != nil || h.model != nil {
		return h, err
	}
	relation := r.question.Reduce.Relation
	if relation.IgnoresInternal() {
		r.warnOfVisibleI()
	}
	if h.disk != nil && !r.question.streams() {
		h.graph, err = load(ctx, h.disk, r.question)
		h.disk.Close()
		h.disk = nil
	}
	if err != nil || !relation.SeesWords() {
		return h, r.blame(err)
	}
	unmarked := r.Report.Steps != nil && h.graph.Values.Find(lts.AcceptingName) < 0
	if r.network != nil {
		unmarked = !r.network.HasAutomata() // since a quotient may drop a value that no state has
		if title, found := r.network.Unmarked(); found {
			r.doubtf("%s: %s has no accepting state, and so has no say in what is accepted; to intersect languages, use %v", r.Name, title, option.Intersect)
		}
	}
	return h, r.checkAutomaton(h.graph.Graph, unmarked)
}
