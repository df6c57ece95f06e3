package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A checking holds the flags of check.
type checking struct {
	*app
	in      *input
	memory  int64
	noTrace bool
	sorts   []string
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [flags] IN FORMULA",
		Short: "Decide whether a formula holds",
		Long: `Check prints true if FORMULA holds in the initial state of IN, or in every state if
there is no initial one. Otherwise it prints false and exits with status 1. For a failed
invariant or a reachable target, a shortest trace follows, one step a line.

FORMULA may be @FILE. It is in mCRL2's .mcf syntax:

  true  false  !f  f && g  f || g  f => g  <R>f  [R]f  mu X. f  nu X. f
  forall d: D. f  exists d: D. f  val(d != d1)
  R:  a  a(1)  a|b  tau  true  !R  R.R  R + R  R*  R+  exists n: Nat. a(n)

with "quoted labels", R{count}, deadlock, name=value, let X = f in g, and CTL:

  EX f  AX f  EF f  AF f  EG f  AG f  E[f U g]  A[f U g]

In a file named .mcf, [a] mu X. f && g is ([a] mu X. f) && g, as in mCRL2. Elsewhere
a fixpoint or a quantifier reaches as far right as it can. A warning says where that matters.`,
		Example: `  ackbisim check model.aut '[true*]<true>true'
  ackbisim check model.ack 'AG EF <eat(7)>true'
  ackbisim check model.fsm @safety.mcf
  ackbisim check --sort D=d1,d2 model.aut 'forall d: D. EF <read(d)>true'`,
		Args: operands("IN", "FORMULA"),
	}
	c := &checking{app: a, in: a.inputFlags(cmd)}
	memoryFlag(cmd, &c.memory)
	a.strictFlag(cmd)
	cmd.Flags().BoolVar(&c.noTrace, "no-trace", false, "print the verdict alone")
	cmd.Flags().StringArrayVar(&c.sorts, "sort", nil, "list the values of a sort for forall and exists, as `D=d1,d2` (default: those on the labels)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f, err := c.formula(args[1])
		if err != nil {
			return err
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
	v, err := system.Check(ctx, f, ackbisim.CheckOptions{Trace: !c.noTrace, Memory: c.memory})
	if err != nil {
		return err
	}
	for _, warning := range v.Warnings {
		c.warn(warning)
	}
	if err := c.weigh(append(system.Doubts(), v.Doubts...)); err != nil {
		return err
	}
	var steps []string
	for i, edge := range v.Trace {
		steps = append(steps, field(v.Path[i])+"\t"+field(edge.Label)+"\t"+field(v.Path[i+1]))
	}
	verdict := c.verdict(v.Holds, steps...)
	switch {
	case verdict != nil && !errors.Is(verdict, errFalse):
	case v.Trace == nil:
		c.summary("checked %s", system.Size())
	default:
		c.summary("checked %s, with a trace of %s to state %s,", system.Size(), syntax.Count(len(steps), "step"), field(v.Path[len(steps)]))
	}
	return verdict
}
