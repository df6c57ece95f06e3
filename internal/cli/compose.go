package cli

import (
	"cmp"
	"context"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/network"
)

func (a *app) composeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compose [flags] IN...",
		Short: "Put systems side by side, so that equal labels synchronise",
		Long: `Compose builds the network in which a visible label is taken together by all the systems
that have it, and internal steps happen alone. --tau and --hide apply to the result.
An .exp file holds the network as it is. Any other format gets its product.

With --intersect the systems are automata, and the result accepts the words that all accept.
Every letter is then taken by all, and what --tau and --hide name are empty moves.`,
		Example: `  ackbisim compose sender.aut channel.aut receiver.aut -o protocol.exp
  ackbisim compose --tau send,receive sender.aut channel.aut receiver.aut | ackbisim reduce -e branching -`,
		Args: operands("IN..."),
	}
	in, out := a.inputFlags(cmd), a.outputFlags(cmd)
	path := cmd.Flags().StringP("output", "o", "-", "write to `OUT`, in the format that its extension names")
	intersect := cmd.Flags().Bool("intersect", false, "build the product of automata that accepts the words which all accept")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := out.chooseForSystem(*path); err != nil {
			return err
		}
		if *intersect && in.loader.Observe == nil && !out.isNetwork(*path) {
			in.loader.Observe = []string{"accepting"}
		}
		system, err := in.composition(cmd.Context(), args, *intersect)
		if err != nil {
			return err
		}
		if err := out.saveSystem(cmd.Context(), *path, system); err != nil {
			return err
		}
		return a.finish("composed %s", system.Size())
	}
	return cmd
}

// composition names the network of some files. The flags that say how to read apply to each, and the others to the whole.
func (in *input) composition(ctx context.Context, paths []string, intersect bool) (*ackbisim.System, error) {
	parts := input{app: in.app, format: in.format}
	each, whole := &parts.loader, &in.loader
	each.Dialect, each.LabelColumns, each.Split = whole.Dialect, whole.LabelColumns, whole.Split
	each.Hide.MultiActions = whole.Hide.MultiActions
	join := network.Compose
	if intersect { // whose hidden letters are empty moves, and so must not be joined
		join, each.Hide, whole.Hide = network.Intersect, whole.Hide, graph.HideOptions{}
	}
	systems := make([]*ackbisim.System, len(paths))
	for i, path := range paths {
		var err error
		if systems[i], err = parts.system(path, ""); err != nil {
			return nil, err
		}
	}
	var operands []*network.Network
	for _, system := range systems {
		operand, err := system.Network(ctx)
		if err != nil {
			return nil, err
		}
		operands = append(operands, operand)
	}
	joined, err := join(ctx, operands...)
	if err != nil {
		return nil, err
	}
	if err := in.prepare(""); err != nil {
		return nil, err
	}
	return in.noted(in.loader.Network(joined, "the composition"), "the composition"), nil
}

// isNetwork reports whether output to path is to hold a network.
func (out *output) isNetwork(path string) bool { return codec.NamesNetwork(path, out.options.Format) }

// chooseForSystem is choose for a verb that can also write a network.
func (out *output) chooseForSystem(path string) error {
	if out.isNetwork(path) {
		out.target.Name = "network"
		return out.claim(asOut, path)
	}
	return out.choose(asOut, path)
}

// saveSystem writes a whole system to path, or to standard output for "-".
func (out *output) saveSystem(ctx context.Context, path string, system *ackbisim.System) error {
	if !out.isNetwork(path) {
		var failure error // which may be the input's, and is then no fault of path
		err := out.saveWith(path, func(w io.Writer, o format.WriteOptions) error {
			failure = system.Write(ctx, w, o)
			return failure
		})
		if _, ofOutput := failure.(*fs.PathError); failure != nil && !ofOutput {
			return failure
		}
		return err
	}
	n, err := system.Network(ctx)
	if err != nil {
		return err
	}
	return out.saveNetwork(ctx, path, n)
}

func (out *output) saveNetwork(ctx context.Context, path string, n *network.Network) error {
	place := path
	if path == "-" {
		place = ""
	}
	files, err := n.Files(ctx, place)
	if err != nil {
		return err
	}
	for _, component := range files[:len(files)-1] {
		if err := out.app.claim("a new component", component.Path); err != nil {
			return err
		}
	}
	for _, file := range files {
		if err := out.app.writeFile(cmp.Or(file.Path, "-"), file.Write); err != nil {
			return err
		}
	}
	return nil
}
