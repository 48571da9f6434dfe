package engine

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/wire"
)

// A Body reads a post's fields in order. After the first error all reads return
// nothing, and Verify or End returns it.
type Body struct {
	Fields  [][]byte
	Trusted bool // it passed before: skip the costly checks
	Err     error

	// What the judging of the post found, for its [Verdict].
	verified, counted bool
	memo              []wire.Hash
}

func (b *Body) decode(data []byte) {
	var err error
	b.Fields, err = wire.DecodeFields(data)
	b.FailIn("body", err)
}

// FailIn records that a field is malformed, unless err is nil or an error came first.
func (b *Body) FailIn(field string, err error) {
	if b.Err == nil && err != nil {
		b.Err = fmt.Errorf("malformed %s: %w", field, err)
	}
}

// Next returns a field of any size.
func (b *Body) Next(name string) []byte {
	if len(b.Fields) == 0 {
		b.FailIn(name, errors.New("it is missing"))
	}
	if b.Err != nil {
		return nil
	}
	field := b.Fields[0]
	b.Fields = b.Fields[1:]
	return field
}

// Bytes returns a field of a fixed size.
func (b *Body) Bytes(name string, size int) []byte {
	field := b.Next(name)
	if len(field) != size {
		b.FailIn(name, fmt.Errorf("it has %d bytes, not %d", len(field), size))
		return nil
	}
	return field
}

// Numbers reads a field of any number of big-endian integers, each width bytes long.
func (b *Body) Numbers(name string, width int) []int {
	field := b.Next(name)
	if len(field)%width != 0 {
		b.FailIn(name, fmt.Errorf("its length is no multiple of %d", width))
		return nil
	}
	numbers := make([]int, len(field)/width)
	for i, digit := range field {
		numbers[i/width] = numbers[i/width]<<8 | int(digit)
	}
	return numbers
}

// EncodeNumbers is the inverse of [Body.Numbers].
func EncodeNumbers[N int | uint16](width int, numbers ...N) []byte {
	field := make([]byte, 0, width*len(numbers))
	var digits [8]byte
	for _, n := range numbers {
		binary.BigEndian.PutUint64(digits[:], uint64(n))
		field = append(field, digits[8-width:]...)
	}
	return field
}

// End returns the first error, or one for fields that nothing read.
func (b *Body) End() error {
	if len(b.Fields) > 0 {
		b.FailIn("body", errors.New("it has too many fields"))
	}
	return b.Err
}

// Check ends the reading, and runs a costly check on what was read.
func (b *Body) Check(name string, check func() error) error {
	if err := b.End(); err != nil || b.Trusted {
		return err
	}
	if err := check(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	b.verified = true
	return nil
}

// Verify is Check for the proof that is a body's last field.
func (b *Body) Verify(name string, verify func(proof []byte) error) error {
	proof := b.Next("proof")
	return b.Check(name, func() error { return verify(proof) })
}

// Hand gives all the fields that are left to a check that reads them itself, and
// that heeds Trusted.
func (b *Body) Hand(check func(fields [][]byte) error) error {
	if b.Err != nil {
		return b.Err
	}
	err := check(b.Fields)
	b.Fields, b.verified = nil, err == nil && !b.Trusted
	return err
}
