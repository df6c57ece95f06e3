package plan

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// QueryOptions are those of the root package, which says what each field is.
type QueryOptions struct {
	From      []string
	ByName    bool
	Labels    []string
	CountOnly bool
	Memory    int64
}

// An Answer is the set of states that a query found.
type Answer struct {
	found bitset.Set
	name  func(lts.State) string // nil if states go by number
	count *big.Int               // in place of found, where states were only counted
}

// Count returns the number of states.
func (a *Answer) Count() *big.Int {
	if a.count != nil {
		return new(big.Int).Set(a.count)
	}
	return big.NewInt(int64(a.found.Count()))
}

// Listed reports whether All has the states.
func (a *Answer) Listed() bool { return a.count == nil }

// All yields the states' numbers, or their names, in ascending order of number.
func (a *Answer) All() iter.Seq[string] {
	return func(yield func(string) bool) {
		for s := range a.found.All() {
			text := strconv.Itoa(int(s))
			if a.name != nil {
				text = a.name(s)
			}
			if !yield(text) {
				return
			}
		}
	}
}

// Query follows edges from some states.
func (r *Run) Query(ctx context.Context, q layers.Query, o QueryOptions) (answer *Answer, err error) {
	defer r.close()
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	o.ByName = o.ByName || r.offer.ByNames
	// Diagrams can count states, and find them by name. Only a list has numbers for those of a network.
	r.question = Question{Need: Numbers, Method: r.Method, SetsPages: true}
	search, findable := &search{Run: r, QueryOptions: o, query: q}, r.offer.ByNames
	if r.network != nil {
		if findable, err = search.byTuples(); err != nil {
			return nil, r.blame(err)
		}
	}
	if o.CountOnly && (o.From == nil || findable) {
		r.question.Need = Sets
	}
	h, err := r.travel(ctx, nil)
	switch {
	case err != nil:
		return nil, err
	case h.diagrams != nil:
		defer h.diagrams.Release()
		answer, err = search.inDiagrams(ctx, h.diagrams)
	case h.pages != nil:
		err = r.pastDamage(h.pages, func() (err error) {
			answer, err = search.inPages(ctx, h.pages)
			return err
		})
	default:
		defer h.graph.Release()
		answer, err = search.inGraph(ctx, h.graph.Graph)
	}
	return answer, r.blame(err)
}

// A search is one query in progress.
type search struct {
	*Run
	QueryOptions
	query layers.Query
	tuple func(lts.State) string // names the states of a network, if the answer is to
}

// answer returns some states, which go by names unless those are nil.
func (q *search) answer(found bitset.Set, names []string) *Answer {
	if names == nil {
		return &Answer{found: found, name: q.tuple}
	}
	return &Answer{found: found, name: func(s lts.State) string { return names[s] }}
}

func (q *search) inGraph(ctx context.Context, g *lts.Graph) (*Answer, error) {
	g, err := g.Dense()
	if err != nil {
		return nil, err
	}
	names, err := q.names(func() ([]string, error) { return namesOf(g), nil })
	if err != nil {
		return nil, err
	}
	start, err := q.start(g.States(), g.Initial, names)
	if err != nil {
		return nil, err
	}
	labels := &formula.Labels{Except: len(q.Labels) == 0}
	if len(q.Labels) > 0 {
		used := g.UsedLabels()
		texts := make([]string, len(used))
		for i, a := range used {
			texts[i] = g.Alphabet[a]
		}
		for i := range q.labels(texts, g.BareI).All() {
			labels.Listed = append(labels.Listed, used[i])
		}
		slices.Sort(labels.Listed)
	}
	job.Begin(ctx, "querying "+q.Name)
	found, err := check.Follow(ctx, g, q.query, start, labels)
	return q.answer(found, names), err
}

// namesOf returns what the input of g calls its states, or nil if that is their numbers.
func namesOf(g *lts.Graph) []string {
	if g.Names != nil || !g.FromOne {
		return g.Names
	}
	names := make([]string, g.States())
	for s := range names {
		names[s] = g.Name(lts.State(s))
	}
	return names
}

func (q *search) inPages(ctx context.Context, f *layers.Form) (*Answer, error) {
	if len(q.Read.Observe) > 0 { // values play no part, but a wrong name is an error in every format
		if _, err := q.outline(f); err != nil {
			return nil, err
		}
	}
	names, err := q.names(f.Store.Names)
	if err != nil {
		return nil, err
	}
	start, err := q.start(f.States(), f.Initial, names)
	if err != nil {
		return nil, err
	}
	if q.query.Closes() {
		process.TightenCollection()
	}
	labels := q.labels(f.Labels, f.BareI)
	job.Begin(ctx, "querying "+q.Name)
	var found bitset.Set
	if memory := cmp.Or(q.Memory, 16<<20); q.Report.Used == Layered {
		found, err = f.Answer(ctx, layers.NewCalculus(ctx, f, memory).Searcher(), q.query, start, labels)
	} else {
		space := layers.NewSpace(ctx, f, memory)
		defer q.closeSpace(space)
		found, err = space.Answer(q.query, start, labels)
	}
	if err != nil {
		return nil, err
	}
	return q.answer(found, names), nil
}

func (q *search) inDiagrams(ctx context.Context, d *symbolic.System) (answer *Answer, err error) {
	start := d.Initial
	if q.From != nil {
		start, err = d.Named(q.From)
	} else if start == obdd.False {
		err = errNoStart()
	}
	if err != nil {
		return nil, err
	}
	var keep func(lts.Label) bool
	if len(q.Labels) > 0 {
		keep = q.labels(d.Alphabet, d.BareI).Has
	}
	job.Begin(ctx, "querying "+q.Name)
	edges, direction := d.Select(keep), symbolic.Forward
	if q.query.Direction() == layers.Backward {
		direction = symbolic.Backward
	}
	follow := edges.Step
	if q.query.Closes() {
		follow = edges.Closure
	}
	return &Answer{count: d.Size(follow(start, direction))}, d.Err()
}

func errNoStart() error {
	return fmt.Errorf("there is no initial state, so %v has to say where to start", option.From)
}

// closeSpace warns if a space had to pass its budget.
func (r *Run) closeSpace(space *layers.Space) {
	if err := space.Close(); err != nil {
		r.warnf("more memory was used than was allowed, for want of a temporary file: %v", err)
	}
}

// labels returns which of the labels in use to follow, or nil for all.
func (q *search) labels(used []string, bareI bool) bitset.Set {
	labels, unused := layers.Named(used, bareI, q.Labels)
	for _, text := range unused {
		q.warnf("no edge has the label %s", syntax.Quote(text))
	}
	return labels
}

// names returns what ByName asks for, or nil if states go by number. It then warns if the
// input calls them by other numbers, since either reading of From and of the answer looks right.
func (q *search) names(read func() ([]string, error)) ([]string, error) {
	if !q.ByName && (q.Read.Warn == nil || q.CountOnly && q.From == nil) {
		return nil, nil
	}
	names, err := read()
	if q.ByName || err != nil {
		return names, err
	}
	for s, name := range names {
		if strings.Trim(name, "0123456789") == "" && name != "" && name != strconv.Itoa(s) {
			q.warnf("states are numbered from 0 here, and state %d is the one that %s calls %s; give %v to use its own numbers",
				s, q.Name, name, option.Names)
			break
		}
	}
	return nil, nil
}

// start returns the states of From, which are names if any are given.
func (q *search) start(count int, initial []lts.State, names []string) ([]lts.State, error) {
	if q.From == nil {
		if len(initial) == 0 {
			return nil, errNoStart()
		}
		return initial, nil
	}
	if names != nil {
		return lts.Naming{States: count, Names: names}.Find(q.From)
	}
	states := make([]lts.State, len(q.From))
	for i, text := range q.From {
		s, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
		if err != nil {
			return nil, fmt.Errorf("%v takes state numbers, or names with %v, and %s is not a number", option.From, option.Names, syntax.Quote(text))
		}
		if s >= uint64(count) {
			return nil, fmt.Errorf("there is no state %d: the system has %s, numbered from 0", s, syntax.Count(count, "state"))
		}
		states[i] = lts.State(s)
	}
	return states, nil
}
