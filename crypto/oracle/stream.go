package oracle

import (
	"crypto/sha3"
	"encoding/binary"
	"math"
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
)

// A Stream is an endless run of uniform bytes: SHAKE256 of a transcript. It
// is not safe for concurrent use.
type Stream struct{ shake *sha3.SHAKE }

func newStream(t Transcript) *Stream {
	s := &Stream{sha3.NewSHAKE256()}
	_, _ = s.shake.Write(t[:]) // SHAKE never fails.
	return s
}

func (s *Stream) fill(buffer []byte) { _, _ = s.shake.Read(buffer) }

// fillBits makes buffer a big-endian number below 2^bits.
func (s *Stream) fillBits(buffer []byte, bits int) {
	spare := 8*len(buffer) - bits
	clear(buffer[:spare/8])
	s.fill(buffer[spare/8:])
	buffer[spare/8] &= 0xff >> (spare % 8)
}

// Bytes returns the next n bytes.
func (s *Stream) Bytes(n int) []byte {
	buffer := make([]byte, n)
	s.fill(buffer)
	return buffer
}

// Int returns a uniform integer in [0, 2^bits), for bits ≥ 1.
func (s *Stream) Int(bits int) *big.Int {
	buffer := make([]byte, (bits+7)/8)
	s.fillBits(buffer, bits)
	return new(big.Int).SetBytes(buffer)
}

// Ints returns n results of [Stream.Int].
func (s *Stream) Ints(n, bits int) []*big.Int {
	ints := make([]*big.Int, n)
	for i := range ints {
		ints[i] = s.Int(bits)
	}
	return ints
}

// Scalar returns a uniform scalar.
func (s *Stream) Scalar() curve.Scalar { return s.Scalars(1)[0] }

// Scalars returns n uniform scalars.
func (s *Stream) Scalars(n int) []curve.Scalar { return s.Short(n, 255) }

// Short returns n uniform scalars below 2^bits, for bits from 1 to 255. A
// draw that is not below q is thrown away, which leaves no bias.
func (s *Stream) Short(n, bits int) []curve.Scalar {
	scalars := make([]curve.Scalar, n)
	var buffer [curve.ScalarSize]byte
	for i := 0; i < n; {
		s.fillBits(buffer[:], bits)
		if scalars[i].SetBytesCanonical(buffer[:]) == nil {
			i++
		}
	}
	return scalars
}

// Permutation returns 0, …, n-1 in uniformly random order (Fisher–Yates).
func (s *Stream) Permutation(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := s.below(uint64(i + 1))
		order[i] = order[j]
		order[j] = i
	}
	return order
}

func (s *Stream) below(bound uint64) uint64 {
	var buffer [8]byte
	for {
		s.fill(buffer[:])
		if x := binary.BigEndian.Uint64(buffer[:]); x < math.MaxUint64-math.MaxUint64%bound {
			return x % bound
		}
	}
}
