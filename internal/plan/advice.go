package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file says which budget would do, where one has proved too small.

// refusal completes an error of too little memory with a budget that does for the whole answer, and not only
// for the step that failed. Base is what the process held at the start. Any other error is returned as it is.
func refusal(ctx context.Context, err error, base int64, runs []*Run) error {
	short, advises := errors.AsType[*job.Shortage](err)
	if !advises && err != errOverrun || runs[0].question.Team && advises {
		return err
	}
	whole := &job.Shortage{Budget: job.Memory(ctx)}
	q := runs[0].question
	if o := q.Reduce; o.Relation != o.Relation.Within() {
		whole.Doubt = fmt.Sprintf("though no count tells what %v takes", o.Relation)
	}
	if advises && !runs[0].offer.Sized { // a reader has said what it needs for itself
		runs[0].kept = max(runs[0].kept, (short.Enough-base)/2)
	}
	var quotients lts.Size
	var reducing, kept int64
	for _, r := range runs {
		offer, doubt := r.foresee(ctx, base)
		if !offer.Sized {
			return r.blame(errNoAdvice(whole.Budget))
		}
		whole.Doubt = cmp.Or(whole.Doubt, doubt)
		reducing = max(reducing, diskBytes(offer, q).Most+graphBytes(quotients))
		quotients = quotients.Plus(cmp.Or(r.reduced, offer.Size))
		kept += r.kept
	}
	need := reducing
	if !q.streams() {
		need = max(need, quotientBytes(quotients, q).Most+4*runs[0].offer.Size.States) // and the classes
	}
	// A reader's tables take twice what they leave, while they grow. The eighth is what guard keeps free.
	whole.Least = (base + 2*kept + reducing) * 9 / 8
	whole.Enough = (base + 2*kept + need) * 9 / 8
	if advises {
		whole.Enough = max(whole.Enough, short.Enough)
	}
	if whole.Enough <= whole.Budget { // so the estimates have missed something
		return runs[0].blame(errNoAdvice(whole.Budget))
	}
	return runs[0].blame(whole)
}

func errNoAdvice(budget int64) error {
	return fail.Limit("%d MiB of memory is too little for this system, and no count tells what is enough: raise %v", budget>>20, option.Memory)
}

// foresee returns the offer of a system for which memory ran out, with its size if that can be told. It may be a guess.
func (r *Run) foresee(ctx context.Context, base int64) (offer Offer, doubt string) {
	if !r.opened && r.rereadable() { // its turn had not come
		defer r.close()
		if err := guard(ctx, r.open); err != nil && !errors.Is(err, fault.ErrLimit) {
			return Offer{}, ""
		}
	}
	if offer = r.offer; offer.Has&codec.Model != 0 {
		return offer, ""
	}
	if offer.Has&codec.Parts != 0 && r.isFile() && offer.Reading < job.Memory(ctx)/2 {
		r.kept = max(r.kept, r.labelBytes(ctx))
	}
	if offer.Sized || r.fileBytes == 0 || r.network != nil {
		return offer, ""
	}
	offer.Sized = true
	const telling = 1 << 20 // bytes of a file, before which the memory is mostly buffers
	if r.bytesRead < min(telling, r.fileBytes) {
		const edgeBytes, stateBytes = 8, 32 // about the least in text
		r.kept = max(r.kept, r.fileBytes)
		offer.Size = lts.Size{States: r.fileBytes / stateBytes, Edges: r.fileBytes / edgeBytes}
		return offer, "to judge by the length of the file"
	}
	const nameBytes = 32 // no name of a state takes less, with its place in a table
	share := float64(r.bytesRead) / float64(r.fileBytes)
	r.kept = max(r.kept, int64(float64(job.Memory(ctx)-base)/share))
	offer.Size = lts.Size{States: r.kept / nameBytes, Edges: max(r.kept/nameBytes, int64(float64(r.passed)/share))}
	return offer, fmt.Sprintf("to judge by the %.0f%% of it that was read", 100*share)
}

// labelBytes returns about what the labels of a file take, which its header does not tell. It reads the start of the file again.
func (r *Run) labelBytes(ctx context.Context) int64 {
	const mostLabels, mostEdges = 1 << 14, 1 << 21 // a few megabytes, and a tenth of a second
	const entryBytes = 160                         // in the tables of the reader, of hiding and of the engine
	again := &Run{Input: &Input{Name: r.Name, Connect: r.Connect, Format: r.Format}}
	defer again.close()
	ctx, stop := context.WithCancel(job.WithListener(ctx, nil))
	defer stop()
	if again.open(ctx) != nil {
		return 0
	}
	stream, err := again.source.Stream(ctx, codec.Whole)
	if err != nil {
		return 0
	}
	var labels, seen, lastNew int64
	_ = stream.Each(ctx, func(source []lts.State, _ []lts.Label, _ []lts.State) { // an error only cuts the sample short
		seen += int64(len(source))
		if int64(len(stream.Alphabet)) > labels {
			labels, lastNew = int64(len(stream.Alphabet)), seen
		}
		if labels > mostLabels || seen > mostEdges {
			stop()
		}
	})
	var bytes float64
	for _, label := range stream.Alphabet {
		bytes += float64(entryBytes + len(label))
	}
	if 2*lastNew > seen { // new ones were still coming
		bytes *= float64(stream.Edges) / float64(seen)
	}
	return int64(bytes)
}
