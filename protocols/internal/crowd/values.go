package crowd

import (
	"cmp"
	"slices"
)

// NoValue marks an output that counts as no value.
const NoValue = -1

// A stock is the unasked outputs of one cell that have one value.
type stock struct {
	value, cell int32
	rows        int
}

// Values returns, for each asked input, a lower bound on the number of distinct
// values among its possible partners, and 0 for every other input. The slice
// values numbers each output's value.
func Values(in, out []Query, values []int32) []int {
	inputs, outputs := newSides(len(values), in, out)
	stocks, whenTied := takeStock(outputs, values)
	traceIn, traceOut := newView(inputs, outputs, len(stocks)), newView(outputs, inputs, 0)

	inCell := make([]int, len(outputs.cells))
	for _, s := range stocks {
		inCell[s.cell]++
	}
	holding := make([]int, len(traceIn.cohorts))
	for i := range holding {
		holding[i] = traceIn.leastValues(i, stocks, inCell)
	}
	stuckCohort, stuckCell := traceIn.bounds().stuckCohort, traceOut.bounds().stuckCell
	least := make([]int, len(values))
	for row, cohort := range traceIn.cohortOf {
		if cohort == notAsked {
			continue
		}
		least[row] = holding[cohort]
		if stuckCohort[cohort] || stuckCell[inputs.cellOf[row]] {
			least[row] = min(least[row], whenTied)
		}
	}
	return least
}

// takeStock returns the stocks in order of value, and how many values are sure
// to be left to an input that is confined to one asked output.
func takeStock(outputs *side, values []int32) (stocks []stock, whenTied int) {
	whenTied = 1
	var singles []stock
	for row, asked := range outputs.askedRows() {
		switch {
		case asked == 0 && values[row] != NoValue:
			singles = append(singles, stock{values[row], outputs.cellOf[row], 1})
		case asked == 1 && values[row] == NoValue:
			whenTied = 0
		}
	}
	order := func(a, b stock) int { return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.cell, b.cell)) }
	slices.SortFunc(singles, order)
	stocks = singles[:0]
	for _, s := range singles {
		if last := len(stocks) - 1; last >= 0 && order(stocks[last], s) == 0 {
			stocks[last].rows++
		} else {
			stocks = append(stocks, s)
		}
	}
	return stocks, whenTied
}

// leastValues is the holding bound of [view.bounds], counted in values: those
// of the partner's cell, or those of the block that rivals cannot use up.
func (v *view) leastValues(cohort int, stocks []stock, inCell []int) int {
	blockOf, blocks := v.blocks(cohort)
	rivals := v.rivals(cohort)

	// A value's price is how many rivals it takes to remove it from a block.
	type offer struct{ value, block, price int32 }
	var offers []offer
	latest := slices.Repeat([]int{-1}, len(blocks))
	left := make([]int, len(blocks))
	for _, s := range stocks {
		b := blockOf[s.cell]
		if latest[b] < 0 || offers[latest[b]].value != s.value {
			latest[b] = len(offers)
			offers = append(offers, offer{value: s.value, block: b})
			left[b]++
		}
		if o := &offers[latest[b]]; !v.contested(int(s.cell), cohort) {
			o.price = unbounded
		} else if o.price != unbounded {
			o.price += int32(s.rows)
		}
	}
	offers = slices.DeleteFunc(offers, func(o offer) bool { return int(o.price) > rivals })
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(a.price, b.price) })
	spent := make([]int, len(blocks))
	for _, o := range offers {
		if spent[o.block] += int(o.price); spent[o.block] <= rivals {
			left[o.block]--
		}
	}

	least := unbounded
	for id, cell := range v.targets.cells {
		if cell.unasked > 0 {
			least = min(least, max(inCell[id], left[blockOf[id]]))
		}
	}
	return least
}
