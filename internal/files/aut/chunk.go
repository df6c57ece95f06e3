package aut

import (
	"bytes"
	"cmp"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
)

// A chunk and its scratch arrays stay in a core's second-level cache.
const defaultChunkBytes = 1 << 17

// newChunker takes a size of 0 for the default.
func newChunker(r io.Reader, size int) *lines.Chunker {
	return lines.NewChunker(r, cmp.Or(size, defaultChunkBytes), limit.LineBytes)
}

// readHeader reads up to the end of the header, past blank lines and a title, and parses it.
func readHeader(k *lines.Chunker) (header, error) {
	const short = 1 << 12 // so that the edges are read by the workers
	defer func(size int) { k.Size = size }(k.Size)
	k.Size = min(k.Size, short)

	var c lines.Chunk
	line, titleLines := 0, 0
	missing := error(fail.Syntax(1, "the file is empty; expected %s", headerForm))
	for more := true; more; {
		var err error
		more, err = k.Next(&c)
		if err != nil {
			return header{}, lines.Placed(line, err)
		}
		for rest := c.Text(); len(rest) > 0; {
			var text []byte
			text, rest, _ = bytes.Cut(rest, []byte{'\n'})
			line++
			text = trim(text)
			switch {
			case len(text) == 0:
				continue
			case startsHeader(text):
				k.Unread(rest)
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
