package codec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/dddmp"
	"github.com/ackbisim/ackbisim/internal/files/mcrl2"
)

// A Source is an input whose format is known and whose parsing has not begun.
type Source struct {
	Name   string // for messages; may be empty
	Format Format
	Reader io.Reader // decompressed, and in UTF-8 if it is text
	Size   int64     // of what Reader yields, or 0 if unknown
	// Guessed says that the input is taken for an edge list only because it is nothing else.
	Guessed bool

	start   []byte   // the first bytes that Reader will yield
	file    *os.File // set while Reader is a regular file, read from its first byte
	origin  *os.File // the regular file under any decoding, or nil
	slow    bool     // Reader comes from a program that one core outruns, and that more would only crowd as they wait
	closers []func() // in order

	unpackMemory int64

	// Inspect sets these.
	options   ReadOptions
	contents  Contents
	converter string           // the program whose output Reader now is, if any
	typed     *mcrl2.Reader    // of an .lts file
	stored    ack.File         // of an .ack file
	relation  *dddmp.File      // of a DDDMP file
	counted   *symbolic.System // diagrams that were read to be counted, until someone takes them
}

// Open looks at the start of r, and undoes compression and text encodings. The format is the one
// named; or else that of the extension of name, unless the content is plainly another's; or else
// that of the content. The caller closes the Source, and then r.
//
// A plain file in UTF-8 becomes Reader as it is, with nothing between it and its parser.
func Open(r io.Reader, name, format string) (*Source, error) {
	s := &Source{Name: name}
	if err := s.open(r, format); err != nil {
		s.Close()
		return nil, s.Blame(err)
	}
	return s, nil
}

// OpenText is Open for a text that is no system, such as a formula.
func OpenText(r io.Reader, name string) (*Source, error) {
	return Open(r, name, anyText) // naming a format turns off the guessing of one
}

func (s *Source) open(r io.Reader, format string) (err error) {
	if format != "" {
		s.Format, err = byName(format, Readable())
		if err != nil {
			return err
		}
	}
	if err := s.attach(r); err != nil {
		return err
	}
	s.origin = s.file
	if err := s.decompress(); err != nil {
		return err
	}
	binary, isBinary := find(func(f Format) bool { return f.Magic != "" && bytes.HasPrefix(s.start, []byte(f.Magic)) })
	if !isBinary {
		binary, isBinary = s.unmarkedBinary()
	}
	if !isBinary {
		if err := s.decode(); err != nil {
			return err
		}
		if err := s.refuseForeign(); err != nil {
			return err
		}
	}
	switch {
	case format != "":
	case isBinary:
		s.Format = binary
	default:
		s.Format, err = detect(s.Name, s.start)
		_, named := byExtension(s.Name)
		s.Guessed = s.Format.Name == anyText && !named
	}
	if err == nil && len(s.start) == 0 && !s.Format.mayBeEmpty {
		return fail.Syntax(0, "the file is empty")
	}
	return err
}

// unmarkedBinary returns the format that was named, or that of the extension, if it is binary and has no magic number.
// Such a file must not be decoded as text.
func (s *Source) unmarkedBinary() (Format, bool) {
	f := s.Format
	if f.Name == "" {
		f, _ = byExtension(s.Name)
	}
	return f, f.unmarked && bytes.IndexByte(s.start, 0) >= 0
}

// attach makes r the Reader, and copies its first bytes without using them up.
func (s *Source) attach(r io.Reader) error {
	const startBytes = 1 << 14
	if f, offset, size, ok := regularFile(r); ok {
		start := make([]byte, startBytes)
		n, err := f.ReadAt(start, offset)
		if err != nil && err != io.EOF {
			return err
		}
		s.Reader, s.Size, s.start, s.file = f, size-offset, start[:n], nil
		if offset == 0 {
			s.file = f
		}
		return nil
	}
	widenPipe(r)
	// This is not io.ReadFull, which would hide a decompressor's io.ErrUnexpectedEOF among its own.
	start, err := io.ReadAll(io.LimitReader(r, startBytes))
	if err != nil {
		return err
	}
	s.Reader, s.Size, s.start, s.file = io.MultiReader(bytes.NewReader(start), r), 0, start, nil
	if len(start) < startBytes { // r has ended, and a terminal would wait if asked again
		s.Reader, s.Size = bytes.NewReader(s.start), int64(len(s.start))
	}
	return nil
}

func regularFile(r io.Reader) (f *os.File, offset, size int64, ok bool) {
	f, ok = r.(*os.File)
	if !ok {
		return nil, 0, 0, false
	}
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, 0, 0, false
	}
	offset, err = f.Seek(0, io.SeekCurrent)
	return f, offset, info.Size(), err == nil
}

// watch reports how much of the input has been read, until stop is called. It asks the file for its
// position, so that nothing need stand between a file and its parser.
func (s *Source) watch(ctx context.Context) (stop func()) {
	task := strings.TrimSpace("reading " + s.Name)
	job.Begin(ctx, task)
	if s.origin == nil || !job.Watched(ctx) {
		return func() {}
	}
	ticker, done := time.NewTicker(100*time.Millisecond), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case done <- struct{}{}:
				return
			case <-ticker.C:
				read, size := s.Position()
				job.Report(ctx, job.Progress{Task: task, Done: read, Total: size, Unit: "bytes"})
			}
		}
	}()
	return func() { <-done }
}

// OnClose adds to what Close does.
func (s *Source) OnClose(close func()) { s.closers = append(s.closers, close) }

// Close frees all that s holds. It may be called again.
func (s *Source) Close() {
	for _, close := range s.closers {
		close()
	}
	s.closers = nil
}

// RandomAccess is for formats that are read in parts, in place of Reader. A plain file is used
// where it lies, and must stay open. A pipe or a compressed file is read into memory.
func (s *Source) RandomAccess() (r io.ReaderAt, size int64, err error) {
	if s.file != nil {
		return s.file, s.Size, nil
	}
	data, err := io.ReadAll(s.Reader)
	return bytes.NewReader(data), int64(len(data)), err
}

// Blame adds the input's name to an error. It accepts nil.
func (s *Source) Blame(err error) error {
	if cause, ok := err.(*fs.PathError); ok && s.Name != "" {
		return fmt.Errorf("cannot read %s: %w", s.Name, cause.Err)
	}
	if _, malformed := errors.AsType[*fault.SyntaxError](err); malformed && s.converter != "" {
		err = fail.In("the output of "+s.converter, err)
	}
	return fail.In(s.Name, err)
}

// Position returns how many bytes of the file have been read, and how many it has. Both are 0 if it is no regular file.
func (s *Source) Position() (read, size int64) {
	if s.origin != nil {
		_, read, size, _ = regularFile(s.origin)
	}
	return read, size
}
