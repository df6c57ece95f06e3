package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A checking holds the flags of check.
type checking struct {
	*app
	in      *input
	memory  int64
	noTrace bool
	sorts   []string
	spec    string

	explain, json bool
	evidence      string // the file for it
	out           *output
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [flags] IN FORMULA",
		Short: "Decide whether a formula holds",
		Long: `Check prints true if FORMULA holds in the initial state of IN, or in every state if
there is no initial one. Otherwise it prints false and exits with status 1. On a terminal, or with
--explain, it then shows why: by a run, which may end in a loop, or by a part of the system.
Otherwise a shortest trace follows a failed invariant or a reachable target, one step a line.

FORMULA may be @FILE. It is in mCRL2's .mcf syntax:

  true  false  !f  f && g  f || g  f => g  <R>f  [R]f  mu X. f  nu X. f
  forall d: D. f  exists d: D. f  val(d != d1)  nu X(n: Nat = 0). [a]X(n + 1)
  R:  a  a(1)  a|b  tau  true  !R  R.R  R + R  R*  R+  exists n: Nat. a(n)

with "quoted labels", NAME(...), /REGEX/, R{count}, deadlock, let X = f in g,
state values as in name=value or val(x < 2 && pc[1] == "cs"), and CTL:

  EX f  AX f  EF f  AF f  EG f  AG f  E[f U g]  A[f U g]

In a file named .mcf, [a] mu X. f && g is ([a] mu X. f) && g, as in mCRL2. Elsewhere
a fixpoint or a quantifier reaches as far right as it can. A warning says where that matters.`,
		Example: `  ackbisim check model.aut '[true*]<true>true'
  ackbisim check model.ack 'AG EF <eat(7)>true'
  ackbisim check --evidence why.svg model.fsm @safety.mcf
  ackbisim check --spec model.mcrl2 model.aut @mutex.mcf
  ackbisim check --sort D=d1,d2 model.aut 'forall d: D. EF <read(d)>true'`,
		Args: operands("IN", "FORMULA"),
	}
	c := &checking{app: a, in: a.inputFlags(cmd), out: a.outputFlags(cmd)}
	memoryFlag(cmd, &c.memory)
	a.strictFlag(cmd)
	cmd.Flags().BoolVar(&c.noTrace, "no-trace", false, "print the verdict alone")
	cmd.Flags().BoolVar(&c.explain, "explain", false, "show why, for a person (default on a terminal)")
	cmd.Flags().BoolVar(&c.json, "json", false, "print the verdict and why as JSON")
	cmd.Flags().StringVar(&c.evidence, "evidence", "", "write the part of the system that the verdict rests on to `FILE`")
	cmd.Flags().StringArrayVar(&c.sorts, "sort", nil, "list the values of a sort for forall and exists, as `D=d1,d2` (default: those on the labels)")
	cmd.Flags().StringVar(&c.spec, "spec", "", "take sorts, constants and functions from the mCRL2 model in `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := c.settle(cmd); err != nil {
			return usageError(cmd, err)
		}
		f, err := c.formula(args[1])
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("spec") {
			model, err := c.open(asText, c.spec)
			if err != nil {
				return fmt.Errorf("--spec: %w", err)
			}
			if f, err = f.WithSpec(model, displayName(c.spec)); err != nil {
				return err
			}
		}
		for _, sort := range c.sorts {
			name, values, _ := strings.Cut(sort, "=")
			f, err = f.WithSort(name, values)
			if err != nil {
				return fmt.Errorf("--sort: %w", err)
			}
		}
		return c.run(cmd.Context(), args[0], f)
	}
	return cmd
}

// settle refuses flags that contradict each other, and chooses what to print if none does.
func (c *checking) settle(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	switch {
	case c.explain && c.json || c.noTrace && (c.explain || c.json):
		return errors.New("give only one of --explain, --json and --no-trace")
	case changed("evidence") && (c.evidence == "" || c.evidence == "-"):
		return errors.New("--evidence takes a file, since the standard output has the verdict")
	case c.evidence == "" && (changed("out") || changed("layers")):
		return errors.New("--out and --layers are for the file of --evidence")
	case !changed("explain") && !c.json && !c.noTrace:
		c.explain = c.toPerson()
	}
	return nil
}

// formula parses an argument that is a formula or @FILE.
func (a *app) formula(argument string) (*ackbisim.Formula, error) {
	if path, isFile := strings.CutPrefix(argument, "@"); isFile {
		r, err := a.open(asText, path)
		if err != nil {
			return nil, err
		}
		return ackbisim.ReadFormula(r, displayName(path))
	}
	f, err := ackbisim.ParseFormula(argument)
	if err == nil {
		return f, nil
	}
	if malformed, ok := errors.AsType[*fault.SyntaxError](err); ok {
		malformed.File = "formula"
	} else {
		err = fmt.Errorf("formula: %w", err)
	}
	if _, missing := os.Stat(argument); missing == nil || strings.HasSuffix(strings.ToLower(argument), ".mcf") {
		err = fmt.Errorf("%w\nTo read the formula from a file, write @%s", err, argument)
	}
	return nil, err
}

func (c *checking) run(ctx context.Context, path string, f *ackbisim.Formula) error {
	system, err := c.in.system(path, "")
	if err != nil {
		return err
	}
	options := ackbisim.CheckOptions{Explain: c.explain || c.json, Evidence: c.evidence != "", Memory: c.memory}
	options.Trace = !c.noTrace && !options.Explain
	if options.Evidence {
		if err := cmp.Or(c.out.choose("--evidence", c.evidence), c.out.target.CheckGraph()); err != nil {
			return err
		}
	}
	v, err := system.Check(ctx, f, options)
	if err != nil {
		return err
	}
	for _, warning := range v.Warnings {
		c.warn(warning)
	}
	doubts := append(system.Doubts(), v.Doubts...)
	if err := c.weigh(doubts); err != nil {
		return err
	}
	verdict := c.tell(v, doubts)
	if verdict != nil && !errors.Is(verdict, errFalse) {
		return verdict
	}
	switch {
	case options.Evidence && v.Evidence.Failure != nil:
		return fmt.Errorf("the verdict stands, but its evidence is not written to %s: %w", c.evidence, v.Evidence.Failure)
	case options.Evidence:
		err = c.saveEvidence(ctx, v)
		if err == nil {
			err = c.finish("checked %s, with evidence of %s,", system.Size(), sizes(v.Evidence.Graph))
		}
	case v.Trace == nil:
		c.summary("checked %s", system.Size())
	default:
		c.summary("checked %s, with a trace of %s to state %s,", system.Size(), syntax.Count(len(v.Trace), "step"), field(v.Path[len(v.Trace)]))
	}
	return cmp.Or(err, verdict)
}

// tell prints the verdict, and why, in the form that was asked for.
func (c *checking) tell(v ackbisim.Verdict, doubts []string) error {
	switch {
	case c.json:
		text, err := verdictJSON(v, doubts)
		if err != nil {
			return err
		}
		return c.conclude(v.Holds, text)
	case c.explain:
		return c.verdict(v.Holds, narrate(v.Evidence)...)
	}
	var steps []string
	for i, edge := range v.Trace {
		steps = append(steps, field(v.Path[i])+"\t"+field(edge.Label)+"\t"+field(v.Path[i+1]))
	}
	return c.verdict(v.Holds, steps...)
}

// saveEvidence reads its text back first, unless that is a picture. A format may lose what the formula looks at.
func (c *checking) saveEvidence(ctx context.Context, v ackbisim.Verdict) error {
	var text bytes.Buffer
	if err := format.Write(ctx, &text, v.Evidence.Graph, c.out.options); err != nil {
		return err
	}
	if name := c.out.target.Name; slices.Contains(format.Readable(), name) {
		loader := ackbisim.Loader{ReadOptions: format.ReadOptions{Format: name}}
		again, err := loader.Stream(bytes.NewReader(text.Bytes()), c.evidence).Check(ctx, v.Formula, ackbisim.CheckOptions{})
		if err != nil || again.Holds != v.Holds {
			return cmp.Or(ctx.Err(), fmt.Errorf("the verdict stands, but its evidence is not written to %s: the formula would not have "+
				"that verdict on the file, since the %s format loses something that it reads; .ack loses the least", c.evidence, name))
		}
	}
	return c.writeFile(c.evidence, func(w io.Writer) error {
		_, err := text.WriteTo(w)
		return err
	})
}
