package parallel

import (
	"slices"
	"testing"
)

func TestForCoversEachIndexOnce(t *testing.T) {
	for _, n := range []int{0, 1, 2, 63, 64, 65, 1000} {
		for _, grain := range []int{0, 1, 64} {
			visits := make([]int, n)
			For(n, grain, func(lo, hi int) {
				if hi-lo > max(grain, 1) {
					t.Errorf("range [%d, %d) is longer than grain %d", lo, hi, grain)
				}
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
				t.Errorf("n=%d grain=%d: visits %v", n, grain, visits)
			}
		}
	}
}

func TestMapKeepsOrder(t *testing.T) {
	if got := Map(5, func(i int) int { return i * i }); !slices.Equal(got, []int{0, 1, 4, 9, 16}) {
		t.Errorf("got %v", got)
	}
}
