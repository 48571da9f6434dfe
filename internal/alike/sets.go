package alike

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"
)

// Squeeze is [Fold] with no spaces left, so that "B 7" is like "B7".
func Squeeze(s string) string { return strings.ReplaceAll(Fold(s), " ", "") }

// Sets returns the numbers of those among n texts that have the same [Squeeze] as
// another, set by set, and all in ascending order. It keeps 16 bytes a text.
func Sets(n int, text func(i int) string) (sets [][]int) {
	type entry struct {
		hash uint64
		i    int
	}
	seed, entries := maphash.MakeSeed(), make([]entry, n)
	for i := range entries {
		entries[i] = entry{maphash.String(seed, Squeeze(text(i))), i}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.hash, b.hash), a.i-b.i) })
	for len(entries) > 0 {
		run := 1
		for run < len(entries) && entries[run].hash == entries[0].hash {
			run++
		}
		if run > 1 {
			byKey := map[string][]int{} // since hashes may collide
			for _, e := range entries[:run] {
				key := Squeeze(text(e.i))
				byKey[key] = append(byKey[key], e.i)
			}
			for _, set := range byKey {
				if len(set) > 1 {
					sets = append(sets, set)
				}
			}
		}
		entries = entries[run:]
	}
	slices.SortFunc(sets, func(a, b []int) int { return a[0] - b[0] })
	return sets
}
