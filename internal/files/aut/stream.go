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
	reader, err := NewReader(r)
	if err != nil {
		return nil, err
	}
	return reader.Stream(o), nil
}

// NewPartStream is NewStream for the lines that start in one of so many equal parts of a file.
func NewPartStream(file io.ReaderAt, size int64, part, parts int, o Options) (*lts.Stream, error) {
	reader, err := NewPartReader(file, size, part, parts)
	if err != nil {
		return nil, err
	}
	return reader.Stream(o), nil
}

// Stream returns the rest of the file.
func (r *Reader) Stream(o Options) *lts.Stream {
	s := &lts.Stream{Edges: r.Transitions}
	s.States, s.Initial, s.Alphabet = r.States, []lts.State{r.Initial}, r.Labels.Texts
	s.Each = func(ctx context.Context, take lts.Take) error {
		return r.Each(ctx, func(source, label, target []uint32) {
			s.Alphabet = r.Labels.Texts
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
		count, toError, unread := sum(r.Count), inAnyPart(r.ToError), inAnyPart(r.unread)
		s.BareI = inAnyPart(r.BareI || o.CADP)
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
