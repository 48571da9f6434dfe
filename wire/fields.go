package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Bodies reach gigabytes, and the CBOR library copies every byte string that it
// decodes. So arrays of byte strings are read and written here instead.

// CBOR's major types, shifted into place.
const (
	majorUint  = 0 << 5
	majorBytes = 2 << 5
	majorText  = 3 << 5
	majorArray = 4 << 5
	majorMask  = 7 << 5

	maxHeadBytes = 9
)

var errCutShort = errors.New("cbor: the data is cut short")

// EncodeFields returns fields as a CBOR array of byte strings.
func EncodeFields(fields [][]byte) []byte { return appendFields(nil, fields) }

// DecodeFields is the strict inverse of [EncodeFields], for at most 16,384
// fields. The fields share body's memory.
func DecodeFields(body []byte) ([][]byte, error) { return decodeFields(body, maxFields) }

// appendFields copies prefix and the fields into one new allocation.
func appendFields(prefix []byte, fields [][]byte) []byte {
	size := len(prefix) + maxHeadBytes
	for _, field := range fields {
		size += maxHeadBytes + len(field)
	}
	out := append(make([]byte, 0, size), prefix...)
	out = appendHead(out, majorArray, uint64(len(fields)))
	for _, field := range fields {
		out = append(appendHead(out, majorBytes, uint64(len(field))), field...)
	}
	return out
}

func decodeFields(data []byte, limit uint64) ([][]byte, error) {
	count, data, err := cutHead(data, majorArray)
	if err != nil {
		return nil, err
	}
	if count > limit {
		return nil, fmt.Errorf("cbor: %d fields, but the limit is %d", count, limit)
	}
	// The list grows with the fields found, not with the count claimed.
	fields := make([][]byte, 0, min(count, 8))
	for range count {
		var field []byte
		if field, data, err = cutString(data, majorBytes); err != nil {
			return nil, err
		}
		fields = append(fields, field)
	}
	if len(data) > 0 {
		return nil, fmt.Errorf("cbor: %d bytes follow the last field", len(data))
	}
	return fields, nil
}

// appendHead appends the shortest head for a major type and its argument.
func appendHead(out []byte, major byte, n uint64) []byte {
	switch {
	case n < 24:
		return append(out, major|byte(n))
	case n <= math.MaxUint8:
		return append(out, major|24, byte(n))
	case n <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(out, major|25), uint16(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(out, major|26), uint32(n))
	default:
		return binary.BigEndian.AppendUint64(append(out, major|27), n)
	}
}

// cutHead is the strict inverse of appendHead.
func cutHead(data []byte, major byte) (n uint64, rest []byte, err error) {
	if len(data) == 0 {
		return 0, nil, errCutShort
	}
	if found := data[0] & majorMask; found != major {
		return 0, nil, fmt.Errorf("cbor: major type %d where %d belongs", found>>5, major>>5)
	}
	info := data[0] &^ majorMask
	if info < 24 {
		return uint64(info), data[1:], nil
	}
	if info > 27 {
		return 0, nil, errNotCanonical
	}
	size := 1 + 1<<(info-24)
	if len(data) < size {
		return 0, nil, errCutShort
	}
	for _, b := range data[1:size] {
		n = n<<8 | uint64(b)
	}
	var shortest [maxHeadBytes]byte
	if len(appendHead(shortest[:0], major, n)) != size {
		return 0, nil, errNotCanonical
	}
	return n, data[size:], nil
}

// cutString cuts a byte or text string off data. Its capacity is clipped, so
// that appending to it cannot overwrite what follows.
func cutString(data []byte, major byte) (s, rest []byte, err error) {
	n, data, err := cutHead(data, major)
	if err != nil {
		return nil, nil, err
	}
	if n > uint64(len(data)) {
		return nil, nil, errCutShort
	}
	return data[:n:n], data[n:], nil
}
