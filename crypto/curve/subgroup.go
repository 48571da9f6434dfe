package curve

import (
	"crypto/rand"
	"encoding/binary"
)

const (
	// subsetCount is the least number of random subsets in a batch test.
	subsetCount = 132
	// fewTests is the least number of points for which a batch test is
	// cheaper than testing each.
	fewTests = 192
)

// firstOutsideSubgroup returns the index of the first point outside G1, or -1.
// All points must be on the curve.
//
// It can err only if a batch test passes a range that holds the first such
// point. Bisecting bucketRows down to fewTests, fewer than 16 tests meet that
// point, so it errs with probability below 16·2⁻¹³² = 2⁻¹²⁸.
func firstOutsideSubgroup(points []Point) int {
	if len(points) < fewTests {
		return firstFailing(points)
	}
	if len(points) <= bucketRows && subsetsInSubgroup(points) {
		return -1
	}
	middle := len(points) / 2
	if i := firstOutsideSubgroup(points[:middle]); i >= 0 {
		return i
	}
	if i := firstOutsideSubgroup(points[middle:]); i >= 0 {
		return middle + i
	}
	return -1
}

func firstFailing(points []Point) int {
	return firstIndex(len(points), 2, func(i int) bool {
		return !isIdentity(&points[i]) && !points[i].IsInSubGroup()
	})
}

// subsetsInSubgroup passes every list of points in G1, and any other list of
// points on the curve with probability at most 2^-subsetCount.
//
// One sum with long random weights would not do. The cofactor is divisible by
// 3, and a component of order 3 vanishes under a third of all weights. So this
// tests the sums of many random subsets, each exactly.
//
// Let P be a point outside G1, and fix which other points a subset has. The
// sums with and without P differ by P, so at most one of them lies in G1: the
// subset passes with probability at most 1/2, whatever the other points are.
// Each bit of a point's digits is a fresh secret coin that decides its place
// in one subset, so the subsets are independent, and the bounds multiply.
func subsetsInSubgroup(points []Point) bool {
	return firstFailing(randomSubsets(points).bitSums()) < 0
}

// randomSubsets draws at least subsetCount uniform bits for each point.
func randomSubsets(points []Point) *digitMatrix {
	width := cheapestWidth(func(width int) int {
		return ceilDiv(subsetCount, width) * (len(points) + 1<<width)
	})
	windows, largest := ceilDiv(subsetCount, width), 1<<width-1
	coins := make([]byte, 2*windows*len(points))
	rand.Read(coins)
	return &digitMatrix{
		points:  points,
		windows: windows,
		largest: largest,
		digit: func(row, window int) int {
			return int(binary.LittleEndian.Uint16(coins[2*(window*len(points)+row):])) & largest
		},
	}
}
