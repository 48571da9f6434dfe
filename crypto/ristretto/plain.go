// Package ristretto is the group ristretto255 of RFC 9496, written
// multiplicatively, with operations on lists that spread over all cores.
package ristretto

import (
	"bytes"
	"fmt"
	"sync"

	"filippo.io/edwards25519"
	r255 "github.com/gtank/ristretto255"

	"github.com/tracemix/tmix/internal/parallel"
)

const (
	// PointSize is the length of a point's encoding.
	PointSize = 32
	// PieceSize is how many bytes [Embed] puts in one point.
	PieceSize = 30
)

// A Point is an element of the group. The zero value is the identity.
type Point struct {
	_ [0]func()
	e *r255.Element
}

func (p Point) get() *r255.Element {
	if p.e == nil {
		return r255.NewElement().Zero()
	}
	return p.e
}

func (p Point) mul(q Point) Point { return Point{e: r255.NewElement().Add(p.get(), q.get())} }

func convert(s Scalar) *r255.Scalar {
	t := r255.NewScalar()
	_ = t.Decode(s.Bytes())
	return t
}

func (p Point) exp(s Scalar) Point {
	return Point{e: r255.NewElement().ScalarMult(convert(s), p.get())}
}

// Equal reports whether p and q are one element.
func (p Point) Equal(q Point) bool { return p.get().Equal(q.get()) == 1 }

// IsIdentity reports whether p is the identity.
func (p Point) IsIdentity() bool { return p.Equal(Point{}) }

// EncodePoints returns the points' encodings, one after another.
func EncodePoints(points ...Point) []byte {
	return bytes.Join(parallel.Map(len(points), func(i int) []byte { return points[i].get().Encode(nil) }), nil)
}

// EncodeSquares returns each point's square, and the squares' encodings, at a
// small part of the cost of [EncodePoints].
func EncodeSquares(roots []Point) (squares []Point, data []byte) {
	squares = Mul(roots, roots)
	return squares, EncodePoints(squares...)
}

// ParsePoints reverses [EncodePoints], and names the first bad encoding.
func ParsePoints(data []byte) ([]Point, error) {
	if len(data)%PointSize != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of points", len(data))
	}
	points, valid := ParseEach(data)
	for i, ok := range valid {
		if !ok {
			return nil, fmt.Errorf("point %d is not a canonical encoding", i)
		}
	}
	return points, nil
}

// ParseEach is [ParsePoints] with a verdict for each. A bad one gives the identity.
func ParseEach(data []byte) (points []Point, valid []bool) {
	valid = make([]bool, count(data, PointSize))
	return parallel.Map(len(valid), func(i int) Point {
		e := r255.NewElement()
		if e.Decode(data[i*PointSize:][:PointSize]) != nil {
			return Point{}
		}
		valid[i] = true
		return Point{e: e}
	}), valid
}

// Derive maps each 64 uniform bytes to a uniform point (RFC 9496, 4.3.4).
func Derive(uniform []byte) []Point {
	return parallel.Map(count(uniform, 64), func(i int) Point {
		return Point{e: r255.NewElement().FromUniformBytes(uniform[i*64:][:64])}
	})
}

// Generators applies the RFC's MAP to each 32 uniform bytes: half the cost of [Derive].
func Generators(uniform []byte) []Point {
	return parallel.Map(count(uniform, 32), func(i int) Point {
		return Derive(append(bytes.Clone(uniform[i*32:][:32]), make([]byte, 32)...))[0]
	})
}

// Embed returns, for each piece, a point with it as bytes 1 to 30 of its encoding.
func Embed(pieces []byte, random func(n int) []byte) []Point {
	points := make([]Point, count(pieces, PieceSize))
	for i := range points {
		for points[i].e == nil {
			r := random(2)
			found, _ := ParseEach(append(append([]byte{r[0] &^ 1}, pieces[i*PieceSize:][:PieceSize]...), r[1]&127))
			points[i] = found[0]
		}
	}
	return points
}

// Mul returns a[i]·b[i] for each i.
func Mul(a, b []Point) []Point {
	return parallel.Map(len(a), func(i int) Point { return a[i].mul(b[i]) })
}

// Div returns a[i]/b[i] for each i.
func Div(a, b []Point) []Point {
	return parallel.Map(len(a), func(i int) Point { return Point{e: r255.NewElement().Subtract(a[i].get(), b[i].get())} })
}

// Product multiplies all the points.
func Product(points ...Point) (product Point) {
	for _, p := range points {
		product = product.mul(p)
	}
	return product
}

// Combine returns ∏ lists[k][i]^exponents[k] for each i, in variable time.
func Combine(lists [][]Point, exponents []Scalar) []Point {
	return parallel.Map(len(lists[0]), func(i int) Point {
		var row []Point
		for _, list := range lists {
			row = append(row, list[i])
		}
		return MultiExp(row, exponents)
	})
}

// MultiExp returns ∏ points[i]^exponents[i], in variable time.
func MultiExp(points []Point, exponents []Scalar) Point {
	var s []*r255.Scalar
	var p []*r255.Element
	for i := range points {
		s, p = append(s, convert(exponents[i])), append(p, points[i].get())
	}
	return Point{e: r255.NewElement().Zero().VarTimeMultiScalarMult(s, p)}
}

// ExpAll returns, for each exponent, the list of all points raised to it, in constant time.
func ExpAll(points []Point, exponents ...Scalar) [][]Point {
	lists := make([][]Point, len(exponents))
	for k, s := range exponents {
		lists[k] = parallel.Map(len(points), func(i int) Point { return points[i].exp(s) })
	}
	return lists
}

// A Base is a point that is raised to many exponents.
type Base struct{ point Point }

// NewBase returns p as a base. It costs nothing until it is used.
func NewBase(p Point) *Base { return &Base{p} }

// G returns the RFC's generator.
func G() *Base { return generator() }

var generator = sync.OnceValue(func() *Base { return NewBase(Point{e: r255.NewElement().Base()}) })

// Point returns the base itself.
func (b *Base) Point() Point { return b.point }

// Exp returns b raised to each exponent, in constant time.
func (b *Base) Exp(exponents ...Scalar) []Point { return MulExp(nil, Powers{b, exponents}) }

// Powers stands for the list of Base raised to each of Exponents.
type Powers struct {
	Base      *Base
	Exponents []edwards25519.Scalar
}

// MulExp returns factors[i]·∏ powers[k].Base^powers[k].Exponents[i] for each i,
// in constant time. factors may be nil.
func MulExp(factors []Point, powers ...Powers) []Point {
	return parallel.Map(len(powers[0].Exponents), func(i int) (p Point) {
		if factors != nil {
			p = factors[i]
		}
		for _, power := range powers {
			p = p.mul(power.Base.point.exp(power.Exponents[i]))
		}
		return p
	})
}

// MulExpVarTime is [MulExp] in variable time.
func MulExpVarTime(factors []Point, powers ...Powers) []Point { return MulExp(factors, powers...) }
