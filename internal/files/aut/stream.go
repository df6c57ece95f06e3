package aut

import (
	"context"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// NewStream reads the header, and returns the rest of the file as a Stream. Its count of edges is the header's,
// which only Finish checks. Until then an edge to LTSA's ERROR has the target States.
func NewStream(r io.Reader, o Options) (*lts.Stream, error) {
	edges, err := newBatchReader(r)
	if err != nil {
		return nil, err
	}
	return edges.stream(o), nil
}

// NewPartStream is NewStream for the lines that start in one of so many equal parts of a file.
func NewPartStream(file io.ReaderAt, size int64, part, parts int, o Options) (*lts.Stream, error) {
	edges, err := newPartReader(file, size, part, parts)
	if err != nil {
		return nil, err
	}
	return edges.stream(o), nil
}

// stream returns the rest of the file.
func (r *batchReader) stream(o Options) *lts.Stream {
	s := &lts.Stream{Edges: int64(r.header.transitions)}
	s.States, s.Initial, s.Alphabet = int(r.header.states), []lts.State{r.header.initial}, r.labels.Texts
	s.Each = func(ctx context.Context, take lts.Take) error {
		return r.each(ctx, func(source, label, target []uint32) {
			s.Alphabet = r.labels.Texts
			take(source, label, target)
		})
	}
	s.Finish = func(sum func(int64) int64) (err error) {
		inAnyPart := func(here bool) bool {
			if here {
				return sum(1) > 0
			}
			return sum(0) > 0
		}
		count, toError, unread := sum(r.count), inAnyPart(r.toError), inAnyPart(r.unread)
		s.BareI = inAnyPart(r.bareI || o.CADP)
		if s.States, err = r.header.settle(uint64(count), toError); err != nil {
			return err
		}
		if i := slices.Index(s.Alphabet, "i"); i >= 0 && s.BareI {
			s.Alphabet = slices.Clone(s.Alphabet)
			s.Alphabet[i] = lts.TauName
		}
		if o.MarkError {
			s.Values = errorValues(s.States, lts.State(r.header.states))
		}
		warnOfEnds(r.header, unread, toError && !o.MarkError, o.Warn)
		return nil
	}
	return s
}
