package codec

import (
	"bytes"
	"cmp"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/files/foreign"
)

// detect picks a format for an input that has no magic number.
func detect(name string, start []byte) (Format, error) {
	recognises := func(f Format) bool { return f.recognise != nil && f.recognise(start) }
	named, hasExtension := byExtension(name)
	if hasExtension && !named.readable() {
		return Format{}, fail.Unsupported("a picture cannot be read back; give the system that it was drawn from")
	}
	if recognises(named) {
		return named, nil
	}
	if f, found := find(recognises); found {
		return f, nil
	}
	if hasExtension && named.recognise != nil { // so it will be refused, and may be a namesake
		return named, foreign.ByContent(start, false)
	}
	if hasExtension {
		return named, nil
	}
	if bytes.IndexByte(start, 0) >= 0 {
		return Format{}, cmp.Or[error](foreign.ByExtension(Extension(name)), fail.Unsupported("this is a binary file of no known format"))
	}
	return byName(anyText, Readable())
}

// refuseForeign says what to do with a file that only another program can read.
func (s *Source) refuseForeign() error {
	starts := func(magic string) bool { return bytes.HasPrefix(s.start, []byte(magic)) }
	switch {
	case starts("PK\x03\x04") || starts("\xd0\xcf\x11\xe0"):
		return fail.Unsupported("this is a zip archive or a spreadsheet's own format; unpack it, or save the sheet as CSV")
	case starts("BZh") && len(s.start) > 10 && string(s.start[4:10]) == "1AY&SY":
		return fail.Unsupported("this is compressed with bzip2; unpack it in a pipe: bzcat FILE | ackbisim VERB -")
	case len(s.start) > 262 && string(s.start[257:262]) == "ustar" && bytes.IndexByte(s.start, 0) >= 0:
		return fail.Unsupported("this is a tar archive; unpack it first")
	case starts("<?xml") || starts("<graphml") || starts("%%MatrixMarket") || starts("{\"") || starts("{\n"):
		return foreign.ByContent(s.start, false)
	}
	return nil
}

// decode turns text as editors save it into UTF-8 with no byte-order mark, whose lines end in "\n".
func (s *Source) decode() error {
	const mark = "\ufeff"
	if wide := wideEncoding(s.start); wide != nil {
		if err := s.attach(wide.NewDecoder().Reader(s.Reader)); err != nil {
			return err
		}
	}
	if bytes.HasPrefix(s.start, []byte(mark)) {
		if _, err := io.CopyN(io.Discard, s.Reader, int64(len(mark))); err != nil {
			return err
		}
		s.start, s.file = s.start[len(mark):], nil
	}
	if bytes.IndexByte(s.start, '\n') < 0 && bytes.Count(s.start, []byte("\r")) > 1 && bytes.IndexByte(s.start, 0) < 0 {
		return s.attach(returnsAsNewlines{s.Reader})
	}
	return nil
}

// wideEncoding knows UTF-16 and UTF-32 by their marks, and UTF-16 also by the zeros in two
// ASCII characters. Its decoder leaves the mark in.
func wideEncoding(start []byte) encoding.Encoding {
	if len(start) < 4 {
		start = append(bytes.Clone(start), 1, 1, 1, 1)
	}
	ascii := func(c byte) bool { return '\t' <= c && c < 0x7f }
	switch {
	case string(start[:4]) == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case string(start[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(start[:2]) == "\xff\xfe" || start[1]|start[3] == 0 && ascii(start[0]) && ascii(start[2]):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case string(start[:2]) == "\xfe\xff" || start[0]|start[2] == 0 && ascii(start[1]) && ascii(start[3]):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// returnsAsNewlines reads the line ends of the classic Mac OS, which Excel for Mac long wrote.
type returnsAsNewlines struct{ io.Reader }

func (r returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
