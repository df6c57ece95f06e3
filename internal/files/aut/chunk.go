package aut

import (
	"bytes"
	"cmp"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

const (
	// A chunk and its scratch arrays stay in a core's second-level cache.
	defaultChunkBytes = 1 << 17

	// The scanner loads words and vectors from up to this far outside a line.
	margin = 64
)

// A chunk is whole lines, each with its newline, between two margins.
type chunk struct {
	buffer []byte
	length int
}

func (c *chunk) text() []byte { return c.buffer[margin : margin+c.length] }

// reserve makes room for n bytes of text and a newline, and keeps the text there is.
func (c *chunk) reserve(n int) {
	if need := n + 1 + 2*margin; len(c.buffer) < need {
		c.buffer = mem.Grow(c.buffer, need-len(c.buffer))[:need]
	}
}

// A chunker cuts a stream into chunks.
type chunker struct {
	r    io.Reader
	size int
	rest []byte // read, and not yet handed out
	done bool
}

func newChunker(r io.Reader, size int) *chunker {
	return &chunker{r: r, size: cmp.Or(size, defaultChunkBytes)}
}

// next fills c, and reports whether more may follow. Its own errors are lineErrors.
func (k *chunker) next(c *chunk) (more bool, err error) {
	size := max(k.size, 2*len(k.rest))
	c.reserve(size)
	c.length = copy(c.buffer[margin:], k.rest)
	k.rest = k.rest[:0]
	for ; !k.done; size *= 2 {
		c.reserve(size)
		if err := k.fill(c, size); err != nil {
			return false, err
		}
		if whole := bytes.LastIndexByte(c.text(), '\n') + 1; whole > 0 && !k.done {
			k.rest = append(k.rest, c.text()[whole:]...)
			c.length = whole
			return true, nil
		}
		if c.length > limit.LineBytes && !k.done {
			k.done = true
			return false, errLongLine(1)
		}
	}
	if c.length > 0 && c.text()[c.length-1] != '\n' {
		c.buffer[margin+c.length] = '\n'
		c.length++
	}
	return false, nil
}

// fill is io.ReadFull, except that a decompressor's io.ErrUnexpectedEOF stays an error.
func (k *chunker) fill(c *chunk, size int) error {
	for c.length < size && !k.done {
		n, err := k.r.Read(c.buffer[margin+c.length : margin+size])
		c.length += n
		k.done = err != nil
		if err != nil && err != io.EOF {
			return err
		}
	}
	return nil
}

// A lineError is a fault on a line of a chunk, whose place in the file is known only in the chunk's turn.
type lineError struct {
	line int // from 1
	error
}

func isLineError(err error) bool {
	_, is := err.(lineError)
	return is
}

// placed puts a lineError below so many lines, and leaves any other error as it is.
func placed(above int, err error) error {
	if bad, ok := err.(lineError); ok {
		return fail.At(above+bad.line, 0, bad.error)
	}
	return err
}

func errLongLine(line int) error {
	return lineError{line, fail.Limit("the line is longer than the limit of %d bytes", limit.LineBytes)}
}

// header reads up to the end of the header, past blank lines and a title, and parses it.
func (k *chunker) header() (header, error) {
	const short = 1 << 12 // so that the edges are read by the workers
	defer func(size int) { k.size = size }(k.size)
	k.size = min(k.size, short)

	var c chunk
	line, titleLines := 0, 0
	missing := error(fail.Syntax(1, "the file is empty; expected %s", headerForm))
	for more := true; more; {
		var err error
		more, err = k.next(&c)
		if err != nil {
			return header{}, placed(line, err)
		}
		for rest := c.text(); len(rest) > 0; {
			var text []byte
			text, rest, _ = bytes.Cut(rest, []byte{'\n'})
			line++
			text = trim(text)
			switch {
			case len(text) == 0:
				continue
			case startsHeader(text):
				k.rest = append(bytes.Clone(rest), k.rest...)
				h, err := parseHeader(text, line)
				return h, fail.At(line, 0, err)
			case titleLines == 0:
				missing = fail.Syntax(line, "expected %s, found %s", headerForm, syntax.Quote(text))
			}
			titleLines++
			if titleLines == syntax.TitleLines || isEdge(text) || endsFile(text) {
				return header{}, missing
			}
		}
	}
	return header{}, missing
}
