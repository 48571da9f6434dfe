package protocols

import (
	"bytes"
	"encoding/base32"
	"errors"
	"fmt"
	"strings"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// A sealedRow is a row as its sender made it.
type sealedRow struct {
	id          string
	public      []string
	ciphertexts residue.List  // both halves of each block of E, then of E_r
	gammas      []curve.Point // γ_k
	ephemeral   curve.Point   // R
	shares      []byte        // each server's, under its pad
	k           residue.List
	proof       []byte
}

func (r *sealedRow) encode() []byte {
	fields := [][]byte{[]byte(r.id)}
	for _, cell := range r.public {
		fields = append(fields, []byte(cell))
	}
	points := append(curve.EncodePoints(r.gammas...), curve.EncodePoints(r.ephemeral)...)
	return wire.EncodeFields(append(fields, r.ciphertexts.Bytes(), points, r.shares, r.k.Bytes(), r.proof))
}

// Receipt returns the code by which a sender finds an encrypted row on the
// board. It has 100 bits, so nobody can make another row to match one.
func Receipt(encrypted []byte) string { return receiptOf(rowDigest(encrypted)) }

func rowDigest(encrypted []byte) oracle.Transcript {
	return oracle.New("receipt").With("row", encrypted)
}

func receiptOf(digest oracle.Transcript) string {
	code := base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ").EncodeToString(digest[:15])
	return strings.Join([]string{code[:5], code[5:10], code[10:15], code[15:20]}, "-")
}

// decodeRow leaves the row's points as bytes, since they are checked in
// batches. Even after an error the row has its id, if that could be read.
func (m *Machine) decodeRow(encrypted []byte, trusted bool) (row *sealedRow, points []byte, err error) {
	in := &body{trusted: trusted}
	in.decode(encrypted)
	id, public := string(in.next("id")), make([]string, len(m.manifest.Public))
	for i := range public {
		public[i] = string(in.next("public cell"))
	}
	row = &sealedRow{id: strings.ToValidUTF8(id[:min(len(id), maxTextBytes)], "?")}
	if in.err != nil {
		return row, nil, in.err
	}
	if err := checkClearText(id, public); err != nil {
		return row, nil, err
	}
	row.public = public
	row.ciphertexts = in.elements("ciphertexts", m.params.P, 2*(m.manifest.Blocks()+1))
	points = in.bytes("points", (len(m.servers)+1)*curve.PointSize)
	row.shares = in.bytes("shares", len(m.servers)*shareSize)
	row.k = in.elements("K", m.params.Q, 1)
	row.proof = in.next("proof")
	return row, points, in.end()
}

// checkRows returns the rows, and for each the reason to reject it, if any.
func (m *Machine) checkRows(encrypted [][]byte, trusted bool) ([]*sealedRow, []error) {
	verdicts, encodedPoints := make([]error, len(encrypted)), make([][]byte, len(encrypted))
	rows := parallel.Map(len(encrypted), func(i int) (row *sealedRow) {
		row, encodedPoints[i], verdicts[i] = m.decodeRow(encrypted[i], trusted)
		return row
	})
	all := &body{fields: [][]byte{bytes.Join(encodedPoints, nil)}, trusted: trusted}
	pool := all.points("points", len(all.fields[0])/curve.PointSize)

	var pending []int
	for i, row := range rows {
		var points []curve.Point
		if n := len(encodedPoints[i]) / curve.PointSize; all.err == nil {
			points, pool = pool[:n:n], pool[n:]
		} else if verdicts[i] == nil { // some row's point is bad: find whose
			one := &body{fields: encodedPoints[i : i+1]}
			points = one.points("points", n)
			verdicts[i] = one.err
		}
		if verdicts[i] != nil {
			continue
		}
		row.gammas, row.ephemeral = points[:len(m.servers)], points[len(m.servers)]
		if isIdentity(points...) || hasOne(row.ciphertexts) || hasOne(row.k) {
			verdicts[i] = errors.New("it holds an identity element")
		} else if !trusted {
			pending = append(pending, i)
		}
	}

	proofs := make([][]byte, len(pending))
	relations := parallel.Map(len(pending), func(j int) *sigma.Relation {
		proofs[j] = rows[pending[j]].proof
		return m.rowRelation(rows[pending[j]], nil)
	})
	for j, err := range sigma.VerifyEach(relations, proofs) {
		if err != nil {
			verdicts[pending[j]] = fmt.Errorf("sender's proof: %w", err)
		}
	}
	return rows, verdicts
}
