package field

import "math/bits"

// A Vector holds four elements for the AVX2 kernels. Each has ten limbs, of 26
// and 25 bits by turns, of which limbs 0, 1 and 6 may be a little over.
type Vector [10][4]uint64

const mask25, mask26 = 1<<25 - 1, 1<<26 - 1

// Set sets one lane to x.
func (v *Vector) Set(lane int, x *Element) {
	i := lane & 3
	v[0][i] = x[0]&mask26 + 19*(x[3]>>63)
	v[1][i] = x[0] >> 26 & mask25
	v[2][i] = (x[0]>>51 | x[1]<<13) & mask26
	v[3][i] = x[1] >> 13 & mask25
	v[4][i] = x[1] >> 38
	v[5][i] = x[2] & mask25
	v[6][i] = x[2] >> 25 & mask26
	v[7][i] = (x[2]>>51 | x[3]<<13) & mask25
	v[8][i] = x[3] >> 12 & mask26
	v[9][i] = x[3] >> 38 & mask25
}

// Get sets z to one lane.
func (v *Vector) Get(lane int, z *Element) {
	// A limb that is over runs into the next, so even and odd ones are added.
	i := lane & 3
	z0, carry := bits.Add64(v[0][i]|v[2][i]<<51, v[1][i]<<26, 0)
	z1, carry := bits.Add64(v[2][i]>>13|v[4][i]<<38, v[3][i]<<13, carry)
	z2, carry := bits.Add64(v[6][i]<<25, v[5][i]|v[7][i]<<51, carry)
	z3, _ := bits.Add64(v[8][i]<<12, v[7][i]>>13|v[9][i]<<38, carry)
	z[0], z[1], z[2], z[3] = z0, z1, z2, z3
}

// An Octet holds eight elements for the IFMA kernels. Each has five limbs, 51
// bits apart, which may be as large as 2⁶¹.
type Octet [5][8]uint64

const mask51 = 1<<51 - 1

// Set sets one lane to x, with limbs below 2⁵².
func (v *Octet) Set(lane int, x *Element) {
	i := lane & 7
	v[0][i] = x[0] & mask51
	v[1][i] = (x[0]>>51 | x[1]<<13) & mask51
	v[2][i] = (x[1]>>38 | x[2]<<26) & mask51
	v[3][i] = (x[2]>>25 | x[3]<<39) & mask51
	v[4][i] = x[3] >> 12
}

// Get sets z to one lane.
func (v *Octet) Get(lane int, z *Element) {
	i := lane & 7
	l0 := v[0][i] + 19*(v[4][i]>>51)
	l1 := v[1][i] + l0>>51
	l2 := v[2][i] + l1>>51
	l3 := v[3][i] + l2>>51
	l4 := v[4][i]&mask51 + l3>>51
	z[0], z[1], z[2], z[3] = l0&mask51|l1<<51, l1&mask51>>13|l2<<38, l2&mask51>>26|l3<<25, l3&mask51>>39|l4<<12
}
