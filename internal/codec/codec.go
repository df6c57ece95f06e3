// Package codec is the table of file formats, and all that they share: compression,
// text encodings, and telling a format from a name or from content.
package codec

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Format is one row of the table.
type Format struct {
	Name       string
	Extensions []string // in lower case, with the dot
	Magic      string   // the first bytes of every file of a binary format; empty for text
	Keeps      Features

	read  func(context.Context, *Source, ReadOptions) (*lts.Graph, error) // nil if it is only written
	write func(context.Context, io.Writer, *lts.Graph, WriteOptions) error
}

// Features are the parts of a graph that some formats cannot hold.
type Features uint8

const (
	Values    Features = 1 << iota // state values
	Names                          // state names
	NoInitial                      // the lack of an initial state
)

// ReadOptions hold what any format's reader needs.
type ReadOptions struct {
	Threads int
	Observe []string // the state values to keep; nil for the format's default
	Warn    func(message string)
}

// WriteOptions hold what any format's writer needs.
type WriteOptions struct {
	Threads int
	Warn    func(message string)
}

// formats returns the table. The first row is the default for output.
func formats() []Format {
	return []Format{
		{Name: "aut", Extensions: []string{".aut"}, read: readAut, write: writeAut},
	}
}

func readAut(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	return aut.Read(ctx, s.Reader, aut.Options{Threads: o.Threads, Size: s.Size})
}

func writeAut(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	return aut.Write(ctx, w, g, o.Threads)
}

// Readable lists the names of the formats that can be read.
func Readable() []string { return names(func(f Format) bool { return f.read != nil }) }

// Writable lists the names of the formats that can be written.
func Writable() []string { return names(func(f Format) bool { return f.write != nil }) }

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
	f, found := find(func(f Format) bool { return f.Name == key || slices.Contains(f.Extensions, "."+key) })
	if !found || !slices.Contains(among, f.Name) {
		return Format{}, fmt.Errorf("the format %q is not one of %s", name, strings.Join(among, ", "))
	}
	return f, nil
}

func byExtension(path string) (Format, bool) {
	extension := strings.ToLower(filepath.Ext(path))
	return find(func(f Format) bool { return slices.Contains(f.Extensions, extension) })
}
