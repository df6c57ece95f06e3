package codec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

func xzReader(r *bufio.Reader, start []byte) (io.ReadCloser, error) {
	if xzWindow(start) > maxWindow {
		return nil, errWindow("xz")
	}
	d, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(&xzEnding{r: r})
	return io.NopCloser(d), err
}

// xzEnding insists on the two letters that end a stream, before any padding of zeros.
// The decoder would take a file that was cut between two blocks for whole.
type xzEnding struct {
	r    io.Reader
	tail [2]byte
}

func (e *xzEnding) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	for _, c := range data[max(0, len(data)-2):] {
		e.tail = [2]byte{e.tail[1], c}
	}
	if err == io.EOF && string(e.tail[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// xzWindow returns the dictionary size that the first block asks for, since the decoder has no cap.
func xzWindow(start []byte) int64 {
	const streamHeader, lzma2 = 12, "\x21\x01"
	if len(start) < streamHeader+2 || start[streamHeader] == 0 {
		return 0
	}
	flags, rest := start[streamHeader+1], start[streamHeader+2:]
	for _, hasSize := range []byte{0x40, 0x80} {
		if _, n := binary.Uvarint(rest); flags&hasSize != 0 && n > 0 {
			rest = rest[n:]
		}
	}
	if len(rest) <= len(lzma2) || string(rest[:len(lzma2)]) != lzma2 {
		return 0
	}
	size, _ := lzma.DecodeDictCap(rest[len(lzma2)]) // the decoder reports a bad one
	return size
}

// xzUnpackMemory counts only as much of the window as the text can fill, since pages that are not touched cost nothing.
func xzUnpackMemory(s *Source) int64 {
	const besidesWindow = 4 << 20 // the program and its libraries, or the garbage of the library's decoder
	window := min(xzWindow(s.start), maxWindow)
	if s.file != nil {
		if size, known := xzTextSize(s.file, s.Size); known {
			window = min(window, size)
		}
	}
	return window + besidesWindow
}

// xzTextSize reads the index at the end of a file that is one stream. The decoder checks that index, and this does not.
func xzTextSize(file io.ReaderAt, size int64) (text int64, known bool) {
	const header, footer, longestIndex = 12, 12, 1 << 16 // a longer index is of a text that fills any window
	var end [footer]byte
	if _, err := file.ReadAt(end[:], size-footer); err != nil {
		return 0, false
	}
	indexBytes := 4 * (int64(binary.LittleEndian.Uint32(end[4:])) + 1)
	left := size - header - indexBytes - footer // for the blocks
	if indexBytes > longestIndex || left < 0 {
		return 0, false
	}
	index := bufio.NewReader(io.NewSectionReader(file, header+left+1, indexBytes-1)) // past a zero
	blocks, err := binary.ReadUvarint(index)
	for ; blocks > 0 && err == nil; blocks-- {
		var packed, plain uint64
		packed, _ = binary.ReadUvarint(index)
		plain, err = binary.ReadUvarint(index)
		left -= (int64(min(packed, uint64(size))) + 3) &^ 3 // a block is padded to a multiple of four
		text += int64(min(plain, maxWindow))
	}
	return text, err == nil && left == 0
}

// isXzFilter recognises the decoder's complaints about a filter, for which it has no error values.
func isXzFilter(err error) bool {
	return err.Error() == "xz: unsupported filter count" || err.Error() == "xz: invalid filter id"
}
