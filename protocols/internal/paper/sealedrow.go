package paper

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// A sealedRow is a row as its sender made it.
type sealedRow struct {
	submitter   string
	id          string
	public      []string
	ciphertexts residue.List  // both halves of each block of E, then of E_r
	gammas      []curve.Point // γ_k
	ephemeral   curve.Point   // R
	shares      []byte        // each server's, under its pad
	k           residue.List
	proof       []byte
}

func (r *sealedRow) fields() [][]byte {
	points := append(curve.EncodePoints(r.gammas...), curve.EncodePoints(r.ephemeral)...)
	return [][]byte{r.ciphertexts.Bytes(), points, r.shares, r.k.Bytes(), r.proof}
}

// A row is one that was submitted. If it counts, it has these parts.
type row = engine.Entry

const (
	partRecord  = iota // E, until the mix takes it
	partOpening        // E_r, until the preparation does
	partPoints         // each γ_k, then R
	partShares
)

// pointsOf returns γ_k of each row, or R if k is past the last server.
func pointsOf(rows []*row, k int) []curve.Point {
	packed := make([]byte, 0, len(rows)*curve.PointSize)
	for _, r := range rows {
		packed = append(packed, r.Parts[partPoints][k*curve.PointSize:][:curve.PointSize]...)
	}
	return curve.RestorePoints(packed)
}

func (m *scheme) ephemerals(rows []*row) []curve.Point { return pointsOf(rows, len(m.Servers)) }

// decodeRow leaves the row's points as bytes, since they are checked in batches.
func (m *scheme) decodeRow(posted *engine.SealedRow) (row *sealedRow, points []byte, err error) {
	in, row := body{posted.Rest}, &sealedRow{submitter: posted.Submitter, id: posted.ID, public: posted.Public}
	row.ciphertexts = in.elements("ciphertexts", m.params.P, 2*(m.Manifest().Blocks()+1))
	points = in.Bytes("points", (len(m.Servers)+1)*curve.PointSize)
	row.shares = in.Bytes("shares", len(m.Servers)*shareSize)
	row.k = in.elements("K", m.params.Q, 1)
	row.proof = in.Next("proof")
	return row, points, in.End()
}

func (m *scheme) CheckRows(posted []*engine.SealedRow, trusted bool) {
	verdicts, encodedPoints := make([]error, len(posted)), make([][]byte, len(posted))
	rows := parallel.Map(len(posted), func(i int) (row *sealedRow) {
		row, encodedPoints[i], verdicts[i] = m.decodeRow(posted[i])
		return row
	})
	all := body{&engine.Body{Fields: [][]byte{bytes.Join(encodedPoints, nil)}, Trusted: trusted}}
	pool := all.points("points", len(all.Fields[0])/curve.PointSize)

	var pending []int
	for i, row := range rows {
		var points []curve.Point
		if n := len(encodedPoints[i]) / curve.PointSize; all.Err == nil {
			points, pool = pool[:n:n], pool[n:]
		} else if verdicts[i] == nil { // some row's point is bad: find whose
			one := body{&engine.Body{Fields: encodedPoints[i : i+1]}}
			points = one.points("points", n)
			verdicts[i] = one.Err
		}
		if verdicts[i] != nil {
			continue
		}
		row.gammas, row.ephemeral = points[:len(m.Servers)], points[len(m.Servers)]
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
	for i, row := range rows {
		if posted[i].Err = verdicts[i]; verdicts[i] == nil {
			ciphertexts := row.ciphertexts.Bytes()
			cut := len(ciphertexts) - 2*m.params.P.Size()
			posted[i].FirstHalf = ciphertexts[:m.params.P.Size()]
			posted[i].Parts = [][]byte{ciphertexts[:cut], ciphertexts[cut:], encodedPoints[i], row.shares}
		}
	}
}
