package residue

import (
	"bytes"
	"math/big"

	"github.com/tracemix/tmix/internal/modular"
)

// An Element is an immutable member of a [Group]. The zero value is not one.
type Element struct {
	group *Group
	value modular.Residue // of either sign
}

// Mul returns x·y.
func (x Element) Mul(y Element) Element {
	x.group.mustBe(y.group)
	z := x.group.ring.New()
	x.group.ring.Mul(z, x.value, y.value)
	return Element{x.group, z}
}

// Exp returns x^e, for e ≥ 0.
func (x Element) Exp(e *big.Int) Element {
	return Element{x.group, power(x.group.ring, x.value, e)}
}

// Inverse returns 1/x. There is none if x shares a factor with N.
func (x Element) Inverse() (Element, bool) {
	inverse := new(big.Int).ModInverse(x.Int(), x.group.modulus)
	if inverse == nil {
		return Element{}, false
	}
	return x.group.FromInt(inverse), true
}

// Equal reports whether x and y are of one group, and x = ±y.
func (x Element) Equal(y Element) bool {
	return x.group == y.group && bytes.Equal(x.Bytes(), y.Bytes())
}

// Int returns the smaller of x and −x.
func (x Element) Int() *big.Int { return new(big.Int).SetBytes(x.Bytes()) }

// Bytes returns the smaller of x and −x in [Group.Size] big-endian bytes.
func (x Element) Bytes() []byte {
	out := make([]byte, x.group.Size())
	x.group.encode(out, x.value)
	return out
}
