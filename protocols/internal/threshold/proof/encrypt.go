package proof

import (
	"bytes"
	"errors"
	"fmt"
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

// CheckRows returns for each row the reason to reject it, or nil. Only rows
// that all passed before may be trusted.
func (k *Keys) CheckRows(rows []Row, trusted bool) []error {
	verdicts := make([]error, len(rows))
	parallel.For(len(rows), batch, func(lo, hi int) {
		var shaped []int
		for i := lo; i < hi; i++ {
			if verdicts[i] = k.checkShape(rows[i]); verdicts[i] == nil {
				shaped = append(shaped, i)
			}
		}
		if !trusted {
			k.checkProofs(rows, shaped, verdicts)
		}
	})
	return verdicts
}

func (k *Keys) checkShape(row Row) error {
	switch {
	case len(row.Ciphertext) != CiphertextSize(k.Width):
		return fmt.Errorf("malformed ciphertext: it has %d bytes, not %d", len(row.Ciphertext), CiphertextSize(k.Width))
	case len(row.Proof) != RowProofSize:
		return fmt.Errorf("malformed proof: it has %d bytes, not %d", len(row.Proof), RowProofSize)
	case hasIdentity(row.Ciphertext[:size]):
		return errors.New("its ciphertext starts with the identity")
	}
	return nil
}

// checkProofs sets the verdicts of the chosen rows.
func (k *Keys) checkProofs(rows []Row, chosen []int, verdicts []error) {
	each := k.Width + 2
	encodings := bytes.NewBuffer(make([]byte, 0, len(chosen)*each*size))
	for _, i := range chosen {
		encodings.Write(rows[i].Ciphertext)
		encodings.Write(rows[i].Proof[:size])
	}
	points, valid := ristretto.ParseEach(encodings.Bytes())

	claims := make([]senderClaim, 0, len(chosen))
	for j, i := range chosen {
		c := senderClaim{row: i, first: points[j*each], commitment: points[(j+1)*each-1]}
		_, err := c.response.SetCanonicalBytes(rows[i].Proof[size:])
		switch bad := slices.Index(valid[j*each:][:each-1], false); {
		case bad >= 0:
			verdicts[i] = fmt.Errorf("malformed ciphertext: point %d is not a canonical encoding", bad)
		case !valid[(j+1)*each-1] || err != nil:
			verdicts[i] = errors.New("malformed proof: it is not a canonical encoding")
		default:
			c.challenge = k.rowChallenge(rows[i], rows[i].Proof[:size])
			claims = append(claims, c)
		}
	}
	for _, c := range falseClaims(claims) {
		verdicts[c.row] = fmt.Errorf("sender's proof: %w", unmet("randomness"))
	}
}
