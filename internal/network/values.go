package network

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// Params returns the parameters of the product: those of each part in turn. A name that several
// parts use gets the part's position, from 1, as in light_2.
func (n *Network) Params() []lts.Param {
	users := map[string]int{}
	for _, p := range n.Parts {
		for _, name := range p.Values.Names() {
			users[name]++
		}
	}
	for _, p := range n.Parts {
		// A part that is a product of automata has a say too, so no other's accepting is that of the whole.
		if users[lts.AcceptingName] == 1 && p.isAutomaton() && p.Values.Find(lts.AcceptingName) < 0 {
			users[lts.AcceptingName]++
		}
	}
	var params []lts.Param
	for i, p := range n.Parts {
		if p.Values == nil {
			continue
		}
		for _, param := range p.Values.Params {
			param.Name = distinguish(param.Name, i, users)
			params = append(params, param)
		}
	}
	return params
}

// Observe returns n with only the named parameters of the product, which its parts then call as the product does.
func (n *Network) Observe(names []string) (*Network, error) {
	params := n.Params()
	outline := &lts.Graph{Start: []uint32{0}, Values: lts.NewValues(params, 0, nil)}
	if _, err := outline.Observe(names); err != nil {
		return nil, err
	}
	observed := *n
	observed.Parts = slices.Clone(n.Parts)
	for i, p := range n.Parts {
		if p.Values == nil {
			continue
		}
		values, g := *p.Values, *p.Graph
		values.Params, params = params[:len(values.Params)], params[len(values.Params):]
		g.Values = &values
		own := slices.DeleteFunc(values.Names(), func(name string) bool { return !slices.Contains(names, name) })
		kept, err := g.Observe(own)
		if err != nil {
			return nil, err
		}
		observed.Parts[i] = Part{Graph: kept, Title: p.Title}
	}
	return &observed, nil
}

// Values returns the values of some states of the product. It calls locals to learn each one's states of the parts.
func (n *Network) Values(states int, local func(s lts.State, part int) lts.State) *lts.Values {
	return lts.NewValues(n.Params(), states, func(s lts.State, vector []uint32) {
		for i, p := range n.Parts {
			if p.Values != nil {
				vector = vector[copy(vector, p.Values.Vectors[p.Value(local(s, i))]):]
			}
		}
	})
}
