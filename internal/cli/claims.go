package cli

import (
	"cmp"
	"fmt"
	"os"

	"github.com/ackbisim/ackbisim/internal/files/outfile"
)

// This file keeps an output from landing on another file of the same command.

// A claim is one use of a file.
type claim struct {
	role  role
	path  string
	place outfile.Place
}

// A role is what a file is to a command, as a message calls it. Any role but these is that of an output.
type role string

const (
	asInput     role = "the input"
	asComponent role = "a component of the network"
	asCompanion role = "a file of the input"
	asText      role = "a file that the command reads"
	asOut       role = "OUT" // which alone may replace the input
)

func (r role) writes() bool {
	return r != asInput && r != asComponent && r != asCompanion && r != asText
}

// claim notes a use of a file, or of a standard stream for "-". It fails if that and an earlier use would lose data.
func (a *app) claim(r role, path string) error {
	c := claim{r, path, a.placeOf(r, path)}
	for _, earlier := range a.claims {
		if err := cmp.Or(clash(earlier, c), clash(c, earlier)); err != nil {
			return err
		}
	}
	a.claims = append(a.claims, c)
	if r.writes() && path != "-" {
		return outfile.Check(path)
	}
	return nil
}

func (a *app) placeOf(r role, path string) outfile.Place {
	if path != "-" {
		return outfile.PlaceOf(path)
	}
	stream, isFile := a.stdin.(*os.File)
	if r.writes() {
		stream, isFile = a.stdout.(*os.File)
	}
	if !isFile {
		return outfile.Place{}
	}
	return outfile.PlaceOfOpen(stream)
}

// clash returns an error if an output would spoil the file of another claim.
func clash(out, other claim) error {
	same := out.place.Same(other.place)
	switch {
	case !out.role.writes():
	case other.role.writes() && (same && out.place.Holds() || out.path == other.path):
		return fmt.Errorf("%s and %s name the same place, %s; give each a file of its own", out.role, other.role, out.path)
	case same && out.place.Holds() && (out.role != asOut || other.role != asInput):
		return fmt.Errorf("%s would replace %s, %s; give it a file of its own", out.role, other.role, other.path)
	}
	return nil
}
