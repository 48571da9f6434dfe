package paper

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Package shuffle has a cheat for each equation of the permutation proof.
func TestPermutationCheats(t *testing.T) {
	at := mixed.before(stepCommit, "s2")
	runCheats(t, []cheat{
		{name: "a W that takes one row twice", at: at, check: unmet("product of W"),
			play: committing(func(w []curve.Point) { w[0] = w[1] })},
		{name: "a W that blends two rows", at: at, check: unmet("weighted W"), play: committing(func(w []curve.Point) {
			u := curve.U(1)[0]
			w[0].Add(&w[0], &u)
			w[1].Sub(&w[1], &u)
		})},
		{name: "another's W and proof", at: at, play: signedBy("s3"), check: "permutation proof"},
	})
}

func committing(edit func(w []curve.Point)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		edit(c.turn.party.pi().W)
		return c.posting(c.machine.mix.commit(c.turn))
	}
}

func TestMixShuffleCheats(t *testing.T) {
	at, wide := mixed.before(stepShuffle, "s2"), mixedWide.before(stepShuffle, "s2")
	runCheats(t, []cheat{
		{name: "a row replaced", at: at, check: unmet("column 1, half 0"), play: mixing(0, func(c *cheater, l paillier.List) paillier.List {
			other := c.newSender("other").ciphertexts
			return eachHalf(l, func(half int, list residue.List) residue.List {
				return list.Group().Concat(other.Slice(half, half+1), list.Slice(1, list.Len()))
			})
		})},
		{name: "a row doubled", at: at, check: unmet("column 1, half 0"),
			play: mixing(0, func(_ *cheater, l paillier.List) paillier.List { return l.Pick([]int{0, 0, 2, 3}) })},
		{name: "a row multiplied by another", at: at, check: unmet("column 1, half 0"), play: mixing(0, func(_ *cheater, l paillier.List) paillier.List {
			return eachHalf(l, func(_ int, list residue.List) residue.List { return timesAt(list, 0, list.At(1)) })
		})},
		{name: "a row dropped", at: at, check: "malformed column 1, half 0: it has 1536 bytes, not 2048", play: func(c *cheater) wire.Draft {
			fields, size := c.honestFields(), c.machine.params.P.Size()
			return c.posting([][]byte{fields[0][size:], fields[1][size:], fields[2]}, nil)
		}},
		{name: "a row spoilt", at: at, play: mixing(0, shifting(0)), check: unmet("column 1, half 0")},
		{name: "a record changed", at: at, play: mixing(0, shifting(1)), check: unmet("column 1, half 1")},
		{name: "a second block spoilt", at: wide, play: mixing(1, shifting(0)), check: unmet("column 2, half 0")},
		{name: "a second block changed", at: wide, play: mixing(1, shifting(1)), check: unmet("column 2, half 1")},
		{name: "second blocks swapped between rows", at: wide, check: unmet("column 2, half 0"),
			play: mixing(1, func(_ *cheater, l paillier.List) paillier.List { return l.Pick([]int{1, 0}) })},
		{name: "another permutation than the one in W", at: at, play: byAnotherPermutation, check: unmet("weighted W")},

		{name: "a response below its range", at: at, check: `response 1 for "permuted weights" is out of range`,
			play: editing(-1, func(c *cheater, proof []byte) []byte { clear(c.firstResponse(proof)[:4]); return proof })},
		{name: "a response above its range", at: at, check: `response 1 for "permuted weights" is out of range`,
			play: editing(-1, func(c *cheater, proof []byte) []byte { c.firstResponse(proof)[0] = 0x40; return proof })},
		{name: "a response that is not below q", at: at, check: `response for "permuted weights": scalar 1 is not canonical`,
			play: editing(-1, func(c *cheater, proof []byte) []byte { c.firstResponse(proof)[0] = 0xff; return proof })},

		{name: "a turn skipped", at: at, play: signedBy("s3"), check: `out of turn: the step due is "shuffle", by s2`, harmless: true},
		{name: "a turn taken twice", at: at, play: again, check: "slot taken", harmless: true},
		{name: "a turn taken twice, under another counter", at: at, check: "this step takes no counter", harmless: true, play: func(c *cheater) wire.Draft {
			draft := again(c)
			draft.Slot.Counter = 1
			return draft
		}},
		{name: "a later step in its place", at: at, check: `out of turn: the step due is "shuffle", by s2`, harmless: true,
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Slot.Step = stepDecrypt })},
		{name: "a preparation that no query needs", at: at, check: "no such instance has begun", harmless: true,
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Slot.Instance = Preparation })},
		{name: "a shuffle that does not vouch for the one before", at: at, check: "wrong basis",
			play: relabelled(func(c *cheater, d *wire.Draft) { d.Basis = c.posts[len(c.posts)-2].Post.Running })},
	})
}

func TestQueryShuffleCheats(t *testing.T) {
	in, out := tracedIn.before(stepShuffle, "s2"), tracedOut.before(stepShuffle, "s2")
	runCheats(t, []cheat{
		{name: "a signature spoilt", at: in, check: unmet("column 1, half 0"),
			play: shuffling(func(l elgamal.List) elgamal.List { return elgamal.List{timesG(l[0]), l[1]} })},
		{name: "a signature changed", at: out, check: unmet("column 1, half 1"),
			play: shuffling(func(l elgamal.List) elgamal.List { return elgamal.List{l[0], timesG(l[1])} })},
		{name: "a signature doubled", at: out, check: unmet("column 1, half 0"),
			play: shuffling(func(l elgamal.List) elgamal.List { return l.Pick([]int{0, 0, 2, 3}) })},
		{name: "another permutation in a trace in than in the mix", at: in, play: byAnotherPermutation, check: unmet("weighted W")},
		{name: "another permutation in a trace out than in the mix", at: out, play: byAnotherPermutation, check: unmet("weighted W")},
		{name: "another permutation in the preparation than in the mix", at: prepared.before(stepShuffle, "s2"), play: byAnotherPermutation, check: unmet("weighted W")},
		{name: "a trace in shuffled forward, with a true proof of that", at: in, play: theWrongWay(true), check: unmet("weighted W")},
		{name: "a trace in shuffled forward, and called backward", at: in, play: theWrongWay(false), check: unmet("column 1, half 0")},
		{name: "a trace out shuffled backward, and called forward", at: out, play: theWrongWay(false), check: unmet("column 1, half 0")},
		{name: "the servers in the wrong order", at: tracedIn.before(stepShuffle, "s3"), play: signedBy("s1"), check: `the step due is "shuffle", by s3`, harmless: true},
	})
}

func eachHalf(l paillier.List, edit func(half int, list residue.List) residue.List) paillier.List {
	return paillier.List{edit(0, l[0]), edit(1, l[1])}
}

func shifting(half int) func(*cheater, paillier.List) paillier.List {
	return func(c *cheater, l paillier.List) paillier.List {
		l[half] = timesAt(l[half], 0, c.onePlusN())
		return l
	}
}

// firstResponse returns z₁ in the proof of a shuffle of one Paillier column.
func (c *cheater) firstResponse(proof []byte) []byte {
	return proof[curve.PointSize+2*c.machine.params.P.Size():][:curve.ScalarSize]
}

// mixing shuffles the records, and changes one column of the result.
func mixing(column int, edit func(*cheater, paillier.List) paillier.List) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		pi, key := c.turn.party.pi(), c.machine.keys.paillier
		var fields [][]byte
		var columns []shuffle.Column
		for b, left := range c.machine.mix.blocks {
			alphas := randomExponents(left.Len())
			right := left.Pick(pi.Order(shuffle.Forward)).Rerandomise(key, alphas)
			if b == column {
				right = edit(c, right)
			}
			fields, columns = append(fields, right[0].Bytes(), right[1].Bytes()), append(columns, shuffle.Paillier(key, left, right, alphas))
		}
		proof, err := pi.Prove(c.turn.context, c.turn.seed, shuffle.Forward, columns...)
		return c.posting(append(fields, proof), err)
	}
}

// byAnotherPermutation shuffles faultlessly, but not as W says.
func byAnotherPermutation(c *cheater) wire.Draft {
	party := c.turn.party
	party.swapPermutation()
	defer func() { party.permutation = nil }()
	return c.posting(c.honestly())
}

func (p *party) swapPermutation() {
	committed := p.pi()
	for slices.Equal(p.permutation.Order(shuffle.Forward), committed.Order(shuffle.Forward)) {
		p.permutation = shuffle.Draw(oracle.NewSeed(), len(committed.W))
	}
	p.permutation.W = committed.W
}

// inHand returns the list that the latest query is shuffling, and which way.
func (w *world) inHand() (list *elgamal.List, d, opposite shuffle.Direction) {
	switch x := w.protocol.(type) {
	case *traceIn:
		list = &x.list
	case *traceOut:
		list = &x.list
	case *labelling:
		x.list = x.given()
		list = &x.list
	}
	if w.lastQuery().Kind == policy.TraceIn {
		return list, shuffle.Backward, shuffle.Forward
	}
	return list, shuffle.Forward, shuffle.Backward
}

// shuffle moves the list in hand one way, changes it, and proves a shuffle in the claimed direction.
func (c *cheater) shuffle(moved, claimed shuffle.Direction, edit func(elgamal.List) elgamal.List) wire.Draft {
	given, _, _ := c.inHand()
	pi, randomness := c.turn.party.pi(), randomScalars(given.Len())
	made := edit(given.Pick(pi.Order(moved)).Rerandomise(c.machine.keys.elGamal, randomness))
	proof, err := pi.Prove(c.turn.context, c.turn.seed, claimed, c.machine.elGamalColumn(claimed, *given, made, randomness))
	return c.posting([][]byte{made.Bytes(), proof}, err)
}

func shuffling(edit func(elgamal.List) elgamal.List) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		_, d, _ := c.inHand()
		return c.shuffle(d, d, edit)
	}
}

func theWrongWay(admitted bool) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		_, claimed, moved := c.inHand()
		if admitted {
			claimed = moved
		}
		return c.shuffle(moved, claimed, func(l elgamal.List) elgamal.List { return l })
	}
}
