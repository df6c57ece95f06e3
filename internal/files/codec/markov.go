package codec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/files/drn"
	"github.com/ackbisim/ackbisim/internal/files/prism"
	"github.com/ackbisim/ackbisim/internal/files/umb"
	"github.com/ackbisim/ackbisim/internal/files/weighted"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file fits Markov models to the table.

// ModelOptions are the ReadOptions that only a Markov model has. Package format says what the first four mean.
type ModelOptions struct {
	Kind, Decimals string
	Rewards        []string
	NoActions      bool

	Expected bool // the input is known to be a model
	Whole    bool // see markov.Options
}

// MetModel reports whether an error says that an input, which was taken for a graph, is a model after all.
func MetModel(err error) bool { return aut.MetDistribution(err) }

// Settle returns the options of a markov.Builder.
func (o ReadOptions) Settle() (markov.Options, error) {
	kind, err := markov.ParseKind(o.Model.Kind)
	decimals := strings.ToLower(cmp.Or(o.Model.Decimals, Auto))
	if err == nil && decimals != Auto && decimals != "literal" {
		err = fail.Unsupported("%v is auto or literal, and not %s", option.Decimals, syntax.Quote(o.Model.Decimals))
	}
	return markov.Options{
		Kind: kind, Literal: decimals != Auto, Rewards: o.Model.Rewards, NoActions: o.Model.NoActions, Whole: o.Model.Whole,
		Observe: o.Observe, Initial: o.Initial, Warn: o.Warn, Doubt: o.Doubt,
	}, err
}

// isModel tells whether the input is to be read as one, and warns of the options that then have no effect.
func (s *Source) isModel() (bool, error) {
	o, f := s.options, s.Format
	if _, err := o.Settle(); err != nil {
		return false, err
	}
	native := f.model != nil && (f.read == nil || o.Model.Expected || o.Model.Kind != "" || f.showsModel != nil && f.showsModel(s.start))
	switch {
	case o.Model.Kind != "" && f.network != nil:
		return false, fail.Unsupported("a network cannot be a Markov model, so %v does not suit it", option.Kind)
	case native && o.Split != "":
		o.Warn(fmt.Sprintf("%v has no effect on a Markov model", option.Split))
	}
	if native && o.LabelColumns != nil {
		o.Warn(fmt.Sprintf("%v has no effect on a Markov model", option.LabelColumn))
	}
	return native || o.Model.Kind != "", nil
}

// Unused names the options that are set, and that only a model has a use for.
func (o ModelOptions) Unused() (names []string) {
	if o.Decimals != "" {
		names = append(names, option.Decimals.String())
	}
	if o.Rewards != nil {
		names = append(names, option.Rewards.String())
	}
	if o.NoActions {
		names = append(names, option.NoActions.String())
	}
	return names
}

// Model reads an input that has that form.
func (s *Source) Model(ctx context.Context) (*markov.Model, error) {
	defer s.watch(ctx)()
	o, err := s.options.Settle()
	if err != nil {
		return nil, err
	}
	if s.Name != "" {
		o.Doubt = func(message string) { s.options.Doubt(s.Name + ": " + message) }
	}
	read := s.Format.model
	if read == nil {
		read = readWeighted
	}
	m, err := read(ctx, s, o)
	return m, s.Blame(err)
}

// readWeighted serves every format of graphs.
func readWeighted(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	s.options.Observe = nil // which names labels of the model
	g, err := s.Format.read(ctx, s, nil)
	if err != nil {
		return nil, err
	}
	if s.options.Split != "" {
		g = s.split(ctx, g)
	}
	outputs := ""
	if s.Format.Drawn {
		outputs = dot.OutputName
	}
	return weighted.Model(ctx, g, outputs, o)
}

func readAutModel(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	return aut.ReadModel(ctx, s.Reader, o, s.options.Dialect == cadp)
}

func readDrn(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	return drn.Read(ctx, s.Reader, o)
}

func readUmb(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	return umb.Read(ctx, s.Reader, o)
}

func readTra(ctx context.Context, s *Source, o markov.Options) (*markov.Model, error) {
	beside, known, err := companions(s.options.Path)
	if err != nil {
		return nil, err
	}
	if unread := strays(s.options.Path, known); unread != nil {
		o.Doubt("these files beside it are not read, for a gap in their numbers or for their format: " + strings.Join(unread, ", "))
	}
	for _, c := range beside {
		if err := s.options.opening(c.Path); err != nil {
			return nil, err
		}
	}
	return prism.Read(ctx, s.Reader, prism.Options{Options: o, Size: s.Size, Companions: beside, Open: readCompanion})
}

// HoldsModels reports whether a Markov model can be written in f.
func (f Format) HoldsModels() bool { return f.writeModel != nil }

// CheckModel refuses a format that cannot hold a Markov model.
func (f Format) CheckModel() error {
	if f.HoldsModels() || f.Name == "" {
		return nil
	}
	return fail.Unsupported("the %s format cannot hold a Markov model: use %s", f.Name, strings.Join(names(func(f Format) bool { return f.HoldsModels() && !f.typed }), ", "))
}

// CheckGraph refuses a format that holds only Markov models.
func (f Format) CheckGraph() error {
	if f.write != nil || !f.HoldsModels() {
		return nil
	}
	return fail.Unsupported("the %s format holds Markov models, and this is a plain graph; %s reads it as a model", f.Name, option.Kind.Is("mdp"))
}

// WriteModel is Write for a Markov model. If nothing has named a format, that is .aut for one that came from .aut, and otherwise DRN.
func (t Target) WriteModel(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	if t.Unnamed && m.Origin == markov.Elsewhere {
		t.Format, _ = byExtension(".drn")
	}
	if err := t.Format.CheckModel(); err != nil {
		return err
	}
	o = o.complete()
	if beside := o.Beside; beside != nil {
		o.Beside = func(suffix string, write func(io.Writer) error) {
			beside(suffix, func(w io.Writer) error { return t.Pack(ctx, w, write) })
		}
	}
	if err := t.Pack(ctx, w, func(w io.Writer) error { return t.Format.writeModel(ctx, w, m, o) }); err != nil {
		return err
	}
	if m.Names != nil && !t.Format.Drawn && t.Format.Keeps&Colours == 0 {
		o.Warn(fmt.Sprintf("the %s format has no state names, so states are numbered", t.Format.Name))
	}
	return nil
}

func writeAutModel(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	if m.Origin == markov.FromCADP {
		return aut.WriteCADP(ctx, w, m, o.Warn)
	}
	return aut.WriteModel(ctx, w, m, o.Warn)
}

func writeCADPModel(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	return aut.WriteCADP(ctx, w, m, o.Warn)
}

func writeDrn(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	return drn.Write(ctx, w, m, o.Warn)
}

// writeTra puts all in one text, as PRISM's .pexp files have it, unless there is a way to write companions.
func writeTra(ctx context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	for i, file := range prism.Files(ctx, m, o.Warn) {
		if i > 0 && o.Beside != nil {
			o.Beside(file.Suffix, file.Write)
		} else if err := file.Write(w); err != nil {
			return err
		}
	}
	return nil
}

func writeDotModel(_ context.Context, w io.Writer, m *markov.Model, o WriteOptions) error {
	o.Warn("a Markov model is written as DOT only to be drawn, and cannot be read back from it")
	_, err := w.Write(dot.ModelPicture(m))
	return err
}
