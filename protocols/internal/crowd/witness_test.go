package crowd

import (
	"fmt"
	"slices"
)

// Beyond a few rows, trying every permutation is out of reach. But any one
// permutation is a witness: no crowd can be larger than it is under that one.

// A kind is the rows of one side that the queries treat alike.
type kind struct {
	rows    []int
	asked   []bool   // by each query that asks about this side
	classes []uint16 // in each query that classes it
}

func kindsOf(rows int, asking, classing []Query) []*kind {
	var kinds []*kind
	byName := map[string]*kind{}
	for row := range rows {
		k := new(kind)
		for _, q := range asking {
			_, asked := slices.BinarySearch(q.Asked, row)
			k.asked = append(k.asked, asked)
		}
		for _, q := range classing {
			k.classes = append(k.classes, q.Classes[row])
		}
		name := fmt.Sprint(k.asked, k.classes)
		if byName[name] == nil {
			byName[name] = k
			kinds = append(kinds, k)
		}
		byName[name].rows = append(byName[name].rows, row)
	}
	return kinds
}

// lineUp brings random traits to the front. Pairing two such lines in order
// gives the lopsided permutations that make crowds small.
func (d dice) lineUp(kinds []*kind) {
	for range 1 + d.below(4) {
		model := kinds[d.below(len(kinds))]
		trait := d.below(len(model.asked) + len(model.classes))
		rank := func(k *kind) int {
			if q := trait - len(k.asked); q < 0 && k.asked[trait] == model.asked[trait] ||
				q >= 0 && k.classes[q] == model.classes[q] {
				return 0
			}
			return 1
		}
		slices.SortStableFunc(kinds, func(a, b *kind) int { return rank(a) - rank(b) })
	}
}

// A run is some rows of one kind, paired with as many of another.
type run struct {
	input, output *kind
	rows          int
}

func pairInOrder(inputs, outputs []*kind) (runs []run) {
	for usedIn, usedOut := 0, 0; len(inputs) > 0; {
		rows := min(len(inputs[0].rows)-usedIn, len(outputs[0].rows)-usedOut)
		runs = append(runs, run{inputs[0], outputs[0], rows})
		if usedIn += rows; usedIn == len(inputs[0].rows) {
			inputs, usedIn = inputs[1:], 0
		}
		if usedOut += rows; usedOut == len(outputs[0].rows) {
			outputs, usedOut = outputs[1:], 0
		}
	}
	return runs
}

// sameAnswers reports whether k's queries answer alike for partners a and b.
func (k *kind) sameAnswers(a, b *kind) bool {
	for q, asked := range k.asked {
		if asked && a.classes[q] != b.classes[q] {
			return false
		}
	}
	return true
}

// lowerTo lowers each kind's crowd to its size under these runs. An input can
// take another's output if both keep their answers, and a chain of such moves
// leads back to its own.
func lowerTo(crowds map[*kind]int, runs []run) {
	fits := func(a, b run) bool {
		return a.input.sameAnswers(a.output, b.output) && b.output.sameAnswers(a.input, b.input)
	}
	leads := make([][]bool, len(runs))
	for i, a := range runs {
		for _, b := range runs {
			leads[i] = append(leads[i], fits(a, b))
		}
	}
	for via := range runs {
		for _, from := range leads {
			if from[via] {
				for to, ok := range leads[via] {
					from[to] = from[to] || ok
				}
			}
		}
	}
	for i, a := range runs {
		ofInput, ofOutput := 0, 0
		for j, b := range runs {
			if fits(a, b) && leads[j][i] {
				ofInput += b.rows
			}
			if fits(b, a) && leads[i][j] {
				ofOutput += b.rows
			}
		}
		for k, size := range map[*kind]int{a.input: ofInput, a.output: ofOutput} {
			if old, ok := crowds[k]; !ok || size < old {
				crowds[k] = size
			}
		}
	}
}

// witnessed returns upper bounds on the crowds of the inputs and then the outputs.
func (s scenario) witnessed(d dice, tries int) []int {
	inputs, outputs := kindsOf(s.rows, s.in, s.out), kindsOf(s.rows, s.out, s.in)
	byKind := map[*kind]int{}
	for range tries {
		d.lineUp(inputs)
		d.lineUp(outputs)
		lowerTo(byKind, pairInOrder(inputs, outputs))
	}
	crowds := make([]int, 2*s.rows)
	for side, kinds := range [][]*kind{inputs, outputs} {
		for _, k := range kinds {
			for _, row := range k.rows {
				crowds[side*s.rows+row] = byKind[k]
			}
		}
	}
	return crowds
}
