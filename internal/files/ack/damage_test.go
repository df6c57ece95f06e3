package ack

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func sample(t testing.TB, coding int) []byte {
	g := ltstest.WithValues(ltstest.Parse("0 a 1; 1 tau 2; 2 a 0; 2 a 3; 3 b 4; 4 a 4"), "x", "y", "x", "", "y")
	g.Names = strings.Fields("zero one two three four")
	l := layers.Layout{Order: []lts.State{3, 0, 4, 1, 2}}
	l.Blocks.Cut(5, 2)
	return writeAs(t, layers.InPages(g, l, 4), coding)
}

func TestDamageIsAlwaysFound(t *testing.T) {
	for _, coding := range codings {
		findDamage(t, sample(t, coding))
	}
}

func findDamage(t *testing.T, data []byte) {
	expect := func(damaged []byte, causes ...string) {
		t.Helper()
		_, err := readAll(t, damaged)
		if err == nil || !slices.ContainsFunc(causes, func(cause string) bool { return strings.Contains(err.Error(), cause) }) {
			t.Fatalf("%x: got %v, want one of %q", damaged, err, causes)
		}
		kind := fault.ErrCorrupt
		if strings.Contains(err.Error(), "newer") {
			kind = fault.ErrUnsupported
		}
		if !errors.Is(err, kind) {
			t.Fatalf("%x: %v is a %[2]T", damaged, err)
		}
	}
	for i := range data {
		expect(data[:i], "truncated")
		for bit := range 8 {
			damaged := slices.Clone(data)
			damaged[i] ^= 1 << bit
			expect(damaged, "corrupt", "truncated", "newer")
		}
	}
	expect(append(slices.Clone(data), 0), "should end after")
	data[versionAt] = 5
	expect(data, "has version 5")
}

func TestProgressCountsPages(t *testing.T) {
	data := sample(t, 0)
	f, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	done := map[string]int64{}
	ctx := job.WithListener(job.WithThreads(t.Context(), 4), func(p job.Progress) {
		if p.Unit == "pages" && p.Done == done[p.Task]+1 && p.Total == int64(f.Pages.Count()) {
			done[p.Task]++
		}
	})
	_, err = f.Graph(ctx)
	err = errors.Join(err, Write(ctx, io.Discard, f))
	if pages := int64(f.Pages.Count()); err != nil || done["packing"] != pages || done["unpacking"] != pages {
		t.Errorf("of %d pages, heard %v in order (%v)", pages, done, err)
	}
}

// reseal mends the checksums of a file as far as its index can be read, so that what lies behind them gets tested.
func reseal(data []byte) []byte {
	if len(data) < headerBytes {
		return data
	}
	length := int64(binary.LittleEndian.Uint32(data[indexLengthAt:]))
	if length > int64(len(data)-headerBytes) {
		return data
	}
	data = slices.Clone(data)
	index := data[headerBytes:][:length]
	f := &file{size: int64(len(data)), version: binary.LittleEndian.Uint32(data[versionAt:]), form: new(layers.Form)}
	if f.parseIndex(index) == nil && f.flags&deflatedIndex == 0 {
		var table fields
		for _, s := range f.sections {
			table.number(s.length)
			if s.length > 0 || f.version == 1 {
				table = binary.LittleEndian.AppendUint32(table, checksum(data[s.at:][:s.length]))
			}
		}
		copy(index[len(index)-len(table):], table)
	}
	binary.LittleEndian.PutUint32(data[checksumAt:], checksum(data[:checksumAt], index))
	return data
}

func TestClaimsTakeNoMemory(t *testing.T) {
	const many = 2_000_000_000
	for name, c := range map[string]struct {
		version byte
		numbers []uint32
	}{
		"states in one block": {1, []uint32{0, 1, many, 1, 1, 1, 1}},
		"blocks in one page":  {1, []uint32{0, 1, 1, many, 1, 1, many}},
		"stretches":           {1, []uint32{0, many}},
		"pages":               {1, []uint32{0, 1, 1, many, 1, many}},
		"states in one page":  {2, []uint32{0, 1, many, 1, 1, many, 1, 0}},
		"pages of one state":  {2, []uint32{hasDiagram, 1, many, 1, 1, 1, many, 0}},
		"initial states":      {2, []uint32{0, 1, 1, 1, 1, 1, 1, many}},
	} {
		var index fields
		index.numbers(c.numbers)
		for range 5 {
			index = append(index, 4, 0, 0, 0, 0)
		}
		data := slices.Concat(header(formVersion, index), index, make([]byte, 5*4))
		data[versionAt] = c.version
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readAll(t, reseal(data))
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || taken > 1<<20 {
			t.Errorf("%s: got %v, with %d bytes taken", name, err, taken)
		}
	}
}

func TestNumbersOfEveryLength(t *testing.T) {
	var values []int64
	for bit := range 34 {
		values = append(values, 1<<bit, 1<<bit-1, -1<<bit, 0x2a5a5a5a5>>bit)
	}
	w, m := newWriter(), new(numberModel)
	for _, v := range values {
		w.signed(m, v)
	}
	r, m := newReader(append(w.finish(), make([]byte, impliedZeros)...)), new(numberModel)
	for _, v := range values {
		if got := r.signed(m, 0); got != v {
			t.Fatalf("read %d, want %d", got, v)
		}
	}
	if !r.complete() {
		t.Error("the reader did not end where the writer did")
	}
}

func FuzzOpen(f *testing.F) {
	for _, coding := range codings {
		f.Add(sample(f, coding))
		for seed := range 4 {
			_, fm := randomForm(ltstest.Rand(seed), 12)
			f.Add(writeAs(f, fm, coding))
		}
	}
	version1, _ := os.ReadFile("testdata/version1.ack")
	f.Add(version1)
	f.Fuzz(func(t *testing.T, data []byte) {
		fm, err := open(reseal(data))
		if err != nil || fm.States() > 5000 {
			return
		}
		if turner, isDiagram := fm.Store.(layers.Turner); isDiagram {
			if edges, _ := turner.Edges(); edges > 1<<16 {
				return
			}
		}
		s := layers.NewSpace(t.Context(), fm, 1<<12)
		defer s.Close()
		for _, q := range []layers.Query{layers.Image, layers.Preimage, layers.Reach, layers.Coreach} {
			_, _ = s.Answer(q, lts.Identity(fm.States()/2), nil) // may well find damage
		}
		g, err := fm.Graph(job.WithThreads(t.Context(), 1))
		if err != nil {
			return
		}
		again, _ := blocks.Form(job.WithThreads(t.Context(), 1), g, blocks.Request{Method: blocks.Runs, Size: 2})
		if got, err := readAll(t, write(t, again, 1)); err != nil || !strings.HasPrefix(got, describe(g)) {
			t.Errorf("what was read does not survive a round trip (%v)", err)
		}
	})
}

func TestCheckReportsSourcesThatLeaveOutAnEdge(t *testing.T) {
	g := ltstest.Parse("0 a 1; 1 a 2; 2 a 3")
	var l layers.Layout
	l.Blocks.Cut(4, 1)
	e := newEncoder(layers.InPages(g, l, 1))
	err := cmp.Or(e.codeEdges(t.Context()), e.texts())
	e.sources = encode(func(c *coder) { c.sources([][]uint32{{}, {0}, {}, {2}}) })
	var file bytes.Buffer
	if err := cmp.Or(err, e.write(&file)); err != nil {
		t.Fatal(err)
	}
	f, _ := open(file.Bytes())
	deadlockFree := formulatest.Parse(t, "[true*]<true>true")
	_, err = check.Paged(t.Context(), layers.NewSpace(t.Context(), f, 0), nil, deadlockFree, check.Options{Trace: true})
	if !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}

// FuzzEdges hands bytes straight to the three readers of edges, which DEFLATE and the index shield from FuzzOpen.
func FuzzEdges(f *testing.F) {
	_, form := randomForm(ltstest.Rand(5), 40)
	var rows layers.Rows
	_ = form.Store.Rows(0, &rows)
	page := shapeOf(form, 0)
	nodes, _ := interleave(f.Context(), form, 0, 1<<20)
	f.Add([]byte(nodes))
	f.Add(writePage(0, page, &rows))
	inflate(writePage(quickEdges, page, &rows), func(c *cursor) { f.Add(slices.Clone(c.data)) })
	f.Fuzz(func(t *testing.T, data []byte) {
		for name, read := range map[string]func() bool{
			"quick": func() bool {
				c := &cursor{input{data: data}}
				c.quickRows(page, &rows)
				return c.complete()
			},
			"predicted": func() bool {
				c := newReader(data)
				c.rows(page, &rows)
				return !c.failed
			},
			"diagram": func() bool {
				c := &cursor{input{data: slices.Clone(data)}}
				d := c.diagram(form)
				return c.complete() && d.count() >= 0 && d.rows(page.first, page.end, 1, &rows) == nil
			},
		} {
			rows.Reset()
			stray := func(s lts.Step) bool { return s.Label() >= page.labels || s.Target() >= page.states }
			if read() && (rows.Len() != page.end-page.first || slices.ContainsFunc(rows.Steps, stray)) {
				t.Errorf("the %s reader accepts %v", name, rows)
			}
		}
	})
}
