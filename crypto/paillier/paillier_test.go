package paillier_test

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
)

var (
	n        = residue.DefaultModulus()
	nSquared = new(big.Int).Mul(n, n)
	half     = new(big.Int).Rsh(n, 1)
)

func plus(x *big.Int, y int64) *big.Int { return new(big.Int).Add(x, big.NewInt(y)) }
func minus(x *big.Int) *big.Int         { return new(big.Int).Neg(x) }

// A committee holds a key in three shares.
type committee struct {
	*paillier.PublicKey
	secrets []*big.Int
	random  *oracle.Stream
}

func newCommittee(t *testing.T) committee {
	params, err := paillier.NewParams(n)
	if err != nil {
		t.Fatal(err)
	}
	c := committee{random: oracle.New("test").Stream("values")}
	c.secrets = c.random.Ints(3, paillier.ExponentBits)
	h := params.P.One()
	for _, secret := range c.secrets {
		h = h.Mul(params.G.Exp(secret))
	}
	c.PublicKey = &paillier.PublicKey{Params: params, H: params.P.NewBase(h)}
	return c
}

func (c committee) encrypt(xs ...*big.Int) paillier.List {
	first, second := make([]residue.Element, len(xs)), make([]residue.Element, len(xs))
	for i, x := range xs {
		first[i], second[i] = c.Encrypt(x, c.random.Int(paillier.ExponentBits))
	}
	return paillier.List{c.P.ListOf(first...), c.P.ListOf(second...)}
}

func (c committee) expect(t *testing.T, l paillier.List, want ...*big.Int) {
	t.Helper()
	shares := l.Share(c.secrets[0])
	for _, secret := range c.secrets[1:] {
		shares = shares.Mul(l.Share(secret))
	}
	if got, err := l.Open(shares); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("opened %v (error: %v), want %v", got, err, want)
	}
}

// A negative plaintext ends at −(1+xN), which is the smaller of the two signs.
func TestRoundTrip(t *testing.T) {
	c := newCommittee(t)
	xs := []*big.Int{new(big.Int)}
	for _, x := range []*big.Int{big.NewInt(1), big.NewInt(2), c.random.Int(1728), plus(half, -1), half} {
		xs = append(xs, x, minus(x))
	}
	c.expect(t, c.encrypt(xs...), xs...)
}

func TestPlaintextsWrapModuloN(t *testing.T) {
	c := newCommittee(t)
	c.expect(t, c.encrypt(plus(half, 1), plus(minus(half), -1), n, plus(n, -1)), minus(half), half, new(big.Int), big.NewInt(-1))
}

func TestEncryptionAgreesWithMathBig(t *testing.T) {
	c := newCommittee(t)
	x, alpha := c.random.Int(1728), c.random.Int(paillier.ExponentBits)
	first, second := c.Encrypt(x, alpha)
	wantFirst := new(big.Int).Exp(c.G.Element().Int(), alpha, nSquared)
	wantSecond := new(big.Int).Exp(c.H.Element().Int(), alpha, nSquared)
	wantSecond.Mul(wantSecond, plus(new(big.Int).Mul(x, n), 1))
	if !first.Equal(c.P.FromInt(wantFirst)) || !second.Equal(c.P.FromInt(wantSecond)) {
		t.Error("the ciphertext is not (G^α, H^α·(1+N)^x)")
	}
	for _, signs := range [][2]*big.Int{{minus(wantFirst), wantSecond}, {wantFirst, minus(wantSecond)}} {
		c.expect(t, paillier.List{c.P.ListOf(c.P.FromInt(signs[0])), c.P.ListOf(c.P.FromInt(signs[1]))}, x)
	}
}

func TestOperations(t *testing.T) {
	c := newCommittee(t)
	five := big.NewInt(5)
	list := c.encrypt(five, half)
	fresh := list.Rerandomise(c.PublicKey, c.random.Ints(list.Len(), paillier.ExponentBits))
	for i := range list.Len() {
		if fresh[0].At(i).Equal(list[0].At(i)) || fresh[1].At(i).Equal(list[1].At(i)) {
			t.Errorf("row %d kept a half", i)
		}
	}
	c.expect(t, fresh, five, half)
	c.expect(t, list.Add([]*big.Int{big.NewInt(-7), big.NewInt(1)}), big.NewInt(-2), minus(half))
	c.expect(t, list.Pick([]int{1, 0, 1}), half, five, half)
}

func TestWhatDoesNotOpen(t *testing.T) {
	c := newCommittee(t)
	one := big.NewInt(1)
	list := c.encrypt(one, one, one)
	c.expect(t, paillier.List{list[0].Pick([]int{0, 0, 2}), list[1]}, one, nil, one)

	_, err := list.Pick([]int{0}).Open(c.P.ListOf(c.P.FromInt(n)))
	if err == nil || !strings.Contains(err.Error(), "a factor in common with the modulus") {
		t.Errorf("a share of N got error %v", err)
	}
	c.secrets = c.secrets[:2]
	c.expect(t, list, nil, nil, nil)
}

func TestParams(t *testing.T) {
	params, hashes := newCommittee(t).Params, oracle.New("generators").With("modulus", n.Bytes())
	derive := func(name string, bits int, exponent, modulus *big.Int) []byte {
		x := new(big.Int).Exp(hashes.Stream(name).Int(bits+128), exponent, modulus)
		smaller := slices.MinFunc([]*big.Int{x, new(big.Int).Sub(modulus, x)}, (*big.Int).Cmp)
		return smaller.FillBytes(make([]byte, bits/8))
	}
	if !bytes.Equal(params.G.Bytes(), derive("G", 4096, new(big.Int).Lsh(n, 1), nSquared)) {
		t.Error("G is not a hash raised to 2N")
	}
	for name, base := range map[string]*residue.Base{"Q1": params.Q1, "Q2": params.Q2, "Q3": params.Q3} {
		if !bytes.Equal(base.Bytes(), derive(name, 2048, big.NewInt(2), n)) {
			t.Errorf("%s is not the square of its hash", name)
		}
	}
	if _, err := paillier.NewParams(plus(n, 1)); err == nil || !strings.Contains(err.Error(), "even") {
		t.Errorf("an even modulus got error %v", err)
	}
}
