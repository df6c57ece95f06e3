package codec

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Target is a way to write a graph.
type Target struct {
	Format      Format
	Unnamed     bool         // neither a name nor an extension has asked for the format
	compression *compression // or nil
}

// Choose returns the format named, or else that of the extension of path, or else .aut.
// Either may end in the extension of a compression.
func Choose(path, format string) (t Target, err error) {
	extension, c := extensionOf(path)
	if _, named := extensionOf(format); named != nil {
		format, c = format[:strings.LastIndex(format, ".")], named
	}
	t.compression = c
	var known bool
	switch t.Format, known = byExtension(path); {
	case format != "":
		t.Format, err = byName(format, Writable())
	case t.Format.unwritten != "":
		err = fail.Unsupported("%s", t.Format.unwritten)
	case extension == ".bz2" || extension == ".zip" || extension == ".7z" || extension == ".lz4" || extension == ".lzma":
		err = fail.Unsupported("%s files are not written; to compress the output, end its name in .gz, .zst or .xz", extension)
	case !known || !t.Format.writable():
		t.Format, t.Unnamed = formats()[0], c == nil
	}
	if err == nil && t.Format.ready != nil {
		err = t.Format.ready()
	}
	return t, err
}

// ChooseFor is Choose that also refuses a format which cannot do what the options ask.
func ChooseFor(path, format string, o WriteOptions) (Target, error) {
	t, err := Choose(path, format)
	if err == nil && o.Class != nil && t.Format.Keeps&Colours == 0 {
		err = fail.Unsupported("the %s format has no colours: use svg, png, pdf or dot", t.Format.Name)
	}
	if err == nil && o.Diagrams && t.Format.Keeps&Layers == 0 {
		err = fail.Unsupported("the %s format has no layered diagrams: use ack", t.Format.Name)
	}
	return t, err
}

// String returns a name of the target that Choose accepts as a format.
func (t Target) String() string {
	if t.compression == nil {
		return t.Format.Name
	}
	return t.Format.Name + t.compression.extension
}

// Write writes g in large pieces, so w needs no buffer. It then warns of what the format could not hold.
func (t Target) Write(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	o = o.complete()
	if err := t.Format.CheckGraph(); err != nil {
		return err
	}
	if err := g.CheckLabels(func(text string) error { return lts.CheckLength("label", text) }); err != nil {
		return err
	}
	if err := t.Pack(ctx, w, func(w io.Writer) error { return t.Format.write(ctx, w, g, o) }); err != nil {
		return err
	}
	t.Format.warnOfLosses(&lts.Outline{Values: g.Values, Names: g.Names, Initial: g.Initial}, o.Warn)
	if a := slices.Index(g.Alphabet, ""); t.Format.blankIsStep && a >= 0 && slices.Contains(g.UsedLabels(), lts.Label(a)) {
		o.Warn(fmt.Sprintf("in the %s format the empty label is no label, and is read back as %s", t.Format.Name, lts.StepName))
	}
	return nil
}

// WriteStream is Write for a format that Streams, and a stream whose Outline is complete.
func (t Target) WriteStream(ctx context.Context, w io.Writer, s *lts.Stream, o WriteOptions) error {
	o = o.complete()
	if err := t.Pack(ctx, w, func(w io.Writer) error { return t.Format.writeStream(ctx, w, s, o) }); err != nil {
		return err
	}
	t.Format.warnOfLosses(&s.Outline, o.Warn)
	return nil
}

// WriteDiagrams is Write for a format that HoldsDiagrams.
func (t Target) WriteDiagrams(ctx context.Context, w io.Writer, d *symbolic.System, o WriteOptions) error {
	if err := t.Pack(ctx, w, func(w io.Writer) error { return t.Format.writeDiagrams(ctx, w, d) }); err != nil {
		return err
	}
	if len(d.Params) > 0 {
		t.Format.warnOfLoss(Values, o.complete().Warn, valuesDropped)
	}
	return nil
}

func (o WriteOptions) complete() WriteOptions {
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	return o
}

// Pack passes what write writes through the compression of the target, if it has one.
func (t Target) Pack(ctx context.Context, w io.Writer, write func(io.Writer) error) error {
	if t.compression == nil {
		return write(w)
	}
	buffered := bufio.NewWriterSize(w, 1<<16)
	if err := t.compression.pack(ctx, buffered, write); err != nil {
		return err
	}
	return buffered.Flush()
}

const valuesDropped = "has no state values, so they are dropped"

func (f Format) warnOfLosses(o *lts.Outline, warn func(string)) {
	if o.Values != nil {
		f.warnOfLoss(Values, warn, valuesDropped)
	}
	if o.Names != nil {
		f.warnOfLoss(Names, warn, "has no state names, so states are numbered")
	}
	if len(o.Initial) == 0 {
		f.warnOfLoss(NoInitial, warn, "needs an initial state, so the first state is made initial")
	}
	if len(o.Initial) > 1 {
		f.warnOfLoss(ManyInitial, warn, fmt.Sprintf("has one initial state, so only the first of the %d stays initial", len(o.Initial)))
	}
}

// warnOfLoss warns unless f keeps a feature.
func (f Format) warnOfLoss(feature Features, warn func(string), consequence string) {
	if f.Keeps&feature == 0 {
		keepers := names(func(other Format) bool { return other.Keeps&feature != 0 && other.readable() && !other.typed })
		warn(fmt.Sprintf("the %s format %s (formats without this loss: %s)", f.Name, consequence, strings.Join(keepers, ", ")))
	}
}
