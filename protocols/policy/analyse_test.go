package policy_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/policy"
)

func TestEightRows(t *testing.T) {
	booths := groups(3, 5)
	for _, c := range []struct {
		name            string
		queries         []policy.Query
		inputs, outputs string
	}{
		{"none", nil, "88888888", "88888888"},
		{"one output by booth", []policy.Query{out(span(1, 1), booths)}, "77777777", "38888888"},
		{"three outputs by booth", []policy.Query{out(span(1, 3), booths)}, "33355555", "33355555"},
		{"all outputs by booth", []policy.Query{out(span(1, 8), booths)}, "33355555", "33333333"},
		{"one input against a set", []policy.Query{in(span(1, 1), set(8, span(1, 3)))}, "38888888", "77777777"},
		{"all inputs but one", []policy.Query{in(span(1, 7), set(8, span(1, 1)))}, "11111111", "17777777"},
		{"two sets that differ by one", []policy.Query{
			in(span(1, 1), set(8, span(1, 4))), in(span(1, 1), set(8, span(1, 5))),
		}, "17777777", "77771777"},
		{"a voter and a dispute", []policy.Query{
			in(span(1, 1), set(8, span(1, 3))), out(span(1, 3), booths),
		}, "12255555", "11155555"},
	} {
		digits := func(s string) (crowds []int) {
			for _, digit := range s {
				crowds = append(crowds, int(digit-'0'))
			}
			return crowds
		}
		want := policy.Crowds{Inputs: digits(c.inputs), Outputs: digits(c.outputs)}
		if got := policy.Analyse(8, c.queries); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the crowds are %v, want %v", c.name, got, want)
		}
	}
}

// election draws up to 60 booths of up to 600 voters.
func election(r *rand.Rand) (booths []uint16, smallest int) {
	sizes := make([]int, 2+r.IntN(59))
	for i := range sizes {
		sizes[i] = 2 + r.IntN(599)
	}
	booths = groups(sizes...)
	r.Shuffle(len(booths), func(i, j int) { booths[i], booths[j] = booths[j], booths[i] })
	return booths, slices.Min(sizes)
}

// dispute traces out some of the disputed rows, by booth or by a set of booths.
func dispute(r *rand.Rand, disputed []int, booths []uint16) policy.Query {
	var asked []int
	for _, i := range some(r, len(disputed), 1+r.IntN(2*len(disputed))) {
		asked = append(asked, disputed[i])
	}
	if r.IntN(3) == 0 {
		return out(asked, someBooths(r, booths))
	}
	return out(asked, booths)
}

func TestDisputesLeaveTheSmallestBooth(t *testing.T) {
	r := seeded()
	for range 40 {
		booths, smallest := election(r)
		disputed := some(r, len(booths), 1+r.IntN(1+r.IntN(4*len(booths))))
		var queries []policy.Query
		for range 1 + r.IntN(12) {
			queries = append(queries, dispute(r, disputed, booths))
		}
		crowds := policy.Analyse(len(booths), queries)
		if least := slices.Min(slices.Concat(crowds.Inputs, crowds.Outputs)); least < smallest {
			t.Fatalf("%d trace outs leave a crowd of %d, and the smallest booth has %d", len(queries), least, smallest)
		}
	}
}

func TestOneVoterCostsTheOthersOne(t *testing.T) {
	r := seeded()
	for i := range 40 {
		booths, smallest := election(r)
		rows := len(booths)
		size := 1 + r.IntN(1+r.IntN(rows-smallest))
		if i%4 == 0 {
			size = rows - smallest + 1 // as few undisputed outputs as the promise covers
		}
		disputed := slices.Sorted(slices.Values(r.Perm(rows)[:size]))
		voter := r.IntN(rows)
		queries := []policy.Query{out(disputed, booths), in([]int{voter}, set(rows, disputed))}
		for range r.IntN(4) {
			queries = append(queries, dispute(r, disputed, booths))
		}
		crowds := policy.Analyse(rows, queries)
		for row, isDisputed := range set(rows, disputed) {
			if row != voter && crowds.Inputs[row] < smallest-1 || isDisputed == 0 && crowds.Outputs[row] < smallest-1 {
				t.Fatalf("row %d has crowds of %d and %d, and the smallest booth has %d", row, crowds.Inputs[row], crowds.Outputs[row], smallest)
			}
		}
	}
}

func TestSummarise(t *testing.T) {
	harmless := out(span(8, 8), groups(4, 4))
	first, second := in(span(1, 1), set(8, span(1, 4))), in(span(1, 1), set(8, span(1, 5)))
	for _, c := range []struct {
		rows    int
		queries []policy.Query
		want    policy.Summary
	}{
		{0, nil, policy.Summary{Query: -1}},
		{2, nil, policy.Summary{Least: 2, Inputs: span(1, 2), Outputs: span(1, 2), Query: -1}},
		{8, []policy.Query{harmless, harmless}, policy.Summary{Least: 4, Outputs: span(8, 8), Query: 0}},
		{8, []policy.Query{first, first, second, first}, policy.Summary{Least: 1, Inputs: span(1, 1), Outputs: span(5, 5), Query: 2}},
	} {
		crowds, got := policy.Summarise(c.rows, c.queries)
		if !reflect.DeepEqual(got, c.want) || !reflect.DeepEqual(crowds, policy.Analyse(c.rows, c.queries)) {
			t.Errorf("%v: got %+v and %v, want %+v", c.queries, got, crowds, c.want)
		}
	}
}

func TestCheck(t *testing.T) {
	const rows = 4097
	each := groups(slices.Repeat([]int{1}, rows)...)
	if err := in([]int{0, rows - 2}, each[:rows-1]).Check(rows - 1); err != nil {
		t.Errorf("4096 classes: %v", err)
	}
	two := groups(1, rows-1)
	for want, q := range map[string]policy.Query{
		"unknown kind 0":           {Asked: []int{0}, Classes: two},
		"asks about no row":        in(nil, two),
		"row 3 twice":              in([]int{2, 2}, two),
		"row 2 follows row 3":      out([]int{2, 1}, two),
		"outside the list of 4097": in([]int{rows}, two),
		"outside the list":         in([]int{-1}, two),
		"a class to 4096 rows":     in([]int{0}, two[1:]),
		"has one class":            in([]int{0}, groups(rows)),
		"class 0 of the query":     in([]int{0}, groups(0, rows)),
		"class 1 of the query":     in([]int{0}, groups(1, 0, rows-1)),
		"4097 classes, and the":    in([]int{0}, each),
		"65536 classes, and the":   in([]int{0}, append(groups(rows-1), 65535)),
	} {
		if err := q.Check(rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
