package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/files/codec"

	"github.com/ackbisim/ackbisim"
)

// An input holds the flags of a verb that reads systems.
type input struct {
	app    *app
	format string
	loader ackbisim.Loader
	plan   bool
}

// inputFlags gives cmd the flags of every verb that reads.
func (a *app) inputFlags(cmd *cobra.Command) *input {
	in := &input{app: a}
	flags, l := cmd.Flags(), &in.loader
	formatFlag(cmd, &in.format, "in", "read the input as `FORMAT`", format.Readable())
	formatFlag(cmd, &l.Dialect, "dialect", "read text formats by the conventions of `DIALECT`", format.Dialects())
	flags.Var((*nameList)(&l.Hide.Actions), "tau", "make the actions with these `NAMES` internal, whatever their data")
	flags.StringArrayVar(&l.Hide.Patterns, "hide", nil, "make the labels that `REGEX` matches whole internal")
	flags.Var((*nameList)(&l.Observe), "observe", "keep only the state values, or a model's labels and variables, with these `NAMES`; '' for none")
	flags.Var(stateList{&l.Initial, trimmed}, "initial", "start in the states with these `NAMES`; '' for none")
	flags.Var((*nameList)(&l.LabelColumns), "label-column", "take labels from these `COLUMNS` of a table, by name or number; '' for none")
	flags.StringVar(&l.Split, "split", "", "give an edge for each part of a label between `SEP`s, and for each letter of a range")
	flags.BoolVar(&l.Hide.MultiActions, "multi-actions", false, "sort the parts of each label, so that a|b is b|a")
	formatFlag(cmd, &l.Kind, "kind", "read a Markov model of this `KIND`, where the file does not say", []string{"dtmc", "ctmc", "mdp"})
	formatFlag(cmd, &l.Decimals, "decimals", "read the rounded numbers of a Markov model by `RULE`", []string{"auto", "literal"})
	flags.Var((*nameList)(&l.Rewards), "rewards", "keep only the reward structures with these `NAMES`; '' for none")
	flags.BoolVar(&l.NoActions, "no-actions", false, "ignore the names of an MDP's choices")
	methods := []string{"auto", "flat", "compositional", "symbolic", "disk", "layered", "paged"}
	flags.Var((*method)(&l.Method), "method", "answer by `METHOD`: "+strings.Join(methods, ", "))
	complete(cmd, "method", methods...)
	flags.BoolVar(&in.plan, "plan", false, "tell which route each input took, step by step")
	flags.Var((*threadCount)(&a.threads), "threads", "use `N` threads (default: every core)")
	return in
}

// system names the system at path, or on standard input for "-". A format that is not empty overrides --in.
func (in *input) system(path, format string) (*ackbisim.System, error) {
	if err := in.prepare(format); err != nil {
		return nil, err
	}
	if path != "-" {
		return in.noted(in.loader.File(path), path), in.app.claim(asInput, path)
	}
	r, err := in.app.open(asInput, path)
	return in.noted(in.loader.Stream(r, displayName(path)), displayName(path)), err
}

// prepare completes the loader.
func (in *input) prepare(format string) error {
	in.loader.Format = cmp.Or(format, in.format)
	in.loader.Opening = func(path string) error {
		if codec.IsCompanion(path) {
			return in.app.claim(asCompanion, path)
		}
		return in.app.claim(asComponent, path)
	}
	if in.app.rank != nil {
		in.app.rank.Join(&in.loader)
	}
	if !in.app.quiet {
		in.loader.Warn = in.app.warn
	}
	_, err := new(graph.Graph).Hide(in.loader.Hide) // a malformed pattern is no fault of a file
	return err
}

// noted returns a system, for tellPlans.
func (in *input) noted(system *ackbisim.System, name string) *ackbisim.System {
	in.app.planned = append(in.app.planned, planned{system, name, in.plan && (in.app.rank == nil || in.app.rank.First)})
	return system
}

// graph lists the system at path.
func (in *input) graph(ctx context.Context, path string) (*graph.Graph, error) {
	system, err := in.system(path, "")
	if err != nil {
		return nil, err
	}
	return system.Graph(ctx)
}

// open opens a file, or standard input for "-". It stays open until the command ends.
func (a *app) open(r role, path string) (io.Reader, error) {
	if err := a.claim(r, path); err != nil {
		return nil, err
	}
	if path == "-" {
		if a.usedStdin {
			return nil, errors.New("standard input can be read only once")
		}
		a.usedStdin = true
		return a.stdin, nil
	}
	f, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	return f, nil
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

type planned struct {
	*ackbisim.System
	name  string
	asked bool // by --plan
}

// tellPlans prints what --plan asked for, even after a failure, and even under -q.
func (a *app) tellPlans() {
	for _, system := range a.planned {
		a.endProgress()
		if !a.summarised && strings.HasSuffix(system.Size(), codec.GuessNote) { // which a summary would have said
			a.line(system.name + ": " + system.Size())
		}
		if !system.asked {
			continue
		}
		if route := system.Route(); route != "" {
			fmt.Fprintf(a.stderr, "plan: %s: %s\n", field(system.name), route)
		}
		for _, step := range system.Plan() {
			fmt.Fprintln(a.stderr, "plan:", printable(step))
		}
	}
}
