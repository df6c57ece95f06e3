package explain

import (
	"io"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// Scripts rely on these keys, which docs/explain.md lists. No list is ever null.
type (
	jsonExplanation struct {
		Labels []string    `json:"labels"`
		States []jsonState `json:"states"`
		Ranks  []jsonRank  `json:"ranks"`
		Nodes  int         `json:"obdd_nodes"`
	}
	jsonState struct {
		Name string `json:"name"`
		Rank int32  `json:"rank"`
		A    uint32 `json:"A"`
	}
	jsonRank struct {
		Rank   int32       `json:"rank"`
		States []lts.State `json:"states"`
		First  *jsonStage  `json:"first,omitempty"`
		jsonStage
	}
	jsonStage struct {
		D    [][2]int    `json:"D"`
		Bits int         `json:"bits"`
		Cod  []jsonEntry `json:"Cod"`
	}
	jsonEntry struct {
		States  []lts.State       `json:"states"`
		Formula string            `json:"formula"`
		Steps   []jsonStep        `json:"steps"`
		Values  map[string]string `json:"values,omitempty"`
	}
	jsonStep struct {
		Label    uint32 `json:"label"`
		Position uint32 `json:"position"`
	}
)

// WriteJSON writes what WriteText does, as one object.
func (x *Explanation) WriteJSON(w io.Writer) error {
	whole := jsonExplanation{
		Labels: append([]string{}, x.labels...),
		States: []jsonState{},
		Ranks:  []jsonRank{},
		Nodes:  x.table.Count(x.functions()...),
	}
	for s, pair := range x.pairs {
		whole.States = append(whole.States, jsonState{x.g.Name(lts.State(s)), pair.Rank, pair.A})
	}
	for _, l := range x.ranks {
		r := jsonRank{Rank: l.rank, States: l.states, jsonStage: *x.jsonStage(&l.final)}
		if l.first != nil {
			r.First = x.jsonStage(l.first)
		}
		whole.Ranks = append(whole.Ranks, r)
	}
	return writeJSON(w, whole)
}

func (x *Explanation) jsonStage(st *stage) *jsonStage {
	j := &jsonStage{D: [][2]int{}, Bits: st.positions.Width}
	for _, p := range st.d {
		j.D = append(j.D, [2]int{int(p.Rank), int(p.A)})
	}
	for _, e := range st.cod {
		s := e.states[0]
		item := jsonEntry{States: e.states, Formula: x.formula(x.steps(e.states[0], st.d), st.positions), Steps: []jsonStep{}, Values: map[string]string{}}
		for _, step := range x.steps(s, st.d) {
			item.Steps = append(item.Steps, jsonStep{step.Label(), step.Target()})
		}
		if values := x.g.Values; values != nil {
			for p, param := range values.Params {
				if text := values.Text(s, p); text != "" {
					item.Values[param.Name] = text
				}
			}
		}
		j.Cod = append(j.Cod, item)
	}
	return j
}
