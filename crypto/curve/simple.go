package curve

import (
	"encoding/binary"
	"math/big"
	"slices"
	"sync"

	"github.com/consensys/gnark-crypto/ecc"
	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"

	"github.com/tracemix/tmix/internal/parallel"
)

const domainTag = "TMIX-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"

func hash(message []byte) Point {
	p, err := bls12381.HashToG1(message, []byte(domainTag))
	if err != nil {
		panic(err) // only a tag of over 255 bytes is refused
	}
	return p
}

func named(name string) func() *Base {
	return sync.OnceValue(func() *Base { return NewBase(hash([]byte(name))) })
}

var baseF, baseG, baseH = named("f"), named("g"), named("h")

// F returns the generator f.
func F() *Base { return baseF() }

// G returns the generator g.
func G() *Base { return baseG() }

// H returns the generator h.
func H() *Base { return baseH() }

var rows struct {
	sync.Mutex
	u []Point
}

// U returns the generators u₁ to uₙ. The caller must not write to them.
func U(n int) []Point {
	rows.Lock()
	defer rows.Unlock()
	if have := len(rows.u); have < n {
		rows.u = append(rows.u, parallel.Map(n-have, func(i int) Point {
			return hash(binary.BigEndian.AppendUint64([]byte("u"), uint64(have+i+1)))
		})...)
	}
	return rows.u[:n:n]
}

// G2 returns the standard generator of G2.
func G2() Point2 {
	_, _, _, g := bls12381.Generators()
	return g
}

// Base is a point that is raised to many exponents.
type Base struct{ point Point }

// NewBase returns p as a Base.
func NewBase(p Point) *Base { return &Base{p} }

// Point returns the base itself.
func (b *Base) Point() Point { return b.point }

// Exp returns b^s.
func (b *Base) Exp(s Scalar) Point { return exp(b.point, s) }

// ExpEach returns b^s[i] for each i.
func (b *Base) ExpEach(s []Scalar) []Point {
	return parallel.Map(len(s), func(i int) Point { return b.Exp(s[i]) })
}

func exp(p Point, s Scalar) Point { return *p.ScalarMultiplication(&p, s.BigInt(new(big.Int))) }

// Mul returns a[i]·b[i] for each i.
func Mul(a, b []Point) []Point {
	mustPair(len(a), len(b))
	return parallel.Map(len(a), func(i int) Point { return *new(Point).Add(&a[i], &b[i]) })
}

// Div returns a[i]/b[i] for each i.
func Div(a, b []Point) []Point {
	mustPair(len(a), len(b))
	return parallel.Map(len(a), func(i int) Point { return *new(Point).Sub(&a[i], &b[i]) })
}

// Product returns the product of the points.
func Product(points []Point) Point {
	var sum jacobian
	for i := range points {
		sum.AddMixed(&points[i])
	}
	return *new(Point).FromJacobian(&sum)
}

// ExpEach returns points[i]^s[i] for each i.
func ExpEach(points []Point, s []Scalar) []Point {
	mustPair(len(points), len(s))
	powers := make([]Point, len(s))
	inBatches(len(s), 256, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			powers[i] = exp(points[i], s[i])
		}
	})
	return powers
}

// ExpAll returns points[i]^s for each i.
func ExpAll(points []Point, s Scalar) []Point {
	return ExpEach(points, slices.Repeat([]Scalar{s}, len(points)))
}

// MultiExp returns the product of points[i]^s[i].
func MultiExp(points []Point, s []Scalar) Point {
	mustPair(len(points), len(s))
	if len(s) < 8 {
		return Product(ExpEach(points, s))
	}
	var p Point
	if _, err := p.MultiExp(points, s, ecc.MultiExpConfig{}); err != nil {
		panic(err) // only unequal lengths are refused
	}
	return p
}

// Match returns, for each row i, the first ℓ for which bases[i]^exponents[ℓ]
// is targets[i], or -1 if there is none.
func Match(bases, targets []Point, exponents []Scalar) []int {
	mustPair(len(bases), len(targets))
	return parallel.Map(len(bases), func(i int) int {
		return slices.IndexFunc(exponents, func(s Scalar) bool { return exp(bases[i], s) == targets[i] })
	})
}

func firstOutsideSubgroup(points []Point) int {
	return firstIndex(len(points), 4, func(i int) bool { return !points[i].IsInSubGroup() })
}
