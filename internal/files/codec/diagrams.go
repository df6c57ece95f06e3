package codec

import (
	"context"
	"io"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/dddmp"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file fits the formats of OBDDs to the table.

func inspectAck(ctx context.Context, s *Source) (Contents, error) {
	r, size, err := s.RandomAccess()
	if err != nil {
		return Contents{}, err
	}
	s.stored, err = ack.OpenFile(r, size)
	if err != nil {
		return Contents{}, err
	}
	if f := s.stored.Form(); f != nil {
		if edges, nodes, holds := s.stored.Layered(); holds {
			const manyEdges = 10 // about so many are listed in the time that it takes to compute on a node or to visit a block
			return Contents{Has: Pages, Repeats: edges > manyEdges*(nodes+int64(f.Blocks.Count()))}, nil
		}
		if !s.stored.HasDiagrams() {
			return Contents{Has: Pages}, nil
		}
		const fewStates = 1 << 12 // these are listed in about the time that diagrams take to start
		return Contents{Has: Pages | Diagrams, Plain: f.States() <= fewStates}, nil
	}
	d, err := s.stored.System(ctx)
	if err != nil {
		return Contents{}, err
	}
	s.counted = d
	s.OnClose(func() {
		if s.counted != nil {
			s.counted.Release()
		}
	})
	c := Contents{Has: Diagrams, ByNames: true}
	err = c.Count(d)
	return c, err
}

func ackDiagrams(ctx context.Context, s *Source) (*symbolic.System, error) {
	if d := s.counted; d != nil {
		s.counted = nil
		d.Resume(ctx)
		return d, nil
	}
	return s.stored.System(ctx)
}

func readAck(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
	if f := s.stored.Form(); f != nil {
		return f.Unpack(ctx, overflow)
	}
	d, err := ackDiagrams(ctx, s)
	if err != nil {
		return nil, err
	}
	defer d.Release()
	return d.Graph()
}

// streamDiagrams serves any format that gives diagrams.
func streamDiagrams(ctx context.Context, s *Source, _ Part) (*lts.Stream, error) {
	d, err := s.Format.diagrams(ctx, s)
	if err != nil {
		return nil, err
	}
	s.OnClose(d.Release)
	return d.Stream()
}

func writeAck(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	o.Layers.Unstored = !o.Diagrams
	f, err := ack.Arrange(ctx, g, o.Layers)
	switch {
	case err != nil:
		return err
	case o.Diagrams:
		return ack.WriteDiagrams(ctx, w, f)
	}
	return ack.Write(ctx, w, f)
}

// ackWriting covers the search for blocks, which holds predecessors, ranks and trial orders, and then the codings that are tried.
func ackWriting(size lts.Size) Bounds {
	bytes := 20*size.Edges + 80*size.States
	bytes += min(bytes, 12<<20) // the models of the coders
	return Bounds{Least: bytes, Most: bytes}
}

func inspectDddmp(ctx context.Context, s *Source) (_ Contents, err error) {
	defer s.watch(ctx)()
	s.relation, err = dddmp.Parse(ctx, s.Reader, s.options.Warn)
	if err != nil {
		return Contents{}, err
	}
	return Contents{Has: Diagrams, Size: s.relation.Size(), Sized: true, Plain: s.relation.Plain(), ByNames: true}, nil
}

func readDddmp(ctx context.Context, s *Source, _ *lts.Overflow) (*lts.Graph, error) {
	return s.relation.Graph(ctx)
}

func streamDddmp(ctx context.Context, s *Source, part Part) (*lts.Stream, error) {
	if s.contents.Plain {
		return s.relation.Stream(ctx)
	}
	return streamDiagrams(ctx, s, part)
}

func dddmpDiagrams(ctx context.Context, s *Source) (*symbolic.System, error) {
	return s.relation.System(ctx)
}

func writeDddmp(ctx context.Context, w io.Writer, g *lts.Graph, _ WriteOptions) error {
	r, err := classical.Of(ctx, g)
	if err != nil {
		return err
	}
	return dddmp.Write(ctx, w, r)
}

// dddmpWriting is at its most for edges with no pattern. Their paths share the top and the bottom of the
// diagram, each as many levels as it takes to tell them apart, and have nodes of their own between.
func dddmpWriting(size lts.Size) Bounds {
	const labelBits, nodeBytes = 8, 100
	stateBits, edgeBits := int64(bits.Len64(uint64(size.States))), int64(bits.Len64(uint64(size.Edges)))
	nodes := size.Edges * (max(0, 2*stateBits+labelBits-2*edgeBits) + 3)
	return Bounds{Most: nodes*nodeBytes + 8<<20}
}
