package codec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/files/exp"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// This file fits networks to the table.

func readExp(ctx context.Context, s *Source) (*network.Network, error) {
	o := s.options
	component := ReadOptions{Dialect: o.Dialect, Split: o.Split, LabelColumns: o.LabelColumns, Warn: o.Warn, Opening: o.Opening}
	return exp.Read(ctx, s.Reader, s.Name, exp.Options{
		Open:     component.open,
		Exists:   exists,
		IsSystem: isSystem,
		Same:     sameContent,
		Doubt:    o.Doubt,
		Warn:     o.Warn,
	})
}

// open is exp.Options.Open. A dialect holds for the components whose format has it.
func (o ReadOptions) open(ctx context.Context, path string) (io.Reader, *lts.Graph, error) {
	if err := o.opening(path); err != nil {
		return nil, nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	s, err := Open(f, path, "")
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	if s.Format.network != nil {
		text, err := io.ReadAll(io.LimitReader(s.Reader, exp.MaxBytes+1))
		return bytes.NewReader(text), nil, s.Blame(err)
	}
	if s.CheckDialect(o.Dialect) != nil {
		o.Dialect = ""
	}
	g, err := s.Read(job.WithListener(ctx, nil), o)
	return nil, g, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// sameContent reports whether two paths lead to one file, or to regular files with the same bytes.
func sameContent(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	switch {
	case errA != nil || errB != nil:
		return false
	case os.SameFile(infoA, infoB):
		return true
	case !infoA.Mode().IsRegular() || !infoB.Mode().IsRegular() || infoA.Size() != infoB.Size():
		return false
	}
	textA, errA := os.ReadFile(a) // a component will be held whole in any case
	textB, errB := os.ReadFile(b)
	return errA == nil && errB == nil && bytes.Equal(textA, textB)
}

// isSystem is exp.Options.IsSystem. It opens only a regular file, since a pipe can be read just once.
func isSystem(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return err == nil && !info.IsDir()
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	s, err := Open(f, path, "")
	if err != nil {
		return false
	}
	defer s.Close()
	return !s.Guessed
}

// A File is one of those that hold a network.
type File struct {
	Path  string
	Write func(io.Writer) error
}

// NetworkFiles returns the files that hold n as an .exp file at path, which comes last. A part
// that has no file yet gets one beside it. If path is empty, files are named from the working folder, and none is added.
func NetworkFiles(ctx context.Context, n *network.Network, path string) ([]File, error) {
	var files []File
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	stem, _, _ := strings.Cut(filepath.Base(path), ".")
	names := make([]string, len(n.Parts))
	added := map[*lts.Graph]string{}
	for i, p := range n.Parts {
		switch {
		case p.Path != "":
			names[i] = relative(folder, p.Path)
			continue
		case path == "":
			return nil, fail.Unsupported("the component %s has no file for an .exp to name; write the network to a file, and it gets one beside that", p.Title)
		case added[p.Graph] != "":
			names[i] = added[p.Graph]
			continue
		}
		extension := ".aut"
		if p.Values != nil || p.Names != nil || len(p.Initial) > 1 {
			extension = ".ack"
		}
		names[i] = fmt.Sprintf("%s-%d%s", stem, len(added)+1, extension)
		added[p.Graph] = names[i]
		target, _ := Choose(names[i], "")
		write := func(w io.Writer) error { return target.Write(ctx, w, p.Graph, WriteOptions{}) }
		files = append(files, File{filepath.Join(filepath.Dir(path), names[i]), write})
	}
	if err := exp.Check(ctx, n, names); err != nil {
		return nil, err
	}
	for _, file := range append(files, File{Path: path}) {
		if i := slices.IndexFunc(n.Parts, func(p network.Part) bool { return outfile.Same(p.Path, file.Path) }); i >= 0 {
			return nil, fmt.Errorf("the network would replace its own component %s; give it another name", file.Path)
		}
	}
	_, compression := extensionOf(path)
	write := func(w io.Writer) error {
		return Target{compression: compression}.Pack(ctx, w, func(w io.Writer) error { return exp.Write(ctx, w, n, names) })
	}
	return append(files, File{path, write}), nil
}

// relative returns the way from a folder to a file. It follows links first, as .. does.
func relative(folder, path string) string {
	path, _ = filepath.Abs(path)
	from, unresolved := filepath.EvalSymlinks(folder)
	to, err := filepath.EvalSymlinks(filepath.Dir(path))
	if unresolved != nil || err != nil {
		return path
	}
	way, err := filepath.Rel(from, filepath.Join(to, filepath.Base(path)))
	if err != nil {
		return path
	}
	return way
}

// NamesNetwork reports whether the format that is named, or else that of the extension of path, holds a network.
func NamesNetwork(path, format string) bool {
	if format != "" {
		path = "." + format
	}
	f, _ := byExtension(path)
	return f.network != nil
}

// HasDrawnParts reports whether the file of some part of n has a format that is Drawn, to go by its name.
func HasDrawnParts(n *network.Network) bool {
	return slices.ContainsFunc(n.Parts, func(p network.Part) bool {
		f, _ := byExtension(p.Path)
		return f.Drawn
	})
}
