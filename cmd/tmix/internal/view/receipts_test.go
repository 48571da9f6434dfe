package view

import (
	"strconv"
	"testing"

	"github.com/tracemix/tmix/protocols"
)

func madeUpRows(n int) []protocols.Submitted {
	rows := make([]protocols.Submitted, n)
	for i := range rows {
		rows[i].ID = strconv.Itoa(i)
		rows[i].Receipt = protocols.Receipt([]byte(rows[i].ID))
	}
	return rows
}

func TestEverySlipInAReceiptFindsTheRightOne(t *testing.T) {
	rows := madeUpRows(500)
	r, right := &Receipts{receiptIndex: indexReceipts(rows)}, rows[77].Receipt
	code := plainReceipt(right)
	for i := range code {
		slips := []string{code[:i] + "U" + code[i+1:], code[:i] + code[i+1:], code[:i] + "U" + code[i:]}
		if i > 0 && code[i] != code[i-1] {
			slips = append(slips, code[:i-1]+code[i:i+1]+code[i-1:i]+code[i+1:])
		}
		for _, slip := range slips {
			if fate := r.Find(slip); fate.Status != Absent || fate.Near != right || fate.Row.ID != "" {
				t.Errorf("%s for %s: %+v", slip, code, fate)
			}
		}
	}
	for _, far := range []string{"", "U", code[:10], code[:12] + "U" + code[13:19] + "U"} {
		if fate := r.Find(far); fate.Status != Absent || fate.Near != "" {
			t.Errorf("%q: %+v", far, fate)
		}
	}
}

func TestAReceiptKnowsItsPlaceAmongTheInputs(t *testing.T) {
	rows := madeUpRows(4)
	rows[0].Rejected = "bad proof"
	rows[3].Receipt, rows[3].Rejected = rows[1].Receipt, "repeated id"
	r := &Receipts{receiptIndex: indexReceipts(rows), fixed: true, mixed: true, tracesIn: []traceIn{{asked: []int{1}}}}
	for i, want := range []string{"was rejected: bad proof", "was counted, and no query has asked about it"} {
		if got := r.Find(rows[i].Receipt).String(); got != want {
			t.Errorf("row %d %s", i, got)
		}
	}
	if fate := r.Find(rows[2].Receipt); len(fate.AskedBy) != 1 {
		t.Errorf("the second input: %+v", fate)
	}
}

func BenchmarkReceiptsOfAMillion(b *testing.B) {
	rows := madeUpRows(1_000_000)
	r := new(Receipts)
	b.Run("index", func(b *testing.B) {
		for b.Loop() {
			r.receiptIndex = indexReceipts(rows)
		}
	})
	b.Run("near match", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			r.Find("U" + rows[i%len(rows)].Receipt[1:])
		}
	})
}
