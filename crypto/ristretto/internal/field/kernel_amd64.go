//go:build !purego

package field

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

//go:generate go run ../gen -out field_amd64.s field
//go:generate go run ../gen -out lanes_amd64.s lanes

var (
	// Accelerated says whether the kernels for ADX and AVX2 can run.
	Accelerated = cpu.X86.HasADX && cpu.X86.HasBMI2 && cpu.X86.HasAVX2
	// Wide says whether those for AVX-512 IFMA can run too.
	Wide = Accelerated && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512IFMA
)

//go:noescape
func mulADX(z, x, y *Element)

// squareADX squares n ≥ 1 times, as the other routines that square do.
//
//go:noescape
func squareADX(z, x *Element, n int)

//go:noescape
func mulLanes(z, x, y *[2]Vector)

//go:noescape
func squareLanes(z, x *[2]Vector, n int)

//go:noescape
func mulOctets(z, x, y *[2]Octet)

//go:noescape
func squareOctets(z, x *[2]Octet, n int)

const cacheLine = 64

// chainRoom has room for the powers of rootChain, in vectors or in octets.
type chainRoom [((len(rootChain)+1)*int(unsafe.Sizeof([2]Vector{})) + cacheLine) / 8]uint64

// start skips to a cache line. Go aligns to words only, and a limb across two lines is slow.
func (r *chainRoom) start() unsafe.Pointer {
	return unsafe.Pointer(&r[-uintptr(unsafe.Pointer(r))%cacheLine/8])
}

// rootPowersAVX2 is rootPower for up to eight elements at once.
func rootPowersAVX2(z, x []Element) {
	powers := (*[len(rootChain) + 1][2]Vector)(new(chainRoom).start())
	for i := range x {
		powers[0][i/4].Set(i%4, &x[i])
	}
	for k, step := range rootChain {
		next := &powers[k+1]
		squareLanes(next, &powers[step.from], step.squarings)
		mulLanes(next, next, &powers[step.times])
	}
	for i := range x {
		powers[len(rootChain)][i/4].Get(i%4, &z[i])
	}
}

// rootPowersIFMA is rootPower for up to sixteen elements at once.
func rootPowersIFMA(z, x []Element) {
	powers := (*[len(rootChain) + 1][2]Octet)(new(chainRoom).start())
	for i := range x {
		powers[0][i/8].Set(i%8, &x[i])
	}
	for k, step := range rootChain {
		next := &powers[k+1]
		squareOctets(next, &powers[step.from], step.squarings)
		mulOctets(next, next, &powers[step.times])
	}
	for i := range x {
		powers[len(rootChain)][i/8].Get(i%8, &z[i])
	}
}
