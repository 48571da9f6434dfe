package pedersen_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/pedersen"
)

// plainly returns h^opening·∏basesᵢ^valuesᵢ by gnark-crypto's own arithmetic.
func plainly(opening curve.Scalar, bases []curve.Point, values []curve.Scalar) curve.Point {
	product := curve.H().Point()
	product.ScalarMultiplication(&product, opening.BigInt(new(big.Int)))
	for i, base := range bases {
		product.Add(&product, base.ScalarMultiplication(&base, values[i].BigInt(new(big.Int))))
	}
	return product
}

func TestCommit(t *testing.T) {
	random := oracle.New("test").Stream("values")
	values, openings := append(random.Scalars(3), curve.Scalar{}), random.Scalars(4)
	var want []curve.Point
	for i := range values {
		want = append(want, plainly(openings[i], []curve.Point{curve.G().Point()}, values[i:]))
	}
	if !slices.Equal(pedersen.Commit(values, openings), want) {
		t.Error("the commitments are not g^v·h^r")
	}
}

func TestCommitColumn(t *testing.T) {
	random := oracle.New("test").Stream("values")
	for _, n := range []int{0, 1, 5} {
		values, opening := random.Scalars(n), random.Scalar()
		c := pedersen.CommitColumn(values, opening)
		if c.Commitment != plainly(opening, curve.U(n), values) || c.Opening != opening || !slices.Equal(c.Values, values) {
			t.Errorf("the column of %d values is wrong", n)
		}
	}
}
