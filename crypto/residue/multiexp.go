package residue

import (
	"cmp"
	"math"
	"math/big"
	"runtime"

	"github.com/tracemix/tmix/internal/modular"
	"github.com/tracemix/tmix/internal/parallel"
)

const (
	// multiExpBatch bounds the elements that are unpacked at a time, and so
	// the memory of a multi-exponentiation: about 20 MB under the default N.
	multiExpBatch = 1 << 15
	// maxBucketBits bounds a core's buckets likewise.
	maxBucketBits = 13
	// minStrausTerms is the least work worth a chain of squarings of its own.
	minStrausTerms = 16
	// coresPerSweep is the most cores that share the windows of the same
	// elements. More would force narrow windows, so they split the elements.
	coresPerSweep = 8
)

// MultiExp returns ∏ l[i]^exps[i], for exponents ≥ 0.
func (l List) MultiExp(exps []*big.Int) Element {
	l.mustHave(len(exps))
	n, ring := l.Len(), l.group.ring
	result := product{ring: ring, z: ring.New()}
	if n > 0 {
		batch := ceilDiv(n, ceilDiv(n, multiExpBatch))
		bases := ring.Vector(batch)
		for lo := 0; lo < n; lo += batch {
			hi := min(lo+batch, n)
			parallel.For(hi-lo, cheapGrain, func(from, to int) {
				for i := from; i < to; i++ {
					l.load(bases.At(i), lo+i)
				}
			})
			result.mul(terms{ring, bases, exps[lo:hi]}.evaluate())
		}
	}
	return Element{l.group, result.finish()}
}

// terms stands for ∏ bases[i]^exps[i].
type terms struct {
	ring  *modular.Ring
	bases modular.Vector
	exps  []*big.Int
}

// evaluate takes whichever method needs fewer multiplications on each core.
func (t terms) evaluate() modular.Residue {
	length := 0
	for _, e := range t.exps {
		mustNotBeNegative(e)
		length = max(length, e.BitLen())
	}
	n, cores := len(t.exps), runtime.GOMAXPROCS(0)
	share := min(n, max(ceilDiv(n, cores), minStrausTerms))
	_, perTerm := slidingWindow(length)
	sweeps := ceilDiv(cores, coresPerSweep)
	windows, cost := bucketWindows(ceilDiv(n, sweeps), length, cores/sweeps)
	if share*perTerm <= cost {
		return t.inParts(share, t.straus)
	}
	return t.inParts(ceilDiv(n, sweeps), func(lo, hi int) modular.Residue {
		return t.pippenger(lo, hi, length, windows)
	})
}

// inParts multiplies the results of method on ranges of the given size.
func (t terms) inParts(size int, method func(lo, hi int) modular.Residue) modular.Residue {
	n := len(t.exps)
	parts := parallel.Map(ceilDiv(n, size), func(k int) modular.Residue {
		return method(k*size, min((k+1)*size, n))
	})
	for _, part := range parts[1:] {
		t.ring.Mul(parts[0], parts[0], part)
	}
	return parts[0]
}

func (t terms) straus(lo, hi int) modular.Residue {
	powers := make([]slidingPower, hi-lo)
	for i := range powers {
		powers[i] = newSlidingPower(t.ring, t.bases.At(lo+i), t.exps[lo+i])
	}
	return interleave(t.ring, powers)
}

// bucketWindows returns into how many windows Pippenger's method should cut n
// exponents of the given length, and the multiplications on the busiest core.
func bucketWindows(n, length, cores int) (windows, cost int) {
	cost = math.MaxInt
	for count := max(ceilDiv(length, maxBucketBits), 1); count <= max(length, 1); count++ {
		// Windows differ by at most one bit, and a wider one has twice the buckets.
		buckets := (count + length%count) << (length / count) / count
		if c := ceilDiv(count, cores) * (n + buckets); c < cost {
			windows, cost = count, c
		}
	}
	return windows, cost
}

// pippenger cuts the exponents into windows, and gives each to one core.
func (t terms) pippenger(lo, hi, length, windows int) modular.Residue {
	// The wide windows come first, so that the cores finish together.
	start := func(k int) int { return k*(length/windows) + min(k, length%windows) }
	sums := parallel.Map(windows, func(k int) modular.Residue {
		return t.sweep(lo, hi, start(k), start(k+1)-start(k))
	})
	result := product{ring: t.ring, z: t.ring.New()}
	for k := windows - 1; k >= 0; k-- {
		for range start(k+1) - start(k) {
			result.square()
		}
		result.mul(sums[k])
	}
	return result.finish()
}

// sweep returns ∏ bases[i]^dᵢ, where dᵢ is one window of exponent i. It takes
// the bases in falling order of dᵢ. After those of each digit, the running
// product joins the result, which so gets each base dᵢ times.
func (t terms) sweep(lo, hi, bit, width int) modular.Residue {
	// Buckets are linked lists of indexes, counted from 1 so that 0 ends them.
	first, next := make([]int32, 1<<width), make([]int32, hi-lo+1)
	for i, e := range t.exps[lo:hi] {
		digit := window(e, bit, width)
		first[digit], next[i+1] = int32(i+1), first[digit]
	}
	running := product{ring: t.ring, z: t.ring.New()}
	result := product{ring: t.ring, z: t.ring.New()}
	for digit := len(first) - 1; digit > 0; digit-- {
		for i := first[digit]; i != 0; i = next[i] {
			if ahead := cmp.Or(next[i], first[digit-1]); ahead != 0 {
				t.bases.At(lo + int(ahead) - 1).Prefetch()
			}
			running.mul(t.bases.At(lo + int(i) - 1))
		}
		if running.started {
			result.mul(running.z)
		}
	}
	return result.finish()
}
