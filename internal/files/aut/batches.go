package aut

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Header is what a file says of itself.
type Header struct {
	Initial     lts.State
	States      int
	Transitions int64
}

func (h header) public() Header { return Header{h.initial, int(h.states), int64(h.transitions)} }

// Peek returns the header of a file from its first bytes, if they hold one that a file of that size can bear out.
// A size of 0 is not known.
func Peek(start []byte, size int64) (Header, bool) {
	h, err := newChunker(bytes.NewReader(start[:bytes.LastIndexByte(start, '\n')+1]), 0).header()
	return h.public(), err == nil && (size == 0 || h.transitions <= uint64(size)/uint64(shortestEdge))
}

// A Reader hands out the edges of a file, or of a part of one, and keeps none.
type Reader struct {
	Header
	Labels  *lts.Interner // so far. A bare i is Tau, but a quoted one is not.
	BareI   bool
	ToError bool  // an edge leads to LTSA's ERROR, which is one more state than the header declares
	Count   int64 // of the edges so far

	header header
	source *chunker
	unread bool
	above  io.Reader // the lines between the header and a part, or nil
}

// NewReader reads the header.
func NewReader(r io.Reader) (*Reader, error) {
	source := newChunker(r, 0)
	h, err := source.header()
	return &Reader{Header: h.public(), Labels: lts.NewAlphabet(), header: h, source: source}, err
}

// NewPartReader is NewReader for the lines that start in one of so many equal parts of a file.
func NewPartReader(file io.ReaderAt, size int64, part, parts int) (*Reader, error) {
	r, err := NewReader(io.NewSectionReader(file, 0, size))
	if err != nil {
		return nil, err
	}
	// after returns the position after so many more newlines.
	after := func(at int64, newlines int) int64 {
		text := bufio.NewReader(io.NewSectionReader(file, at, size-at))
		for ; newlines > 0 && at < size && err == nil; at++ {
			var c byte
			c, err = text.ReadByte()
			if c == '\n' {
				newlines--
			}
		}
		return at
	}
	body := after(0, r.header.line)
	each := (size-body)/int64(parts) + 1
	boundary := func(part int) int64 { return after(min(body+int64(part)*each, size)-1, 1) }
	start, end := boundary(part), boundary(part+1)
	r.source = newChunker(io.NewSectionReader(file, start, end-start), 0)
	r.above = io.NewSectionReader(file, body, start-body)
	return r, err
}

// Each passes the edges to take in file order, some thousands at a time. Other cores parse, and take runs on the caller's goroutine.
func (r *Reader) Each(ctx context.Context, take func(source, label, target []uint32)) error {
	ctx, cancel := context.WithCancel(ctx)
	batches, taken := make(chan *batch), make(chan struct{})
	defer close(taken) // these two let the workers go if take panics
	defer cancel()
	var err error
	go func() {
		defer close(batches)
		const mostWorkers = 3 // more would only wait for take
		r.unread, err = readEdges(ctx, r.source, r.header, min(job.Threads(ctx), mostWorkers), func(b *batch) func() {
			select {
			case batches <- b:
				<-taken
			case <-ctx.Done():
			}
			return func() {}
		})
	}()
	for b := range batches {
		r.intern(b)
		take(b.source, b.label, b.target)
		taken <- struct{}{}
	}
	if err == nil {
		return ctx.Err()
	}
	return r.placeInFile(err)
}

func (r *Reader) intern(b *batch) {
	r.BareI = b.intern(r.Labels) || r.BareI
	for i, a := range b.label {
		b.label[i] = b.global[a]
	}
	r.ToError = r.ToError || b.toError
	r.Count += int64(len(b.label))
}

// placeInFile corrects the line of an error in a part. Only then is it worth counting the lines above.
func (r *Reader) placeInFile(err error) error {
	if r.above == nil {
		return err
	}
	lines, buffer := 0, make([]byte, defaultChunkBytes)
	for n := 1; n > 0; {
		n, _ = r.above.Read(buffer)
		lines += bytes.Count(buffer[:n], []byte("\n"))
	}
	return fail.Below(lines, err)
}

// CheckCount compares the header with the number of edges in all the parts.
func (r *Reader) CheckCount(count int64) error { return r.header.checkCount(uint64(count)) }

// Warn tells of what was guessed or left unread.
func (r *Reader) Warn(warn func(string)) { warnOfEnds(r.header, r.unread, r.ToError, warn) }
