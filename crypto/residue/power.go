package residue

import (
	"math/big"
	"math/bits"

	"github.com/tracemix/tmix/internal/modular"
)

// A product is a running product in z. It starts as 1, whatever z holds, and
// spends no multiplication on that 1.
type product struct {
	ring    *modular.Ring
	z       modular.Residue
	started bool
}

func (p *product) mul(x modular.Residue) {
	if p.started {
		p.ring.Mul(p.z, p.z, x)
		return
	}
	copy(p.z, x)
	p.started = true
}

func (p *product) square() {
	if p.started {
		p.ring.Square(p.z, p.z)
	}
}

// finish returns z, which then holds the product.
func (p *product) finish() modular.Residue {
	if !p.started {
		p.mul(p.ring.One())
	}
	return p.z
}

// power returns x^e.
func power(ring *modular.Ring, x modular.Residue, e *big.Int) modular.Residue {
	return interleave(ring, []slidingPower{newSlidingPower(ring, x, e)})
}

// A slidingPower is x^e made ready for the sliding-window method.
type slidingPower struct {
	odd    modular.Vector // x, x³, x⁵, …
	digits []uint8        // e = Σ digits[i]·2^i, each digit odd or zero
}

func newSlidingPower(ring *modular.Ring, x modular.Residue, e *big.Int) slidingPower {
	mustNotBeNegative(e)
	width, _ := slidingWindow(e.BitLen())
	digits, largest := make([]uint8, e.BitLen()), uint8(1)
	for i := 0; i < len(digits); i++ {
		if digit := uint8(window(e, i, width)); digit%2 == 1 {
			digits[i], largest = digit, max(largest, digit)
			i += width - 1
		}
	}
	count := int(largest/2) + 1
	odd := ring.Vector(count + 1)
	square := odd.At(count)
	ring.Square(square, x)
	copy(odd.At(0), x)
	for i := 1; i < count; i++ {
		ring.Mul(odd.At(i), odd.At(i-1), square)
	}
	return slidingPower{odd, digits}
}

// slidingWindow returns the best window for an exponent of the given length,
// and the multiplications it needs beside one squaring for each bit.
func slidingWindow(length int) (width, cost int) {
	costOf := func(width int) int { return 1<<(width-1) + length/(width+1) }
	width = 1
	for width < 8 && costOf(width+1) <= costOf(width) {
		width++
	}
	return width, costOf(width)
}

// interleave returns the product of the powers by Straus's method, in which
// they all share one chain of squarings.
func interleave(ring *modular.Ring, powers []slidingPower) modular.Residue {
	length := 0
	for _, p := range powers {
		length = max(length, len(p.digits))
	}
	result := product{ring: ring, z: ring.New()}
	for i := length - 1; i >= 0; i-- {
		result.square()
		for k := range powers {
			if p := &powers[k]; i < len(p.digits) && p.digits[i] != 0 {
				result.mul(p.odd.At(int(p.digits[i] / 2)))
			}
		}
	}
	return result.finish()
}

// window returns width bits of e, from bit lo upwards. They must fit an int.
func window(e *big.Int, lo, width int) int {
	words, i, shift := e.Bits(), uint(lo)/bits.UintSize, uint(lo)%bits.UintSize
	var w big.Word
	if i < uint(len(words)) {
		w = words[i] >> shift
	}
	if i+1 < uint(len(words)) {
		w |= words[i+1] << (bits.UintSize - shift)
	}
	return int(w & (1<<width - 1))
}

func mustNotBeNegative(e *big.Int) {
	if e.Sign() < 0 {
		panic("residue: negative exponent")
	}
}
