package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/relation"
)

// A program is a column of the tables.
type program struct {
	name string
	peer bool

	stage    func(file string) error           // untimed, before the first run on a file; may be nil
	commands func(file string) [][]string      // timed together
	answer   func(stdout string) (size, error) // nil if there is none to check
	whole    bool                              // its answer counts unreachable classes too
}

// A size is that of a system or of its quotient. Its transitions may be unknown.
type size struct{ states, transitions int64 }

const unknown = -1

func (s size) String() string {
	if s.transitions == unknown {
		return fmt.Sprintf("%d states", s.states)
	}
	return fmt.Sprintf("%d states and %d transitions", s.states, s.transitions)
}

func (s size) agrees(ours size) bool {
	return s.states == ours.states && (s.transitions == unknown || s.transitions == ours.transitions)
}

// programs lists what the flags ask for, with ackbisim first.
func (c *config) programs() ([]program, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	for _, path := range []string{c.ackbisim, c.ltsconvert, c.boa, c.ltsmin} {
		if _, err := exec.LookPath(path); err != nil && path != "" {
			return nil, err
		}
	}
	programs := []program{c.reduce("ackbisim")}
	if c.boa != "" && c.relation == relation.Strong {
		programs = append(programs, c.boaProgram())
	}
	if c.ltsconvert != "" {
		command := []string{c.ltsconvert, "-e" + c.relation.MCRL2()}
		if c.lts { // or it would also join and write the vectors of each class, which ackbisim does not
			command = append(command, "--no-state")
		}
		programs = append(programs, c.peer("ltsconvert", command...))
	}
	if flags, has := ltsminFlags[c.relation]; has && c.ltsmin != "" {
		programs = append(programs, c.peer("ltsmin-reduce", append([]string{c.ltsmin}, flags...)...))
	}
	if c.oneThread {
		programs = append(programs, c.reduce("one thread", "--threads", "1"))
	}
	if c.hash {
		programs = append(programs, program{name: "hash", commands: around([]string{c.ackbisim, "hash", "-e", c.relation.String()})})
	}
	if c.ack {
		programs = append(programs, program{name: "to .ack", commands: around([]string{c.ackbisim, "reduce", "-e", c.relation.String()}, c.output(".ack"))})
	}
	return append(programs, program{name: "read only", commands: around([]string{self, readArgument})}), nil
}

var ltsminFlags = map[relation.Relation][]string{
	relation.Strong:      {"-s"},
	relation.Branching:   {"-b"},
	relation.DPBranching: {"-b", "--divergence"},
}

// around returns one command, which has the file between other words.
func around(before []string, after ...string) func(string) [][]string {
	return func(file string) [][]string { return [][]string{slices.Concat(before, []string{file}, after)} }
}

func (c *config) output(extension string) string { return filepath.Join(c.scratch, "out"+extension) }

func (c *config) reduce(name string, flags ...string) program {
	return c.writer(name, append([]string{c.ackbisim, "reduce", "-e", c.relation.String()}, flags...)...)
}

// writer returns a program that takes an input and an output, and writes the quotient in the format of the input.
func (c *config) writer(name string, command ...string) program {
	out := c.output(c.extension())
	return program{name: name, commands: around(command, out), answer: func(string) (size, error) { return c.sizeOf(out) }}
}

func (c *config) extension() string {
	if c.lts {
		return ".lts"
	}
	return ".aut"
}

// sizeOf asks ackbisim about an .lts file, which has no counts.
func (c *config) sizeOf(path string) (size, error) {
	if !c.lts {
		return readSize(path)
	}
	stdout, _, err := c.execute(context.Background(), []string{c.ackbisim, "info", "--json", "--observe", "", path})
	if err != nil {
		return size{}, err
	}
	var counts struct{ States, Transitions int64 }
	err = json.Unmarshal([]byte(stdout), &counts)
	return size{counts.States, counts.Transitions}, err
}

// peer is writer for somebody else's program.
func (c *config) peer(name string, command ...string) program {
	p := c.writer(name, command...)
	p.peer = true
	return p
}

func (c *config) boaProgram() program {
	p := program{name: "boa", peer: true, whole: true, commands: around([]string{c.boa, "nlogn"})}
	p.answer = func(stdout string) (size, error) {
		_, rest, _ := strings.Cut(stdout, "n_states_min:")
		s := size{transitions: unknown}
		if _, err := fmt.Sscan(rest, &s.states); err != nil {
			return s, errors.New("it printed no n_states_min")
		}
		return s, nil
	}
	if c.boaConvert {
		// It converts beside its input, so it gets a copy.
		staged := filepath.Join(c.scratch, "staged")
		p.stage = func(file string) error { return copyWithSpacedHeader(file, staged+".aut") }
		p.commands = func(string) [][]string {
			return [][]string{{c.boa, "convert", staged + ".aut"}, {c.boa, "nlogn", staged + ".boa"}}
		}
	}
	return p
}

// copyWithSpacedHeader copies an .aut file under the one form of header that a stock boa reads.
func copyWithSpacedHeader(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	r := bufio.NewReader(in)
	s, err := readHeader(r)
	if err != nil {
		return err
	}
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, io.MultiReader(strings.NewReader(fmt.Sprintf("des (0, %d, %d)\n", s.transitions, s.states)), r))
	return errors.Join(err, out.Close())
}

func readSize(path string) (size, error) {
	f, err := os.Open(path)
	if err != nil {
		return size{}, err
	}
	defer f.Close()
	return readHeader(bufio.NewReader(f))
}

// readHeader reads only the first line. Reading a graph would make this process large: see peakBytes.
func readHeader(r *bufio.Reader) (s size, err error) {
	line, _ := r.ReadSlice('\n')
	var initial int64
	if _, err := fmt.Sscanf(strings.Join(strings.Fields(string(line)), ""), "des(%d,%d,%d)", &initial, &s.transitions, &s.states); err != nil {
		return s, errors.New("the first line is not a plain .aut header")
	}
	return s, nil
}

// Given this argument and a file, bench only reads the file. No minimiser that reads on one thread can be faster.
const readArgument = "-read-only"

func readThrough(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	// The wrappers hide the methods by which a copy would use a smaller buffer of its own.
	_, err = io.CopyBuffer(struct{ io.Writer }{io.Discard}, struct{ io.Reader }{f}, make([]byte, 1<<18))
	return err
}
