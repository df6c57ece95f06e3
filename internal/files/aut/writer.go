package aut

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Writer writes a system that is never held in memory, as Write would, with initial state 0.
type Writer struct {
	ctx    context.Context
	w      io.Writer
	buffer []byte
	used   int
	err    error

	source        lts.State // of the last edge
	opening       [16]byte  // of a line with that source
	openingLength int
}

// So much repays a system call, and stays in the second-level cache.
const streamBytes = 1 << 18

// NewWriter starts a file of so many states and edges. The writer needs no buffer.
func NewWriter(ctx context.Context, w io.Writer, states, edges uint64) *Writer {
	buffer := fmt.Appendf(make([]byte, 0, streamBytes+limit.LineBytes), "des (0,%d,%d)\n", edges, states)
	return &Writer{ctx: ctx, w: w, buffer: buffer[:cap(buffer)], used: len(buffer), source: lts.None, opening: [16]byte{'('}}
}

// Edge writes an edge whose label has no line break. It reports whether writing can go on.
func (s *Writer) Edge(from lts.State, label string, to lts.State) bool {
	if s.used >= streamBytes {
		if err := s.Flush(); err != nil {
			return false
		}
	}
	if from != s.source {
		s.source = from
		s.openingLength = 1 + putNumber(s.opening[1:], from)
		s.openingLength += copy(s.opening[s.openingLength:], `,"`)
	}
	line := s.buffer[s.used:]
	*(*[16]byte)(line) = s.opening
	n := s.openingLength
	n += copy(line[n:], label)
	n += copy(line[n:n+2], `",`)
	n += putNumber(line[n:], to)
	n += copy(line[n:n+2], ")\n")
	s.used += n
	return true
}

// Flush writes what is buffered, and returns the first error that the stream has met.
func (s *Writer) Flush() error {
	s.err = cmp.Or(s.err, s.ctx.Err())
	if s.err == nil {
		_, s.err = s.w.Write(s.buffer[:s.used])
	}
	if s.err == nil {
		s.used = 0
	}
	return s.err
}

// A RowWriter is a Writer that spells labels as Write does.
type RowWriter struct {
	stream     *Writer
	separators [][]byte
}

// NewRowWriter starts a file with the alphabet and the spelling of labels, which needs no edges.
func NewRowWriter(ctx context.Context, w io.Writer, labels *lts.Graph, states int, edges int64) (*RowWriter, error) {
	separators, _, err := spellLabels(labels)
	return &RowWriter{NewWriter(ctx, w, uint64(states), uint64(edges)), separators}, err
}

// Row writes some edges of a state.
func (w *RowWriter) Row(from lts.State, steps []lts.Step) error {
	s := w.stream
	opening := [16]byte{'('}
	openingLength := 1 + putNumber(opening[1:], from)
	for _, step := range steps {
		if s.used >= streamBytes {
			if err := s.Flush(); err != nil {
				return err
			}
		}
		line := s.buffer[s.used:]
		*(*[16]byte)(line) = opening
		n := openingLength + copy(line[openingLength:], w.separators[step.Label()])
		n += putNumber(line[n:], step.Target())
		s.used += n + copy(line[n:n+2], ")\n")
	}
	return nil
}

// Flush ends the file.
func (w *RowWriter) Flush() error { return w.stream.Flush() }
