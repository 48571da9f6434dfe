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

type lanes [Lanes / 4]Vector

//go:noescape
func mulLanes(z, x, y *lanes)

// squareLanes squares n ≥ 1 times.
//
//go:noescape
func squareLanes(z, x *lanes, n int)

// rootPowers is rootPower for up to eight elements at once.
func rootPowers(z *[Lanes]Element, x []Element) {
	// Go aligns to words only, and a vector across two cache lines is slow.
	type chain [len(rootChain) + 1]lanes
	var room [unsafe.Sizeof(chain{})/8 + 3]uint64
	powers := (*chain)(unsafe.Pointer(&room[-uintptr(unsafe.Pointer(&room))%32/8]))
	for i := range x {
		powers[0][i/4].Set(i%4, &x[i])
	}
	for k, step := range rootChain {
		next := &powers[k+1]
		squareLanes(next, &powers[step.from], step.squarings)
		mulLanes(next, next, &powers[step.times])
	}
	for i := range x {
		z[i].SetLane(&powers[len(rootChain)][i/4], i%4)
	}
}
