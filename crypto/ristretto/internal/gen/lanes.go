package main

import "github.com/mmcloughlin/avo/build"

// These work on two vectors, so that each hides the wait for the other's carries.

func mulLanes() {
	begin("mulLanes", "z, x, y *byte")
	z, x, y, room := pointer("z"), pointer("x"), pointer("y"), localVectors(1)[0]
	for _, half := range []int{0, vectorBytes} {
		f := factor{y.Offset(half), room}
		for j := 1; j < limbs; j++ {
			f.wrap(j, loadLimb(limb(f.plain, j)), 19)
		}
		mulVector(x.Offset(half), f).store(z.Offset(half))
	}
	finishVectors()
}

func squareLanes() {
	begin("squareLanes", "z, x *byte, n int")
	z, x, room := pointer("z"), pointer("x"), localVectors(1)[0]
	repeat(func() {
		for _, half := range []int{0, vectorBytes} {
			p := squareVector(x.Offset(half), room)
			p.small = true
			p.store(z.Offset(half))
		}
		build.MOVQ(z.Base, x.Base)
	})
	finishVectors()
}
