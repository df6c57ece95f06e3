package cli

import (
	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/internal/files/codec"
)

func (a *app) convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert [flags] IN [OUT]",
		Short: "Write a system in another format, or draw it",
		Long: `Convert writes IN in the format that OUT's extension names, and keeps every state,
number and name. With no OUT it writes .aut to standard output.`,
		Example: `  ackbisim convert model.fsm model.aut.zst
  ackbisim convert --tau send,receive model.aut model.svg`,
		Args: operands("IN", "[OUT]"),
	}
	in, out := a.inputFlags(cmd), a.outputFlags(cmd)
	plain := cmd.Flags().Bool("unlabel", false, "encode labels and state values as extra states of a plain graph")
	determinise := cmd.Flags().BoolP("determinise", "D", false, "apply the subset construction, and do not minimise")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := optional(args, 1)
		var err error
		if *plain || *determinise {
			err = out.choose(asOut, path)
		} else {
			err = out.chooseForSystem(path)
		}
		if err != nil {
			return err
		}
		if (*plain || *determinise) && in.loader.Method == ackbisim.Layered && out.target.Keeps&codec.Layers != 0 {
			in.loader.Method, out.options.Diagrams = ackbisim.Auto, true // the graph that is written is not the one that is read
		}
		system, err := in.system(args[0], "")
		if err != nil {
			return err
		}
		if !*plain && !*determinise {
			if err := out.saveSystem(cmd.Context(), path, system); err != nil {
				return err
			}
			return a.finish("converted %s", system.Size())
		}
		list := system.Graph
		if *determinise {
			list = system.Determinise
		}
		g, err := list(cmd.Context())
		if err != nil {
			return err
		}
		if *plain {
			g, err = g.Unlabel()
			if err != nil {
				return err
			}
		}
		if err := out.save(cmd.Context(), path, g); err != nil {
			return err
		}
		return a.finish("converted %s", sizes(g))
	}
	return cmd
}
