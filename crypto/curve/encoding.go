package curve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/tracemix/tmix/internal/parallel"
)

// Sizes of encoded values in bytes. A scalar is a big-endian integer. Points
// have the uncompressed Zcash form: x then y, big-endian, with a coordinate
// c₀ + c₁·u of G2 as c₁ then c₀. The identity is 0x40 followed by zeros.
const (
	ScalarSize = 32
	PointSize  = 96
	Point2Size = 192
)

const (
	identityFlag = 0x40
	codingGrain  = 512 // values that a core encodes or decodes at a time
)

var (
	errNotCanonical = errors.New("not canonical")
	errOffCurve     = errors.New("not on the curve")
	errOffSubgroup  = errors.New("outside the subgroup")
)

// EncodePoints returns the points' encodings, joined.
func EncodePoints(points ...Point) []byte {
	return encodeList(points, PointSize, func(b []byte, p *Point) { *(*[PointSize]byte)(b) = p.RawBytes() })
}

// EncodePoints2 returns the points' encodings, joined.
func EncodePoints2(points ...Point2) []byte {
	return encodeList(points, Point2Size, func(b []byte, p *Point2) { *(*[Point2Size]byte)(b) = p.RawBytes() })
}

// EncodeScalars returns the scalars' encodings, joined.
func EncodeScalars(scalars ...Scalar) []byte {
	return encodeList(scalars, ScalarSize, func(b []byte, s *Scalar) { *(*[ScalarSize]byte)(b) = s.Bytes() })
}

// ParsePoints accepts exactly what [EncodePoints] makes of elements of G1, the
// identity included. Its error names the first bad point, counting from 1.
// Long lists get a randomised subgroup test, which overlooks a bad point with
// probability at most 2⁻¹²⁸.
func ParsePoints(data []byte) ([]Point, error) {
	points, err := parseList(data, "point", PointSize, codingGrain, func(p *Point, b []byte) error {
		if !decodeCoordinates(b, &p.X, &p.Y) {
			return errNotCanonical
		}
		if b[0] != identityFlag && (p.IsInfinity() || !p.IsOnCurve()) {
			return errOffCurve
		}
		return nil
	})
	// The points before a malformed one may hold an earlier fault.
	if i := firstOutsideSubgroup(points); i >= 0 {
		err = badValue("point", i, errOffSubgroup)
	}
	if err != nil {
		return nil, err
	}
	return points, nil
}

// RestorePoints decodes bytes that [ParsePoints] has accepted before, or that
// [EncodePoints] made. It checks nothing, so it must never see received data.
func RestorePoints(data []byte) []Point {
	points, _ := parseList(data[:len(data)-len(data)%PointSize], "point", PointSize, codingGrain, func(p *Point, b []byte) error {
		decodeCoordinates(b, &p.X, &p.Y)
		return nil
	})
	return points
}

// ParsePoints2 is [ParsePoints] for G2. It tests each point by itself.
func ParsePoints2(data []byte) ([]Point2, error) {
	points, err := parseList(data, "point", Point2Size, 4, func(p *Point2, b []byte) error {
		switch {
		case !decodeCoordinates(b, &p.X.A1, &p.X.A0, &p.Y.A1, &p.Y.A0):
			return errNotCanonical
		case b[0] == identityFlag:
			return nil
		case p.IsInfinity() || !p.IsOnCurve():
			return errOffCurve
		case !p.IsInSubGroup():
			return errOffSubgroup
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return points, nil
}

// ParseScalars accepts exactly what [EncodeScalars] makes: integers below q.
func ParseScalars(data []byte) ([]Scalar, error) {
	scalars, err := parseList(data, "scalar", ScalarSize, codingGrain, func(s *Scalar, b []byte) (err error) {
		if *s, err = fr.BigEndian.Element((*[ScalarSize]byte)(b)); err != nil {
			return fmt.Errorf("%w: it is not below the group order", errNotCanonical)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return scalars, nil
}

// decodeCoordinates fills zeroed coordinates from b, and reports whether b is
// canonical. Any flag but the identity's makes the first coordinate too large.
func decodeCoordinates(b []byte, coordinates ...*fp.Element) bool {
	if b[0] == identityFlag {
		return slices.Max(b[1:]) == 0
	}
	for i, c := range coordinates {
		var err error
		if *c, err = fp.BigEndian.Element((*[fp.Bytes]byte)(b[i*fp.Bytes:])); err != nil {
			return false
		}
	}
	return true
}

func encodeList[T any](values []T, size int, encode func([]byte, *T)) []byte {
	data := make([]byte, len(values)*size)
	parallel.For(len(values), codingGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			encode(data[i*size:], &values[i])
		}
	})
	return data
}

// parseList returns the values before the first bad one, and that one's error.
func parseList[T any](data []byte, noun string, size, grain int, parse func(*T, []byte) error) ([]T, error) {
	if len(data)%size != 0 {
		return nil, fmt.Errorf("wrong length: %d bytes are not a whole number of %d-byte %ss", len(data), size, noun)
	}
	values := make([]T, len(data)/size)
	parseAt := func(i int) error { return parse(&values[i], data[i*size:][:size]) }
	if i := firstIndex(len(values), grain, func(i int) bool { return parseAt(i) != nil }); i >= 0 {
		return values[:i], badValue(noun, i, parseAt(i))
	}
	return values, nil
}

func badValue(noun string, index int, cause error) error {
	return fmt.Errorf("%s %d is %w", noun, index+1, cause)
}
