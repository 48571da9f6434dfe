package proof

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

var notCanonical = bytes.Repeat([]byte{0xff}, size)

func TestBadRowsAreRejectedAndTheirNeighboursAccepted(t *testing.T) {
	m := newMixnet(t, small)
	const unproved = `sender's proof: equation "randomness" does not hold`
	reproved := func(change func(ciphertext []byte), r scalar) func(rows []Row) {
		return func(rows []Row) {
			rows[1].Ciphertext = m.encrypt(m.records(1), []scalar{r})[0]
			change(rows[1].Ciphertext)
			m.proveRows(rows[1:2], []scalar{r})
		}
	}
	for story, c := range map[string]struct {
		play   func(rows []Row)
		reason string
	}{
		"a row copied under another id": {func(rows []Row) { rows[1].Ciphertext, rows[1].Proof = rows[0].Ciphertext, rows[0].Proof }, unproved},
		"a ciphertext copied and proved afresh": {func(rows []Row) {
			rows[1].Ciphertext = rows[0].Ciphertext
			m.proveRows(rows[1:2], []scalar{half})
		}, unproved},
		"a last piece replaced":       {func(rows []Row) { copy(rows[1].Ciphertext[2*size:], rows[0].Ciphertext[2*size:]) }, unproved},
		"a row for other keys":        {func(rows []Row) { rows[1] = newMixnet(t, Params{3, 2, 2}).rows(m.records(2))[1] }, unproved},
		"a plain ciphertext":          {reproved(func([]byte) {}, scalar{}), "starts with the identity"},
		"a bad C[0]":                  {reproved(func(c []byte) { copy(c, notCanonical) }, half), "malformed ciphertext: point 0"},
		"a bad last piece":            {reproved(func(c []byte) { copy(c[2*size:], notCanonical) }, half), "malformed ciphertext: point 2"},
		"a bad commitment":            {func(rows []Row) { copy(rows[1].Proof, notCanonical) }, "malformed proof"},
		"a bad response":              {func(rows []Row) { copy(rows[1].Proof[size:], notCanonical) }, "malformed proof"},
		"a ciphertext that is short":  {func(rows []Row) { rows[1].Ciphertext = rows[1].Ciphertext[:2*size] }, "malformed ciphertext: it has 64 bytes"},
		"a ciphertext that is absent": {func(rows []Row) { rows[1].Ciphertext = nil }, "malformed ciphertext: it has 0 bytes"},
		"a proof that is long":        {func(rows []Row) { rows[1].Proof = append(rows[1].Proof, 0) }, "malformed proof: it has 65 bytes"},
	} {
		t.Run(story, func(t *testing.T) {
			rows := m.rows(m.records(3))
			c.play(rows)
			verdicts := m.CheckRows(rows, false)
			refused(t, verdicts[1], c.reason)
			if verdicts[0] != nil || verdicts[2] != nil {
				t.Fatalf("its neighbours are rejected: %v", verdicts)
			}
		})
	}
}

// The errors cancel in pairs, so that only the verifier's weights show them.
func TestEveryFalseProofInABatchIsFound(t *testing.T) {
	m := newMixnet(t, Params{2, 2, 1})
	rows, bad := m.rows(m.records(batch+3)), []int{0, 7, 8, batch - 1, batch, batch + 2}
	for k, i := range bad {
		response := must(ristretto.ParseScalars(rows[i].Proof[size:]))[0]
		copy(rows[i].Proof[size:], response.Add(&response, new(scalarOf(k%2*2-1))).Bytes())
	}
	for i, err := range m.CheckRows(rows, false) {
		if (err != nil) != slices.Contains(bad, i) {
			t.Fatalf("row %d has the verdict %v", i, err)
		}
	}
}

func TestRecordsArePaddedAndNeverCut(t *testing.T) {
	m := newMixnet(t, small)
	records := [][]byte{nil, []byte("short"), bytes.Repeat([]byte{0xff}, 31), bytes.Repeat([]byte{0xff}, 60), nil}
	rows := m.rows(records)
	if bytes.Equal(rows[0].Ciphertext[:size], rows[4].Ciphertext[:size]) {
		t.Fatal("two rows share their randomness")
	}
	list := m.listOf(rows).First
	for i, got := range m.Records(list, m.openings("", list, m.quorum(""))) {
		if want := append(records[i], make([]byte, 60-len(records[i]))...); !bytes.Equal(got, want) {
			t.Fatalf("record %d comes back as %x", i, got)
		}
	}
	defer func() {
		if recover() == nil {
			t.Fatal("a record that is too long was encrypted")
		}
	}()
	m.rows([][]byte{make([]byte, 61)})
}
