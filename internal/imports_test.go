// Package internal has no code, only the test that holds the direction of imports.
package internal

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/ackbisim/ackbisim"

// storeys lists the folders from the ground up. A package may import those of its own storey and below.
var storeys = [][]string{
	{"fault"},
	{"internal/base"},
	{"internal/lts"},
	{"internal/partition", "internal/markov"},
	{"internal/minimise"},
	{"internal/diagram"},
	{"internal/logic"},
	{"internal/relation"},
	{"internal/network"},
	{"internal/files"},
	{"internal/scale", "internal/families", "internal/explain"},
	{"internal/plan"},
	{".", "graph", "format", "layered", "generate", "gonumgraph", "network", "markov"},
	{"internal/cli", "tools", "internal/testkit", "cmd", "mpi"},
}

// storeyOf returns the storey of a package's folder, or -1.
func storeyOf(folder string) int {
	return slices.IndexFunc(storeys, func(storey []string) bool {
		return slices.ContainsFunc(storey, func(room string) bool { return folder == room || strings.HasPrefix(folder, room+"/") })
	})
}

// eachImport visits the imports within the module of every file that is not a test.
func eachImport(t *testing.T, visit func(file, from, to string)) {
	err := filepath.WalkDir("..", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") || strings.Contains(file, "testdata") {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		file = strings.TrimPrefix(filepath.ToSlash(file), "../")
		for _, spec := range parsed.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if rest, ours := strings.CutPrefix(imported, module); ours {
				visit(file, path.Dir(file), path.Join(".", rest))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsGoDown(t *testing.T) {
	eachImport(t, func(file, from, to string) {
		switch {
		case storeyOf(from) < 0 || storeyOf(to) < 0:
			t.Errorf("%s imports %s, and one of the two is on no storey", file, to)
		case storeyOf(to) > storeyOf(from):
			t.Errorf("%s imports %s, which is above it", file, to)
		}
	})
}

// The command does nothing that a Go program cannot, so it has no business with the engines.
func TestTheCommandGoesThroughTheLibrary(t *testing.T) {
	allowed := map[string]string{
		"internal/base/process":  "it owns the process",
		"internal/base/syntax":   "counts in words, and lists in flags",
		"internal/files/outfile": "a signal must remove unfinished files",
		"internal/files/codec":   "what the format of an output can hold",
		"internal/explain":       "the library does not offer explain",
		"internal/lts":           "unwrapping a graph for the last two",
		"internal/logic/formula": "quoting text as formulas do",
	}
	eachImport(t, func(file, from, to string) {
		if from == "internal/cli" && strings.HasPrefix(to, "internal/") && allowed[to] == "" {
			t.Errorf("%s imports %s, and not the library", file, to)
		}
	})
}

// The library turns options into a question for the planner, which alone starts an engine.
func TestTheRootPackageKnowsNoEngine(t *testing.T) {
	engines := []string{"internal/scale", "internal/network/", "internal/diagram/symbolic", "internal/minimise/bisim"}
	eachImport(t, func(file, from, to string) {
		if from == "." && slices.ContainsFunc(engines, func(engine string) bool { return strings.HasPrefix(to, engine) }) {
			t.Errorf("%s imports %s", file, to)
		}
	})
}
