package aut

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/lts"
)

func TestNumbersOfEveryLengthAreWrittenAndRead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := func() uint32 {
		return random.Uint32N(limit.States) >> random.IntN(8) >> (random.IntN(2) * random.IntN(24))
	}
	const edges = 5000
	var text strings.Builder
	var source, label, target []uint32
	want := fmt.Sprintf("des (0,%d,%d)\n", edges, limit.States)
	var lines strings.Builder
	for range edges {
		from, to := number(), number()
		source, label, target = append(source, from), append(label, 1), append(target, to)
		fmt.Fprintf(&lines, "(%d,\"7\",%d)\n", from, to)
	}
	w := NewWriter(t.Context(), &text, &lts.Outline{States: limit.States}, edges)
	w.Edges([]string{"tau", "7"}, source, label, target)
	if err := w.Close(); err != nil || text.String() != want+lines.String() {
		t.Fatalf("wrote %.200s, %v", &text, err)
	}
	for _, spelling := range []string{`"7"`, "7"} {
		r, _ := NewStream(strings.NewReader(strings.ReplaceAll(text.String(), `"7"`, spelling)), Options{})
		var got strings.Builder
		err := r.Each(t.Context(), func(source, label, target []uint32) {
			for i := range source {
				fmt.Fprintf(&got, "(%d,%q,%d)\n", source[i], r.Alphabet[label[i]], target[i])
			}
		})
		if err != nil || got.String() != lines.String() {
			t.Errorf("with the label %s, read %.200s, %v", spelling, &got, err)
		}
	}
}
