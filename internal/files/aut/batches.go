package aut

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Peek returns the size that a file claims in its first bytes, if they hold a header that a file of so many
// bytes can bear out. A length of 0 is not known.
func Peek(start []byte, length int64) (size lts.Size, believed bool) {
	h, err := readHeader(newChunker(bytes.NewReader(start[:bytes.LastIndexByte(start, '\n')+1]), 0))
	size = lts.Size{States: int64(h.states), Edges: int64(min(h.transitions, limit.Counted))}
	return size, err == nil && (length == 0 || h.transitions <= uint64(length)/uint64(shortestEdge))
}

// A batchReader hands out the edges of a file, or of a part of one, and keeps none.
type batchReader struct {
	labels  *lts.Interner // so far. A bare i is Tau, but a quoted one is not.
	bareI   bool
	toError bool  // an edge leads to LTSA's ERROR, which is one more state than the header declares
	count   int64 // of the edges so far

	header header
	source *lines.Chunker
	unread bool
	above  io.Reader // the lines between the header and a part, or nil
}

// newBatchReader reads the header.
func newBatchReader(r io.Reader) (*batchReader, error) {
	source := newChunker(r, 0)
	h, err := readHeader(source)
	return &batchReader{labels: lts.NewAlphabet(), header: h, source: source}, err
}

// newPartReader is newBatchReader for the lines that start in one of so many equal parts of a file.
func newPartReader(file io.ReaderAt, size int64, part, parts int) (*batchReader, error) {
	r, err := newBatchReader(io.NewSectionReader(file, 0, size))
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

// each passes the edges to take in file order, some thousands at a time. Other cores parse, and take runs on the caller's goroutine.
func (r *batchReader) each(ctx context.Context, take func(source, label, target []uint32)) error {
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

func (r *batchReader) intern(b *batch) {
	r.bareI = b.intern(r.labels) || r.bareI
	for i, a := range b.label {
		b.label[i] = b.global[a]
	}
	r.toError = r.toError || b.toError
	r.count += int64(len(b.label))
}

// placeInFile corrects the line of an error in a part. Only then is it worth counting the lines above.
func (r *batchReader) placeInFile(err error) error {
	if r.above == nil {
		return err
	}
	above, buffer := 0, make([]byte, defaultChunkBytes)
	for n := 1; n > 0; {
		n, _ = r.above.Read(buffer)
		above += bytes.Count(buffer[:n], []byte("\n"))
	}
	return fail.Below(above, err)
}
