package ack

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
)

// A File is an opened .ack file. It holds a layered form, or diagrams, or a form whose edges are a diagram.
type File struct{ *file }

// OpenFile reads the index and the labels of a file of the given size, which must stay readable while it is in use.
func OpenFile(r io.ReaderAt, size int64) (File, error) {
	f := &file{r: r, size: size, form: new(layers.Form)}
	f.form.Store = f
	index, err := f.readIndex()
	if err == nil {
		err = f.parseIndex(index)
	}
	if err != nil || f.version == systemVersion {
		f.form = nil
		return File{f}, err
	}
	if f.flags&hasDiagram != 0 {
		f.form.Store = f.withDiagram()
	}
	if f.version == shapeVersion {
		f.form.Store = f.withShapes()
	}
	return File{f}, f.readLabels()
}

// Form returns the layered form, or nil if the file holds only diagrams.
func (f File) Form() *layers.Form { return f.form }

// HasDiagrams reports whether System can be called.
func (f File) HasDiagrams() bool { return f.form == nil || f.flags&hasDiagram != 0 }

// Layered returns the counts of a file that holds the layered diagrams.
func (f File) Layered() (edges, nodes int64, holds bool) {
	return f.tally.edges, f.tally.nodes, f.version == shapeVersion
}

// System returns the diagrams, which the caller releases.
func (f File) System(ctx context.Context) (*symbolic.System, error) {
	if f.form == nil {
		return f.readSystem(ctx)
	}
	return f.form.Store.(*diagramFile).system(ctx)
}

// Open returns the form in a file. One that holds only diagrams is listed.
func Open(r io.ReaderAt, size int64) (*layers.Form, error) {
	f, err := OpenFile(r, size)
	if err != nil || f.form != nil {
		return f.form, err
	}
	ctx := context.Background()
	s, err := f.System(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Release()
	g, err := s.Graph()
	if err != nil {
		return nil, err
	}
	return blocks.Form(ctx, g, blocks.Request{KeepOrder: true})
}

func (f *file) readLabels() error {
	parse := func(c *cursor) {
		f.form.Labels = c.texts()
		c.check(!slices.ContainsFunc(f.form.Labels, func(text string) bool { return len(text) > limit.LabelBytes }))
	}
	if f.flags&predictedLabels == 0 {
		return f.readDeflated(labelSection, "labels", parse)
	}
	return f.readCoded(labelSection, "labels", func(c *coder) {
		texts := &cursor{input{data: (&predictor{coder: c}).text(nil)}}
		parse(texts)
		c.check(texts.complete())
	})
}

// A file is the Store of a form on disk.
type file struct {
	r        io.ReaderAt
	size     int64
	version  uint32
	flags    int
	form     *layers.Form
	plan     plan
	tally    tally
	sections []section
}

type section struct {
	at       int64
	length   int
	checksum uint32
}

// read returns bytes that lie within the file.
func (f *file) read(at, length int64) ([]byte, error) {
	const spare = 8 // so that a section can be padded without being copied
	if at+length > f.size || length > math.MaxInt-spare {
		return nil, truncated()
	}
	data := make([]byte, length, length+spare)
	if n, err := f.r.ReadAt(data, at); n < len(data) {
		if errors.Is(err, io.EOF) {
			err = truncated()
		}
		return nil, err
	}
	return data, nil
}

// readIndex checks the header, and returns the index.
func (f *file) readIndex() ([]byte, error) {
	h, err := f.read(0, min(f.size, headerBytes))
	switch {
	case err != nil:
		return nil, err
	case !strings.HasPrefix(Magic, string(h[:min(len(h), len(Magic))])):
		return nil, fail.Corrupt("this is not an .ack file, or its first bytes are corrupt")
	case len(h) < headerBytes:
		return nil, truncated()
	}
	f.version = binary.LittleEndian.Uint32(h[versionAt:])
	if f.version > shapeVersion {
		return nil, fail.Unsupported("the .ack file has version %d, and this program reads up to version %d: it takes a newer ackbisim", f.version, shapeVersion)
	} else if f.version == 0 {
		return nil, corrupt("its version is 0")
	}
	index, err := f.read(headerBytes, int64(binary.LittleEndian.Uint32(h[indexLengthAt:])))
	if err == nil && checksum(h[:checksumAt], index) != binary.LittleEndian.Uint32(h[checksumAt:]) {
		err = corrupt("the checksum of its index is wrong")
	}
	return index, err
}

// section returns the bytes of a section that passes its checksum.
func (f *file) section(number int, what string) ([]byte, error) {
	s := f.sections[number]
	data, err := f.read(s.at, int64(s.length))
	if err == nil && checksum(data) != s.checksum {
		err = corrupt("the checksum of the %s at byte %d is wrong", what, s.at)
	}
	return data, err
}

// readDeflated hands a deflated section to parse, unless it is empty.
func (f *file) readDeflated(number int, what string, parse func(*cursor)) error {
	data, err := f.section(number, what)
	if err != nil || len(data) == 0 {
		return err
	}
	return f.checkEnd(inflate(data, parse), number, what)
}

// readCoded hands a range-coded section to decode.
func (f *file) readCoded(number int, what string, decode func(*coder)) error {
	data, err := f.section(number, what)
	if err != nil {
		return err
	}
	if f.version > 1 {
		data = append(data, make([]byte, impliedZeros)...)
	}
	c := newReader(data)
	decode(c)
	return f.checkEnd(c.complete(), number, what)
}

// checkEnd refuses a section that was not sound, or that has bytes left over.
func (f *file) checkEnd(complete bool, number int, what string) error {
	if complete {
		return nil
	}
	return corrupt("the %s at byte %d are malformed", what, f.sections[number].at)
}
