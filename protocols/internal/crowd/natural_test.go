package crowd

import (
	"slices"
	"testing"
)

const naturalRows = 2000

// column gives the rows n values of uneven frequency, none rarer than 1 in 200.
func (d dice) column(n int) []uint16 {
	var urn []uint16
	for value := range n {
		urn = append(urn, slices.Repeat([]uint16{uint16(value)}, 1+d.below(16))...)
	}
	classes := make([]uint16, naturalRows)
	for i, row := range d.shuffled(naturalRows) {
		classes[row] = urn[i%len(urn)]
	}
	return classes
}

// ask asks about a few rows more often than about many.
func (d dice) ask(most int, classes []uint16) Query {
	return Query{d.some(naturalRows, 1+d.below(1+d.below(most))), classes}
}

var naturalCases = []struct {
	name string
	draw func(d dice) (in, out []Query)
}{
	{"disputes by booth and by district", func(d dice) (in, out []Query) {
		booths := d.column(12)
		districts := make([]uint16, naturalRows)
		for row, booth := range booths {
			districts[row] = booth / 4
		}
		return nil, []Query{d.ask(200, booths), d.ask(200, booths), d.ask(200, districts)}
	}},
	{"a dispute, and a voter against the disputed outputs", func(d dice) (in, out []Query) {
		dispute, disputed := d.ask(200, d.column(12)), make([]uint16, naturalRows)
		for _, row := range dispute.Asked {
			disputed[row] = 1
		}
		return []Query{d.ask(1, disputed)}, []Query{dispute}
	}},
	{"a dispute, and voters by vote", func(d dice) (in, out []Query) {
		return []Query{d.ask(20, d.column(4))}, []Query{d.ask(200, d.column(12))}
	}},
	{"patients by diagnosis, and others by treatment", func(d dice) (in, out []Query) {
		rows, cut := d.shuffled(naturalRows), 1+d.below(200)
		first, second := rows[:cut], rows[cut:cut+1+d.below(200)]
		slices.Sort(first)
		slices.Sort(second)
		return []Query{{first, d.column(6)}, {second, d.column(4)}}, nil
	}},
	{"patients by diagnosis, and records by hospital", func(d dice) (in, out []Query) {
		return []Query{d.ask(200, d.column(6))}, []Query{d.ask(200, d.column(5))}
	}},
}

// With -v, this also reports how near the bounds come. It understates that,
// since the search may miss the worst permutation.
func TestAgainstWitnesses(t *testing.T) {
	for _, c := range naturalCases {
		d := newDice(5)
		var least score
		var ratios []float64
		for range max(1, *cases/100) {
			s := scenario{rows: naturalRows}
			s.in, s.out = c.draw(d)
			inputs, outputs := Sizes(s.rows, s.in, s.out)
			got, most := slices.Concat(inputs, outputs), s.witnessed(d, max(200, *cases/10))
			for i := range got {
				if got[i] > most[i] {
					t.Fatalf("%s: row %d has a crowd of %d, but a permutation leaves it %d", c.name, i, got[i], most[i])
				}
			}
			least.add(slices.Min(got), slices.Min(most))
			ratios = append(ratios, float64(slices.Min(got))/float64(slices.Min(most)))
		}
		t.Logf("%s: least crowd exact in %d of %d, at worst %.2f of the truth", c.name, least.exact, least.all, slices.Min(ratios))
	}
}

func TestWitnessesFindTheExactCrowds(t *testing.T) {
	d := newDice(6)
	for range 20 {
		s := d.scenario(5, 2)
		inputs, outputs, _ := s.exact()
		if got, want := s.witnessed(d, 1000), slices.Concat(inputs, outputs); !slices.Equal(got, want) {
			t.Fatalf("%+v: the witnesses give %v, and every permutation %v", s, got, want)
		}
	}
}
