package network

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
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

// Exposing returns n with more parameters, where some names ask for them: a component, whose value is the name of its
// state, and a component's own value, as in client_1.light. A parameter that the product has already keeps its meaning.
func (n *Network) Exposing(names []string) *Network {
	if len(names) == 0 {
		return n
	}
	params, components := n.Params(), n.ComponentNames()
	asked := n.askedFor(names, (&lts.Values{Params: params}).Names(), components)
	if len(asked) == 0 {
		return n
	}
	exposed := *n
	exposed.Parts = slices.Clone(n.Parts)
	for i, p := range n.Parts {
		own := p.Values.Names()
		// Every part takes the product's names for its values, so that a new name is shared with none.
		all := slices.Clone(params[:len(own)])
		params = params[len(own):]
		columns := lts.Identity(len(own)) // by parameter of all: the part's own that it repeats
		for k, name := range own {
			if param := p.Values.Params[k]; asked[components[i]+"."+name] {
				param.Name = components[i] + "." + name
				all, columns = append(all, param), append(columns, uint32(k))
			}
		}
		g := *p.Graph
		if asked[components[i]] {
			g.Names, g.Sparse = make([]string, p.States()), nil // a sparse graph can have no values
			for s := range g.Names {
				g.Names[s] = p.Name(lts.State(s))
			}
			all = append(all, lts.Param{Name: components[i], Domain: g.Names})
		}
		if len(all) == 0 {
			continue
		}
		g.Values = lts.NewValues(all, p.States(), func(s lts.State, vector []uint32) {
			vector[len(vector)-1] = s // unless a column takes its place
			for k, column := range columns {
				vector[k] = p.Values.Vectors[p.Value(s)][column]
			}
		})
		exposed.Parts[i].Graph, exposed.Parts[i].Path = &g, ""
	}
	return &exposed
}

// askedFor returns the parameters that Exposing is to add. For a name that means nothing, those are
// the few that are like it: whoever reports the name then has them to suggest.
func (n *Network) askedFor(names, taken, components []string) map[string]bool {
	var offered []string
	for i, p := range n.Parts {
		if !lts.IsAcceptor(components[i]) { // which would make an automaton of the part
			offered = append(offered, components[i])
		}
		for _, name := range p.Values.Names() {
			offered = append(offered, components[i]+"."+name)
		}
	}
	asked := map[string]bool{}
	for _, name := range names {
		switch {
		case slices.Contains(taken, name):
		case slices.Contains(offered, name):
			asked[name] = true
		default:
			suggestion := syntax.Suggest(name, offered)
			for _, other := range offered {
				if suggestion != "" && strings.Contains(suggestion, syntax.Quote(other)) && !slices.Contains(taken, other) {
					asked[other] = true
				}
			}
		}
	}
	return asked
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
