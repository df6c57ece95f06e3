package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLevelsAgreeWithAPlainSet(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []uint32{1, 64, 65, 4096, 4097, 300000} {
		l, plain := NewLevels(int(n), func(words int) []uint64 { return make([]uint64, words) }), New(int(n))
		for range 1000 {
			i := r.Uint32N(n)
			word := (r.Uint64()&r.Uint64()&r.Uint64() | 1<<63) >> (63 - i%64) // i, and some below it
			l.AddWord(i/64, word)
			plain[i/64] |= word
			members := slices.Collect(plain.All())
			for keep := r.IntN(30); len(members) > keep; {
				k := r.IntN(len(members))
				l.Remove(members[k])
				plain.Remove(members[k])
				members = slices.Delete(members, k, k+1)
			}
			if !slices.Equal(l[0], plain) || l.Empty() != (len(members) == 0) {
				t.Fatalf("want %v: got %v, and empty is %v", members, slices.Collect(l[0].All()), l.Empty())
			}
			if l.Empty() {
				continue
			}
			for _, at := range []uint32{0, i, r.Uint32N(n), n - 1} {
				below, _ := slices.BinarySearch(members, at)
				upTo, _ := slices.BinarySearch(members, at+1)
				next, previous := members[below%len(members)], members[(upTo-1+len(members))%len(members)]
				if l.Next(at) != next || l.Previous(at) != previous {
					t.Fatalf("from %d in %v: got %d upwards and %d downwards", at, members, l.Next(at), l.Previous(at))
				}
			}
		}
	}
}
