package umb

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// An index is the member index.json, which says what the others hold.
type index struct {
	Version *uint32 `json:"format-version"`
	System  struct {
		Time          string    `json:"time"`
		Players       uint64    `json:"#players"`
		States        uint64    `json:"#states"`
		Initial       uint64    `json:"#initial-states"`
		Choices       uint64    `json:"#choices"`
		ChoiceActions uint64    `json:"#choice-actions"`
		Branches      uint64    `json:"#branches"`
		BranchActions uint64    `json:"#branch-actions"`
		Observations  uint64    `json:"#observations"`
		Probability   *dataType `json:"branch-probability-type"`
		ExitRate      *dataType `json:"exit-rate-type"`
	} `json:"transition-system"`
	Annotations map[string]annotations `json:"annotations"`
	Valuations  struct {
		States *struct {
			Classes []struct {
				Variables []variable `json:"variables"`
			} `json:"classes"`
		} `json:"states"`
	} `json:"valuations"`
}

type dataType struct {
	Name string `json:"type"`
	Bits int    `json:"size"` // 0 for the default
}

type annotation struct {
	id          string
	Alias       string    `json:"alias"`
	AppliesTo   []string  `json:"applies-to"`
	Type        dataType  `json:"type"`
	Probability *dataType `json:"probability-type"`
}

// annotations are an object by id, whose order counts: a reward structure with no name is known by its place.
type annotations []annotation

func (list *annotations) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		return errors.New("a group of annotations is not an object")
	}
	for decoder.More() {
		key, err := decoder.Token()
		a := annotation{id: fmt.Sprint(key)}
		if err := cmp.Or(err, decoder.Decode(&a)); err != nil {
			return err
		}
		*list = append(*list, a)
	}
	return nil
}

// A variable is a field of the bits of a state, or the padding between two.
type variable struct {
	Padding  int      `json:"padding"`
	Name     string   `json:"name"`
	Optional bool     `json:"is-optional"`
	Type     dataType `json:"type"`
	Offset   int64    `json:"offset"`
}

// longestIndex leaves room for some ten thousand labels and variables.
const longestIndex = 1 << 22

func readIndex(in io.Reader, size int64) (*index, error) {
	if size > longestIndex {
		return nil, fail.Limit("%s has %d bytes; the limit is %d", indexName, size, longestIndex)
	}
	text, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	x := new(index)
	if err := json.Unmarshal(text, x); err != nil {
		return nil, fail.Corrupt("%s is malformed: %v", indexName, err)
	}
	switch system := &x.System; {
	case x.Version == nil || system.States == 0:
		return nil, fail.Corrupt("%s has no format-version, or no states", indexName)
	case *x.Version != 1:
		return nil, fail.Unsupported("this is version %d of the UMB format, and only version 1 is read", *x.Version)
	case system.States > limit.States || max(system.Choices, system.Branches, system.ChoiceActions) > limit.Transitions:
		return nil, fail.Limit("the model has %d states, %d choices and %d branches; the limits are %d, and %d of the others",
			system.States, system.Choices, system.Branches, limit.States, uint64(limit.Transitions))
	case max(system.States, system.Choices) > 2*system.Branches+limit.IsolatedStates:
		return nil, fail.Limit("the model has more states or choices with no branch than the limit of %d", limit.IsolatedStates)
	case len(x.Annotations["rewards"]) > markov.MostStructures:
		return nil, fail.Limit("there are more reward structures than the limit of %d", markov.MostStructures)
	}
	return x, nil
}

// kind returns the name of the type of model.
func (x *index) kind() (string, error) {
	switch system := &x.System; {
	case system.Observations > 0:
		return "POMDP", nil
	case system.Players > 1:
		return "SMG", nil
	case system.Time == "urgent-stochastic":
		return "MA", nil
	case system.Time == "stochastic":
		return []string{"CTMC", "CTMDP"}[system.Players], nil
	case system.Time == "discrete":
		return []string{"DTMC", "MDP"}[system.Players], nil
	}
	return "", fail.Corrupt("%s has the time %s, which is unknown", indexName, syntax.Quote(x.System.Time))
}

// bytes returns the size of a weight or a reward.
func (t dataType) bytes() (int, error) {
	const mostBits = 1 << 16 // half for each part, which is within the limit of package markov
	switch {
	case strings.HasSuffix(t.Name, "interval"):
		return 0, fail.Unsupported("models with intervals are not supported")
	case (t.Name == "double" || t.Name == "int" || t.Name == "uint") && cmp.Or(t.Bits, 64) == 64:
		return 8, nil
	case t.Name == "rational" && t.Bits > mostBits:
		return 0, fail.Limit("its rationals have %d bits; the limit is %d", t.Bits, mostBits)
	case t.Name == "rational" && t.Bits >= 0 && t.Bits%128 == 0:
		return cmp.Or(t.Bits, 128) / 8, nil
	}
	return 0, fail.Corrupt("%s gives numbers the type %s of %d bits", indexName, syntax.Quote(t.Name), t.Bits)
}
