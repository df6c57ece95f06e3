package ackbisim_test

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/internal/families"
)

func TestAQuotientStaysOnDiskOnlyIfItMay(t *testing.T) {
	family, _ := families.New("cliques", "3", "900")
	var text bytes.Buffer
	if err := family.WriteAut(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	system := func() *ackbisim.System {
		return (&ackbisim.Loader{Method: ackbisim.Disk}).Stream(bytes.NewReader(text.Bytes()), "in.aut")
	}

	_, err := system().Reduce(ackbisim.WithMemory(t.Context(), 1), ackbisim.ReduceOptions{Stream: true})
	if !errors.Is(err, fault.ErrLimit) {
		t.Fatalf("got %v", err)
	}
	enough, _ := strconv.ParseInt(regexp.MustCompile(`(\d+)MiB would do`).FindStringSubmatch(err.Error())[1], 10, 64)
	ctx := ackbisim.WithTemp(ackbisim.WithMemory(t.Context(), enough<<20), t.TempDir())

	var written [2]bytes.Buffer
	for i, stream := range []bool{false, true} {
		s := system()
		q, err := s.Reduce(ctx, ackbisim.ReduceOptions{Stream: stream})
		if err != nil {
			t.Fatal(err)
		}
		_, hasClass := q.Class(0)
		if _, _, spilled := s.Spilled(); !spilled || (q.Graph() == nil) != stream || hasClass == stream {
			t.Errorf("with Stream %v: spilled %v, graph %v, class %v", stream, spilled, q.Graph(), hasClass)
		}
		if err := q.Write(ctx, &written[i], format.WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		q.Close()
		if err := q.Write(ctx, new(bytes.Buffer), format.WriteOptions{}); (err != nil) != stream {
			t.Errorf("with Stream %v, a write after Close gave %v", stream, err)
		}
	}
	if written[0].String() != written[1].String() {
		t.Errorf("wrote %q and %q", &written[0], &written[1])
	}
}
