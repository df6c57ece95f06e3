package layered

import (
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/dddmp"
)

// A Classical is a graph's edges as one OBDD, that of Section 4: over the bits of the source's
// number, then the label, then the target's number. It has no state values or names, and never changes.
type Classical struct{ relation *classical.Relation }

// Classical converts the form, on its diagrams.
func (f *Form) Classical(ctx context.Context) (*Classical, error) {
	r, err := f.form.Classical(ctx)
	if err != nil {
		return nil, err
	}
	return &Classical{r}, nil
}

// ReadDDDMP reads a relation in the text format of CUDD's DDDMP, with its variables in any order.
// docs/symbolic.md says how they must be named.
func ReadDDDMP(ctx context.Context, r io.Reader) (*Classical, error) {
	g, err := dddmp.Read(ctx, r, func(string) {})
	if err != nil {
		return nil, err
	}
	relation, err := classical.Of(ctx, g)
	if err != nil {
		return nil, err
	}
	return &Classical{relation}, nil
}

// WriteDDDMP writes the relation as the first root of a DDDMP text file.
func (c *Classical) WriteDDDMP(w io.Writer) error {
	own := *c.relation // since writing adds to the table, and c may be in use elsewhere
	own.Table = obdd.New()
	own.Root = own.Table.Copy(c.relation.Table, c.relation.Root)
	return dddmp.Write(context.Background(), w, &own)
}

// Nodes returns the number of internal nodes.
func (c *Classical) Nodes() int { return c.relation.Nodes() }

// Layered converts the OBDD to a layered form, on the diagrams. Ranks and the search for blocks need
// the edges listed first, which [Runs], [Single], [Given] and [Listed] do not.
func (c *Classical) Layered(ctx context.Context, o Options) (*Form, error) {
	ctx = job.WithThreads(ctx, o.Threads)
	choice, listed := *opaque.Inside(&o.Layers), *c.relation
	needsEdges := choice.Method == blocks.Auto || choice.Method == blocks.ByRank
	if !needsEdges && listed.States <= limit.IsolatedStates { // more would be refused for being on no edge
		listed.Root = obdd.False
	}
	g, err := listed.Graph(ctx)
	if err != nil {
		return nil, err
	}
	arranged, err := ack.Arrange(ctx, g, choice)
	if err != nil {
		return nil, err
	}
	order, err := arranged.Order(ctx)
	if err != nil {
		return nil, err
	}
	f, err := layers.OfClassical(ctx, c.relation, layers.Layout{Order: order, Blocks: arranged.Blocks})
	if err != nil {
		return nil, err
	}
	return newForm(f, o), nil
}
