package crowd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A scenario is a mix with its queries, and a value for each output.
type scenario struct {
	rows    int
	in, out []Query
	values  []int32
}

// exact follows the definition: it tries every permutation, and gathers each
// row's partners among those that give the same answers.
func (s scenario) exact() (inputs, outputs, values []int) {
	type partners struct{ ofInput, ofOutput [8]uint8 }
	byAnswers := map[string]*partners{}
	inverse := make([]int, s.rows)
	var answers []byte
	permute(upTo(s.rows), 0, func(outputOf []int) {
		for i, j := range outputOf {
			inverse[j] = i
		}
		answers = appendAnswers(appendAnswers(answers[:0], s.in, outputOf), s.out, inverse)
		p := byAnswers[string(answers)]
		if p == nil {
			p = new(partners)
			byAnswers[string(answers)] = p
		}
		for i, j := range outputOf {
			p.ofInput[i] |= 1 << j
			p.ofOutput[j] |= 1 << i
		}
	})

	all := slices.Repeat([]int{s.rows}, s.rows)
	inputs, outputs, values = all, slices.Clone(all), slices.Clone(all)
	for _, p := range byAnswers {
		for row := range s.rows {
			inputs[row] = min(inputs[row], bits.OnesCount8(p.ofInput[row]))
			outputs[row] = min(outputs[row], bits.OnesCount8(p.ofOutput[row]))
			var seen uint
			for j, value := range s.values {
				if p.ofInput[row]>>j&1 == 1 && value != NoValue {
					seen |= 1 << value
				}
			}
			values[row] = min(values[row], bits.OnesCount(seen))
		}
	}
	return inputs, outputs, values
}

func appendAnswers(answers []byte, queries []Query, partnerOf []int) []byte {
	for _, q := range queries {
		for _, row := range q.Asked {
			answers = append(answers, byte(q.Classes[partnerOf[row]]))
		}
	}
	return answers
}

func permute(p []int, from int, visit func([]int)) {
	if from == len(p) {
		visit(p)
	}
	for i := from; i < len(p); i++ {
		p[from], p[i] = p[i], p[from]
		permute(p, from+1, visit)
		p[from], p[i] = p[i], p[from]
	}
}

func upTo(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// dice draws straight from PCG, whose output is fixed for good, unlike what
// rand.Rand makes of it.
type dice struct{ *rand.PCG }

func newDice(seed uint64) dice { return dice{rand.NewPCG(seed, 0)} }

func (d dice) below(n int) int { return int(d.Uint64() % uint64(n)) }

func (d dice) shuffled(n int) []int {
	rows := upTo(n)
	for i := range rows {
		j := d.below(i + 1)
		rows[i], rows[j] = rows[j], rows[i]
	}
	return rows
}

func (d dice) some(rows, n int) []int { return slices.Sorted(slices.Values(d.shuffled(rows)[:n])) }

// classes puts each row in one of n classes, and leaves none empty.
func (d dice) classes(rows, n int) []uint16 {
	classes := make([]uint16, rows)
	for i, row := range d.shuffled(rows) {
		classes[row] = uint16(i)
		if i >= n {
			classes[row] = uint16(d.below(n))
		}
	}
	return classes
}

// scenario leans towards few asked rows and few classes, or nearly every crowd
// would be 1, which any bound gets right. Some queries share their classes.
func (d dice) scenario(rows, queries int) scenario {
	s := scenario{rows: rows}
	for range queries {
		kind := &s.in
		if d.below(2) == 0 {
			kind = &s.out
		}
		q := Query{Asked: d.some(rows, 1+d.below(1+d.below(rows)))}
		if len(*kind) > 0 && d.below(5) == 0 {
			q.Classes = (*kind)[0].Classes
		} else {
			q.Classes = d.classes(rows, 2+d.below(1+d.below(min(rows/2, 40))))
		}
		*kind = append(*kind, q)
	}
	kinds := 2 + d.below(rows)
	for range rows {
		s.values = append(s.values, int32(d.below(kinds)))
	}
	if d.below(4) == 0 {
		s.values[d.below(rows)] = NoValue
	}
	return s
}
