// Package codec is the table of file formats, and all that they share: compression,
// text encodings, and telling a format from a name or from content.
package codec

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/markov"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/files/dddmp"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/files/drn"
	"github.com/ackbisim/ackbisim/internal/files/edgelist"
	"github.com/ackbisim/ackbisim/internal/files/exp"
	"github.com/ackbisim/ackbisim/internal/files/fsm"
	"github.com/ackbisim/ackbisim/internal/files/mcrl2"
	"github.com/ackbisim/ackbisim/internal/files/ntriples"
	"github.com/ackbisim/ackbisim/internal/files/prism"
	"github.com/ackbisim/ackbisim/internal/files/umb"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A Format is one row of the table. No code outside it asks a format for its name.
type Format struct {
	Name       string
	Extensions []string // in lower case, with the dot
	Magic      string   // the first bytes of every file of a binary format; empty for text
	Keeps      Features
	Drawn      bool // its labels are meant for the eye, and one may stand for several
	QuotesI    bool // a quoted "i" is a visible label, which CADP would take for the internal action

	dialects    []string                // that its readers accept, besides Auto and Plain
	recognise   func(start []byte) bool // for text; nil if the content does not give the format away
	unmarked    bool                    // it is binary and has no Magic, so only its name tells
	blankIsStep bool                    // the empty label cannot be told from none
	mayBeEmpty  bool                    // a file with no bytes is a system with no states
	showsModel  func(start []byte) bool // for a format of both graphs and Markov models
	plainAsText bool                    // under the dialect Plain its rows are an edge list
	typed       bool                    // it holds only systems that came with lts.Types
	outrunsPipe bool                    // one core parses it faster than a decompressor feeds it

	// What it can give. Each is nil if it cannot.
	prepare  func(context.Context, *Source) error // comes first, and may turn the source into one of another format
	inspect  func(context.Context, *Source) (Contents, error)
	read     func(context.Context, *Source, *lts.Overflow) (*lts.Graph, error)
	stream   func(context.Context, *Source, Part) (*lts.Stream, error) // for Contents that are Sized
	network  func(context.Context, *Source) (*network.Network, error)
	diagrams func(context.Context, *Source) (*symbolic.System, error)
	model    func(context.Context, *Source, markov.Options) (*markov.Model, error) // where nil, the labels of a graph may hold weights

	// What it can hold. Each is nil if it cannot.
	write         func(context.Context, io.Writer, *lts.Graph, WriteOptions) error
	writeStream   func(context.Context, io.Writer, *lts.Stream, WriteOptions) error
	writeDiagrams func(context.Context, io.Writer, *symbolic.System) error
	writeModel    func(context.Context, io.Writer, *markov.Model, WriteOptions) error

	writing   func(lts.Size) Bounds  // the memory that write takes beside the graph; nil if that is only buffers
	fits      func(*lts.Graph) error // nil unless it holds only small graphs
	ready     func() error           // nil unless writing needs another program
	unwritten string                 // what to do instead, for a name that looks as if a graph could be written to it
}

// Features are the parts of a system that some formats cannot hold.
type Features uint8

const (
	Values      Features = 1 << iota // state values
	Names                            // state names
	NoInitial                        // the lack of an initial state
	ManyInitial                      // more than one initial state
	Colours                          // WriteOptions.Class
	Layers                           // WriteOptions.Layers
)

// Bounds are the bytes of memory that some work takes, where its size alone does not settle them.
type Bounds struct{ Least, Most int64 }

// Streams reports whether a system can be written in f without being whole in memory.
func (f Format) Streams() bool { return f.writeStream != nil }

// HoldsDiagrams reports whether a system can be written in f without being listed.
func (f Format) HoldsDiagrams() bool { return f.writeDiagrams != nil }

// Writing returns the memory that it takes to write a graph of some size, beside the graph.
func (f Format) Writing(size lts.Size) Bounds {
	if f.writing == nil {
		return Bounds{}
	}
	return f.writing(size)
}

// CheckSize refuses a graph that is too large for f.
func (f Format) CheckSize(g *lts.Graph) error {
	if f.fits == nil {
		return nil
	}
	return f.fits(g)
}

func (f Format) readable() bool {
	return f.read != nil || f.network != nil || f.prepare != nil || f.model != nil
}

func (f Format) writable() bool { return f.write != nil || f.writeModel != nil }

// ReadOptions hold what any format's reader needs.
type ReadOptions struct {
	Dialect string   // empty, Auto, Plain, or one of the format's dialects
	Observe []string // the state values to keep; nil for the format's default
	Split   string   // unless empty, a label stands for its parts between these; see package split
	Wanted  []string // state values to keep besides the default, if the input has them; Observe overrules it
	Initial []string // the names of the initial states; nil for the file's own
	Warn    func(message string)

	Doubt        func(message string) // Warn, for what could turn a verdict; nil leaves that to Warn
	LabelColumns []string             // of a table, by name or by number from 1; nil for the format's default

	Model ModelOptions
	Path  string // of the input, if it is a file beside which others may lie

	// Opening, unless nil, is told of each further file that belongs to the input, before that is read. It may forbid that.
	Opening func(path string) error
}

func (o ReadOptions) opening(path string) error {
	if o.Opening == nil {
		return nil
	}
	return o.Opening(path)
}

// asked returns the state values that were named in either way.
func (o ReadOptions) asked() []string {
	if o.Observe != nil {
		return o.Observe
	}
	return o.Wanted
}

// WriteOptions hold what any format's writer needs.
type WriteOptions struct {
	Layers   blocks.Choice                                     // for a layered format
	Diagrams bool                                              // a layered format stores the diagrams themselves
	Class    func(number lts.State) (class lts.State, ok bool) // or nil; a picture is coloured by it
	Types    lts.Types                                         // or nil; those of the input, for a graph that has lost them on its way
	Warn     func(message string)
	Beside   func(suffix string, write func(io.Writer) error) // or nil; see package format
}

// ByNumber fits a function on the states of package graph to WriteOptions.Class. It accepts nil.
func ByNumber[S ~uint32](class func(S) (S, bool)) func(lts.State) (lts.State, bool) {
	if class == nil {
		return nil
	}
	return func(s lts.State) (lts.State, bool) {
		c, ok := class(S(s))
		return lts.State(c), ok
	}
}

// colours returns the class of each state of g, or nil.
func (o WriteOptions) colours(g *lts.Graph) []uint32 {
	if o.Class == nil {
		return nil
	}
	classes := slices.Repeat([]uint32{lts.None}, g.States())
	for s := range classes {
		if class, ok := o.Class(g.Number(lts.State(s))); ok {
			classes[s] = class
		}
	}
	return classes
}

// anyText names the format of text that no other recognises.
const anyText = "edges"

// GuessNote ends the size of a Source that is Guessed, where that is told.
const GuessNote = " (read as an edge list)"

// formats returns the table. The first row is the default for output.
func formats() []Format {
	return []Format{
		{
			Name: "aut", Extensions: []string{".aut"}, QuotesI: true,
			dialects: []string{cadp}, recognise: aut.Recognise, outrunsPipe: true,
			inspect: inspectAut, read: readAut, stream: streamAut,
			write: writeAut, writeStream: writeAutStream,
			showsModel: aut.ShowsDistribution, model: readAutModel, writeModel: writeAutModel,
		},
		{
			Name: "fsm", Extensions: []string{".fsm"}, Keeps: Values,
			dialects: []string{fsm.LTSmin}, recognise: fsm.Recognise,
			read: readFsm, write: writeFsm, writing: renumbering,
		},
		{
			Name: "dot", Extensions: []string{".dot", ".gv"}, Drawn: true, Keeps: Values | Names | NoInitial | ManyInitial | Colours,
			dialects: dot.Dialects(), recognise: dot.Recognise, blankIsStep: true,
			read: readDot, write: writeDot, writeModel: writeDotModel,
		},
		edgeList("csv", edgelist.Comma, ".csv"),
		edgeList("tsv", edgelist.Tab, ".tsv", ".tab"),
		edgeList(anyText, edgelist.Blanks, ".edges", ".edgelist", ".el"),
		{
			Name: "ack", Extensions: []string{".ack"}, Magic: ack.Magic, Keeps: Values | Names | NoInitial | ManyInitial | Layers,
			inspect: inspectAck, read: readAck, stream: streamDiagrams, diagrams: ackDiagrams,
			write: writeAck, writeDiagrams: ack.WriteSystem, writing: ackWriting,
		},
		{
			Name: "dddmp", Extensions: []string{".dddmp", ".bdd"}, Keeps: NoInitial | ManyInitial,
			recognise: dddmp.Recognise,
			inspect:   inspectDddmp, read: readDddmp, stream: streamDddmp, diagrams: dddmpDiagrams,
			write: writeDddmp, writeDiagrams: dddmp.WriteSystem, writing: dddmpWriting,
		},
		{
			Name: "exp", Extensions: []string{".exp"},
			recognise: exp.Recognise, network: readExp,
			unwritten: "an .exp file holds a network, which compose, convert and generate write; write this graph as .aut",
		},
		{
			Name: "nt", Extensions: []string{".nt", ".ntriples", ".nq"},
			recognise: ntriples.Recognise, mayBeEmpty: true, read: readNTriples,
		},
		{
			Name: "lts", Extensions: []string{".lts"}, Magic: mcrl2.Magic, Keeps: Values, QuotesI: true, typed: true,
			prepare: openLts, read: readLts, model: readLtsModel, write: writeLts, writeModel: writeLtsModel,
		},
		{
			Name: "bcg", Extensions: []string{".bcg"}, unmarked: true,
			prepare: convertBcg,
			unwritten: "CADP's binary .bcg format is not written; write .aut with " + option.Out.Is(cadp) +
				", and convert that: bcg_io FILE.aut FILE.bcg",
		},
		{
			Name: "tra", Extensions: []string{traExtension, ".pexp"}, recognise: prism.Recognise, plainAsText: true,
			model: readTra, writeModel: writeTra,
		},
		{Name: "drn", Extensions: []string{".drn"}, recognise: drn.Recognise, model: readDrn, writeModel: writeDrn},
		{
			Name: "umb", Extensions: []string{".umb"}, Magic: umb.Magic, unmarked: true, model: readUmb,
			unwritten: "the .umb format is not written; write .drn for Storm, or .tra for PRISM",
		},
		{Name: cadp, write: writeCADP, writeModel: writeCADPModel, writing: renumbering},
		picture("svg"),
		picture("png"),
		picture("pdf"),
	}
}

// Readable lists the names of the formats that can be read.
func Readable() []string { return names(Format.readable) }

// Writable lists the names of the formats that can be written.
func Writable() []string { return names(Format.writable) }

func names(keep func(Format) bool) []string {
	var names []string
	for _, f := range formats() {
		if keep(f) {
			names = append(names, f.Name)
		}
	}
	return names
}

func find(match func(Format) bool) (Format, bool) {
	table := formats()
	if i := slices.IndexFunc(table, match); i >= 0 {
		return table[i], true
	}
	return Format{}, false
}

// byName accepts a format's name or any of its extensions, if the format is among those listed.
func byName(name string, among []string) (Format, error) {
	key := strings.TrimPrefix(strings.ToLower(name), ".")
	if key == "txt" {
		key = anyText
	}
	f, found := find(func(f Format) bool { return f.Name == key || slices.Contains(f.Extensions, "."+key) })
	if !found || !slices.Contains(among, f.Name) {
		return Format{}, fail.Unsupported("the format %q is not one of %s", name, strings.Join(among, ", "))
	}
	return f, nil
}

// Extension returns the extension of a path, in lower case and without that of any compression.
func Extension(path string) string {
	extension, _ := extensionOf(path)
	return extension
}

func byExtension(path string) (Format, bool) {
	extension, _ := extensionOf(path)
	return find(func(f Format) bool { return slices.Contains(f.Extensions, extension) })
}

// extensionOf returns the extension of path in lower case, and any compression that follows it.
func extensionOf(path string) (extension string, c *compression) {
	path = strings.ToLower(path)
	for _, known := range compressions() {
		if stem, found := strings.CutSuffix(path, known.extension); found {
			return filepath.Ext(stem), &known
		}
	}
	return filepath.Ext(path), nil
}
