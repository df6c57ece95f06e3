package plan

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
)

// Info is that of the root package, which says what each field is.
type Info struct {
	States, Transitions, Reachable, Deadlocks, Internal *big.Int

	Ranks                       int
	Deterministic               bool
	Initial, Labels, Parameters []string
	Nodes                       *Nodes

	Kind                 string
	Choices              *big.Int
	StateLabels, Rewards []string
}

// Nodes are those of the root package.
type Nodes struct {
	Classical, Interleaved, Layered, Blocks, Paper, PaperInBlocks int
	LayeredRenumbered, PaperRenumbered                            bool
}

// Info counts what the system has, and with nodes its OBDDs. The blocks of the layered one may be nil.
func (r *Run) Info(ctx context.Context, nodes bool, asked *blocks.Choice) (Info, error) {
	defer r.close()
	r.question = Question{Need: Census, Method: r.Method, OwnNumbers: true} // only a list has ranks
	if nodes {
		r.question.Need = Whole
	}
	h, err := r.follow(ctx, nil)
	if err != nil {
		return Info{}, err
	}
	if h.model != nil {
		defer r.release(h.model)
		return infoOfModel(h.model), nil
	}
	if h.diagrams != nil {
		defer h.diagrams.Release()
		info, err := infoOfDiagrams(h.diagrams)
		return info, r.blame(err)
	}
	defer h.graph.Release()
	job.Begin(ctx, "counting "+r.Report.Size)
	info := infoOf(ctx, h.graph.Graph)
	if !nodes {
		return info, nil
	}
	var stored *layers.Form
	if r.offer.Has&codec.Pages != 0 && asked == nil {
		if stored, err = r.source.Pages(); err != nil {
			return Info{}, err
		}
	}
	info.Nodes, err = countNodes(ctx, h.graph.Graph, stored, cmp.Or(asked, new(blocks.Choice)))
	return info, err
}

func infoOf(ctx context.Context, g *lts.Graph) Info {
	number := func(n int) *big.Int { return big.NewInt(int64(n)) }
	census := g.Census()
	ranks := rank.Of(ctx, g)
	slices.Sort(ranks)
	info := Info{
		States:        number(g.Declared()),
		Transitions:   number(g.Edges()),
		Reachable:     number(g.Declared()),
		Deadlocks:     number(census.Deadlocks),
		Internal:      number(census.Internal),
		Ranks:         len(slices.Compact(ranks)),
		Deterministic: census.Deterministic,
		Labels:        census.Labels,
		Parameters:    g.Values.Names(),
	}
	for _, s := range g.Initial {
		info.Initial = append(info.Initial, g.Name(s))
	}
	if g.Rooted() {
		info.Reachable = number(g.Reachable(g.Initial...).Count())
	}
	return info
}

func infoOfDiagrams(d *symbolic.System) (Info, error) {
	census, err := d.Census()
	if err != nil {
		return Info{}, err
	}
	info := Info{
		States:        census.States,
		Transitions:   census.Transitions,
		Reachable:     census.Reachable,
		Deadlocks:     census.Deadlocks,
		Internal:      census.Internal,
		Deterministic: census.Deterministic,
		Labels:        census.Labels,
		Parameters:    (&lts.Values{Params: d.Params}).Names(),
	}
	const mostNamed = 1000 // a set of initial states can be as large as any
	for state := range d.Members(d.Initial) {
		info.Initial = append(info.Initial, d.Name(state))
		if len(info.Initial) == mostNamed {
			break
		}
	}
	return info, nil
}

// countNodes builds each form of g in turn. The layered one is the stored one, or if that is nil the one of the choice.
func countNodes(ctx context.Context, g *lts.Graph, f *layers.Form, choice *blocks.Choice) (*Nodes, error) {
	job.Begin(ctx, "building OBDDs")
	g, err := g.Dense()
	if err != nil {
		return nil, err
	}
	if f == nil {
		f, err = choice.Form(ctx, g)
		if err != nil {
			return nil, err
		}
	}
	byRank := blocks.Pairs(ctx, g)
	nodes := &Nodes{Blocks: f.Blocks.Count(), LayeredRenumbered: f.Permuted, PaperRenumbered: byRank.Permutes()}
	var failures [4]error
	nodes.Classical, failures[0] = classical.Nodes(ctx, g)
	nodes.Interleaved, failures[1] = classical.Interleaved(ctx, g)
	nodes.Layered, failures[2] = f.Nodes(ctx)
	nodes.Paper, failures[3] = blocks.PaperNodes(ctx, g)
	layout, err := f.Layout(ctx)
	if err := cmp.Or(err, cmp.Or(failures[:]...)); err != nil {
		return nil, err
	}
	paper, err := layers.NewPaper(ctx, g, layout)
	if err != nil {
		return nil, err
	}
	nodes.PaperInBlocks = paper.Nodes()
	return nodes, nil
}
