package view

import (
	"hash/maphash"
	"regexp"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

var (
	// A receipt's alphabet has no I, L or O, so those are slips for digits.
	receiptSlips = strings.NewReplacer("-", "", " ", "", "\u00a0", "", "\u2010", "", "\u2011", "", "\u2013", "", "I", "1", "L", "1", "O", "0")
	receiptForm  = regexp.MustCompile(`^[0-9A-TV-Z]{20}$`)
)

func plainReceipt(code string) string {
	return receiptSlips.Replace(strings.ToUpper(strings.TrimSpace(code)))
}

// IsReceipt reports whether a code has a receipt's form, whatever its case and hyphens.
func IsReceipt(code string) bool { return receiptForm.MatchString(plainReceipt(code)) }

// One slip of the pen leaves this many characters whole at one end of a code, at least.
const endLength = 9

// Receipts finds rows by their receipts. It never changes, and is safe for concurrent use.
type Receipts struct {
	*receiptIndex
	fixed, mixed bool
	tracesIn     []traceIn
	provisional  bool
	reasons      map[string]string // for each withdrawn receipt
}

type traceIn struct {
	report protocols.QueryReport
	asked  []int
}

type receiptIndex struct {
	rows  []protocols.Submitted
	input []int32 // each accepted row's place in the input list
	seed  maphash.Seed
	// ends has two entries for each row, sorted: the hash of one end of its
	// code in the upper half, and the row's number in the lower.
	ends []uint64
}

// NewReceipts returns the receipts on a machine's board as it is now, and keeps
// rows, which are all that were submitted. earlier may be nil, or be from the
// same machine, and then saves work once the list is fixed.
func NewReceipts(m *protocols.Machine, rows []protocols.Submitted, earlier *Receipts) *Receipts {
	r := &Receipts{mixed: m.Status(protocols.Mix).State == protocols.Done}
	if earlier != nil && earlier.fixed && len(earlier.rows) == len(rows) {
		r.receiptIndex, r.fixed = earlier.receiptIndex, true
	} else {
		_, r.fixed = m.Inputs()
		r.receiptIndex = indexReceipts(rows)
	}
	if m.Manifest().Corrections {
		r.provisional, r.reasons = m.Status(protocols.Intake).State != protocols.Done, map[string]string{}
		for _, w := range m.Report().Withdrawals {
			for _, row := range w.Rows {
				r.reasons[row.Receipt] = w.Reason
			}
		}
	}
	for _, query := range m.Queries() {
		if request, allowed := m.Request(query.ID); allowed && request.Kind == policy.TraceIn {
			r.tracesIn = append(r.tracesIn, traceIn{query, request.Asked})
		}
	}
	return r
}

func indexReceipts(rows []protocols.Submitted) *receiptIndex {
	x := &receiptIndex{rows: rows, input: make([]int32, len(rows)), seed: maphash.MakeSeed(), ends: make([]uint64, 0, 2*len(rows))}
	var accepted int32
	for i, row := range rows {
		if x.input[i] = accepted; IsAccepted(row) {
			accepted++
		}
		for _, end := range x.endsOf(strings.ReplaceAll(row.Receipt, "-", "")) {
			x.ends = append(x.ends, end|uint64(i))
		}
	}
	slices.Sort(x.ends)
	return x
}

func (x *receiptIndex) endsOf(plain string) [2]uint64 {
	n := min(endLength, len(plain))
	return [2]uint64{maphash.String(x.seed, plain[:n]) << 32, maphash.String(x.seed, plain[len(plain)-n:]) << 32}
}

// search returns the row that has a code, or -1; and a code that is one slip from it.
// Of a row that was posted twice, it prefers the copy that counts.
func (x *receiptIndex) search(plain string) (found int, near string) {
	found = -1
	for _, end := range x.endsOf(plain) {
		at, _ := slices.BinarySearch(x.ends, end)
		for ; at < len(x.ends) && x.ends[at]>>32 == end>>32; at++ {
			i := int(uint32(x.ends[at]))
			switch code := plainReceipt(x.rows[i].Receipt); {
			case code == plain && IsAccepted(x.rows[i]):
				return i, ""
			case code == plain && (found < 0 || x.rows[i].Withdrawn()):
				found = i
			case code != plain && oneSlipApart(code, plain):
				near = x.rows[i].Receipt
			}
		}
	}
	return found, near
}

// oneSlipApart allows a character that is wrong, missing or extra, or two that are swapped.
func oneSlipApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// Find says what became of the row with a code, as a person may have typed it.
func (r *Receipts) Find(code string) Fate {
	i, near := r.search(plainReceipt(code))
	if i < 0 {
		return Fate{Status: Absent, Near: near}
	}
	fate := Fate{Status: Rejected, Row: r.rows[i]}
	if fate.Row.Withdrawn() {
		fate.Status, fate.Reason = Withdrawn, r.reasons[fate.Row.Receipt]
	} else if IsAccepted(fate.Row) {
		fate.Status, fate.Fixed, fate.Counted, fate.Provisional = Accepted, r.fixed, r.mixed, r.provisional
		for _, query := range r.tracesIn {
			if _, asked := slices.BinarySearch(query.asked, int(r.input[i])); asked {
				fate.AskedBy = append(fate.AskedBy, query.report)
			}
		}
	}
	return fate
}
