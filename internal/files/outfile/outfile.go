// Package outfile replaces a file only by a complete one.
//
// It writes beside the file and renames. It does not wait for the disk: the promise
// covers errors and signals, and a power cut is left to the file system.
package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
)

// A Set knows its unfinished files, so that a signal can remove them. The zero value is ready for use.
type Set struct {
	mu         sync.Mutex
	unfinished map[*os.File]bool
	abandoned  bool
	staged     []stage
	removals   []string
}

// A stage is a complete file that has yet to be put in place.
type stage struct {
	file *os.File
	link func() error // or nil; see create
	to   destination
	path string // as the user gave it
}

// Write gives path the bytes that write produces, or leaves it as it was. It follows symbolic
// links and keeps permissions and access control lists. A device, a pipe or an open descriptor
// cannot be replaced, and is written directly. The writer has no buffer.
func (s *Set) Write(path string, write func(io.Writer) error) error {
	if err := s.Stage(path, write); err != nil {
		return err
	}
	return s.Commit()
}

// Stage is Write, but leaves a file as it was until Commit. So several can be written in full before any is replaced.
// If it fails, all that have been staged are dropped.
func (s *Set) Stage(path string, write func(io.Writer) error) error {
	to, err := locate(path)
	switch {
	case err != nil:
	case to.stream:
		err = writeStream(to.path, write)
	default:
		err = s.stage(path, to, write)
	}
	if err != nil {
		s.drop()
	}
	return blame(path, err)
}

// StageRemoval has Commit remove a file, once the staged ones are in place.
func (s *Set) StageRemoval(path string) { s.removals = append(s.removals, path) }

// Commit puts the staged files in place. All that can fail for want of room is done before the first is.
func (s *Set) Commit() error {
	defer s.drop()
	s.mu.Lock() // or Abandon could miss a name, or come between two files
	defer s.mu.Unlock()
	for _, st := range s.staged {
		var err error
		if st.link != nil {
			err = st.link()
		}
		if err := cmp.Or(err, st.file.Close()); err != nil {
			return blame(st.path, err)
		}
	}
	for _, st := range s.staged {
		if err := os.Rename(st.file.Name(), st.to.path); err != nil {
			return blame(st.path, err)
		}
	}
	for _, path := range s.removals {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) drop() {
	for _, st := range s.staged {
		s.forget(st.file)
	}
	s.staged, s.removals = nil, nil
}

// Check returns the error that Write would, where that can be told without writing.
func Check(path string) error {
	_, err := locate(path)
	return blame(path, err)
}

// Abandon removes the unfinished files, and makes every Write fail from now on.
func (s *Set) Abandon() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.abandoned = true
	for f := range s.unfinished {
		f.Close() // Windows removes no open file
		os.Remove(f.Name())
	}
}

// blame names the user's file in an error, and not the temporary one.
func blame(path string, err error) error {
	switch cause := err.(type) {
	case nil:
		return nil
	case *fs.PathError:
		err = cause.Err
	case *os.LinkError:
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func writeStream(path string, write func(io.Writer) error) error {
	stream := &lateStream{path: path}
	err := write(stream)
	if err == nil {
		_, err = stream.Write(nil) // so that a reader who waits for an empty output gets it
	}
	if stream.file != nil {
		err = cmp.Or(err, stream.file.Close())
	}
	return err
}

// A lateStream is opened by its first Write. Opening a pipe waits for its reader, who may still be feeding the input.
type lateStream struct {
	path string
	file *os.File
}

func (s *lateStream) Write(data []byte) (_ int, err error) {
	if s.file == nil {
		if s.file, err = openStream(s.path); err != nil {
			return 0, err
		}
	}
	if len(data) == 0 {
		return 0, nil
	}
	return s.file.Write(data)
}

// openStream shares a descriptor of this process. To open its file again would start a second
// position in it, and whatever the first one wrote next would land on top of the output.
func openStream(path string) (*os.File, error) {
	ours, _ := descriptorOwner(path)
	descriptor, err := strconv.Atoi(filepath.Base(path))
	if ours && err == nil {
		return duplicate(descriptor, path)
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

func (s *Set) stage(path string, to destination, write func(io.Writer) error) error {
	f, link, err := s.create(to)
	if err != nil {
		return err
	}
	s.staged = append(s.staged, stage{f, link, to, path})
	if to.old != nil {
		if err := copyRights(f, to); err != nil {
			return err
		}
	}
	return write(f)
}

// copyRights lets the same people use f as could use the file that it replaces.
func copyRights(f *os.File, to destination) error {
	mode := to.old.Mode().Perm()
	sameGroup := copyOwner(f, to.old)
	if !sameGroup { // the new group gets no more than everyone had
		mode &= 0o707 | mode<<3
	}
	f.Chmod(mode) // some file systems have no permissions to set
	return copyAttributes(f, to.path)
}

// create returns a file beside the destination. If link is not nil, the file gets its name only from that.
func (s *Set) create(to destination) (f *os.File, link func() error, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.abandoned {
		return nil, nil, errors.New("interrupted")
	}
	mode := fs.FileMode(0o666) // os.CreateTemp would make every new file private
	if to.old != nil {
		mode = 0o600 // until it has the old file's rights
	}
	dir, _ := filepath.Split(to.path)
	name := fmt.Sprintf("%s.ackbisim-%016x.tmp", dir, rand.Uint64())
	f, link = createUnnamed(name, mode)
	if f == nil {
		f, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	if err != nil {
		return nil, nil, err
	}
	if s.unfinished == nil {
		s.unfinished = map[*os.File]bool{}
	}
	s.unfinished[f] = true
	return f, link, nil
}

// forget removes f, unless it has been renamed.
func (s *Set) forget(f *os.File) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f.Close()
	os.Remove(f.Name())
	delete(s.unfinished, f)
}
