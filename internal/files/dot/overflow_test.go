package dot

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func readerOf(t *testing.T, text string, o Options) ltstest.Reader {
	return func(overflow *lts.Overflow, warn func(string)) (*lts.Graph, error) {
		o.Overflow, o.Warn = overflow, warn
		return Read(t.Context(), strings.NewReader(text), o)
	}
}

func checkOverflow(t *testing.T, text, dialect string) {
	t.Helper()
	mayBeTLC := dialect == "tlc" || strings.Contains(text, "DiskGraph") || strings.Contains(text, "cluster_graph")
	ltstest.CheckOverflow(t, text, mayBeTLC, readerOf(t, text, Options{Dialect: dialect}))
}

func TestOverflowChangesNothing(t *testing.T) {
	var texts []string
	for _, r := range slices.Concat(readings, conventions) {
		texts = append(texts, r.Text)
	}
	c := composer{ltstest.Rand(1), " -> ", "key"}
	for range 100 {
		faint := c.oneOf("", "a [shape=point]", "b [shape=none] c [shape=point]", "a [style=invis]")
		texts = append(texts, c.oneOf("", "strict ")+"digraph {"+faint+c.body(2)+"}")
	}
	for _, text := range texts {
		for _, dialect := range append(Dialects(), "", "plain") {
			checkOverflow(t, text, dialect)
		}
	}
}

// These have edges enough to be merged in two parts.
func TestOverflowOfALongFile(t *testing.T) {
	for head, operator := range map[string]string{"strict digraph": "->", "graph": "--"} {
		c := composer{Rand: ltstest.Rand(2)}
		text := []byte(head + " { in [shape=point]; in " + operator + " 7\n")
		for range 1<<16 + 100 {
			list := c.oneOf("", "[label=a]", "[label=b,key=1]", "[label=c,key=2]", "[style=invis]", "[key=1,w=2]")
			text = fmt.Appendln(text, c.IntN(200), operator, c.IntN(200), list)
		}
		checkOverflow(t, string(text)+"}", "")
		ltstest.CheckFullDisk(t, readerOf(t, string(text)+"}", Options{}))
	}
}
