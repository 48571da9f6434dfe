package protocols

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/wire"
)

// A body reads a post's fields in order, and checks each against its group.
// After the first error all reads return nothing, and verify or end returns it.
type body struct {
	fields   [][]byte
	trusted  bool // it passed before: skip the costly checks
	verified bool
	err      error
}

func (b *body) decode(data []byte) {
	var err error
	b.fields, err = wire.DecodeFields(data)
	b.failIn("body", err)
}

func (b *body) failIn(field string, err error) {
	if b.err == nil && err != nil {
		b.err = fmt.Errorf("malformed %s: %w", field, err)
	}
}

// next returns a field of any size.
func (b *body) next(name string) []byte {
	if len(b.fields) == 0 {
		b.failIn(name, errors.New("it is missing"))
	}
	if b.err != nil {
		return nil
	}
	field := b.fields[0]
	b.fields = b.fields[1:]
	return field
}

func (b *body) bytes(name string, size int) []byte {
	field := b.next(name)
	if len(field) != size {
		b.failIn(name, fmt.Errorf("it has %d bytes, not %d", len(field), size))
		return nil
	}
	return field
}

// numbers reads a field of any number of big-endian integers, each width bytes long.
func (b *body) numbers(name string, width int) []int {
	field := b.next(name)
	if len(field)%width != 0 {
		b.failIn(name, fmt.Errorf("its length is no multiple of %d", width))
		return nil
	}
	numbers := make([]int, len(field)/width)
	for i, digit := range field {
		numbers[i/width] = numbers[i/width]<<8 | int(digit)
	}
	return numbers
}

func encodeNumbers[N int | uint16](width int, numbers ...N) []byte {
	field := make([]byte, 0, width*len(numbers))
	var digits [8]byte
	for _, n := range numbers {
		binary.BigEndian.PutUint64(digits[:], uint64(n))
		field = append(field, digits[8-width:]...)
	}
	return field
}

func (b *body) points(name string, n int) []curve.Point {
	field := b.bytes(name, n*curve.PointSize)
	if b.trusted {
		return curve.RestorePoints(field)
	}
	points, err := curve.ParsePoints(field)
	b.failIn(name, err)
	return points
}

func (b *body) point(name string) curve.Point {
	if points := b.points(name, 1); b.err == nil {
		return points[0]
	}
	return curve.Point{}
}

func (b *body) elGamal(name string, n int) elgamal.List {
	if points := b.points(name, 2*n); b.err == nil {
		return elgamal.List{points[:n:n], points[n:]}
	}
	return elgamal.List{}
}

func (b *body) elements(name string, group *residue.Group, n int) residue.List {
	field := b.bytes(name, n*group.Size())
	if b.trusted {
		return group.Restore(field)
	}
	list, err := group.Parse(field)
	b.failIn(name, err)
	return list
}

func (b *body) paillier(name string, group *residue.Group, n int) paillier.List {
	return paillier.List{b.elements(name+", half 0", group, n), b.elements(name+", half 1", group, n)}
}

// end returns the first error, or one for fields that nothing read.
func (b *body) end() error {
	if len(b.fields) > 0 {
		b.failIn("body", errors.New("it has too many fields"))
	}
	return b.err
}

// check ends the reading, and runs a costly check on what was read.
func (b *body) check(name string, check func() error) error {
	if err := b.end(); err != nil || b.trusted {
		return err
	}
	if err := check(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	b.verified = true
	return nil
}

// verify is check for the proof that is a body's last field.
func (b *body) verify(name string, verify func(proof []byte) error) error {
	proof := b.next("proof")
	return b.check(name, func() error { return verify(proof) })
}
