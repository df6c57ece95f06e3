// Package exp reads and writes networks in EXP 2.0, the language of CADP's exp.open.
//
// There is no syntax tree: each operator is applied to its operands as soon as they are read.
// docs/networks.md lists what is read, and what is refused.
package exp

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// Options give the reader its way to other files.
type Options struct {
	// Open returns what a file holds: the text of a network, or else a graph.
	Open     func(ctx context.Context, path string) (text io.Reader, g *lts.Graph, err error)
	Exists   func(path string) bool
	IsSystem func(path string) bool // it is plainly of some format
	Same     func(a, b string) bool // they have the same content
	Doubt    func(message string)   // Warn, for what may well be a slip that changes the product
	Warn     func(message string)
}

// MaxBytes bounds one file, which is held whole. It is room for some millions of vectors.
const MaxBytes = 1 << 28

const (
	maxNesting  = 10_000 // operators within operators, each a frame of Go's stack
	maxWarnings = 10     // a generated file may repeat one slip thousands of times
)

// Read returns the network in r. Other files are looked for beside path, which may be empty, and then in the current folder.
func Read(ctx context.Context, r io.Reader, path string, o Options) (*network.Network, error) {
	l := &loader{ctx: ctx, Options: o, loaded: map[string]*network.Network{}, loose: map[string]string{}, including: []string{identity(path)}}
	n, err := l.parse(r, path)
	if l.warnings > maxWarnings {
		o.Warn(fmt.Sprintf("%d more warnings of the network are left out", l.warnings-maxWarnings))
	}
	return n, err
}

// Recognise reports whether a text starts with an operator of the language, as no other format does.
func Recognise(start []byte) bool {
	s := scanner{rest: string(start)}
	t := s.next()
	if t.is("lotos") || t.is("elotos") {
		next := s.next()
		return next.is("behaviour") || next.is("behavior")
	}
	if slices.ContainsFunc(allModes, t.is) {
		t = s.next()
	}
	for _, operator := range []string{"par", "hide", "cut", "rename"} {
		if t.is(operator) { // which might also be the first state of an edge list
			return s.next().is("using") && operator == "par" || bytes.Contains(start, []byte("end "+operator))
		}
	}
	return false
}

// A loader is what the files of one network share.
type loader struct {
	Options
	ctx       context.Context
	loaded    map[string]*network.Network // by identity
	loose     map[string]string           // likewise: the text of each whose operators would group with those round it
	lotos     bool                        // case does not matter
	including []string                    // the identities of the files being parsed, outermost first
	nesting   int
	warnings  int
}

// identity returns one spelling of a path, whatever links lead to it.
func identity(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	absolute, _ := filepath.Abs(path)
	return cmp.Or(absolute, path)
}

func (l *loader) parse(r io.Reader, path string) (*network.Network, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > MaxBytes {
		return nil, fail.Limit("the file is longer than the limit of %d MiB for a network", MaxBytes>>20)
	}
	p := &parser{loader: l, path: path, scanner: scanner{rest: string(text), line: 1}, outer: l.nesting + 1}
	n, err := p.file()
	if p.isLoose {
		l.loose[identity(path)] = string(text)
	}
	return n, err
}

func (p *parser) warn(line int, format string, args ...any) {
	p.tell(p.Warn, line, fmt.Sprintf(format, args...))
}
func (p *parser) doubt(line int, format string, args ...any) {
	p.tell(p.Doubt, line, fmt.Sprintf(format, args...))
}

func (p *parser) tell(hear func(string), line int, message string) {
	if p.warnings++; p.warnings <= maxWarnings {
		hear(fmt.Sprintf("%s:%d: %s", cmp.Or(p.path, "line"), line, message))
	}
}
