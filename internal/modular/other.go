//go:build !amd64 || purego

package modular

import "math/big"

const hasIFMA, hasADX = false, false

func newIFMA(*big.Int) (modSquare, modN *Ring, ok bool) { return nil, nil, false }

func addMulADX(*wide, []big.Word, []big.Word) uint { panic("modular: no ADX in this build") }

func reduceADX(*wide, []big.Word, uint) uint { panic("modular: no ADX in this build") }

func prefetch([]big.Word) {}
