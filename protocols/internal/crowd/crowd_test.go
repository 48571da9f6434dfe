package crowd

import (
	"flag"
	"slices"
	"testing"
)

var cases = flag.Int("cases", 600, "scenarios to try against every permutation, for each number of queries")

// A score counts the bounds that equal the true figure.
type score struct{ exact, all int }

func (s *score) add(bound, exact int) {
	s.all++
	if bound == exact {
		s.exact++
	}
}

func (s score) percent() float64 { return 100 * float64(s.exact) / float64(s.all) }

// With -v, this also reports how near the bounds come.
func TestAgainstEveryPermutation(t *testing.T) {
	for queries := 1; queries <= 4; queries++ {
		d := newDice(uint64(queries))
		var crowds, least, leastAboveOne, distinct score
		for range *cases {
			s := d.scenario(7-d.below(1+d.below(6)), queries)
			inputs, outputs := Sizes(s.rows, s.in, s.out)
			wantInputs, wantOutputs, wantValues := s.exact()
			got, want := slices.Concat(inputs, outputs), slices.Concat(wantInputs, wantOutputs)
			for i := range got {
				if got[i] < 1 || got[i] > want[i] {
					t.Fatalf("%+v: crowds are %v, and truly %v", s, got, want)
				}
				crowds.add(got[i], want[i])
			}
			least.add(slices.Min(got), slices.Min(want))
			if slices.Min(want) > 1 {
				leastAboveOne.add(slices.Min(got), slices.Min(want))
			}

			values := Values(s.in, s.out, s.values)
			for _, q := range s.in {
				for _, row := range q.Asked {
					if values[row] > wantValues[row] {
						t.Fatalf("%+v: values are %v, and truly %v", s, values, wantValues)
					}
					distinct.add(values[row], wantValues[row])
				}
			}
		}
		if queries == 1 && (crowds.exact != crowds.all || distinct.exact != distinct.all) {
			t.Errorf("for a single query, only %+v crowds and %+v counts of values are exact", crowds, distinct)
		}
		t.Logf("%d queries: exact for %.1f%% of rows, %.1f%% of least crowds (%.1f%% of the %d above 1), %.1f%% of counts of values",
			queries, crowds.percent(), least.percent(), leastAboveOne.percent(), leastAboveOne.all, distinct.percent())
	}
}

// At these sizes every cohort is affordable, unless the view is told otherwise.
func TestMergedCohortsNeverOverstate(t *testing.T) {
	d := newDice(7)
	merged := 0
	for range 300 {
		s := d.scenario(6, 3)
		inputs, outputs := newSides(s.rows, s.in, s.out)
		traceIn, traceOut := newView(inputs, outputs, spareWork), newView(outputs, inputs, spareWork)
		if slices.ContainsFunc(traceIn.cohorts, func(c cohort) bool { return c.classes == nil }) {
			merged++
		}
		got := sizes(traceIn, traceOut, traceIn.bounds(), traceOut.bounds())
		got = append(got, sizes(traceOut, traceIn, traceOut.bounds(), traceIn.bounds())...)
		wantInputs, wantOutputs, _ := s.exact()
		for i, want := range slices.Concat(wantInputs, wantOutputs) {
			if got[i] > want {
				t.Fatalf("%+v: crowds are %v, and truly %v %v", s, got, wantInputs, wantOutputs)
			}
		}
	}
	if merged < 10 {
		t.Errorf("only %d scenarios merged any cohorts", merged)
	}
}

func TestOrderOfQueriesIsOfNoAccount(t *testing.T) {
	d := newDice(8)
	for range 200 {
		s := d.scenario(2+d.below(200), 2+d.below(6))
		inputs, outputs := Sizes(s.rows, s.in, s.out)
		slices.Reverse(s.in)
		slices.Reverse(s.out)
		// The two sides are alike, so they can change places too.
		outputsAgain, inputsAgain := Sizes(s.rows, s.out, s.in)
		if !slices.Equal(inputs, inputsAgain) || !slices.Equal(outputs, outputsAgain) {
			t.Fatalf("%+v: the crowds changed with the order", s)
		}
	}
}

func TestLargestSum(t *testing.T) {
	sizes := map[int]int{4: 5, 7: 1, 100: 2}
	for limit, want := range map[int]int{0: 0, 3: 0, 10: 8, 11: 11, 26: 23, 99: 27, 119: 119, 199: 127, 1000: 227} {
		if got := largestSum(sizes, limit); got != want {
			t.Errorf("the largest sum up to %d is %d, want %d", limit, got, want)
		}
	}
}
