package proof

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

// RowProofSize is the length of a sender's proof: a commitment and a response.
const RowProofSize = 2 * size

// batch is how many rows are encrypted or checked together, on one core.
const batch = 512

// A Row is a sender's encrypted record.
type Row struct {
	// Context must cover the mixnet, the row's id and its public cells.
	Context oracle.Transcript
	// Ciphertext is the encodings of C[0], …, C[w].
	Ciphertext []byte
	Proof      []byte
}

// Encrypt returns a row for each context and record, with randomness from the
// system's generator. It pads a record with zeros, and panics if one is longer
// than the keys' pieces.
func (k *Keys) Encrypt(contexts []oracle.Transcript, records [][]byte) []Row {
	if slices.ContainsFunc(records, func(record []byte) bool { return len(record) > k.Width*ristretto.PieceSize }) {
		panic("proof: a record is longer than the keys allow")
	}
	rows := make([]Row, len(records))
	parallel.For(len(rows), batch, func(lo, hi int) {
		r := randomScalars(hi - lo)
		for i, ciphertext := range k.encrypt(records[lo:hi], r) {
			rows[lo+i] = Row{Context: contexts[lo+i], Ciphertext: ciphertext}
		}
		k.proveRows(rows[lo:hi], r)
	})
	return rows
}

func randomScalars(n int) []scalar {
	return ristretto.ReduceScalars(randomBytes(n*uniformBytes), uniformBytes)
}

func (k *Keys) encrypt(records [][]byte, r []scalar) [][]byte {
	each := CiphertextSize(k.Width)
	all := make([]byte, len(records)*each)
	place := func(part int, encodings []byte) {
		for i := range records {
			copy(all[i*each+part*size:], encodings[i*size:][:size])
		}
	}
	place(0, squares(ristretto.G().Exp(halves(r)...)))
	for p := range k.Width {
		pieces := make([]byte, len(records)*ristretto.PieceSize)
		for i, record := range records {
			copy(pieces[i*ristretto.PieceSize:][:ristretto.PieceSize], record[min(len(record), p*ristretto.PieceSize):])
		}
		place(1+p, ristretto.EncodePoints(ristretto.MulExp(ristretto.Embed(pieces, randomBytes), powers(k.bases[1+p], r))...))
	}
	return slices.Collect(slices.Chunk(all, each))
}

// proveRows gives each row a proof that its sender knows r.
func (k *Keys) proveRows(rows []Row, r []scalar) {
	roots := randomScalars(len(rows)) // half of each nonce
	commitments, proofs := squares(ristretto.G().Exp(roots...)), make([]byte, 0, len(rows)*RowProofSize)
	for i := range rows {
		commitment := commitments[i*size:][:size]
		response := k.rowChallenge(rows[i], commitment)
		response.MultiplyAdd(&response, &r[i], &roots[i]).Add(&response, &roots[i])
		proofs = append(append(proofs, commitment...), response.Bytes()...)
		rows[i].Proof = slices.Clip(proofs[i*RowProofSize:])
	}
}

func (k *Keys) rowChallenge(row Row, commitment []byte) scalar {
	return challenge(k.statement(row.Context, "sender").With("ciphertext", row.Ciphertext), commitment)
}
