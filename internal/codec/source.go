package codec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/syntax"
)

// A Source is an input whose format is known and whose parsing has not begun.
type Source struct {
	Name   string // for messages; may be empty
	Format Format
	Reader io.Reader // decompressed, and in UTF-8 if it is text
	Size   int64     // of what Reader yields, or 0 if unknown

	file *os.File // set while Reader is a regular file, untouched
}

// Open looks at the start of r. The format is the one named, or else that of the extension
// of name, or else that of the content. The caller closes the Source, and then r.
func Open(r io.Reader, name, format string) (*Source, error) {
	s := &Source{Name: name, Reader: r}
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			s.file, s.Size = f, info.Size()
		}
	}
	var err error
	if format != "" {
		s.Format, err = byName(format, Readable())
	} else if f, found := byExtension(name); found {
		s.Format = f
	} else {
		s.Format = formats()[0]
	}
	return s, err
}

// Close frees the decompressor.
func (s *Source) Close() {}

// Read parses the whole input.
func (s *Source) Read(ctx context.Context, o ReadOptions) (*lts.Graph, error) {
	g, err := s.Format.read(ctx, s, o)
	if err == nil && o.Observe != nil {
		g, err = g.Observe(o.Observe)
	}
	return g, s.Blame(err)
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
	if err == nil || s.Name == "" || strings.HasPrefix(err.Error(), s.Name+":") {
		return err
	}
	if fault, ok := errors.AsType[*syntax.Error](err); ok && fault.File == "" {
		fault.File = s.Name
		return fault
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}
