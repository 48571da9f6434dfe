package shuffle

import (
	"math/big"
	"sync"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/internal/testkit"
)

// A job is what a server does to one column of n rows, honestly or not.
type job struct {
	n         int
	direction Direction
	order     []int    // where each row made comes from; row n is an outsider
	factors   [2][]int // by half, then by row made: the power of a stray factor
	product   bool     // the first row made is multiplied by the second
}

// A kind does a job, and returns the column as its prover and a verifier have it.
type kind func(j job, random *oracle.Stream) (proving, verifying Column)

func firstRows(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

func sides[List any](d Direction, given, made List) (left, right List) {
	if d == Backward {
		return made, given
	}
	return given, made
}

func elGamalKind(j job, random *oracle.Stream) (proving, verifying Column) {
	g := curve.G()
	key := curve.NewBase(g.Exp(random.Scalar()))
	pool := elgamal.Encrypt(key, g.ExpEach(random.Scalars(j.n+1)), random.Scalars(j.n+1))
	t := random.Scalars(len(j.order))
	made := pool.Pick(j.order).Rerandomise(key, t)
	for half, rows := range made {
		for row, power := range j.factors[half] {
			rows[row] = curve.Product([]curve.Point{rows[row], g.Exp(*new(curve.Scalar).SetInt64(int64(power)))})
		}
		if j.product {
			rows[0] = curve.Product(rows[:2])
		}
	}
	left, right := sides(j.direction, pool.Pick(firstRows(j.n)), made)
	return ElGamal(key, left, right, t), ElGamal(key, left, right, nil)
}

var paillierKey = sync.OnceValue(func() *paillier.PublicKey {
	params := testkit.Must(paillier.NewParams(residue.DefaultModulus()))
	h := params.G.Exp(testSeed.Stream("Paillier key").Int(paillier.ExponentBits))
	return &paillier.PublicKey{Params: params, H: params.P.NewBase(h)}
})

func paillierKind(j job, random *oracle.Stream) (proving, verifying Column) {
	key := paillierKey()
	ones := key.P.ListOf(parallel.Map(j.n+1, func(int) residue.Element { return key.P.One() })...)
	pool := paillier.List{ones, ones}.Add(random.Ints(j.n+1, 2000)).Rerandomise(key, random.Ints(j.n+1, paillier.ExponentBits))
	alphas := random.Ints(len(j.order), paillier.ExponentBits)
	made := pool.Pick(j.order).Rerandomise(key, alphas)
	for half, rows := range made {
		made[half] = key.P.ListOf(parallel.Map(rows.Len(), func(row int) residue.Element {
			switch {
			case row < len(j.factors[half]):
				return rows.At(row).Mul(key.P.OnePlusN().Exp(big.NewInt(int64(j.factors[half][row]))))
			case row == 0 && j.product:
				return rows.At(0).Mul(rows.At(1))
			}
			return rows.At(row)
		})...)
	}
	left, right := sides(j.direction, pool.Pick(firstRows(j.n)), made)
	return Paillier(key, left, right, alphas), Paillier(key, left, right, nil)
}
