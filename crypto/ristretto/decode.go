package ristretto

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
	"github.com/tracemix/tmix/internal/parallel"
)

const (
	// PointSize is the length of a point's encoding.
	PointSize = 32
	// PieceSize is how many bytes [Embed] puts in one point.
	PieceSize = 30
)

// ParsePoints reverses [EncodePoints]. It refuses all but canonical encodings,
// and names the first bad one, counting from 0. The identity is accepted.
func ParsePoints(data []byte) ([]Point, error) {
	if len(data)%PointSize != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of points", len(data))
	}
	points, valid := ParseEach(data)
	if i := slices.Index(valid, false); i >= 0 {
		return nil, fmt.Errorf("point %d is not a canonical encoding", i)
	}
	return points, nil
}

// ParseEach is [ParsePoints] with a verdict for each encoding. A bad one gives
// the identity. It panics unless PointSize divides the length of data.
func ParseEach(data []byte) (points []Point, valid []bool) {
	n := count(data, PointSize)
	points, valid = make([]Point, n), make([]bool, n)
	inLanes(n, func(lo, hi int) { decode(points[lo:hi], valid[lo:hi], data[lo*PointSize:]) })
	return points, valid
}

// inLanes is parallel.For with ranges whose square roots can be taken at once.
func inLanes(n int, body func(lo, hi int)) {
	parallel.For(n, batch/4, func(lo, hi int) {
		for ; lo < hi; lo += field.Lanes {
			body(lo, min(lo+field.Lanes, hi))
		}
	})
}

// decode is section 4.3.1 of RFC 9496, for at most field.Lanes points.
func decode(points []Point, valid []bool, data []byte) {
	var s, u1, u2, v, roots [field.Lanes]field.Element
	var allowed [field.Lanes]uint64
	var t field.Element
	for i := range points {
		allowed[i] = s[i].SetBytes(data[i*PointSize:]) &^ s[i][0] // canonical, and even
		u1[i].Sub(&field.One, t.Square(&s[i]))
		u2[i].Add(&field.One, &t)
		v[i].Square(&u1[i]).Mul(&v[i], &edwards.D).Add(&v[i], t.Square(&u2[i])).Sub(&field.Zero, &v[i])
		roots[i].Mul(&v[i], &t)
	}
	wasSquare := field.InvSqrts(roots[:len(points)])
	for i := range points {
		var a edwards.Affine
		denX := t.Mul(&roots[i], &u2[i])
		a.Y.Mul(&roots[i], &v[i])
		a.X.Add(&s[i], &s[i]).Mul(&a.X, denX)
		a.Y.Mul(&a.Y, denX).Mul(&a.Y, &u1[i])
		refused := t.Mul(a.X.Abs(), &a.Y).IsNegative() | a.Y.IsZero()
		if valid[i] = allowed[i]&wasSquare[i]&^refused == 1; valid[i] {
			points[i] = pointOf(a)
		}
	}
}

// Embed returns, for each piece of PieceSize bytes, a point that has it as bytes
// 1 to 30 of its encoding. Bytes 0 and 31 are drawn until the encoding is valid,
// as one in four is. random must return n uniform bytes, and is called from one
// goroutine. The time shows how many draws failed, and nothing else of a piece.
func Embed(pieces []byte, random func(n int) []byte) []Point {
	points := make([]Point, count(pieces, PieceSize))
	pending := make([]int, len(points))
	for i := range pending {
		pending[i] = i
	}
	for len(pending) > 0 {
		// Spare lanes take further tries at the same pieces.
		tries := max(len(pending), field.Lanes)
		drawn, data := random(2*tries), make([]byte, 0, tries*PointSize)
		for try := range tries {
			piece := pieces[pending[try%len(pending)]*PieceSize:][:PieceSize]
			data = append(append(append(data, drawn[2*try]&^1), piece...), drawn[2*try+1]&^0x80)
		}
		found, valid := ParseEach(data)
		var left []int
		for k, i := range pending {
			try := k
			for try < tries && !valid[try] {
				try += len(pending)
			}
			if try < tries {
				points[i] = found[try]
			} else {
				left = append(left, i)
			}
		}
		pending = left
	}
	return points
}
