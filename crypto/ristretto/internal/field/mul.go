package field

import "math/bits"

// Mul sets z to x·y.
func (z *Element) Mul(x, y *Element) *Element {
	if Accelerated {
		mulADX(z, x, y)
	} else {
		mulPortable(z, x, y)
	}
	return z
}

// Square sets z to x².
func (z *Element) Square(x *Element) *Element { return z.Mul(x, x) }

// squareTimes sets z to x squared n ≥ 1 times.
func (z *Element) squareTimes(x *Element, n int) {
	if Accelerated {
		squareADX(z, x, n)
		return
	}
	for range n {
		mulPortable(z, x, x)
		x = z
	}
}

func mulPortable(z, x, y *Element) {
	r0, r1, r2, r3, r4 := addRow(0, 0, 0, 0, x, y[0])
	r1, r2, r3, r4, r5 := addRow(r1, r2, r3, r4, x, y[1])
	r2, r3, r4, r5, r6 := addRow(r2, r3, r4, r5, x, y[2])
	r3, r4, r5, r6, r7 := addRow(r3, r4, r5, r6, x, y[3])
	r0, r1, r2, r3, r4 = addRow(r0, r1, r2, r3, &Element{r4, r5, r6, r7}, wrap)
	r0, carry := bits.Add64(r0, 19*(r4<<1|r3>>63), 0)
	r1, carry = bits.Add64(r1, 0, carry)
	r2, carry = bits.Add64(r2, 0, carry)
	z[0], z[1], z[2], z[3] = r0, r1, r2, r3&lowBits+carry
}

// addRow returns the five words of s + x·y.
func addRow(s0, s1, s2, s3 uint64, x *Element, y uint64) (_, _, _, _, _ uint64) {
	hi0, lo0 := bits.Mul64(x[0], y)
	hi1, lo1 := bits.Mul64(x[1], y)
	hi2, lo2 := bits.Mul64(x[2], y)
	hi3, lo3 := bits.Mul64(x[3], y)
	lo1, carry := bits.Add64(lo1, hi0, 0)
	lo2, carry = bits.Add64(lo2, hi1, carry)
	lo3, carry = bits.Add64(lo3, hi2, carry)
	hi3, _ = bits.Add64(hi3, 0, carry)
	s0, carry = bits.Add64(s0, lo0, 0)
	s1, carry = bits.Add64(s1, lo1, carry)
	s2, carry = bits.Add64(s2, lo2, carry)
	s3, carry = bits.Add64(s3, lo3, carry)
	hi3, _ = bits.Add64(hi3, 0, carry)
	return s0, s1, s2, s3, hi3
}
