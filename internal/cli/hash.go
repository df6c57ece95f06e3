package cli

import (
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
)

// A hashing holds the flags of hash.
type hashing struct {
	*app
	in      *input
	options ackbisim.HashOptions
	number  bool
}

func (a *app) hashCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "hash [flags] IN...",
		Short: "Print a name for each system's behaviour",
		Long: `Hash prints a line for each IN, in the manner of sha256sum. Two systems have the same
hash exactly when they are equivalent, whatever their state numbers, line order or
format, on every machine and in every release. There is one for strong, branching,
dpbranching, sim, ready-sim, trace, weak-trace and language, and for a Markov model
under strong and weak.`,
		Example: `  ackbisim hash old.aut new.aut
  ackbisim hash -e branching models/*.aut | sort
  ackbisim generate set 2059 | ackbisim hash --number -`,
		Args: operands("IN..."),
	}
	h := &hashing{app: a, in: a.inputFlags(cmd)}
	a.budgetFlags(cmd)
	equivalenceFlag(cmd, &h.options.Equivalence)
	cmd.Flags().BoolVar(&h.number, "number", false, "print the Ackermann number of an acyclic, unlabelled graph")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error { return h.run(cmd.Context(), paths) }
	return cmd
}

// run goes on past a file that fails, as sha256sum does, and reports every failure at the end.
func (h *hashing) run(ctx context.Context, paths []string) error {
	if h.number && h.options.Equivalence != ackbisim.Strong {
		return fmt.Errorf("an Ackermann number stands for a class of strong bisimilarity: for %v, reduce first", h.options.Equivalence)
	}
	// A wrong request is refused once, and not for each file: try it on the graph with no states.
	// Under weak only a Markov chain has a hash, so there each file must tell.
	if _, err := ackbisim.Hash(ctx, nil, h.options); err != nil && h.options.Equivalence != ackbisim.Weak {
		return err
	}
	systems := make([]*ackbisim.System, len(paths))
	for i, path := range paths {
		var err error
		systems[i], err = h.in.system(path, "")
		if err != nil {
			return err
		}
	}
	var failures error
	for i, path := range paths {
		code, err := h.code(ctx, systems[i])
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && failures != nil:
			failures = fmt.Errorf("%w\nackbisim: %w", failures, err)
		case err != nil:
			failures = err
		default:
			if err := h.print(func(w io.Writer) error { return writeSumLine(w, code, path) }); err != nil {
				return err
			}
		}
	}
	return failures
}

// code returns the hash or the number of one system.
func (h *hashing) code(ctx context.Context, system *ackbisim.System) (string, error) {
	if !h.number {
		defer h.reportSpill(system)
		return system.Hash(ctx, h.options)
	}
	number, err := system.Number(ctx)
	return number.String(), err
}

// writeSumLine keeps a name with a line break to one line, by sha256sum's rule: it is escaped,
// and a backslash starts the line.
func writeSumLine(w io.Writer, code, name string) error {
	if strings.ContainsAny(name, "\n\r") {
		code, name = `\`+code, strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`).Replace(name)
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		name = field(name)
	}
	_, err := fmt.Fprintf(w, "%s  %s\n", code, name)
	return err
}
