package codec

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"runtime/metrics"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/klauspost/compress/zstd"
)

// An input may cost freeBytes, or maxRatio times its size if that is more. State spaces shrink 7 to
// 40 times under xz. What shrinks a thousand times either repeats long labels or is made to fill memory.
const (
	freeBytes = 1 << 28
	maxRatio  = 1000

	// A line costs time even if nothing of it is kept. This is the length of a long line of a usual file.
	lineCost = 64
)

// decompress goes by the content alone, as browsers unpack files and leave their names.
func (s *Source) decompress() error {
	for _, c := range compressions() {
		if !c.starts(s.start) {
			continue
		}
		u := &unpacker{name: c.name, packed: counter{r: s.Reader}, size: s.Size, heapBefore: heapBytes()}
		s.unpackMemory = c.unpackMemory(s)
		if c.name == "xz" {
			u.decoder = startXzProgram(s)
			s.slow = u.decoder != nil
		}
		var err error
		if u.decoder == nil {
			u.decoder, err = c.reader(bufio.NewReaderSize(&u.packed, 1<<16), s.start)
		}
		if err != nil {
			return u.explain(err)
		}
		s.OnClose(func() { u.decoder.Close() })
		return s.attach(u)
	}
	return nil
}

// UnpackMemory returns the most bytes that the decompressor of the input holds, with any program that it runs.
// It goes by the first header, since the later parts of a file are nearly always packed alike.
func (s *Source) UnpackMemory() int64 { return s.unpackMemory }

// An unpacker keeps a decoder within maxRatio, and puts its errors in the user's terms.
type unpacker struct {
	name    string
	packed  counter
	size    int64 // of all the packed data, or 0 if unknown
	decoder io.ReadCloser

	unpacked, lines int64
	heapBefore      int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.decoder.Read(p)
	u.unpacked += int64(n)
	u.lines += int64(bytes.Count(p[:n], []byte("\n")))
	if u.costsTooMuch() {
		return n, fail.Limit("it unpacks to over %d MiB and over %d times its size, which is the limit; "+
			"if that is meant, unpack it in a pipe", freeBytes>>20, maxRatio)
	}
	if err != nil && err != io.EOF {
		err = u.explain(err)
	}
	return n, err
}

// costsTooMuch lets pass a text that is large only because its long labels repeat, since a reader keeps
// each once. Just the growth of the heap tells that from a text whose long labels all differ.
func (u *unpacker) costsTooMuch() bool {
	allowed := max(freeBytes, maxRatio*max(u.size, u.packed.count))
	if u.unpacked <= allowed {
		return false
	}
	return u.lines*lineCost > allowed || heapBytes()-u.heapBefore > allowed
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

func (u *unpacker) explain(err error) error {
	switch {
	case u.packed.failure != nil: // the data is not at fault
		return u.packed.failure
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fail.Corrupt("the %s data ends early; was the file cut short?", u.name)
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow(u.name)
	case isXzFilter(err):
		return fail.Unsupported("the xz data has been through a filter, such as --delta or --x86, and only plain LZMA2 is read; " +
			"unpack it in a pipe: xzcat FILE | ackbisim VERB -")
	case fail.IsOfAKind(err):
		return err
	}
	return fail.Corrupt("cannot unpack the %s data: %v", u.name, err)
}

type counter struct {
	r       io.Reader
	count   int64
	failure error // of r, other than its end
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	if err != nil && err != io.EOF {
		c.failure = err
	}
	return n, err
}
