package aut

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// scansAlike holds the scanner with vectors to the one without, which no other test runs where there are vectors.
func scansAlike(t *testing.T, text string, states uint32) {
	t.Helper()
	type outcome struct {
		edges        [2][]uint32
		lines        int
		unread, fail string
	}
	scan := func(vectors bool) outcome {
		var c lines.Chunk
		if _, err := newChunker(strings.NewReader(text), len(text)+1).Next(&c); err != nil {
			t.Fatal(err)
		}
		s := newScanner(states)
		s.vectors = vectors
		err := s.scan(&c)
		var labels []label
		for _, a := range s.label[:s.edges] {
			if err == nil {
				labels = append(labels, s.fresh[a])
			}
		}
		return outcome{[2][]uint32{s.source[:s.edges], s.target[:s.edges]}, s.lines, string(s.unread), fmt.Sprint(err, labels)}
	}
	if with, without := scan(hasVectors), scan(false); !reflect.DeepEqual(with, without) {
		t.Fatalf("%q:\nwith vectors %v\nwithout %v", text, with, without)
	}
}

func TestVectorsChangeNothing(t *testing.T) {
	for seed := range 3000 {
		r := ltstest.Rand(seed)
		states := 1 + r.Uint32N(limit.States>>r.IntN(30))
		separator := []string{",a,", `, "` + strings.Repeat("1", r.IntN(40)) + `", `}[r.IntN(2)]
		ending := []string{"\n", "\r\n"}[r.IntN(2)]
		var text []byte
		for range 6 {
			text = fmt.Appendf(text, "(%0*d%s%0*d)%s", r.IntN(18), r.Uint32N(states), separator, r.IntN(18), r.Uint32N(states), ending)
		}
		const spoilers = "()/09:,\r\n \x00\xb0"
		for range r.IntN(3) {
			text[r.IntN(len(text))] = spoilers[r.IntN(len(spoilers))]
		}
		scansAlike(t, string(text), states)
	}
}

func FuzzVectors(f *testing.F) {
	f.Add("(0,a,1)\n(1234567890,a,99)\r\n(1,\"b\", 2)\n(1,\"b\", 2)", uint32(2_000_000_000))
	f.Fuzz(func(t *testing.T, text string, states uint32) { scansAlike(t, text, min(states, limit.States)) })
}
