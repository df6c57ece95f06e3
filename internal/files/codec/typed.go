package codec

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/files/mcrl2"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file fits mCRL2's .lts to the table.

func openLts(ctx context.Context, s *Source) (err error) {
	o := &s.options
	if !o.Model.Expected && o.Model.Kind == "" {
		if o.Model.Expected, err = s.showsDistribution(ctx); err != nil {
			return err
		}
	}
	doubt := o.Doubt
	if s.Name != "" {
		doubt = func(message string) { o.Doubt(s.Name + ": " + message) }
	}
	s.typed, err = mcrl2.Open(ctx, s.Reader, mcrl2.Options{Observe: o.asked(), Warn: o.Warn, Doubt: doubt})
	s.contents.Types = s.typed.Types
	return err
}

// showsDistribution looks ahead, and uses nothing up. The initial distribution comes last, so only the whole file can tell.
// One that has a path can be opened again after MetModel, and shows just its start. Any other input is searched, and a pipe is kept on disk for that.
func (s *Source) showsDistribution(ctx context.Context) (bool, error) {
	if info, err := os.Stat(s.options.Path); err == nil && info.Mode().IsRegular() || s.Size == int64(len(s.start)) {
		return mcrl2.ShowsDistribution(ctx, bytes.NewReader(s.start)), nil
	}
	if s.file != nil {
		return mcrl2.ShowsDistribution(ctx, io.NewSectionReader(s.file, 0, s.Size)), nil
	}
	kept, err := job.NewTempFile(ctx)
	if err != nil {
		return false, err
	}
	s.OnClose(kept.Close)
	size, err := io.Copy(io.NewOffsetWriter(kept, 0), s.Reader)
	s.Reader = io.NewSectionReader(kept, 0, size)
	return err == nil && mcrl2.ShowsDistribution(ctx, io.NewSectionReader(kept, 0, size)), err
}

func readLts(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
	if s.options.LabelColumns != nil {
		s.options.Warn(fmt.Sprintf("%v has no effect on the lts format", option.LabelColumn))
	}
	g, err := s.typed.Graph(ctx, overflow)
	if err == mcrl2.ErrDistribution {
		err = fail.Unsupported("a target or the initial state" + aut.IsDistribution)
	}
	return g, err
}

func readLtsModel(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	return s.typed.Model(ctx, o)
}

// CheckTypes refuses a system whose labels came with none, if f needs them.
func (f Format) CheckTypes(types lts.Types) error {
	if _, typed := types.(*mcrl2.Types); typed || !f.typed {
		return nil
	}
	return errUntyped()
}

func errUntyped() error {
	return fail.Unsupported("mCRL2's .lts format has typed actions, so only a system that was read from one is written in it; " + mcrl2.Advice)
}

func writeLts(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	types, typed := cmp.Or(g.Types, o.Types).(*mcrl2.Types)
	if !typed {
		return errUntyped()
	}
	return mcrl2.Write(ctx, w, g, types, o.Warn)
}

func writeLtsModel(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	types, typed := m.Types.(*mcrl2.Types)
	if !typed {
		return errUntyped()
	}
	return mcrl2.WriteModel(ctx, w, m, types, o.Warn)
}
