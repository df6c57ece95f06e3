package edgelist

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has the conventions of two collections of networks, which state them in comments above the edges:
//
//	% bip unweighted           KONECT: sym, asym or bip, and the kind of weights
//	% 13 6 5                   edges, and nodes on each side
//
//	# Undirected graph: x.txt  SNAP
//	# Nodes: 5 Edges: 8

// The dialects that a user can ask for, where no comment tells.
const (
	Undirected = "undirected" // each row is an edge both ways
	Bipartite  = "bipartite"  // likewise, and each column numbers nodes of its own
	plain      = "plain"
)

// SideValue names the state value that tells the two sides of a bipartite graph apart.
const SideValue = "side"

// sides holds the letter that starts the name of each node in the first column, and in the second.
const sides = "LR"

// conventions are what the comments, or the user, say of the rows.
type conventions struct {
	undirected, bipartite bool
	konect                bool
	removals              bool   // a row of the weight -1 removes an edge
	reason                string // the comment that they come from
	nodes                 [2]int // declared, by side; 0 if unknown
	edges                 int    // declared, or 0
}

var (
	konectKind   = syntax.Pattern(`(?i)^(sym|asym|bip)(?:[\s,]+(\w+))?[\s,;\d]*$`)
	konectCounts = syntax.Pattern(`^(\d+)\s+(\d+)\s+(\d+)\s*$`)
	snapKind     = syntax.Pattern(`(?i)^undirected (multi)?graph\b`)
	snapCounts   = syntax.Pattern(`(?i)^nodes:\s*(\d+),?\s+edges:\s*(\d+)`)
	otherKind    = syntax.Pattern(`(?i)\b(un-?directed|symmetric|bi-?partite)\b`)
)

func findConventions(comments []line, o Options) (c conventions) {
	if o.Dialect == plain {
		return c
	}
	number := func(digits string) int {
		n, _ := strconv.ParseInt(digits, 10, 32) // the largest, if it is larger
		return int(n)
	}
	for _, comment := range comments {
		text := string(trimEnd(comment.text))
		kind, counts, snap := konectKind().FindStringSubmatch(strings.ToLower(text)), konectCounts().FindStringSubmatch(text), snapCounts().FindStringSubmatch(text)
		switch {
		case kind != nil && !c.konect:
			c = conventions{konect: true, undirected: kind[1] != "asym", bipartite: kind[1] == "bip", removals: kind[2] == "dynamic", reason: text}
		case counts != nil && c.konect:
			c.edges, c.nodes = number(counts[1]), [2]int{number(counts[2]), number(counts[3])}
		case snapKind().MatchString(text):
			c.undirected, c.reason = true, text
		case snap != nil:
			c.nodes[0], c.edges = number(snap[1]), number(snap[2])
		}
	}
	if o.Dialect == Undirected || o.Dialect == Bipartite {
		c.undirected, c.bipartite, c.reason = true, o.Dialect == Bipartite, ""
	}
	if !c.bipartite {
		c.nodes[1] = 0
	}
	return c
}

// nameOf returns the name that a field gives, in the column of sources, 0, or of targets, 1.
func (s *splitter) nameOf(field []byte, side int) []byte {
	if !s.bipartite {
		return unguard(field)
	}
	s.sided[side] = append(append(s.sided[side][:0], sides[side]), unguard(field)...)
	return s.sided[side]
}

// addIsolated adds the nodes that KONECT counts and no row has, if the rows bear out that they are numbered from 1 to that count.
func (in *reader) addIsolated() error {
	declared := uint64(in.nodes[0]) + uint64(in.nodes[1])
	if !in.konect || declared <= uint64(in.graph.States()) || declared > lts.MostHeld(in.rows) {
		return nil
	}
	for _, name := range in.graph.Names() {
		side := 0
		if in.bipartite {
			side, name = max(0, strings.IndexByte(sides, name[0])), name[1:]
		}
		n, err := strconv.Atoi(name)
		if err != nil || n < 1 || n > in.nodes[side] {
			return nil
		}
	}
	for side, count := range in.nodes {
		for n := range count {
			if _, err := in.graph.State(in.nameOf([]byte(strconv.Itoa(n+1)), side)); err != nil {
				return err
			}
		}
	}
	return nil
}

func markSides(g *lts.Graph) {
	params := []lts.Param{{Name: SideValue, Domain: []string{"left", "right"}}}
	g.Values = lts.NewValues(params, g.States(), func(s lts.State, vector []uint32) {
		vector[0] = uint32(max(0, strings.IndexByte(sides, g.Name(s)[0])))
	})
}

// warnOfConventions says what the comments were taken to mean, and where the rows do not bear them out.
func (in *reader) warnOfConventions(comments []line) {
	literal := option.Dialect.Is("plain") + " reads each row as one edge"
	mention := slices.IndexFunc(comments, func(c line) bool {
		namesAState := bytes.HasPrefix(c.text, []byte(initialNote)) || bytes.HasPrefix(c.text, []byte(isolatedNote))
		return !namesAState && otherKind().Match(c.text)
	})
	switch {
	case in.bipartite && in.reason != "":
		in.Warn(fmt.Sprintf("the comment %s is taken to mean a bipartite graph, whose edges go both ways between L1, L2, ... and R1, R2, ...; "+
			option.Observe.Is("%s")+" tells the sides apart, and %s", syntax.Quote(in.reason), SideValue, literal))
	case in.undirected && in.reason != "":
		in.Warn(fmt.Sprintf("the comment %s is taken to mean that each edge goes both ways; %s", syntax.Quote(in.reason), literal))
	case !in.undirected && !in.konect && in.Dialect != plain && mention >= 0:
		kind := strings.ToLower(string(otherKind().Find(comments[mention].text)))
		dialect := Undirected
		if kind[0] == 'b' {
			dialect = Bipartite
		}
		in.Warn(fmt.Sprintf("a comment calls the graph %s, but each row is read as one edge, from its source to its target; see "+option.Dialect.Is("%s"), kind, dialect))
	}
	if in.removals {
		in.Warn("in a dynamic network a row of the weight -1 removes an edge, but every row is read as an edge")
	}
	if in.rows < in.edges {
		in.Warn(fmt.Sprintf("a comment counts %d edges, and the file has %s; was it cut short?", in.edges, syntax.Count(in.rows, "row")))
	} else if in.graph.States()-in.nodes[1] < in.nodes[0] {
		in.Warn(fmt.Sprintf("a comment counts more nodes than the %d that are on an edge, and the others are left out", in.graph.States()))
	}
}
