package membership

import (
	"fmt"
	"slices"
)

const (
	version    = 1
	headerSize = 2
)

// A format is one kind of encoding.
type format struct {
	kind byte
	name string
}

var (
	commitmentFormat    = format{1, "commitment"}
	openingFormat       = format{2, "opening"}
	valueSetFormat      = format{3, "signed set of values"}
	commitmentSetFormat = format{4, "signed set of commitments"}
	proofFormat         = format{5, "membership proof"}
	reverseProofFormat  = format{6, "reverse membership proof"}
)

func (f format) encode(parts ...[]byte) []byte {
	return append([]byte{version, f.kind}, slices.Concat(parts...)...)
}

// body returns what follows the header, which must be size bytes.
func (f format) body(data []byte, size int) ([]byte, error) {
	switch {
	case len(data) < headerSize:
		return nil, f.errorf("it is cut short")
	case data[0] != version:
		return nil, f.errorf("it has version %d, and only %d is known", data[0], version)
	case data[1] != f.kind:
		return nil, f.errorf("it is of another kind")
	case len(data) != headerSize+size:
		return nil, f.errorf("it has %d bytes, not %d", len(data), headerSize+size)
	}
	return data[headerSize:], nil
}

func (f format) errorf(cause string, args ...any) error {
	return fmt.Errorf("bad %s: %w", f.name, fmt.Errorf(cause, args...))
}
