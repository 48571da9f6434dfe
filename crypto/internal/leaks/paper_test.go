package leaks

import (
	"math/big"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// This file is the paper's notation, and its distributed proof of knowledge.
// Its f₁, g₁ and h₁ are f, g and h here, and its g₂ and f₂ are both ĝ.

type (
	scalar = curve.Scalar
	gt     = bls12381.GT // the pairing's target group
)

var (
	f, g, h = curve.F().Point(), curve.G().Point(), curve.H().Point()
	gHat    = curve.G2()
	one     = *new(scalar).SetOne()
	oneT    = *new(gt).SetOne()
)

func add(a, b scalar) scalar   { return *a.Add(&a, &b) }
func sub(a, b scalar) scalar   { return *a.Sub(&a, &b) }
func times(a, b scalar) scalar { return *a.Mul(&a, &b) }
func over(a scalar) scalar     { return *a.Inverse(&a) }

func exp(p curve.Point, s scalar) curve.Point { return curve.ExpAll([]curve.Point{p}, s)[0] }
func product(p ...curve.Point) curve.Point    { return curve.Product(p) }

// shifted returns y·ĝ^s.
func shifted(y curve.Point2, s scalar) curve.Point2 {
	return *y.Add(&y, new(curve.Point2).ScalarMultiplication(&gHat, s.BigInt(new(big.Int))))
}

func publicKey(x scalar) curve.Point2 { return shifted(curve.Point2{}, x) }

func e(p curve.Point, q curve.Point2) gt {
	value, err := bls12381.Pair([]curve.Point{p}, []curve.Point2{q})
	if err != nil {
		panic(err)
	}
	return value
}

func pow(x gt, s scalar) gt { return *new(gt).ExpGLV(x, s.BigInt(new(big.Int))) }
func mul(x, y gt) gt        { return *x.Mul(&x, &y) }
func inverse(x gt) gt       { return *x.Inverse(&x) }
func div(x, y gt) gt        { return mul(x, inverse(y)) }

// An equation is left = ∏ base^ω over its bases, each under its secret's number.
type equation struct {
	left  gt
	bases map[int]gt
}

func (q equation) right(exponents []scalar) gt {
	value := oneT
	for j, base := range q.bases {
		value = mul(value, pow(base, exponents[j]))
	}
	return value
}

// A transcript is what the verifier of a DPK gets, summed over the servers.
type transcript struct {
	predicate []equation
	a         []gt
	c         scalar
	z         []scalar
}

const servers = 2

// dpk has honest servers prove a predicate, true or not, from additive shares
// of its secrets: a = ∏ base^r, c = H(p ‖ a) and z = r − c·ω.
func dpk(random *oracle.Stream, predicate []equation, secrets ...scalar) transcript {
	t := transcript{predicate: predicate, z: make([]scalar, len(secrets))}
	var shares, nonces [servers][]scalar
	for k := range servers {
		shares[k], nonces[k] = random.Scalars(len(secrets)), random.Scalars(len(secrets))
	}
	for j, rest := range secrets {
		for k := 1; k < servers; k++ {
			rest = sub(rest, shares[k][j])
		}
		shares[0][j] = rest
	}
	hash := oracle.New("DPK")
	for _, q := range predicate {
		a := oneT
		for k := range servers {
			a = mul(a, q.right(nonces[k]))
		}
		t.a = append(t.a, a)
		hash = hash.With("left", q.left.Marshal()).With("a", a.Marshal())
	}
	t.c = hash.Stream("c").Scalar()
	for k := range servers {
		for j := range t.z {
			t.z[j] = add(t.z[j], sub(nonces[k][j], times(t.c, shares[k][j])))
		}
	}
	return t
}

// passes is the paper's check: a = left^c·∏ base^z for each equation.
func (t transcript) passes() bool {
	for i, q := range t.predicate {
		if t.a[i] != mul(pow(q.left, t.c), q.right(t.z)) {
			return false
		}
	}
	return true
}
