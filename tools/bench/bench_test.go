package main

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ackbisim/ackbisim/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"bench":      main,
		"ackbisim":   func() { os.Exit(cli.Main()) },
		"ltsconvert": mockLtsconvert,
		"ltscompare": func() { fmt.Println(os.Getenv("VERDICT")) },
		"boa":        mockBoa,
	})
}

// mockLtsconvert writes $HEADER as its quotient, or does as $FAULT says. An .lts file it copies.
func mockLtsconvert() {
	switch os.Getenv("FAULT") {
	case "slow":
		time.Sleep(time.Minute)
	case "crash":
		panic("out of memory")
	}
	quotient := []byte(os.Getenv("HEADER"))
	if os.Args[2] == "--no-state" {
		quotient, _ = os.ReadFile(os.Args[3])
	}
	if err := os.WriteFile(os.Args[len(os.Args)-1], quotient, 0o600); err != nil {
		panic(err)
	}
}

// mockBoa prints $CLASSES, if it can read the file. Like a stock boa, it converts only under a spaced header.
func mockBoa() {
	text, err := os.ReadFile(os.Args[2])
	switch {
	case err != nil:
		panic(err)
	case os.Args[1] == "nlogn":
		fmt.Println("n_states: 0\nn_states_min:", os.Getenv("CLASSES"))
	case strings.HasPrefix(string(text), "des (0, 2, 4)\n(0,"):
		if err := os.WriteFile(strings.TrimSuffix(os.Args[2], ".aut")+".boa", nil, 0o600); err != nil {
			panic(err)
		}
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		return os.CopyFS(env.WorkDir, os.DirFS("../../internal/files/mcrl2/testdata"))
	}})
}

func TestArithmeticAndEscaping(t *testing.T) {
	runs := func(bytes float64, times ...float64) (r result) {
		for _, s := range times {
			r.runs = append(r.runs, cost{s, bytes * (1 << 20)})
		}
		return r
	}
	r := &report{
		config:   &config{timeout: time.Second},
		programs: []program{{name: "ackbisim"}, {name: "boa", peer: true}, {name: "read only"}},
		rows: []row{
			{name: "a|<b>", input: size{9, 1002003}, results: []result{runs(10, 9, 1, 0.5), runs(20, 2), runs(1, 1)}},
			{name: "c", results: []result{runs(10, 1, 3), runs(80, 16), runs(1, 1)}},
			{name: "d", results: []result{runs(10, 1), {failure: errTimeout}, runs(1, 1)}},
		},
	}
	for _, want := range []string{
		`| a\|<b> | 1,002,003 | 0 | 1.00 s | 2.00 s (2.0×) |`,
		"| c | 0 | 0 | 10 MiB | 80 MiB (8.0×) |",
		"| Geometric mean |  |  |  | 4.00× |",
		"Against boa, on 2 of 3 files: 4.00 times as fast (at worst 2.00), in 0.25 of its memory.",
	} {
		if got := r.markdown(); !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	for decoder := xml.NewDecoder(strings.NewReader(r.chart())); ; {
		if _, err := decoder.Token(); err == io.EOF {
			break
		} else if err != nil {
			t.Fatal("the chart is not XML: ", err)
		}
	}
}
