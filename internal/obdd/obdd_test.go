package obdd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const vars = 6

var all = Field{0, vars}

// A truth table has bit i set if the function holds of the assignment i.
type truth uint64

func (f truth) values() (values []uint64) {
	for i := range uint64(1 << vars) {
		if f>>i&1 != 0 {
			values = append(values, i)
		}
	}
	return values
}

func (f truth) exists(x Field) (g truth) {
	for _, i := range f.values() {
		for v := range uint64(1) << x.Width {
			g |= 1 << (i&^((1<<x.Width-1)<<x.Base) | v<<x.Base)
		}
	}
	return g
}

// nodes counts, for each variable, the distinct cofactors that depend on it.
func (f truth) nodes() int {
	seen := map[[2]truth]bool{}
	for v := range vars {
		half := truth(1) << v
		for at := truth(0); at < 1<<vars; at += 2 * half {
			if low, high := f>>at&(1<<half-1), f>>(at+half)&(1<<half-1); low != high {
				seen[[2]truth{half, high<<half | low}] = true
			}
		}
	}
	return len(seen)
}

func random(r *rand.Rand) truth {
	f := truth(r.Uint64())
	for range r.IntN(7) {
		f &= truth(r.Uint64())
	}
	f = f.exists(Field{Var(r.IntN(vars - 1)), r.IntN(3)})
	if r.IntN(3) == 0 {
		return ^f
	}
	return f
}

func read(t *Table, f Ref) (g truth) {
	for i := range uint64(1 << vars) {
		g |= truth(t.At(f, all, i)) << i
	}
	return g
}

func TestOperationsAgreeWithTruthTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	table, other := New(), New()
	for range 3000 {
		a, b := random(r), random(r)
		f, g := table.Set(all, a.values()...), table.Set(all, b.values()...)
		base := r.IntN(vars)
		x, bound := Field{Var(base), r.IntN(vars - base + 1)}, uint64(r.IntN(70))
		foreign := other.Set(all, b.values()...)
		across, within := table.Product(other, x), table.Product(table, x)
		for name, c := range map[string]struct {
			got  Ref
			want truth
		}{
			"set":            {f, a},
			"and":            {table.And(f, g), a & b},
			"or":             {table.Or(f, g), a | b},
			"diff":           {table.Diff(f, g), a &^ b},
			"below":          {table.Below(all, bound), 1<<bound - 1},
			"product across": {across.Of(f, foreign), (a & b).exists(x)},
			"product within": {within.Of(f, g), (a & b).exists(x)},
		} {
			if read(table, c.got) != c.want || c.got != table.Set(all, c.want.values()...) {
				t.Fatalf("%s of %x and %x: got %x, want %x", name, a, b, read(table, c.got), c.want)
			}
		}
		if table.Count(f) != a.nodes() || len(table.Nodes(f)) != a.nodes() {
			t.Fatalf("%x has %d nodes, want %d", a, table.Count(f), a.nodes())
		}
		var cases []Case
		upper := Field{x.Base, vars - base}
		for value, then := range table.Cases(f, upper) {
			cases = append(cases, Case{value, then})
		}
		if table.Switch(upper, cases) != f {
			t.Fatalf("Switch does not undo Cases on %x", a)
		}
	}
}

func TestCompactKeepsOnlyItsRoots(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	table := New()
	want, roots := make([]truth, 5), make([]Ref, 5)
	for range 500 {
		i, j, a := r.IntN(5), r.IntN(5), random(r)
		want[i], roots[i] = a&^want[j], table.Diff(table.Set(all, a.values()...), roots[j])
		table.Compact(roots[:2], roots[2:])
		if table.Len() != table.Count(roots...) {
			t.Fatalf("%d nodes held, %d needed", table.Len(), table.Count(roots...))
		}
		if !slices.EqualFunc(roots, want, func(f Ref, a truth) bool { return read(table.Sealed(), f) == a }) {
			t.Fatal("a root changed its meaning")
		}
	}
}

func TestFieldOf64Bits(t *testing.T) {
	table, x := New(), Field{3, 64}
	want := []uint64{0, 1 << 63, 1<<64 - 1}
	var got []uint64
	for v := range table.Cases(table.Set(x, want...), x) {
		got = append(got, v)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %x", got)
	}
}
