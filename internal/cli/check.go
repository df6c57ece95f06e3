package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/internal/check"
	"github.com/ackbisim/ackbisim/internal/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/syntax"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [flags] IN FORMULA",
		Short: "Decide whether a formula holds",
		Long: `Check prints true if FORMULA holds in the initial state of IN, or in every state if
there is no initial one. Otherwise it prints false and exits with status 1. For a failed
invariant or a reachable target, a shortest trace follows, one step a line.

FORMULA may be @FILE. It is in mCRL2's .mcf syntax without data:

  true  false  !f  f && g  f || g  f => g  <R>f  [R]f  mu X. f  nu X. f
  R:  a  a(1)  a|b  tau  true  !R  R.R  R + R  R*  R+

with "quoted labels", R{count}, deadlock, name=value, let X = f in g, and CTL:

  EX f  AX f  EF f  AF f  EG f  AG f  E[f U g]  A[f U g]`,
		Example: `  ackbisim check model.aut '[true*]<true>true'
  ackbisim check model.ack 'AG EF <eat(7)>true'
  ackbisim check model.fsm @safety.mcf`,
		Args: operands("IN", "FORMULA"),
	}
	in := a.inputFlags(cmd)
	noTrace := cmd.Flags().Bool("no-trace", false, "print the verdict alone")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f, err := in.formula(args[1])
		if err != nil {
			return err
		}
		return a.check(cmd.Context(), in, args[0], f, check.Options{Trace: !*noTrace, Threads: in.threads})
	}
	return cmd
}

// formula parses an argument that is a formula or @FILE.
func (in *input) formula(argument string) (f formula.Formula, err error) {
	name, text := "formula", argument
	if path, isFile := strings.CutPrefix(argument, "@"); isFile {
		name = displayName(path)
		if text, err = in.readText(path, formula.MaxBytes+1); err != nil {
			return f, err
		}
	}
	f, err = formula.Parse(text)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		fault.File = name
		if strings.HasSuffix(strings.ToLower(argument), ".mcf") && text == argument {
			return f, fmt.Errorf("%w\nTo read the formula from a file, write @%s", err, argument)
		}
	}
	return f, err
}

// readText returns up to so many bytes of a file, unpacked and decoded as any text input is.
func (in *input) readText(path string, most int64) (string, error) {
	source, done, err := in.open(path, "aut") // naming a text format turns off the guessing of one
	if err != nil {
		return "", err
	}
	defer done()
	var text strings.Builder
	_, err = io.Copy(&text, io.LimitReader(source.Reader, most))
	return text.String(), source.Blame(err)
}

func (a *app) check(ctx context.Context, in *input, path string, f formula.Formula, o check.Options) error {
	g, err := in.load(ctx, path)
	if err != nil {
		return err
	}
	a.progress("checking %s", sizes(g))
	result, err := check.Graph(ctx, g, f, o)
	if err != nil {
		return err
	}
	return a.report(result, g, sizes(g))
}

// report prints a result. Of g it uses only the names of states and labels.
func (a *app) report(result check.Result, g *lts.Graph, checked string) error {
	for _, warning := range result.Warnings {
		a.warn(warning)
	}
	verdict, trace := a.verdict(result.Holds), result.Trace
	switch {
	case verdict != nil && !errors.Is(verdict, errFalse):
		return verdict
	case trace == nil:
		a.summary("checked %s", checked)
		return verdict
	}
	err := a.print(func(w io.Writer) error {
		for i, label := range trace.Labels {
			fmt.Fprintf(w, "%s\t%s\t%s\n", field(g.Name(trace.States[i])), field(g.Alphabet[label]), field(g.Name(trace.States[i+1])))
		}
		return nil
	})
	if err != nil {
		return err
	}
	a.summary("checked %s, with a trace of %s to state %s,", checked, count(len(trace.Labels), "step"), field(g.Name(trace.States[len(trace.Labels)])))
	return verdict
}

// field quotes text, as formulas do, where it would not otherwise be one field of one line.
func field(text string) string {
	if text == "" || text[0] == '"' || strings.ContainsFunc(text, unicode.IsControl) {
		return formula.Quote(text)
	}
	return text
}
