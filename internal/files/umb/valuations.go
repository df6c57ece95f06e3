package umb

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A field is a variable, and where its bits are among those of a state.
type field struct {
	variable
	first, bits int
	indices     map[uint64]uint32 // into the domain, by bits
}

// buildVariables reads the integers and the truth values, which are all that PRISM's models have, and warns of any others.
func (r *reader) buildVariables() error {
	if r.valuations == nil {
		return nil
	}
	if len(r.Valuations.States.Classes) != 1 {
		r.Options.Warn("the states do not all have the same variables, so those are ignored")
		return nil
	}
	var fields []field
	var params []lts.Param
	var names lts.Interner
	width := 0 // of a state, in bits
	for _, v := range r.Valuations.States.Classes[0].Variables {
		bits := cmp.Or(v.Padding, v.Type.Bits, map[string]int{"bool": 1, "rational": 128}[v.Type.Name], 64)
		const mostBits = 1 << 20 // which keeps their sum from overflowing
		if bits < 0 || bits > mostBits || v.Padding == 0 && (v.Name == "" || names.Has(v.Name)) {
			return fail.Corrupt("the variable %s has no name of its own, or an impossible size", syntax.Quote(v.Name))
		}
		names.Intern(v.Name)
		if v.Optional {
			width++
		}
		switch whole := v.Type.Name == "bool" || v.Type.Name == "int" || v.Type.Name == "uint"; {
		case v.Padding > 0:
		case whole && bits <= 64 && !v.Optional:
			fields, params = append(fields, field{v, width, bits, map[uint64]uint32{}}), append(params, lts.Param{Name: v.Name})
		default:
			r.Options.Warn(fmt.Sprintf("the variable %s is ignored, since it is no plain integer or truth value", syntax.Quote(v.Name)))
		}
		width += bits
	}
	data := *r.valuations
	if width%8 != 0 || int64(len(data)) != int64(width/8)*int64(r.States()) {
		return fail.Corrupt("valuations.bin has %d bytes, for %d states of %d bits", len(data), r.States(), width)
	}
	domains := make([]lts.Interner, len(fields))
	r.Variables = lts.NewValues(params, r.States(), func(s lts.State, vector []uint32) {
		state := data[int(s)*(width/8):]
		for p, f := range fields {
			var x uint64
			for i := f.first + f.bits - 1; i >= f.first; i-- {
				x = x<<1 | uint64(state[i/8]>>(i%8)&1)
			}
			index, known := f.indices[x]
			if !known {
				index = domains[p].Intern(f.text(x))
				f.indices[x], params[p].Domain = index, domains[p].Texts
			}
			vector[p] = index
		}
	})
	return nil
}

func (f field) text(x uint64) string {
	n := new(big.Int).SetUint64(x)
	switch f.Type.Name {
	case "bool":
		return strconv.FormatBool(x != 0)
	case "int":
		n.SetInt64(int64(x) << (64 - f.bits) >> (64 - f.bits)) // which repeats the sign bit
	}
	return n.Add(n, big.NewInt(f.Offset)).String()
}
