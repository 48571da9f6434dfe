package proof

import (
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A Pair is what a pass works on: two lists of one length, whose rows move
// together. The first is opened in the end. The second has width 1.
type Pair struct{ First, Second *List }

func (p Pair) lists() [2]*List { return [2]*List{p.First, p.Second} }

func shuffleShape(width, n int) shape {
	return shape{{"first list", (width + 1) * n}, {"second list", 2 * n}, {"W", n}, {"Z", n}}.
		proved(3+n+(width+1)+2, rowSecrets+2*n)
}

// ShuffleSize returns the length of a shuffle's fields, all together, for a
// first list of that width. No other post of a pass is as long.
func ShuffleSize(width, rows int) int { return shuffleShape(width, rows).size() }

// Shuffle makes a shuffle of the given lists. It takes variable time.
func (k *Keys) Shuffle(context oracle.Transcript, seed oracle.Seed, given Pair) [][]byte {
	s, n := k.newShuffle(context, given), given.First.Len()
	seed = seed.For(s.statement)
	order := seed.Stream("permutation").Permutation(n) // row j comes from row order[j]
	alpha, r := uniform(seed, "alpha", n), [2][]scalar{uniform(seed, "first", n), uniform(seed, "second", n)}
	made := Pair{k.reEncrypt(given.First, order, r[0]), k.reEncrypt(given.Second, order, r[1])}
	back := inverse(order)
	e := s.fix(made, &column{data: blind(make([]byte, n*size), baseH(), generators(n), back, alpha)})

	// The made rows are never decoded: their powers follow from the given ones'.
	s.madePower = func(list, part int, x []scalar) point {
		column, moved := given.lists()[list].parts[part], vector(n, func(i int, z *scalar) { *z = x[back[i]] })
		defer column.spare()
		return ristretto.Product(column.power(moved), exp(k.bases[part].Point(), dot(r[list], x)))
	}
	permuted := vector(n, func(j int, z *scalar) { *z = e[order[j]] })
	return s.prove(seed, e, witness{alpha, r, permuted, runningProducts(permuted)})
}

func inverse(order []int) []int {
	back := make([]int, len(order))
	for j, i := range order {
		back[i] = j
	}
	return back
}

// reEncrypt returns the list whose row j is row order[j], under the further randomness r[j].
func (k *Keys) reEncrypt(given *List, order []int, r []scalar) *List {
	made := newList(make([]byte, len(order)*CiphertextSize(given.Width())), given.Width())
	sideBySide(len(order), len(given.parts), func(p int) {
		defer given.parts[p].spare()
		blind(made.parts[p].data, k.bases[p], given.parts[p].points(), order, r)
	})
	return made
}

// blind fills data with the encodings of points[order[j]]·base^r[j], and returns it.
func blind(data []byte, base *ristretto.Base, points []point, order []int, r []scalar) []byte {
	moved := make([]point, min(len(order), chunk))
	inChunks(len(order), func(lo, hi int) {
		for j, i := range order[lo:hi] {
			moved[j] = points[i]
		}
		copy(data[lo*size:], ristretto.EncodePoints(ristretto.MulExpVarTime(moved[:hi-lo], powers(base, r[lo:hi]))...))
	})
	return data
}

// CheckShuffle checks a shuffle of the given lists, and returns the lists that
// it made. It has the given ones forget their points as it goes.
func (k *Keys) CheckShuffle(context oracle.Transcript, fields [][]byte, trusted bool, given Pair) (Pair, error) {
	in, err := shuffleShape(given.First.Width(), given.First.Len()).read(fields)
	if err != nil {
		return Pair{}, err
	}
	made, w, z := Pair{in.list(given.First.Width()), in.list(1)}, in.column(), in.column()
	if !trusted {
		for _, part := range slices.Concat(given.First.parts, given.Second.parts) {
			part.spare()
		}
		var decoding sync.WaitGroup // hashing the statement keeps only one core busy
		decoding.Go(func() { w.points() })
		s := k.newShuffle(context, given)
		r := s.relation(s.fix(made, w), chain{z: z})
		decoding.Wait()
		if err := in.verify(r); err != nil {
			return Pair{}, err
		}
	}
	made.First.detach()
	made.Second.detach()
	return made, nil
}
