package modular

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"sync"
)

var one = big.NewInt(1)

// scratch holds temporaries, which keep their memory from one use to the next.
type scratch struct{ low, high, quotient, product, partial big.Int }

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

func getScratch() *scratch { return scratchPool.Get().(*scratch) }

func (s *scratch) release() { scratchPool.Put(s) }

// view returns a number that shares the given words, and must only be read.
func view(words []big.Word) *big.Int { return new(big.Int).SetBits(words) }

// above returns a view of x without its lowest n words.
func above(x *big.Int, n int) *big.Int { return view(x.Bits()[min(n, len(x.Bits())):]) }

// below returns a view of the lowest n words of x.
func below(x *big.Int, n int) *big.Int { return view(x.Bits()[:min(n, len(x.Bits()))]) }

func store(z []big.Word, x *big.Int) { clear(z[copy(z, x.Bits()):]) }

// putBytes is x.FillBytes(out), a word at a time where that goes byte by byte.
func putBytes(out []byte, x *big.Int) {
	words := x.Bits()
	for bits.UintSize == 64 && len(words) > 0 && len(out) >= 8 {
		binary.BigEndian.PutUint64(out[len(out)-8:], uint64(words[0]))
		out, words = out[:len(out)-8], words[1:]
	}
	view(words).FillBytes(out)
}
