package codec

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
	"github.com/ackbisim/ackbisim/internal/files/prism"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file knows which files belong with a .tra file, both to read them and to replace them.

const traExtension = ".tra"

// cutTra splits a path such as m.tra.xz into m and .xz. It reports false for one of another extension.
func cutTra(path string) (stem, packing string, isTra bool) {
	extension, c := extensionOf(path)
	if c != nil {
		path, packing = path[:len(path)-len(c.extension)], path[len(path)-len(c.extension):]
	}
	return path[:len(path)-len(filepath.Ext(path))], packing, extension == traExtension
}

func packings() []string {
	all := []string{""}
	for _, c := range compressions() {
		all = append(all, c.extension)
	}
	return all
}

// hasTra reports whether a model has some stem.
func hasTra(stem string) bool {
	return slices.ContainsFunc(packings(), func(packing string) bool { return exists(stem + traExtension + packing) })
}

// companions returns the files that are read with the one at path, and all that could be.
//
// A companion may be compressed differently, but not if it then goes with another .tra file, and one that is compressed alike
// comes first. The rewards m1.srew belong to m.tra only if there is no m1.tra.
func companions(path string) (read []prism.Companion, all []string, err error) {
	stem, own, isTra := cutTra(path)
	if !isTra {
		return nil, nil, nil
	}
	suitable := []string{own}
	for _, packing := range packings() {
		if packing != own && !exists(stem+traExtension+packing) {
			suitable = append(suitable, packing)
		}
	}
	add := func(suffix prism.Suffix, number string, place int) (found bool) {
		for _, packing := range suitable {
			if name := stem + number + suffix.Text + packing; exists(name) {
				all = append(all, name)
				if !found {
					read, found = append(read, prism.Companion{Suffix: suffix, Path: name, Place: place}), true
				}
			}
		}
		return found
	}
	for _, suffix := range prism.Suffixes {
		lone := add(suffix, "", 1)
		for place := 1; suffix.Numbered && place <= markov.MostStructures+1; place++ {
			number := strconv.Itoa(place)
			found := !hasTra(stem+number) && add(suffix, number, place)
			if found && lone {
				err = fmt.Errorf("both %s%s and %[1]s%[3]s%[2]s are beside it, so they are of different exports; remove the older", stem, suffix.Text, number)
			}
			// A structure may have only the other kind of rewards.
			if !found && !slices.ContainsFunc(suitable, func(packing string) bool {
				return exists(stem+number+".srew"+packing) || exists(stem+number+".trew"+packing)
			}) {
				break
			}
		}
	}
	return read, all, err
}

// strays returns the files that are named as if they went with the one at path, and are not read, with that or another model.
// They are rewards after a gap in the numbers, files that are compressed in an unknown way, and Storm's names of choices.
func strays(path string, known []string) (names []string) {
	stem, _, isTra := cutTra(path)
	if !isTra {
		return nil
	}
	folder, base := filepath.Split(stem)
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // a folder that cannot be listed shows no strays
	for _, entry := range entries {
		rest, alike := strings.CutPrefix(entry.Name(), base)
		if !alike || slices.Contains(known, stem+rest) {
			continue
		}
		if parts := strayEnding().FindStringSubmatch(rest); parts != nil && owner(stem+parts[1], len(stem)+1) == "" {
			names = append(names, stem+rest)
		}
	}
	return names
}

var strayEnding = syntax.Pattern(`\A(?:([1-9]\d*)\.[st]rew|\.chlab)(?:\.\w+)?\z|\A\.(?:lab|[st]rew)\.(?:bz2|lz4|zip|7z)\z`)

// owner returns the stem of a model whose name is this one, less some of its last digits, and has at least so many bytes.
func owner(name string, shortest int) string {
	for n := len(name); n >= max(shortest, len(strings.TrimRight(name, "0123456789"))); n-- {
		if hasTra(name[:n]) {
			return name[:n]
		}
	}
	return ""
}

// IsCompanion reports whether the name of a file is that of one beside a .tra file.
func IsCompanion(path string) bool {
	return slices.ContainsFunc(prism.Suffixes, func(s prism.Suffix) bool { return s.Text == Extension(path) })
}

// readCompanion is prism.Options.Open. A file with no bytes lists nothing.
func readCompanion(path string, read func(io.Reader) error) error {
	f, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	defer f.Close()
	s := &Source{Name: path}
	defer s.Close()
	for _, step := range []func() error{func() error { return s.attach(f) }, s.decompress, s.decode} {
		if err := step(); err != nil {
			return s.Blame(err)
		}
	}
	return s.Blame(read(s.Reader))
}

// A Saving replaces a file, and for a .tra file all its companions, as one.
type Saving struct {
	Files *outfile.Set
	Stage func(path string, write func(io.Writer) error) error // Files.Stage, or a wrapper of it
	Claim func(path string) error                              // is told of each companion before it is written or removed; may be nil
	Warn  func(message string)                                 // may be nil
}

// Save stages what write writes. That is given what WriteOptions.Beside is to be.
func (s Saving) Save(path string, write func(w io.Writer, beside func(string, func(io.Writer) error)) error) error {
	stem, packing, isTra := cutTra(path)
	if !isTra {
		return s.Stage(path, func(w io.Writer) error { return write(w, nil) })
	}
	var files []File
	beside := func(suffix string, write func(io.Writer) error) {
		files = append(files, File{stem + suffix + packing, write})
	}
	if err := s.Stage(path, func(w io.Writer) error { return write(w, beside) }); err != nil || files == nil {
		return err
	}
	// What an earlier model has left would be read as part of this one.
	_, stale, _ := companions(path)
	isNew := !hasTra(stem)
	if other := owner(stem, 1); isNew && other != "" {
		if _, theirs, _ := companions(other + traExtension); slices.ContainsFunc(stale, func(name string) bool { return slices.Contains(theirs, name) }) {
			return fmt.Errorf("cannot write %s, since it would take rewards from the model %s%s; choose another name", path, other, traExtension)
		}
	}
	for _, suffix := range prism.Suffixes { // no other output may take these names
		if name := stem + suffix.Text + packing; !exists(name) && !slices.ContainsFunc(files, func(f File) bool { return f.Path == name }) {
			if err := s.claim(name); err != nil {
				return err
			}
		}
	}
	for _, file := range files {
		stale = slices.DeleteFunc(stale, func(old string) bool { return old == file.Path })
		if other, _, _ := cutTra(file.Path); other != stem && hasTra(other) {
			return fmt.Errorf("cannot write %s, since that name belongs to the model %s%s; choose another name", file.Path, other, traExtension)
		}
		if err := s.claim(file.Path); err != nil {
			return err
		}
		if err := s.Stage(file.Path, file.Write); err != nil {
			return err
		}
	}
	if isNew && len(stale) > 0 {
		return fmt.Errorf("cannot write %s, since %s would be read as a part of it; move that, or choose another name", path, stale[0])
	}
	for _, old := range stale {
		if err := s.claim(old); err != nil {
			return err
		}
		s.Files.StageRemoval(old)
	}
	if len(stale) > 0 && s.Warn != nil {
		s.Warn(fmt.Sprintf("the model that %s replaces had more files, which are removed with it: %s", path, strings.Join(stale, ", ")))
	}
	return nil
}

func (s Saving) claim(path string) error {
	if s.Claim == nil {
		return nil
	}
	return s.Claim(path)
}
