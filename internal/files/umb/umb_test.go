package umb

import (
	"archive/tar"
	"context"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/testkit/markovtest"
)

var read = markovtest.Reader(func(ctx context.Context, text string, o markov.Options) (*markov.Model, error) {
	return Read(ctx, strings.NewReader(text), o)
})

type members map[string]string

func array[T uint32 | int64 | float64](values ...T) string {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	return string(data)
}

// with returns the archive of m with some members changed. One that becomes empty is left out.
// They are in the order of their names, so that some come before the index.
func (m members) with(changes ...string) string {
	m = maps.Clone(m)
	for pair := range slices.Chunk(changes, 2) {
		if _, isMember := m[pair[0]]; isMember {
			m[pair[0]] = pair[1]
		} else {
			m[indexName] = strings.Replace(m[indexName], pair[0], pair[1], 1)
		}
	}
	var archive strings.Builder
	w := tar.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if m[name] != "" {
			w.WriteHeader(&tar.Header{Name: name, Size: int64(len(m[name]))})
			w.Write([]byte(m[name]))
		}
	}
	w.Close()
	return archive.String()
}

var mdp = members{
	indexName: `{"format-version": 1,
		"transition-system": {"time": "discrete", "#players": 1, "#states": 2, "#initial-states": 1, "#choices": 3,
			"#choice-actions": 2, "#branches": 4, "#observations": 0, "branch-probability-type": {"type": "rational"}},
		"annotations": {
			"aps": {"g": {"alias": "goal", "applies-to": ["states"], "type": {"type": "bool"}}},
			"rewards": {"r": {"applies-to": ["states", "branches"], "type": {"type": "double"}}}},
		"valuations": {"states": {"classes": [{"variables": [
			{"name": "x", "type": {"type": "int", "size": 3}, "offset": 10}, {"name": "b", "type": {"type": "bool"}}, {"padding": 4}]}]}}}`,
	"state-to-choices.bin":                      array[int64](0, 2, 3),
	"choice-to-branches.bin":                    array[int64](0, 2, 3, 4),
	"branch-to-target.bin":                      array[int64](1, 0, 1, 1),
	"branch-to-probability.bin":                 array[int64](1, 3, 2, 3, 1, 1, 1, 1),
	"state-is-initial.bin":                      array[int64](1),
	"actions/choices/values.bin":                array[uint32](1, 0, 0),
	"actions/choices/string-mapping.bin":        array[int64](0, 0, 2),
	"actions/choices/strings.bin":               "go",
	"annotations/aps/g/states/values.bin":       array[int64](2),
	"annotations/rewards/r/states/values.bin":   array(0.1, 0),
	"annotations/rewards/r/branches/values.bin": array[float64](6, 0, 0, 0),
	"valuations/states/valuations.bin":          "\x07\x0a",
}

var ctmc = members{
	indexName: `{"format-version": 1, "transition-system": {"time": "stochastic", "#states": 2, "#choices": 2, "#branches": 3,
		"branch-probability-type": {"type": "double"}, "exit-rate-type": {"type": "double"}}}`,
	"choice-to-branches.bin":    array[int64](0, 2, 3),
	"branch-to-target.bin":      array[int64](0, 1, 1),
	"branch-to-probability.bin": array(1.0/31536000/(1.0/31536000+1.0/7), 1.0/7/(1.0/31536000+1.0/7), 1),
	"state-to-exit-rate.bin":    array(1.0/31536000+1.0/7, 2),
}

var cases = []markovtest.Case{
	{Text: mdp.with(), Want: "mdp; from 0; 0 {reward 1=0.1} (go, step reward 1=2) 0:2/3 1:1/3 () 1:1; 1 {goal} () 1:1"},
	{
		Text:    mdp.with("actions/choices/string-mapping.bin", ""),
		Options: markov.Options{Observe: []string{"x", "b"}, Rewards: []string{}},
		Want:    "mdp; from 0; 0 {b=false, x=9} (1) 0:2/3 1:1/3 (0) 1:1; 1 {b=true, x=12} (0) 1:1",
	},
	{Text: ctmc.with(), Want: "ctmc; from; 0 0:1/31536000 1:1/7; 1 1:2"},
	{Text: ctmc.with("state-to-exit-rate.bin", array(1, -2.0)), Want: "state 1: the weight"},
	{Text: ctmc.with("state-to-exit-rate.bin", ""), Want: "lacks its probabilities or its exit rates"},
	{Text: mdp.with("branch-to-target.bin", array[int64](1, 0, 1, 2)), Want: "branch-to-target.bin: the entry 2 is out of range"},
	{Text: mdp.with("branch-to-target.bin", array[int64](1)), Want: "has 8 bytes, where the index calls for 32"},
	{Text: mdp.with("state-to-choices.bin", array[int64](0, 3, 2)), Want: "do not ascend"},
	{Text: mdp.with("state-is-initial.bin", array[int64](4)), Want: "the bit of state 2"},
	{Text: mdp.with("state-is-initial.bin", ""), Want: "declares 1 initial states"},
	{Text: mdp.with("branch-to-probability.bin", array[int64](1, 3, 1, 3, 1, 1, 1, 1)), Want: "misses 1"},
	{Text: mdp.with("branch-to-probability.bin", array[int64](1, 0, 1, 3, 1, 1, 1, 1)), Want: "divides by zero"},
	{Text: mdp.with(`"#observations": 0`, `"#observations": 2`), Want: "a POMDP"},
	{Text: mdp.with(`"discrete"`, `"urgent-stochastic"`), Want: "a Markov automaton"},
	{Text: mdp.with(`"rational"`, `"double-interval"`), Want: "intervals"},
	{Text: mdp.with(`"#states": 2`, `"#states": 2000000000`), Want: "with no branch"},
	{Text: mdp.with(`"format-version": 1`, `"format-version": 2`), Want: "version 2"},
	{Text: mdp.with(indexName, ""), Want: "has no index.json"},
	{Text: mdp.with()[:520], Want: "cut short"},
}

func TestRead(t *testing.T) { read.Check(t, cases) }

func FuzzRead(f *testing.F) { read.Fuzz(f, cases) }

// A tar header has a checksum, which keeps most changes from the members. This changes only those.
func FuzzMembers(f *testing.F) {
	names := slices.Sorted(maps.Keys(mdp))
	for i, name := range names {
		f.Add(uint8(i), mdp[name])
	}
	f.Fuzz(func(t *testing.T, i uint8, data string) {
		if m, err := read(t.Context(), mdp.with(names[int(i)%len(names)], data), markov.Options{Whole: true}); err == nil && m.States() < 100 {
			markovtest.Text(m)
		}
	})
}
