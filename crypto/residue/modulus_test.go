package residue

import (
	"math/big"
	"testing"
)

// The primes on either side of 2²⁰.
const lastSmallPrime, firstLargePrime = 1048573, 1048583

func twoTo(e uint) *big.Int { return new(big.Int).Lsh(big.NewInt(1), e) }

// mersenne returns 2^e − 1, which is prime for e = 521, 1279 and 2203.
func mersenne(e uint) *big.Int { return new(big.Int).Sub(twoTo(e), big.NewInt(1)) }

func times(x *big.Int, y int64) *big.Int { return new(big.Int).Mul(x, big.NewInt(y)) }

func raised(x *big.Int, e int64) *big.Int { return new(big.Int).Exp(x, big.NewInt(e), nil) }

func TestDefaultModulusPassesTheChecksThatNewSkips(t *testing.T) {
	n := DefaultModulus()
	if err := checkModulus(n); err != nil || n.BitLen() != 2048 {
		t.Errorf("%d bits, error %v", n.BitLen(), err)
	}
}

func TestNewRefusesWeakModuli(t *testing.T) {
	for i, c := range []struct {
		n    *big.Int
		want string
	}{
		{nil, "the modulus is not a positive number"},
		{times(DefaultModulus(), -1), "the modulus is not a positive number"},
		{twoTo(2046), "the modulus has 2047 bits, and must have 2048 to 4096"},
		{twoTo(4096), "the modulus has 4097 bits, and must have 2048 to 4096"},
		{twoTo(2047), "the modulus is even"},
		{twoTo(4095), "the modulus is even"},
		{times(DefaultModulus(), 3), "the modulus has the small factor 3"},
		{times(DefaultModulus(), lastSmallPrime), "the modulus has the small factor 1048573"},
		{mersenne(2203), "the modulus is prime"},
		{raised(DefaultModulus(), 2), "the modulus is a perfect power"},
		{raised(mersenne(521), 5), "the modulus is a perfect power"},
		{raised(big.NewInt(firstLargePrime), 199), "the modulus is a perfect power"},
	} {
		if _, _, err := New(c.n); err == nil || err.Error() != c.want {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestNewKeepsItsOwnCopy(t *testing.T) {
	n := times(DefaultModulus(), firstLargePrime)
	p, q, err := New(n)
	if err != nil {
		t.Fatal(err)
	}
	n.SetInt64(0)
	p.N().SetInt64(0)
	n = times(DefaultModulus(), firstLargePrime)
	if p2, q2, _ := New(n); p2 != p || q2 != q || p.N().Cmp(n) != 0 || q.N().Cmp(n) != 0 {
		t.Error("a second call gave other groups, or N changed")
	}
}

func TestLargerModulus(t *testing.T) {
	p, q, err := New(new(big.Int).Mul(DefaultModulus(), mersenne(1279)))
	if err != nil {
		t.Fatal(err)
	}
	if p.Size() != 832 || q.Size() != 416 {
		t.Errorf("elements have %d and %d bytes", p.Size(), q.Size())
	}
	for _, g := range []*Group{p, q} {
		checkMultiExp(t, g, edgeExponents(128))
		checkParse(t, g)
	}
}
