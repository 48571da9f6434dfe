package vector

import (
	"crypto/sha256"
	"crypto/sha3"
	"encoding/binary"
	"math"
	"math/big"
	"slices"
)

// This file follows "Transcripts and streams".

type transcript [32]byte

func start(purpose string) transcript { return transcript{}.text("tmix/1", purpose) }

func be64(n int) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

// with hashes the values, joined, as one.
func (t transcript) with(label string, values ...[]byte) transcript {
	value := slices.Concat(values...)
	return sha256.Sum256(slices.Concat(t[:], be64(len(label)), []byte(label), be64(len(value)), value))
}

func (t transcript) text(label, value string) transcript   { return t.with(label, []byte(value)) }
func (t transcript) number(label string, n int) transcript { return t.with(label, be64(n)) }
func (t transcript) derive(context transcript) transcript  { return t.with("context", context[:]) }

type stream struct{ *sha3.SHAKE }

func (t transcript) stream(label string) stream {
	key, s := t.text("stream", label), stream{sha3.NewSHAKE256()}
	_, _ = s.Write(key[:])
	return s
}

func (s stream) bytes(n int) []byte {
	b := make([]byte, n)
	_, _ = s.Read(b)
	return b
}

func (s stream) integer(bits int) *big.Int { return mod(number(s.bytes((bits+7)/8)), twoTo(bits)) }

func (s stream) integers(n, bits int) numbers {
	return each(n, func(int) *big.Int { return s.integer(bits) })
}

func (s stream) scalars(n int) (scalars numbers) {
	for len(scalars) < n {
		if x := s.integer(255); x.Cmp(q) < 0 {
			scalars = append(scalars, x)
		}
	}
	return scalars
}

func (s stream) permutation(n int) (order []int) {
	for len(order) < n {
		i, x := uint64(len(order)), binary.BigEndian.Uint64(s.bytes(8))
		if x < math.MaxUint64-math.MaxUint64%(i+1) {
			order = append(order, int(i))
			order[i], order[x%(i+1)] = order[x%(i+1)], order[i]
		}
	}
	return order
}

// Arithmetic that changes no argument.

type numbers = []*big.Int

func number(b []byte) *big.Int   { return new(big.Int).SetBytes(b) }
func integer(n int) *big.Int     { return big.NewInt(int64(n)) }
func twoTo(n int) *big.Int       { return new(big.Int).Lsh(integer(1), uint(n)) }
func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func mul(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
func mod(a, m *big.Int) *big.Int { return new(big.Int).Mod(a, m) }
func neg(a *big.Int) *big.Int    { return new(big.Int).Neg(a) }

func dot(a, b numbers) *big.Int {
	sum := integer(0)
	for i := range a {
		sum = add(sum, mul(a[i], b[i]))
	}
	return sum
}

func encodeScalars(scalars ...*big.Int) []byte {
	return slices.Concat(each(len(scalars), func(i int) []byte { return mod(scalars[i], q).FillBytes(make([]byte, 32)) })...)
}

func each[T any](n int, f func(i int) T) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = f(i)
	}
	return all
}

func pick[T any](all []T, rows []int) []T {
	return each(len(rows), func(i int) T { return all[rows[i]] })
}
