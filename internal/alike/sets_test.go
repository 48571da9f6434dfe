package alike

import (
	"reflect"
	"strconv"
	"testing"
)

func TestSets(t *testing.T) {
	texts := []string{
		"V01", "V02", "v01", " V 01\u00a0", "V\u200b01", "Ｖ０１",
		"Jos\u00e9", "Jose", "JOSE\u0301", "Straße", "STRASSE", "V1", "V-01",
	}
	want := [][]int{{0, 2, 3, 4, 5}, {6, 8}, {9, 10}}
	if got := Sets(len(texts), func(i int) string { return texts[i] }); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkSetsOfAMillion(b *testing.B) {
	ids := make([]string, 1_000_000)
	for i := range ids {
		ids[i] = "V-" + strconv.Itoa(i)
	}
	for b.Loop() {
		Sets(len(ids), func(i int) string { return ids[i] })
	}
}
