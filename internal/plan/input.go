package plan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/hide"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// An Input is a system, and how to read it. It is a Graph, a Network, a Model, or what Connect yields. With none of them it is empty.
type Input struct {
	Name    string
	Graph   *lts.Graph
	Network *network.Network
	Model   *markov.Model
	Connect func() (r io.Reader, disconnect func(), err error)
	Path    string // of the file that Connect opens, if it does

	Format  string // or empty, to go by the name and the content
	Read    codec.ReadOptions
	Threads int // for reading; 0 leaves it to the context
	Hide    Hiding
	Method  Method
	Common  *Common

	// Keep sets these, when it turns the Input into a Graph.
	origin  codec.Format
	byNames bool
	listed  Report
}

// Hiding says which labels to make internal. See hide.New.
type Hiding struct {
	Actions, Patterns []string
	MultiActions      bool
}

// Common is what the inputs of one question share.
type Common struct {
	Inputs int        // how many there are
	Team   scale.Team // or nil; only its first member gets a result, and the others scale.ErrLeft
	// Incautious leaves out the warnings of how labels bear on a question, where none is asked.
	Incautious bool

	cautions
}

// A Run puts one question to an Input.
type Run struct {
	*Input
	Report Report

	question     Question
	wanted       []string // the state values that a formula names
	decides      bool     // the answer is a verdict, which may be in doubt
	guess        string   // what the summary says of the format, if nothing told it
	acceptors    []string // the values of a network's parts that make up accepting; see accepting.go
	numbered     bool     // the answer depends on how the states of a quotient are numbered
	expectsModel bool     // an .aut file is to be read as a Markov model
	offer        Offer
	format       codec.Format // of the file, if there is one
	rules        *hide.Rules  // or nil
	source       *codec.Source
	network      *network.Network // with its actions hidden

	// These are for a network; see tuples.go.
	initial   []string                  // what is left of Read.Initial, for the listed product to find
	onProduct func(*flat.Product) error // or nil; it sees the whole product, before that forgets its components

	// What has been learnt, for the advice after a failure.
	opened               bool
	bytesRead, fileBytes int64    // of the file, which are 0 for a pipe
	passed               int64    // edges that reading has moved to disk
	kept                 int64    // bytes that reading has left taken, where only reading could tell
	reduced              lts.Size // of the quotient, once there is one

	hidden bool            // the labels have been through the rules of hiding
	warned map[string]bool // so that a second reading repeats no warning
}

// Start returns a Run, for one call of one of its methods.
func (in *Input) Start() *Run {
	if in.Common == nil {
		in.Common = new(Common)
	}
	return &Run{Input: in, Report: in.listed}
}

// open finds what the input can give, and lists nothing. The caller calls close.
func (r *Run) open(ctx context.Context) (err error) {
	r.offer, r.network, r.opened = Offer{}, r.Input.Network, true
	r.rules, err = hide.New(r.Hide.Actions, r.Hide.Patterns, r.Hide.MultiActions)
	if err != nil {
		return err
	}
	if r.Model != nil {
		r.offer.Has = codec.Model
		return nil
	}
	if r.Graph == nil && r.network == nil && r.Connect == nil {
		r.Graph = lts.NewBuilder().Graph(ctx)
	}
	switch {
	case r.Graph != nil:
		r.format, r.network = r.origin, nil
		r.offer = Offer{Contents: codec.Contents{Size: r.Graph.Size(), Sized: true, ByNames: r.byNames}, InMemory: true}
		return nil
	case r.network == nil:
		err = r.inspect(ctx)
	}
	if err != nil || r.network == nil {
		return err
	}
	return r.adopt()
}

// inspect opens the file, and parses it if it is a network.
func (r *Run) inspect(ctx context.Context) error {
	reader, disconnect, err := r.Connect()
	if err != nil {
		return err
	}
	r.source, err = codec.Open(reader, r.Name, r.Format)
	if err != nil {
		disconnect()
		return err
	}
	r.source.OnClose(disconnect)
	if job.HasBudget(ctx) {
		process.TightenCollection()
	} else {
		process.PostponeCollection()
	}
	options := r.Read
	options.Warn, options.Wanted = r.warn, r.wanted
	options.Path, options.Model.Expected = r.Path, r.expectsModel
	options.Model.Whole = r.question.Need == Copy || r.question.Need == Census
	options.Doubt = func(message string) { r.doubtf("%s", message) }
	r.offer.Contents, err = r.source.Inspect(ctx, options)
	r.bytesRead, r.fileBytes = r.source.Position()
	r.offer.Reading = r.source.UnpackMemory()
	r.format = r.source.Format
	if r.source.Guessed {
		r.guess = codec.GuessNote
	}
	if err == nil && r.offer.Has&codec.Network != 0 {
		defer r.close()
		r.format = codec.Format{} // the components have their own
		r.network, err = r.source.Network(ctx)
	}
	return err
}

// adopt picks the start and the values of a network, and hides its actions.
func (r *Run) adopt() (err error) {
	if err := cmp.Or(r.restart(), r.observe()); err != nil {
		return fail.In(r.Name, err)
	}
	for _, note := range r.network.Notes {
		r.doubtf("%s", note)
	}
	found := r.network.Alphabet
	if r.rules != nil {
		r.network = r.network.Rename(r.rules.Rename)
	}
	r.warnOfLabels(found, true, r.network.Alphabet)
	r.format.Drawn = codec.HasDrawnParts(r.network)
	r.warnOfDrawing(&lts.Values{Params: r.network.Params()}, true, r.network.Alphabet)
	r.Report.Size = r.network.Size()
	r.offer = Offer{}
	if r.initial == nil { // only the product has numbers for others
		r.offer.Has = codec.Network
	}
	return nil
}

// close lets go of the file. It may be called again.
func (r *Run) close() {
	if r.source != nil {
		r.source.Close()
		r.source = nil
	}
}

// isFile reports whether the input is a regular file, which can be opened again.
func (in *Input) isFile() bool {
	info, err := os.Stat(in.Path)
	return err == nil && info.Mode().IsRegular()
}

func (in *Input) rereadable() bool { return in.Graph != nil || in.Network != nil || in.isFile() }

// blame adds the name of the input to an error. It accepts nil.
func (r *Run) blame(err error) error {
	if r.source != nil {
		return r.source.Blame(err)
	}
	return fail.In(r.Name, err)
}

func (r *Run) warn(message string) {
	if r.Read.Warn == nil || r.warned[message] {
		return
	}
	if r.warned == nil {
		r.warned = map[string]bool{}
	}
	r.warned[message] = true
	r.Read.Warn(message)
}

func (r *Run) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

// doubtf is warnf for what could turn a verdict.
func (r *Run) doubtf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if r.decides && !slices.Contains(r.Report.Doubts, text) {
		r.Report.Doubts = append(r.Report.Doubts, text)
	}
	r.warn(text)
}

// heeded reports whether anyone will hear of a doubt.
func (r *Run) heeded() bool { return r.Read.Warn != nil || r.decides }
