package curve

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"testing"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("got error %v, want %q", err, want)
	}
}

// pointOfOrder returns a point of the curve whose order is the given prime
// factor of the cofactor.
func pointOfOrder(order int64) Point {
	z := new(big.Int).SetUint64(seed + 1) // every point's order divides (1+|z|)·q
	factor := z.Mul(z.Div(z, big.NewInt(order)), fr.Modulus())
	for x := uint64(1); ; x++ {
		p := Point{X: fp.NewElement(x)}
		if p.Y.Sqrt(new(fp.Element).SetUint64(x*x*x+4)) == nil {
			continue
		}
		var sum jacobian // gnark-crypto's own multiplication holds only in G1
		for bit := factor.BitLen() - 1; bit >= 0; bit-- {
			if sum.DoubleAssign(); factor.Bit(bit) == 1 {
				sum.AddMixed(&p)
			}
		}
		if !sum.Z.IsZero() {
			return affine(&sum)
		}
	}
}

func TestRoundTrips(t *testing.T) {
	for _, n := range []int{0, 1, fewTests - 1, fewTests, 2000} {
		points, scalars := awkwardPoints(n, 1)
		data := EncodePoints(points...)
		unchanged(t, data)
		if got, err := ParsePoints(data); err != nil || !slices.Equal(got, points) || !slices.Equal(RestorePoints(data), points) {
			t.Errorf("%d points came back changed (error: %v)", n, err)
		}
		if got, err := ParseScalars(EncodeScalars(scalars...)); err != nil || !slices.Equal(got, scalars) {
			t.Errorf("%d scalars came back changed (error: %v)", n, err)
		}
	}
	points := []Point2{G2(), {}, *new(Point2).ScalarMultiplicationBase(big.NewInt(7))}
	if got, err := ParsePoints2(EncodePoints2(points...)); err != nil || !slices.Equal(got, points) {
		t.Errorf("points of G2 came back changed (error: %v)", err)
	}
}

func TestEncodingLayout(t *testing.T) {
	got := fmt.Sprintf("%x", EncodePoints(Point{X: fp.NewElement(1), Y: fp.NewElement(2)}, Point{}))
	if want := fmt.Sprintf("%096x%096x40%0190x", 1, 2, 0); got != want {
		t.Errorf("points are encoded as %s", got)
	}
	if got := fmt.Sprintf("%x", EncodeScalars(fr.NewElement(258))); got != fmt.Sprintf("%064x", 258) {
		t.Errorf("a scalar is encoded as %s", got)
	}
}

// malformed returns damaged forms of an encoded point, by their causes.
func malformed(good []byte) map[string][][]byte {
	edit := func(b []byte, at int, mask byte) []byte {
		b = slices.Clone(b)
		b[at] ^= mask
		return b
	}
	last, zeros := len(good)-1, make([]byte, len(good))
	identity := edit(zeros, 0, identityFlag)
	unreduced := slices.Clone(good)
	y := unreduced[len(good)-fp.Bytes:]
	new(big.Int).Add(new(big.Int).SetBytes(y), fp.Modulus()).FillBytes(y)
	return map[string][][]byte{
		"not on the curve": {zeros, edit(good, last, 1)},
		"not canonical": {
			edit(good, 0, 0x80), edit(good, 0, 0x40), edit(good, 0, 0x20),
			edit(identity, 0, 0x80), edit(identity, 0, 1), edit(identity, last, 1), unreduced,
		},
	}
}

func TestParsersNameTheBadValue(t *testing.T) {
	good, good2 := EncodePoints(G().Point()), EncodePoints2(G2())
	for cause, forms := range malformed(good) {
		for _, bad := range forms {
			_, err := ParsePoints(slices.Concat(good, bad, bad))
			wantError(t, err, "point 2 is "+cause)
		}
	}
	outside := *new(Point2).FromJacobian(new(bls12381.GeneratePointNotInG2(G2().X)))
	forms2 := malformed(good2)
	forms2["outside the subgroup"] = [][]byte{EncodePoints2(outside)}
	for cause, forms := range forms2 {
		for _, bad := range forms {
			_, err := ParsePoints2(slices.Concat(good2, bad, bad))
			wantError(t, err, "point 2 is "+cause)
		}
	}
	_, err := ParseScalars(append(make([]byte, ScalarSize), fr.Modulus().Bytes()...))
	wantError(t, err, "scalar 2 is not canonical: it is not below the group order")

	_, err = ParsePoints(good[1:])
	wantError(t, err, "wrong length: 95 bytes are not a whole number of 96-byte points")
	_, err = ParsePoints2(good)
	wantError(t, err, "wrong length: 96 bytes are not a whole number of 192-byte points")
	_, err = ParseScalars(good[:33])
	wantError(t, err, "wrong length: 33 bytes are not a whole number of 32-byte scalars")
}

func TestBadPointsHiddenInLongLists(t *testing.T) {
	const n = 800
	good, _ := distinctPoints(n)
	parse := func(added map[int]Point, offCurve ...int) error {
		points := slices.Clone(good)
		for i, p := range added {
			points[i].Add(&points[i], &p)
		}
		for _, i := range offCurve {
			// A point of order q on a curve with another b, which the
			// addition formulas cannot tell from this one.
			points[i].X.Mul(&points[i].X, new(fp.NewElement(4)))
			points[i].Y.Mul(&points[i].Y, new(fp.NewElement(8)))
		}
		_, err := ParsePoints(EncodePoints(points...))
		return err
	}
	for order, at := range map[int64]int{3: 0, 11: n - 1, 10177: n / 2, 859267: 1, 52437899: 333} {
		low := pointOfOrder(order)
		want := fmt.Sprintf("point %d is outside the subgroup", at+1)
		wantError(t, parse(map[int]Point{at: low}), want)
		_, err := ParsePoints(EncodePoints(low))
		wantError(t, err, "point 1 is outside the subgroup")
	}
	three := pointOfOrder(3)
	wantError(t, parse(map[int]Point{70: three, 700: signed(&three, true)}), "point 71 is outside the subgroup")
	wantError(t, parse(map[int]Point{7: three, 8: three, 9: three}), "point 8 is outside the subgroup")
	wantError(t, parse(nil, 600, 500), "point 501 is not on the curve")
	wantError(t, parse(map[int]Point{499: three}, 500), "point 500 is outside the subgroup")
	wantError(t, parse(map[int]Point{501: three}, 500), "point 501 is not on the curve")

	sparse := make([]Point, bucketRows+2)
	sparse[bucketRows] = three
	_, err := ParsePoints(EncodePoints(sparse...))
	wantError(t, err, fmt.Sprintf("point %d is outside the subgroup", bucketRows+1))
}

// The batch test's error bound holds only if it forms enough subsets, and each
// sum is exactly that of its subset, outside G1 too.
func TestRandomSubsets(t *testing.T) {
	points, _ := awkwardPoints(fewTests, 1)
	three := pointOfOrder(3)
	for i := 0; i < len(points); i += 2 {
		points[i].Add(&points[i], &three)
	}
	m := randomSubsets(points)
	sums, seen := m.bitSums(), map[string]bool{}
	for k, got := range sums {
		var want jacobian
		var members big.Int
		for row := range points {
			if m.digit(row, k/m.width())>>(k%m.width())&1 == 1 {
				want.AddMixed(&points[row])
				members.SetBit(&members, row, 1)
			}
		}
		if got != affine(&want) {
			t.Fatalf("the sum of subset %d is wrong", k)
		}
		seen[members.String()] = true
	}
	if len(seen) < 132 {
		t.Errorf("only %d different subsets", len(seen))
	}
}

func FuzzParsers(f *testing.F) {
	f.Add(EncodePoints(G().Point(), Point{}))
	f.Add(EncodePoints(pointOfOrder(3)))
	f.Add(EncodePoints2(G2(), Point2{}))
	f.Add(EncodeScalars(edgeScalars()[:3]...))
	f.Fuzz(func(t *testing.T, data []byte) {
		if points, err := ParsePoints(data); err == nil {
			outside := slices.ContainsFunc(points, func(p Point) bool { return !p.IsInSubGroup() })
			if outside || !bytes.Equal(EncodePoints(points...), data) || !slices.Equal(RestorePoints(data), points) {
				t.Error("ParsePoints accepted a bad list")
			}
		}
		if points, err := ParsePoints2(data); err == nil {
			outside := slices.ContainsFunc(points, func(p Point2) bool { return !p.IsInSubGroup() })
			if outside || !bytes.Equal(EncodePoints2(points...), data) {
				t.Error("ParsePoints2 accepted a bad list")
			}
		}
		if scalars, err := ParseScalars(data); err == nil && !bytes.Equal(EncodeScalars(scalars...), data) {
			t.Error("ParseScalars accepted a bad list")
		}
		RestorePoints(data) // must not panic
	})
}
