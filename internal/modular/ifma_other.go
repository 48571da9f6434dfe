//go:build !amd64 || purego

package modular

import "math/big"

const hasIFMA = false

func newIFMA(*big.Int) (modSquare, modN *Ring, ok bool) { return nil, nil, false }

func prefetch([]big.Word) {}
