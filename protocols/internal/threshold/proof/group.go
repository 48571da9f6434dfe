package proof

import (
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

type (
	point  = ristretto.Point
	scalar = ristretto.Scalar
)

const (
	// size is the length of a point's encoding, and of a scalar's.
	size = ristretto.PointSize

	// block is how many values come from one stream, so that a long list is drawn on all cores.
	block = 1024
)

// chunk is how many rows are worked on at once, which bounds the memory in use.
// It changes no result, and tests lower it.
var chunk = 1 << 15

// inChunks covers [0, n) with ranges of about equal length, in order.
func inChunks(n int, body func(lo, hi int)) {
	chunks := (n + chunk - 1) / chunk
	for k := range chunks {
		body(k*n/chunks, (k+1)*n/chunks)
	}
}

// isLong reports whether a list is so long that memory counts for more than speed.
func isLong(n int) bool { return n > 8*chunk }

// sideBySide does some jobs on n values at once, so that one's work fills the
// gaps in another's. On long lists they take turns.
func sideBySide(n, jobs int, do func(job int)) {
	if !isLong(n) {
		parallel.Each(jobs, do)
		return
	}
	for job := range jobs {
		do(job)
	}
}

// exp returns base^x, in constant time.
func exp(base point, x scalar) point { return ristretto.ExpAll([]point{base}, x)[0][0] }

func expG(x scalar) point { return ristretto.G().Exp(x)[0] }

func over(a, b point) point { return ristretto.Div([]point{a}, []point{b})[0] }

func powers(base *ristretto.Base, exponents []scalar) ristretto.Powers {
	return ristretto.Powers{Base: base, Exponents: exponents}
}

// squares returns the encodings of the points' squares.
func squares(roots []point) []byte {
	_, data := ristretto.EncodeSquares(roots)
	return data
}

// powersOf returns base⁰, …, baseⁿ⁻¹.
func powersOf(base point, n int) []point {
	list := make([]point, 1, n+1)
	for len(list) < n {
		step, more := ristretto.Product(list[len(list)-1], base), min(len(list), n-len(list), chunk)
		list = append(list, ristretto.Mul(list[:more], slices.Repeat([]point{step}, more))...)
	}
	return list[:n]
}
