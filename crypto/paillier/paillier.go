package paillier

import (
	"errors"
	"math/big"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/parallel"
)

// A PublicKey is H, the product of the holders' keys.
type PublicKey struct {
	*Params
	H *residue.Base
}

// Encrypt returns the halves of Pa(x; α) = (G^α, H^α·(1+N)^x).
func (k *PublicKey) Encrypt(x, alpha *big.Int) (first, second residue.Element) {
	return k.G.Exp(alpha), k.H.Exp(alpha).Mul(k.P.OnePlusN().Exp(x))
}

// A List holds the two halves of some ciphertexts, as elements of ℙ. Methods
// return new lists, and take arguments with one entry for each row.
type List [2]residue.List

// Len returns the number of ciphertexts.
func (l List) Len() int { return l[0].Len() }

// Pick returns the given rows, in the given order.
func (l List) Pick(rows []int) List { return List{l[0].Pick(rows), l[1].Pick(rows)} }

// Rerandomise multiplies each ciphertext by Pa(0; α).
func (l List) Rerandomise(key *PublicKey, alphas []*big.Int) List {
	return List{l[0].MulExp(key.G, alphas), l[1].MulExp(key.H, alphas)}
}

// Add multiplies each ciphertext by Pa(x; 0), which adds x to its plaintext.
func (l List) Add(xs []*big.Int) List {
	return List{l[0], l[1].MulExp(l[1].Group().OnePlusN(), xs)}
}

// Share returns one holder's decryption share C[0]^secret of each ciphertext.
func (l List) Share(secret *big.Int) residue.List { return l[0].Exp(secret) }

// Open returns the plaintexts, in (−N/2, N/2), given the product of all
// holders' shares. A row that does not end at ±(1+xN) was no ciphertext, and
// gets nil.
func (l List) Open(shares residue.List) ([]*big.Int, error) {
	ends, err := l[1].Div(shares)
	if err != nil {
		return nil, errors.New("a decryption share has a factor in common with the modulus")
	}
	n := ends.Group().N()
	half, minusOne := new(big.Int).Rsh(n, 1), new(big.Int).Sub(n, big.NewInt(1))
	return parallel.Map(ends.Len(), func(i int) *big.Int {
		x, rest := new(big.Int).QuoRem(ends.At(i).Int(), n, new(big.Int))
		switch {
		case rest.BitLen() == 1:
		case rest.Cmp(minusOne) == 0: // xN + N − 1 = −(1 + (N−1−x)·N)
			x.Sub(minusOne, x)
		default:
			return nil
		}
		if x.Cmp(half) > 0 {
			x.Sub(x, n)
		}
		return x
	}), nil
}
