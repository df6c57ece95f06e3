package formula

import (
	"math"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A Term is a Node with its place in a flattened formula.
type Term struct {
	*Node
	Operands []int32 // the indexes of Args, all below the Term's own
	Bound    int32   // the index of its Binder, or else its own
	Uses     int32   // how often the Term is an operand
	Open     bool    // it mentions a variable that is bound outside it
}

// Flatten lists each distinct node of root once, after its operands. Root comes last.
func Flatten(root *Node) []Term {
	// A node is open if it mentions a binder that is above it on the stack of this search.
	const closed = math.MaxInt32
	type frame struct {
		node *Node
		next int
	}
	var (
		terms     []Term
		outermost []int32 // by term: the least stack depth among the binders of its free variables
		index     = map[*Node]int32{}
		depthOf   = map[*Node]int32{}
	)
	for stack := []frame{{node: root}}; len(stack) > 0; {
		depth := int32(len(stack) - 1)
		top := &stack[depth]
		n := top.node
		if top.next == 0 && n.IsFixpoint() && n.Binder == nil {
			depthOf[n] = depth
			for _, member := range n.Args[1:] { // a system is closed only as a whole
				depthOf[member] = depth
			}
		}
		if top.next < len(n.Args) {
			arg := n.Args[top.next]
			top.next++
			if _, listed := index[arg]; !listed {
				stack = append(mem.Grow(stack, 1), frame{node: arg})
			}
			continue
		}
		stack = stack[:depth]

		operands := make([]int32, len(n.Args))
		free := int32(closed)
		for i, arg := range n.Args {
			k := index[arg]
			operands[i] = k
			free = min(free, outermost[k])
			terms[k].Uses++
		}
		if n.Op == Variable {
			free = depthOf[n.Binder]
		} else if n.IsFixpoint() && free == depth {
			free = closed
		}
		index[n] = int32(len(terms))
		terms = append(mem.Grow(terms, 1), Term{Node: n, Operands: operands, Open: free != closed})
		outermost = append(outermost, free)
	}
	for i := range terms {
		if terms[i].Bound = int32(i); terms[i].Binder != nil {
			terms[i].Bound = index[terms[i].Binder]
		}
	}
	return terms
}
