package dot

import (
	"bytes"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A nameTable numbers the nodes. Most tools name them by one stem and a count, as in S0 or "state 7",
// and an array by that count misses the cache far less than a hash table does.
type nameTable struct {
	*lts.NamedBuilder
	stem    string
	byCount []nodeID // a node plus one, or 0 if the builder must be asked
}

// typicalNode gives the stem. It comes late enough not to be a start arrow or a legend.
const typicalNode = 100

// number returns the node with a name, which is the next one if the name is new.
func (t *nameTable) number(name []byte) (nodeID, error) {
	count := t.countIn(name)
	if 0 <= count && count < len(t.byCount) && t.byCount[count] != 0 {
		return t.byCount[count] - 1, nil
	}
	n, err := t.State(name)
	if n == typicalNode && t.stem == "" {
		t.stem = string(bytes.TrimRight(name, "0123456789"))
	}
	if 0 <= count && count/8 < t.States() && err == nil { // so that one huge count cannot make the array huge
		more := max(0, count+1-len(t.byCount))
		t.byCount = mem.Regrow(t.byCount, more)[:len(t.byCount)+more]
		t.byCount[count] = n + 1
	}
	return n, err
}

// countIn returns the number after the stem, if it is in its one shortest spelling, and otherwise -1.
func (t *nameTable) countIn(name []byte) (count int) {
	const mostDigits = 9 // which fit in 32 bits
	n := len(t.stem)
	if n == 0 || len(name) <= n || len(name) > n+mostDigits || name[n] == '0' || string(name[:n]) != t.stem {
		return -1
	}
	for _, c := range name[n:] {
		if !isDigit(c) {
			return -1
		}
		count = count*10 + int(c-'0')
	}
	return count
}
