package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// This file finds where a path leads.

type destination struct {
	path   string      // not a symbolic link
	old    fs.FileInfo // nil if the file is new
	stream bool
}

func locate(path string) (destination, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return destination{}, err
	case old.IsDir():
		return destination{}, errors.New("it is a directory")
	}
	// Stat has refused a loop of links. filepath.EvalSymlinks would refuse a link to a new file.
	for !isDescriptor(path) {
		dir, _ := filepath.Split(path)
		link, err := os.Readlink(path)
		if err != nil {
			to := destination{path: path, old: old, stream: old != nil && !old.Mode().IsRegular()}
			return to, to.check()
		}
		path = link
		if !filepath.IsAbs(link) {
			path = dir + link // not Join, which would cancel ".." against a linked directory
		}
	}
	return destination{path: path, stream: true}, nil
}

func (to destination) check() error {
	switch {
	case to.stream:
		return nil
	case to.old == nil:
		dir, _ := filepath.Split(to.path)
		_, err := os.Stat(dir + ".")
		return err
	}
	// Renaming asks only the directory for permission, but a write-protected file is meant to stay.
	f, err := os.OpenFile(to.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return f.Close()
}

// isDescriptor recognises what /dev/stdout leads to: a file that a process has opened and still holds.
func isDescriptor(path string) bool {
	_, found := descriptorOwner(path)
	return found
}

var descriptorFolder = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd$`)

// descriptorOwner reports whether path names a descriptor, and whether that is one of this process.
func descriptorOwner(path string) (ours, found bool) {
	dir, _ := filepath.Abs(filepath.Dir(path))
	dir, _ = filepath.EvalSymlinks(dir) // on Linux, /dev/fd and /proc/self are links
	match := descriptorFolder.FindStringSubmatch(dir)
	if match == nil {
		return false, false
	}
	return match[1] == "" || match[1] == strconv.Itoa(os.Getpid()), true
}

// A Place is a file, or where one will be made. Two paths to it give the same Place, whatever links they pass.
type Place struct {
	file fs.FileInfo // or the folder, if there is no file yet
	name string      // in that folder, or empty
}

// PlaceOf returns where a path leads. If that is nowhere, the Place is the same as no other.
func PlaceOf(path string) Place {
	if info, err := os.Stat(path); err == nil {
		return Place{file: info}
	}
	to, err := locate(path)
	if err != nil {
		return Place{}
	}
	dir, name := filepath.Split(to.path)
	folder, _ := os.Stat(dir + ".")
	return Place{folder, name}
}

// PlaceOfOpen is PlaceOf for a file that is open.
func PlaceOfOpen(f *os.File) Place {
	info, _ := f.Stat()
	return Place{file: info}
}

// Same reports whether two places are one.
func (p Place) Same(other Place) bool {
	return p.file != nil && other.file != nil && p.name == other.name && os.SameFile(p.file, other.file)
}

// Holds reports whether what is written to p stays there: it is no pipe, terminal or other device.
func (p Place) Holds() bool { return p.name != "" || p.file != nil && p.file.Mode().IsRegular() }

// Same reports whether two paths lead to one place.
func Same(a, b string) bool { return a != "" && b != "" && PlaceOf(a).Same(PlaceOf(b)) }
