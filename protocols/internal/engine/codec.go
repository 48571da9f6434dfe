package engine

import (
	"bufio"
	"encoding/binary"
	"io"
)

// A Codec either writes values or reads them back, so that one list of a type's
// fields serves both ways. After its first error it does nothing.
type Codec struct {
	w   *bufio.Writer
	r   *bufio.Reader
	err error
}

// Rebuild runs f only when reading, to derive what was not written.
func (c *Codec) Rebuild(f func() error) {
	if c.r != nil && c.err == nil {
		c.err = f()
	}
}

type integer interface {
	~int | ~uint8 | ~uint16 | ~uint64
}

// Number codes an integer.
func Number[N integer](c *Codec, n *N) {
	switch {
	case c.err != nil:
	case c.r == nil:
		_, c.err = c.w.Write(binary.AppendUvarint(c.w.AvailableBuffer(), uint64(*n)))
	default:
		var value uint64
		if value, c.err = binary.ReadUvarint(c.r); c.err == nil {
			*n = N(value)
		}
	}
}

// Numbers codes a list of integers.
func Numbers[N integer](c *Codec, list *[]N) { List(c, list, func(n *N) { Number(c, n) }) }

// Bool codes a flag.
func (c *Codec) Bool(flag *bool) {
	n := 0
	if *flag {
		n = 1
	}
	if Number(c, &n); c.r != nil {
		*flag = n == 1 && c.err == nil
	}
}

// Holds codes a condition on which more is coded, and returns it as it was written.
func (c *Codec) Holds(condition bool) bool {
	c.Bool(&condition)
	return condition
}

func (c *Codec) raw(data []byte) {
	switch {
	case c.err != nil:
	case c.r == nil:
		_, c.err = c.w.Write(data)
	default:
		_, c.err = io.ReadFull(c.r, data)
	}
}

// Hash codes a digest.
func Hash[H ~[32]byte](c *Codec, h *H) { c.raw((*h)[:]) }

// sized codes a list's length, and makes room for it. Nil stays nil.
func sized[T any](c *Codec, list *[]T) {
	n := 0
	if *list != nil {
		n = 1 + len(*list)
	}
	if Number(c, &n); c.r != nil {
		if *list = nil; n > 0 && c.err == nil {
			*list = make([]T, n-1)
		}
	}
}

// List codes a list, of which each codes one item.
func List[T any](c *Codec, list *[]T, each func(*T)) {
	sized(c, list)
	for i := 0; i < len(*list) && c.err == nil; i++ {
		each(&(*list)[i])
	}
}

// Pointer codes a value that may be missing.
func Pointer[T any](c *Codec, pointer **T, value func(*T)) {
	if c.Holds(*pointer != nil) {
		if *pointer == nil {
			*pointer = new(T)
		}
		value(*pointer)
	}
}

// Pointers codes a list of pointers, which share nothing.
func Pointers[T any](c *Codec, list *[]*T, value func(*T)) {
	List(c, list, func(pointer **T) { Pointer(c, pointer, value) })
}

// Map codes a map, in no fixed order.
func Map[K comparable, V any](c *Codec, m *map[K]V, entry func(*K, *V)) {
	type pair struct {
		key   K
		value V
	}
	var pairs []pair
	for key, value := range *m {
		pairs = append(pairs, pair{key, value})
	}
	List(c, &pairs, func(p *pair) { entry(&p.key, &p.value) })
	if c.r != nil {
		*m = make(map[K]V, len(pairs))
		for _, p := range pairs {
			(*m)[p.key] = p.value
		}
	}
}

// Bytes codes a string of bytes.
func (c *Codec) Bytes(data *[]byte) {
	sized(c, data)
	c.raw(*data)
}

// Text codes a string.
func (c *Codec) Text(text *string) {
	n := len(*text)
	Number(c, &n)
	switch {
	case c.err != nil:
	case c.r == nil:
		_, c.err = c.w.WriteString(*text)
	default:
		var data []byte
		data, c.err = c.r.Peek(n) // no text is near the buffer's size
		*text = string(data)
		_, _ = c.r.Discard(len(data))
	}
}

// Encoded codes a value that has an encoding of its own.
func Encoded[T any](c *Codec, value *T, encode func(T) []byte, decode func([]byte) (T, error)) {
	var data []byte
	if c.r == nil && c.err == nil {
		data = encode(*value)
	}
	c.Bytes(&data)
	c.Rebuild(func() (err error) {
		*value, err = decode(data)
		return err
	})
}
