package plan

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

func sized(states, edges int64) Offer {
	return Offer{Contents: codec.Contents{Size: lts.Size{States: states, Edges: edges}, Sized: true}}
}

func TestALargerBudgetNeverGetsAWorseRoute(t *testing.T) {
	for seed := range 300 {
		r := ltstest.Rand(seed)
		offer := sized(1+r.Int64N(1<<r.IntN(30)), r.Int64N(1<<r.IntN(33)))
		question := Question{Twice: r.IntN(2) == 0, Packing: r.Int64N(1 << 24)}
		best := 0 // refused, disk, flat
		for spare := int64(1 << 20); spare < 1<<42; spare += spare / 3 {
			route, err := Choose(offer, question, Budget{Total: spare, Spare: spare})
			rank := 0
			if short, refused := errors.AsType[*job.Shortage](err); refused {
				_, err = Choose(offer, question, Budget{Total: short.Enough, Spare: short.Enough})
			} else {
				rank = slices.Index([]string{"", "disk", "flat"}, route.String())
			}
			if err != nil || rank < best {
				t.Fatalf("seed %d: %v in %d bytes goes by %q: %v", seed, offer.Size, spare, route, err)
			}
			best = rank
		}
	}
}

func TestHubsCanSendAGraphToDiskOnceItIsRead(t *testing.T) {
	offer, budget := sized(1000, 1e7), Budget{Total: 200 << 20, Spare: 200 << 20}
	for hubs, want := range map[int64]string{0: "flat", 1e7: "disk"} {
		offer.HubEdges = hubs
		if got := must(Choose(offer, Question{}, budget)).String(); got != want {
			t.Errorf("with %d edges of hubs: %s", hubs, got)
		}
	}
}

func TestAListingThatCannotFinishIsRefused(t *testing.T) {
	for _, need := range []Need{Classes, Numbers, Copy, Whole} {
		_, err := Choose(sized(1e12, 1e13), Question{Need: need}, Budget{Total: 1 << 40, Spare: 1 << 40})
		if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "10000000000000 transitions") {
			t.Errorf("need %d: %v", need, err)
		}
	}
}

func TestAGraphHasOneQuotientByEveryMethod(t *testing.T) {
	for seed := range 100 {
		g := ltstest.Mixed(ltstest.Rand(seed), 30)
		o := ReduceOptions{Options: relation.Options{Relation: relation.Relation(seed % 5), Classes: true}}
		var quotients [3]string
		for i, m := range []Method{Flat, Disk, Layered} {
			q := must((&Input{Graph: g, Method: m}).Start().Reduce(t.Context(), o))
			var classes strings.Builder
			must(0, q.WriteClasses(&classes))
			quotients[i] = ltstest.String(q.Graph()) + classes.String()
		}
		if quotients[0] != quotients[1] || quotients[0] != quotients[2] {
			t.Fatalf("seed %d: %s", seed, quotients)
		}
	}
}

func TestStateValuesOnDiagrams(t *testing.T) {
	checked := 0
	for seed := range 300 {
		n := networktest.Random(ltstest.Rand(seed), 4)
		values := networktest.Product(n).Values
		if values == nil {
			continue
		}
		param := values.Params[seed%len(values.Params)]
		atom := param.Name + "=" + formula.Quote(param.Domain[seed%len(param.Domain)])
		for _, text := range []string{"EF " + atom, "AG EF " + atom, "[a]" + atom} {
			f := formulatest.Parse(t, text)
			listed := must(start(n, Flat).Check(t.Context(), f, check.Options{}, 0))
			if unlisted := must(start(n, Symbolic).Check(t.Context(), f, check.Options{}, 0)); unlisted.Holds != listed.Holds {
				t.Fatalf("seed %d: %s is %v on diagrams%s", seed, text, unlisted.Holds, networktest.String(n))
			}
		}
		checked++
	}
	if checked < 20 {
		t.Errorf("only %d networks had values", checked)
	}
}
