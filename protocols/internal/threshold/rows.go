package threshold

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
)

func (s *scheme) SealRows(submitter string, rows []engine.Row) ([][][]byte, error) {
	contexts, records := make([]oracle.Transcript, len(rows)), make([][]byte, len(rows))
	parallel.Each(len(rows), func(i int) {
		contexts[i], records[i] = s.RowContext(submitter, rows[i].ID, rows[i].Public), engine.EncodeRecord(rows[i].Record)
	})
	sealed := make([][][]byte, len(rows))
	for i, row := range s.keys.Encrypt(contexts, records) {
		sealed[i] = [][]byte{row.Ciphertext, row.Proof}
	}
	return sealed, nil
}

// CheckRows keeps one part of a row, its ciphertext.
func (s *scheme) CheckRows(posted []*engine.SealedRow, trusted bool) {
	var whole []*engine.SealedRow
	var rows []proof.Row
	for _, row := range posted {
		ciphertext, rowProof := row.Rest.Bytes("ciphertext", proof.CiphertextSize(s.keys.Width)), row.Rest.Bytes("proof", proof.RowProofSize)
		if row.Err = row.Rest.End(); row.Err == nil {
			whole, rows = append(whole, row), append(rows, proof.Row{Ciphertext: ciphertext, Proof: rowProof})
		}
	}
	if !trusted {
		parallel.Each(len(rows), func(i int) { rows[i].Context = s.RowContext(whole[i].Submitter, whole[i].ID, whole[i].Public) })
	}
	for i, err := range s.keys.CheckRows(rows, trusted) {
		if whole[i].Err = err; err == nil {
			whole[i].Parts, whole[i].FirstHalf = [][]byte{rows[i].Ciphertext}, rows[i].Ciphertext[:proof.CiphertextSize(0)]
		}
	}
}
