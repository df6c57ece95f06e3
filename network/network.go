// Package network builds a system from components that run side by side.
//
// A Network is only a description, however large its product. Give it to ackbisim.Loader.Network to minimise,
// compare, count or check it, which seldom lists that product. To read one from an .exp file, use
// ackbisim.System.Network. docs/networks.md has the meaning of the operators, and the methods.
package network

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// A Network is components, and the rules by which they move together. It never changes, and is safe for
// concurrent use. The internal steps of a component always happen alone. Only this package's functions make one.
//
//lint:ignore U1000 package opaque uses the box, through the method that it promotes
type Network struct{ box }

type box = opaque.Box[*network.Network]

func wrap(inner *network.Network, err error) (*Network, error) {
	if err != nil {
		return nil, err
	}
	n := new(Network)
	*opaque.Inside(n) = inner
	return n, nil
}

func (n *Network) inner() *network.Network { return *opaque.Inside(n) }

// Of returns the network whose one component is g, which must have an initial state. The name is for messages.
func Of(ctx context.Context, g *graph.Graph, name string) (*Network, error) {
	return wrap(network.Of(ctx, lts.Unwrap(g), name, ""))
}

// Compose returns the usual network: a visible label is taken together by all the operands that have it.
func Compose(ctx context.Context, operands ...*Network) (*Network, error) {
	inner, err := unwrap(operands)
	if err != nil {
		return nil, err
	}
	return wrap(network.Synchronise(ctx, inner))
}

// Intersect returns the product of automata that accepts the words which all of them accept. Every letter is taken by all
// the operands together, so one that some operand lacks is blocked. Internal steps are the empty moves, and happen alone.
// A state accepts if it has the value accepting=true, so an operand without that value accepts nothing.
func Intersect(ctx context.Context, operands ...*Network) (*Network, error) {
	inner, err := unwrap(operands)
	if err != nil {
		return nil, err
	}
	return wrap(network.Intersect(ctx, inner))
}

// A Vector lets some operands step at once.
type Vector struct {
	// Labels has one for each operand, or the empty string for an operand that stays as it is.
	Labels []string
	// Result is the label of the joint step. It may be graph.Tau.
	Result string
}

// Join returns the operands side by side. Their visible steps happen only as the vectors allow.
func Join(ctx context.Context, vectors []Vector, operands ...*Network) (*Network, error) {
	inner, err := unwrap(operands)
	if err != nil {
		return nil, err
	}
	rules := make([]network.Vector, len(vectors))
	for k, v := range vectors {
		rules[k].Result = v.Result
		for i, label := range v.Labels {
			if label != "" {
				rules[k].Items = append(rules[k].Items, network.Item{Operand: i, Label: label})
			}
		}
		switch {
		case len(v.Labels) != len(operands):
			return nil, fmt.Errorf("network: vector %d has %d labels for %d operands", k, len(v.Labels), len(operands))
		case rules[k].Items == nil || slices.Contains(v.Labels, graph.Tau):
			return nil, fmt.Errorf("network: vector %d must have a label, and none that is internal", k)
		}
	}
	return wrap(network.Parallel(ctx, inner, rules))
}

func unwrap(operands []*Network) ([]*network.Network, error) {
	if len(operands) == 0 {
		return nil, errors.New("network: there must be at least one operand")
	}
	inner := make([]*network.Network, len(operands))
	for i, n := range operands {
		inner[i] = n.inner()
	}
	return inner, nil
}

// Labels returns the visible labels that the rules can give a step. Some may never happen.
func (n *Network) Labels() []string { return n.inner().Labels() }

// Rename returns n with each visible label passed through rename. A label that becomes graph.Tau is hidden.
func (n *Network) Rename(rename func(label string) string) *Network {
	renamed, _ := wrap(n.inner().Rename(rename), nil)
	return renamed
}

// Cut returns n without the steps whose visible labels are blocked.
func (n *Network) Cut(blocked func(label string) bool) *Network {
	cut, _ := wrap(n.inner().Cut(blocked), nil)
	return cut
}

// A File is one of those that hold a network.
type File struct {
	Path  string
	Write func(io.Writer) error
}

// Files returns what [Network.WriteFile] writes, for a caller that saves files in its own way. The .exp file comes last.
// With an empty path that is the only one, and names its components from the working folder.
func (n *Network) Files(ctx context.Context, path string) ([]File, error) {
	inner, err := codec.NetworkFiles(ctx, n.inner(), path)
	var files []File
	for _, f := range inner {
		files = append(files, File(f))
	}
	return files, err
}

// WriteFile writes n as an .exp file. A component that was read from a file is named there. Any other is written beside it:
// those of net.exp go to net-1.aut, net-2.aut and so on. No file is replaced until all are complete.
func (n *Network) WriteFile(ctx context.Context, path string) error {
	files, err := n.Files(ctx, path)
	var saved outfile.Set
	for i := 0; i < len(files) && err == nil; i++ {
		err = saved.Stage(files[i].Path, files[i].Write)
	}
	if err != nil {
		return err
	}
	return saved.Commit()
}
