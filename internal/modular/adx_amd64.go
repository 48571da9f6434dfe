//go:build !purego

package modular

import (
	"math/big"

	"golang.org/x/sys/cpu"
)

// With MULX and the two carry flags of ADX, the portable kernel's inner loops
// take eight words of one factor at a time.

var hasADX = cpu.X86.HasADX && cpu.X86.HasBMI2

//go:generate go run ./gen/adx -out adx_amd64.s

// addMulBlock adds to z, of words+8 words, the product of x and the eight words
// at y, and a carry at z[words]. It returns the carry out of z.
//
//go:noescape
func addMulBlock(z, x, y *big.Word, words int, carry uint) uint

// reduceBlock is addMulBlock with the y that clears the lowest eight words of z.
// It stores that y in their place. There must be more than eight words.
//
//go:noescape
func reduceBlock(z, n *big.Word, inverse uint, words int, carry uint) uint

func addMulADX(t *wide, x, y []big.Word) (carry uint) {
	for i := 0; i < len(y); i += blockWords {
		carry = addMulBlock(&t[i], &x[0], &y[i], len(x), carry)
	}
	return carry
}

func reduceADX(t *wide, n []big.Word, inverse uint) (carry uint) {
	for i := 0; i < len(n); i += blockWords {
		carry = reduceBlock(&t[i], &n[0], inverse, len(n), carry)
	}
	return carry
}
