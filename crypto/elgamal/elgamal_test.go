package elgamal_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
)

// powers returns g^x for each x.
func powers(xs ...int64) []curve.Point { return curve.G().ExpEach(scalars(xs...)) }

func scalars(xs ...int64) []curve.Scalar {
	s := make([]curve.Scalar, len(xs))
	for i, x := range xs {
		s[i].SetInt64(x)
	}
	return s
}

func TestDecryptionNeedsEveryHolder(t *testing.T) {
	random := oracle.New("test").Stream("values")
	messages := append(powers(0, 1, -1), curve.G().Exp(random.Scalar()))
	for _, holders := range []int{1, 2, 16} {
		secrets := random.Scalars(holders)
		key := curve.NewBase(curve.Product(curve.G().ExpEach(secrets)))
		list := elgamal.Encrypt(key, messages, random.Scalars(len(messages)))
		shares := make([]curve.Point, len(messages))
		for k, secret := range secrets {
			for i, opened := range list.Open(shares) {
				if opened == messages[i] {
					t.Errorf("%d of %d holders opened row %d", k, holders, i)
				}
			}
			shares = curve.Mul(shares, list.Share(secret))
		}
		if !slices.Equal(list.Open(shares), messages) {
			t.Errorf("%d holders opened other messages", holders)
		}
	}
}

// With the key g^7, g^m under randomness t is (g^t, g^(7t+m)).
func TestOperations(t *testing.T) {
	key := curve.NewBase(powers(7)[0])
	list := elgamal.Encrypt(key, powers(5, -3), scalars(2, 10))
	for _, c := range []struct {
		name                    string
		got                     elgamal.List
		first, second, messages []curve.Point
	}{
		{"Plain", elgamal.Plain(powers(5, 0)), powers(0, 0), powers(5, 0), powers(5, 0)},
		{"Rerandomise", list.Rerandomise(key, scalars(1, -10)), powers(3, 0), powers(26, -3), powers(5, -3)},
		{"Mul", list.Mul(list.Pick([]int{1, 1})), powers(12, 20), powers(86, 134), powers(2, -6)},
		{"Exp", list.Exp(scalars(-1, 0)), powers(-2, 0), powers(-19, 0), powers(-5, 0)},
		{"Product", list.Product(), powers(12), powers(86), powers(2)},
		{"Pick", list.Pick([]int{1, 0, 1}), powers(10, 2, 10), powers(67, 19, 67), powers(-3, 5, -3)},
		{"Encrypt, unchanged by the above", list, powers(2, 10), powers(19, 67), powers(5, -3)},
	} {
		if c.got.Len() != len(c.first) || !bytes.Equal(c.got.Bytes(), curve.EncodePoints(append(c.first, c.second...)...)) {
			t.Errorf("%s gives the wrong ciphertexts", c.name)
		}
		if !slices.Equal(c.got.Decrypt(scalars(7)[0]), c.messages) {
			t.Errorf("%s gives the wrong messages", c.name)
		}
	}
}
