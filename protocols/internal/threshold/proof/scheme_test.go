package proof

import (
	"bytes"
	"slices"
	"testing"
)

func TestAnyQuorumMixesAndAnyOtherTraces(t *testing.T) {
	defer func(old int) { chunk = old }(chunk)
	chunk = 7
	for _, c := range []struct {
		Params
		rows int
	}{{Params{2, 2, 1}, 1}, {Params{3, 2, 1}, 40}, {Params{4, 3, 7}, 9}, {Params{5, 3, 2}, 5}, {Params{4, 4, 1}, 2}, {Params{16, 9, 1}, 3}, {Params{3, 2, 231}, 2}} {
		t.Run(c.String(), func(t *testing.T) {
			m := newMixnet(t, c.Params)
			for k := range m.Servers {
				context := contextOf("confirm", k)
				if complaint, err := m.setup.CheckConfirm(context, m.setup.Confirm(context, seedOf(k), k), k); complaint != nil || err != nil {
					t.Fatalf("server %d does not confirm: %v, %v", k, complaint, err)
				}
			}
			records := m.records(c.rows)
			rows := m.rows(records)
			for i, err := range m.CheckRows(rows, false) {
				if err != nil {
					t.Fatalf("row %d: %v", i, err)
				}
			}
			mixed, openings := m.pass("mix", m.listOf(rows), m.quorum("mix"))
			var source []int // of each output
			for _, output := range m.Records(mixed.First, openings) {
				source = append(source, slices.IndexFunc(records, func(r []byte) bool { return bytes.Equal(r, output) }))
			}
			if sorted := slices.Sorted(slices.Values(source)); sorted[0] != 0 || len(slices.Compact(sorted)) != c.rows {
				t.Fatalf("the outputs come from inputs %v", source)
			}
			if c.rows > 20 && slices.IsSorted(source) {
				t.Fatal("the mix kept the order")
			}
			traceBothWays(m, must(Restore(mixed.Second.Bytes(), 1)), source)
		})
	}
}

func traceBothWays(m mixnet, links *List, source []int) {
	n := len(source)
	classes, total := make([]uint16, n), 0
	for i := range classes {
		classes[i] = uint16((i*i + 1) % 5)
		total += int(classes[i])
	}
	route := func(name string, pair Pair) *List { return must(m.Route(m.pass(name, pair, m.quorum(name)))) }
	ofInputs := route("in", Pair{links, Labels(classes)})
	ofOutputs := route("out", Pair{route("prepare", Pair{links, Numbers(n)}), Labels(classes)})
	in, out := must(m.answer(ofInputs.Pick(source), m.quorum("a"), 5)), must(m.answer(ofOutputs, m.quorum("b"), 5))
	for j, i := range source {
		if in[j] != int(classes[j]) || out[j] != int(classes[i]) {
			m.Fatalf("output %d of input %d is traced to classes %d and %d", j, i, in[j], out[j])
		}
	}
	if count := must(m.answer(ofInputs.Product(), m.quorum("c"), total+1)); !slices.Equal(count, []int{total}) {
		m.Fatalf("the labels add up to %v, not %d", count, total)
	}
}

func TestAPassOfNoRowsIsEmpty(t *testing.T) {
	m := newMixnet(t, Params{2, 2, 1})
	labels := must(m.Route(m.pass("", m.inputs(0), m.quorum(""))))
	if classes := must(m.answer(labels, m.quorum(""), 2)); len(classes) != 0 {
		t.Fatalf("no rows have the classes %v", classes)
	}
}
