package network

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
)

func TestComponentNames(t *testing.T) {
	var n Network
	for _, title := range []string{"a/lock.aut", "b/lock.fsm.gz", "lock_2.aut", "my-part", "2pc.aut", "../.x.aut", ""} {
		n.Parts = append(n.Parts, Part{Title: title})
	}
	want := []string{"lock_1", "lock_2_2", "lock_2", "my_part", "part2pc", "x", "part"}
	if got := n.ComponentNames(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFindStateAgainstEveryTuple(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	words := []string{"", "a", "a, a", "a,a", ", ", "(a", "a)", " a", "a, ", "1"}
	refused := 0
	for range 300 {
		var n Network
		for range 3 {
			g := &lts.Graph{Start: make([]uint32, 4), Initial: []lts.State{0}, FromOne: random.IntN(2) == 0}
			if random.IntN(4) > 0 {
				for _, k := range random.Perm(len(words))[:3] {
					g.Names = append(g.Names, words[k])
				}
			}
			n.Parts = append(n.Parts, Part{Graph: g})
		}
		meanings := map[string][][]lts.State{}
		for k := range lts.State(27) {
			locals := []lts.State{k % 3, k / 3 % 3, k / 9}
			meanings[n.StateName(locals)] = append(meanings[n.StateName(locals)], locals)
		}
		for name, meant := range meanings {
			found, err := n.FindState(name)
			if len(meant) > 1 && err != nil && strings.Contains(err.Error(), "several") {
				refused++
			} else if len(meant) > 1 || !slices.Equal(found, meant[0]) {
				t.Fatalf("%q is %v, %v; want %v", name, found, err, meant)
			}
		}
		for _, name := range []string{"", "(", "()", "(7, 7, 7)", "(1, 1)", "1, 1, 1"} {
			if found, err := n.FindState(name); err == nil {
				t.Fatalf("%q is %v", name, found)
			}
		}
	}
	if refused == 0 {
		t.Error("no name was ambiguous")
	}
}
