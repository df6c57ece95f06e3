package lines

import (
	"bytes"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// The .aut scanner loads words and vectors from up to this far outside a line.
const margin = 64

// A Chunk is whole lines, each with its newline, between two margins that may be read. The zero value is ready for Next.
type Chunk struct {
	buffer []byte
	length int
}

// Text returns the lines, which last until the chunk is filled again.
func (c *Chunk) Text() []byte { return c.buffer[margin : margin+c.length] }

// Len returns the length of Text.
func (c *Chunk) Len() int { return c.length }

// reserve makes room for n bytes of text and a newline, and keeps the text there is.
func (c *Chunk) reserve(n int) {
	if need := n + 1 + 2*margin; len(c.buffer) < need {
		c.buffer = mem.Grow(c.buffer, need-len(c.buffer))[:need]
	}
}

// A Chunker cuts a stream into chunks. It reads straight into them, and copies only the line that each read cuts short.
type Chunker struct {
	Size int // of the next chunk, in bytes; it is doubled for as long as no line fits

	r       io.Reader
	longest int
	rest    []byte // read, and not yet handed out
	done    bool
}

// NewChunker returns a Chunker that gives up on a line of more than longest bytes. It looks only when a line
// fills a chunk, which bounds the memory, so callers must still check the length of each line.
func NewChunker(r io.Reader, size, longest int) *Chunker {
	return &Chunker{Size: size, r: r, longest: longest}
}

// Next fills c, and reports whether more may follow. An error is the reader's, or a Fault from TooLong.
// After either, c holds all that was read, which may end within a line.
func (k *Chunker) Next(c *Chunk) (more bool, err error) {
	size := max(k.Size, 2*len(k.rest))
	c.reserve(size)
	c.length = copy(c.buffer[margin:], k.rest)
	k.rest = k.rest[:0]
	for ; !k.done; size *= 2 {
		c.reserve(size)
		if err := k.fill(c, size); err != nil {
			return false, err
		}
		if whole := bytes.LastIndexByte(c.Text(), '\n') + 1; whole > 0 && !k.done {
			k.rest = append(k.rest, c.Text()[whole:]...)
			c.length = whole
			return true, nil
		}
		if c.length > k.longest && !k.done {
			k.done = true
			return false, TooLong(1, k.longest)
		}
	}
	if c.length > 0 && c.Text()[c.length-1] != '\n' {
		c.buffer[margin+c.length] = '\n'
		c.length++
	}
	return false, nil
}

// fill is io.ReadFull, except that a decompressor's io.ErrUnexpectedEOF stays an error.
func (k *Chunker) fill(c *Chunk, size int) error {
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

// Unread puts a copy of text back at the start of the stream.
func (k *Chunker) Unread(text []byte) { k.rest = append(bytes.Clone(text), k.rest...) }

// A Fault is an error on a line of a chunk, whose place in the file is known only in the chunk's turn.
type Fault struct {
	Line int // from 1
	Err  error
}

func (f Fault) Error() string { return f.Err.Error() }

// Placed puts a Fault below so many lines, and leaves any other error as it is.
func Placed(above int, err error) error {
	if f, ok := err.(Fault); ok {
		return fail.At(above+f.Line, 0, f.Err)
	}
	return err
}

// TooLong returns the Fault of a line that has more than longest bytes.
func TooLong(line, longest int) error {
	return Fault{line, fail.Limit("the line is longer than the limit of %d bytes", longest)}
}
