package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/generate"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

func (a *app) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate [flags] FAMILY ARG...",
		Short: "Write a system from a scalable family",
		Example: `  ackbisim generate scheduler 12 | ackbisim reduce -e branching - small.aut
  ackbisim generate cliques 8 4 -o cliques.svg`,
		Args: operands("FAMILY", "[ARG...]"),
	}
	var help strings.Builder
	help.WriteString("Generate writes a system of any size. As .aut it is streamed in constant memory.\nThe protocols can be written as networks too: end OUT in .exp.\n\nFamilies:")
	for _, f := range generate.Families() {
		fmt.Fprintf(&help, "\n  %-26s%s", f.Name+" "+f.Args, f.About)
		cmd.ValidArgs = append(cmd.ValidArgs, f.Name+"\t"+f.About)
	}
	cmd.Long = help.String()

	out := a.outputFlags(cmd)
	path := cmd.Flags().StringP("output", "o", "-", "write to `OUT`, in the format that its extension names")
	var how ackbisim.Method
	cmd.Flags().Var((*method)(&how), "method", "with the `METHOD` layered, an .ack file holds the layered OBDDs")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if out.options.Diagrams = how == ackbisim.Layered; how != ackbisim.Auto && (!out.options.Diagrams || out.isNetwork(*path)) {
			return usageError(cmd, errors.New("the only method of generate is layered, for an .ack file"))
		}
		if out.isNetwork(*path) {
			n, err := generate.Network(cmd.Context(), args[0], args[1:]...)
			if err == nil {
				err = out.chooseForSystem(*path)
			}
			if err == nil {
				err = out.saveNetwork(cmd.Context(), *path, n)
			}
			if err != nil {
				return err
			}
			return a.files.Commit()
		}
		system, err := generate.Parse(args[0], args[1:]...)
		if err != nil {
			return err
		}
		if err := out.choose(asOut, *path); err != nil {
			return err
		}
		if err := a.writeFile(*path, func(w io.Writer) error { return system.Write(cmd.Context(), w, out.options) }); err != nil {
			return err
		}
		states, transitions := system.Size()
		return a.finish("generated %s, %s", syntax.Count(states, "state"), syntax.Count(transitions, "transition"))
	}
	return cmd
}
