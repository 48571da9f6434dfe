//go:build !purego

package field

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

//go:generate go run ../gen -out field_amd64.s field
//go:generate go run ../gen -out lanes_amd64.s lanes

// Accelerated says whether the assembly kernels can run.
var Accelerated = cpu.X86.HasADX && cpu.X86.HasBMI2 && cpu.X86.HasAVX2

//go:noescape
func mulADX(z, x, y *Element)

// squareADX squares n ≥ 1 times.
//
//go:noescape
func squareADX(z, x *Element, n int)

// lanes holds eight elements for AVX2, as two halves of four. Each has ten
// limbs, of 26 and 25 bits by turns, or at most one bit more.
type lanes [2][10][4]uint64

//go:noescape
func mulLanes(z, x, y *lanes)

// squareLanes squares n ≥ 1 times.
//
//go:noescape
func squareLanes(z, x *lanes, n int)

const mask25, mask26 = 1<<25 - 1, 1<<26 - 1

func (l *lanes) set(lane int, x *Element) {
	half, i := &l[lane/4], lane%4
	for k := range 2 { // five limbs make 128 bits, or 127 and a spare one
		lo, hi := x[2*k], x[2*k+1]
		a, b := uint(26-k), uint(25+k)
		limbs := half[5*k:][:5]
		limbs[0][i] = lo & (1<<a - 1)
		limbs[1][i] = lo >> a & (1<<b - 1)
		limbs[2][i] = (lo>>51 | hi<<13) & (1<<a - 1)
		limbs[3][i] = hi >> (a - 13) & (1<<b - 1)
		limbs[4][i] = hi >> 38
	}
}

func (l *lanes) get(lane int) Element {
	half, i := &l[lane/4], lane%4
	var f [10]uint64
	var carry uint64
	for j := 0; j < len(f); j += 2 {
		even := half[j][i] + carry
		odd := half[j+1][i] + even>>26
		f[j], f[j+1], carry = even&mask26, odd&mask25, odd>>25
	}
	return Element{
		f[0] | f[1]<<26 | f[2]<<51, f[2]>>13 | f[3]<<13 | f[4]<<38,
		f[5] | f[6]<<25 | f[7]<<51, f[7]>>13 | f[8]<<12 | f[9]<<38 | carry<<63,
	}
}

// rootPowers is rootPower for up to eight elements at once.
func rootPowers(z *[Lanes]Element, x []Element) {
	// Go aligns to words only, and a vector across two cache lines is slow.
	type chain [len(rootChain) + 1]lanes
	var room [unsafe.Sizeof(chain{})/8 + 3]uint64
	powers := (*chain)(unsafe.Pointer(&room[-uintptr(unsafe.Pointer(&room))%32/8]))
	for i := range x {
		powers[0].set(i, &x[i])
	}
	for k, step := range rootChain {
		next := &powers[k+1]
		squareLanes(next, &powers[step.from], step.squarings)
		mulLanes(next, next, &powers[step.times])
	}
	for i := range x {
		z[i] = powers[len(rootChain)].get(i)
	}
}
