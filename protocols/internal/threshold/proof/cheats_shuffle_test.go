package proof

import (
	"fmt"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// A forgery is a shuffle of three rows by any linear maps, proved as an honest one is.
type forgery struct {
	committed matrix // Wᵢ = h^αᵢ·∏ u_j^committed[j][i]
	weighted  matrix // e′ = weighted·e
	moved     matrix // made_j = ∏ givenᵢ^moved[j][i], before re-encryption
	// change alters one part of the made rows.
	change func(list, part int, made []point)
	// mendChain ends the chain at ∏e, whatever the product of e′.
	mendChain bool
}

// A matrix holds twice each entry, so that halves can be written.
type matrix [3][3]int

var rotation = matrix{{0, 2, 0}, {0, 0, 2}, {2, 0, 0}}

func (a matrix) row(j int) []scalar {
	return halves([]scalar{scalarOf(a[j][0]), scalarOf(a[j][1]), scalarOf(a[j][2])})
}

func (a matrix) transposed() (b matrix) {
	for i := range 9 {
		b[i/3][i%3] = a[i%3][i/3]
	}
	return b
}

// apply returns base^r[j]·∏ points[i]^a[j][i] for each j.
func (a matrix) apply(points []point, base *ristretto.Base, r []scalar) []point {
	return ristretto.MulExp([]point{ristretto.MultiExp(points, a.row(0)), ristretto.MultiExp(points, a.row(1)), ristretto.MultiExp(points, a.row(2))}, powers(base, r))
}

func (f forgery) play(m mixnet) error {
	context, seed, given := contextOf("shuffle", 0), seedOf(0), m.inputs(3)
	w := witness{alpha: uniform(seed, "alpha", 3), randomness: [2][]scalar{uniform(seed, "first", 3), uniform(seed, "second", 3)}}
	var made [2]*List
	for list, l := range given.lists() {
		var data []byte
		for p, part := range l.parts {
			points := f.moved.apply(part.points(), m.bases[p], w.randomness[list])
			if f.change != nil {
				f.change(list, p, points)
			}
			data = append(data, ristretto.EncodePoints(points...)...)
		}
		made[list] = newList(data, l.Width())
	}
	s := m.newShuffle(context, given)
	e := s.fix(Pair{made[0], made[1]}, columnOf(f.committed.transposed().apply(generators(3), baseH(), w.alpha)...))
	w.permuted = vector(3, func(j int, z *scalar) { *z = dot(f.weighted.row(j), e) })
	w.products = runningProducts(w.permuted)
	if f.mendChain {
		w.products[3] = product(e)
	}
	_, err := m.CheckShuffle(context, s.prove(seed, e, w), false, given)
	return err
}

func TestShuffleCheats(t *testing.T) {
	m := newMixnet(t, small)
	play := func(equation, story string, f forgery) { cheat(t, equation, story, func() error { return f.play(m) }) }
	if err := (forgery{committed: rotation, weighted: rotation, moved: rotation}).play(m); err != nil {
		t.Fatalf("a forgery that is a permutation is refused: %v", err)
	}

	// One row is squared and another has its root taken. The weights' product stays.
	scaled, unscaled := matrix{{4, 0, 0}, {0, 1, 0}, {0, 0, 2}}, matrix{{1, 0, 0}, {0, 4, 0}, {0, 0, 2}}
	play("sum of W", "rows raised to powers, and committed so", forgery{committed: scaled, weighted: scaled, moved: unscaled})
	play("weighted W", "rows raised to powers, behind a true permutation", forgery{committed: rotation, weighted: scaled, moved: unscaled})

	// Two rows are blended. Each row of the matrix still adds up to 1.
	blended, unblended := matrix{{4, -2, 0}, {0, 2, 0}, {0, 0, 2}}, matrix{{1, 0, 0}, {1, 2, 0}, {0, 0, 2}}
	play("end of the chain", "rows blended", forgery{committed: blended, weighted: blended, moved: unblended})
	play("chain", "rows blended, with a false last link", forgery{committed: blended, weighted: blended, moved: unblended, mendChain: true})

	for list, equation := range []string{"first ciphertexts", "second ciphertexts"} {
		altered := func(story string, change func(part int, made []point)) {
			play(equation, story, forgery{committed: rotation, weighted: rotation, moved: rotation, change: func(l, p int, made []point) {
				if l == list {
					change(p, made)
				}
			}})
		}
		altered("a row dropped", func(p int, made []point) { made[2] = m.bases[p].Point() })
		altered("a row doubled", func(_ int, made []point) { made[1] = made[0] })
		altered("two rows swapped in this list only", func(_ int, made []point) { made[0], made[1] = made[1], made[0] })
		for part := range []int{m.Width, 1}[list] + 1 {
			altered(fmt.Sprint("a factor moved between two rows in part ", part), func(p int, made []point) {
				if p == part {
					shift(made, 0, 2)
				}
			})
		}
	}
}

// shift moves a factor from one point to another, so that their product stays.
func shift(points []point, from, to int) {
	g := ristretto.G().Point()
	points[from], points[to] = over(points[from], g), ristretto.Product(points[to], g)
}

func TestErrorsInTwoLinksDoNotCancel(t *testing.T) {
	const n = 4
	secrets, nonces := uniform(seedOf(0), "secrets", rowSecrets+2*n), uniform(seedOf(0), "nonces", rowSecrets+2*n)
	permuted := secrets[rowSecrets:][:n]
	c := newChain(runningProducts(permuted), uniform(seedOf(0), "chain", n))
	copy(secrets[rowSecrets+n:], c.betas(permuted))
	responses := vector(len(secrets), func(i int, z *scalar) { z.MultiplyAdd(&half, &secrets[i], &nonces[i]) })
	for from := range n {
		commitments := must(ristretto.ParsePoints(c.commit(nonces)))
		if !c.holds(commitments, half, responses) {
			t.Fatal("a true chain is refused")
		}
		if shift(commitments, from, (from+1)%n); c.holds(commitments, half, responses) {
			t.Fatal("two false links pass together")
		}
	}
}

func TestNoTwoShufflesShareAPermutation(t *testing.T) {
	const n = 24
	m := newMixnet(t, Params{2, 2, 1})
	numbers, seen := Numbers(n), map[string]bool{}
	for _, c := range []struct {
		context, seed int
		second        *List
	}{{0, 0, numbers}, {1, 0, numbers}, {0, 1, numbers}, {0, 0, Labels(make([]uint16, n))}} {
		given, context := Pair{numbers, c.second}, contextOf("shuffle", c.context)
		made := must(m.CheckShuffle(context, m.Shuffle(context, seedOf(c.seed), given), false, given))
		if string(made.First.parts[0].data) == string(made.Second.parts[0].data) {
			t.Fatal("a row's two ciphertexts share their randomness")
		}
		seen[fmt.Sprint(newLogarithms(n+1).find(nil, m.decrypt(made.First, m.openings("", made.First, []int{0, 1}), 0, 0, n)))] = true
	}
	if len(seen) != 4 {
		t.Fatalf("4 shuffles have %d permutations", len(seen))
	}
}
