package flat_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/memtest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func spilling(t *testing.T, ctx context.Context, n *network.Network, keep int) (*flat.Product, error) {
	o := lts.NewOverflow(ctx, keep)
	t.Cleanup(o.Close)
	p := must(flat.New(ctx, n))
	p.Spill(o)
	return p, p.Extend(ctx, math.MaxInt)
}

func TestTheStreamIsTheGraph(t *testing.T) {
	for seed := range 300 {
		ctx, random := job.WithThreads(job.WithRoom(t.Context(), 1<<30), 1+seed%3), ltstest.Rand(seed)
		n := networktest.Random(random, 6)
		if seed < 6 { // large enough for several workers, and for the file
			n = must(families.Network(ctx, "scheduler", "9"))
		}
		want := must(flat.List(ctx, n)).Take()
		keep := random.IntN(2*want.Edges() + 1)
		p := must(spilling(t, ctx, n, keep))
		if p.Spilled() != (want.Edges() > keep) {
			t.Fatalf("seed %d: spilled is %v for %d edges, with %d kept", seed, p.Spilled(), want.Edges(), keep)
		}
		s := must(p.Stream(ctx))
		if !reflect.DeepEqual(s.Outline, want.Outline()) || p.Bytes() != 0 {
			t.Fatalf("seed %d: got %+v, want %+v", seed, s.Outline, want.Outline())
		}
		if !slices.Equal(ltstest.Edges(must(s.Graph(ctx))), ltstest.Edges(want.Graph)) {
			t.Fatalf("seed %d: the edges differ%s", seed, networktest.String(n))
		}
	}
}

func TestListingStopsWithinItsRoom(t *testing.T) {
	fanOut := must(network.Of(t.Context(), ltstest.Parse("0 a 1; 0 a 2"), "part", ""))
	for _, n := range []*network.Network{
		must(families.Network(t.Context(), "scheduler", "30")),
		must(families.Network(t.Context(), "philosophers", "200")),
		must(network.Synchronise(t.Context(), slices.Repeat([]*network.Network{fanOut}, 70))),
	} {
		for _, room := range []int64{6 << 20, 28 << 20} {
			var err error
			after := memtest.Within(t, room, func() { _, err = flat.List(job.WithRoom(t.Context(), room), n) })
			if !errors.Is(err, fault.ErrLimit) || after > memtest.Slack {
				t.Errorf("%s in %d bytes: %v, with %d bytes kept", n.Size(), room, err, after)
			}
		}
	}
}

func TestMoreRoomNeverFailsAndSpillingNeedsLess(t *testing.T) {
	n := must(families.Network(t.Context(), "scheduler", "10"))
	var least [2]int64 // the room that does without spilling, and with it
	for room := int64(1 << 19); room < 8<<20; room += room / 8 {
		ctx := job.WithThreads(job.WithRoom(t.Context(), room), 1)
		_, inMemory := flat.List(ctx, n)
		_, onDisk := spilling(t, ctx, n, math.MaxInt)
		for k, err := range []error{inMemory, onDisk} {
			if err != nil && least[k] > 0 {
				t.Fatalf("%d bytes did, and %d do not: %v", least[k], room, err)
			}
			if err == nil && least[k] == 0 {
				least[k] = room
			}
		}
	}
	if least[1] == 0 || least[1] >= least[0] {
		t.Errorf("it takes %d bytes, and %d with spilling", least[0], least[1])
	}
}

func TestAFailureOfTheDiskIsReported(t *testing.T) {
	ctx := job.WithTemp(t.Context(), filepath.Join(t.TempDir(), "absent"))
	if _, err := spilling(t, ctx, must(families.Network(ctx, "scheduler", "9")), 0); err == nil {
		t.Error("the edges were lost in silence")
	}
}
