package paper

import (
	"errors"
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func TestMaskCheats(t *testing.T) {
	at := prepared.before(stepMask, "s2")
	runCheats(t, []cheat{
		{name: "shares under another key", at: at, check: unmet("key share"), play: masking(func(c *cheater, m *masks) {
			m.p = randomExponents(1)[0]
			m.masked = c.machine.preparation.packed[0].Share(m.p)
		})},
		{name: "a share that is wrong even modulo N", at: at, check: unmet("masked shares"),
			play: masking(func(c *cheater, m *masks) { m.masked = timesAt(m.masked, 0, c.machine.params.G.Element()) })},
		{name: "an s that nobody can decrypt", at: at, check: unmet("encrypted s, half 0"),
			play: masking(func(_ *cheater, m *masks) { m.encrypted[0] = timesG(m.encrypted[0]) })},
		{name: "an s that shifts v", at: at, check: unmet("encrypted s, half 1"),
			play: masking(func(_ *cheater, m *masks) { m.encrypted[1] = timesG(m.encrypted[1]) })},
		{name: "a mask changed after the proof", at: at, check: unmet("key share"), play: editing(0, func(c *cheater, masked []byte) []byte {
			return timesAt(c.machine.params.P.Restore(masked), 0, c.onePlusN()).Bytes()
		})},
		{name: "signatures before the preparation is done", at: at, check: "the instance waits for another", harmless: true, play: func(c *cheater) wire.Draft {
			return c.parties["court"].Draft(c.lastQuery().Name, stepSign, c.running())
		}},
	})
}

type masks struct {
	p         *big.Int
	masked    residue.List
	encrypted elgamal.List
}

func masking(edit func(*cheater, *masks)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		x, s, randomness := c.machine.preparation, randomScalars(sceneRows), randomScalars(sceneRows)
		m := masks{c.secrets().p, x.packed[0].Share(c.secrets().p), elgamal.Encrypt(c.machine.keys.elGamal, curve.H().ExpEach(s), randomness)}
		edit(c, &m)
		return c.posting(c.turn.prove(x.maskRelation(c.turn, m.masked, m.encrypted, m.p, s, randomness), m.masked.Bytes(), m.encrypted.Bytes()))
	}
}

// These are the only cheats that no check can pin on anyone.
func TestLiesThatAbortATraceOut(t *testing.T) {
	t.Parallel()
	lyingMask := func(shift uint) func(*cheater) wire.Draft {
		return func(c *cheater) wire.Draft {
			mu, nu := drawMasks(c.turn.seed, "mu", sceneRows), drawMasks(c.turn.seed, "nu", sceneRows)
			packed := make([]*big.Int, sceneRows)
			for j := range packed {
				packed[j] = packPair(mu[j], nu[j])
			}
			packed[0].Add(packed[0], new(big.Int).Lsh(big.NewInt(1), shift))
			return c.posting(c.machine.preparation.postMasks(c.turn, packed, reduce(mu)))
		}
	}
	for _, lie := range []cheat{
		{name: "about a mask of s", at: prepared.before(stepMask, "s2"), play: lyingMask(0)},
		{name: "about a mask of c", at: prepared.before(stepMask, "s2"), play: lyingMask(packShift)},
		{name: "about c in the delivery", at: tracedOut.before(stepDeliver, "s2"), play: deliveringOut(func(_ *curve.Scalar, c *pedersen.Column) {
			c.Values[0] = randomScalar()
			*c = pedersen.CommitColumn(c.Values, c.Opening)
		}, nil)},
	} {
		t.Run(lie.name, func(t *testing.T) {
			t.Parallel()
			c := lie.at.enter(t)
			q := c.lastQuery()
			c.honest(lie.play(c), nil)
			c.runWhere(func(slot wire.Slot) bool { return slot.Instance == Preparation || slot.Instance == q.Name })
			court := partyOn(c.replay(c.roleOptions("court"), c.log), "court")
			if answer, err := court.Answer(q.Report.ID); answer != nil || !errors.Is(err, engine.ErrNoClassFits) {
				t.Fatalf("one row is spoilt, and the querier gets %v, %v", answer, err)
			}
			c.trace(sceneRequest(policy.TraceOut, ByLabel))
		})
	}
}

// Modulo N² the commitment and the response would give ∏(1+N)^(mask·e) away.
func TestTheMaskProofIsSentModuloN(t *testing.T) {
	t.Parallel()
	c := prepared.before(stepMask, "s2").enter(t)
	params, fields := c.machine.params, c.honestFields()
	proof, size := fields[2], params.Q.Size()
	if want := 2*size + 2*curve.PointSize + alphaResponse + 2*curve.ScalarSize; len(proof) != want {
		t.Fatalf("the proof has %d bytes, not %d", len(proof), want)
	}
	_, err := params.Q.Parse(proof[:2*size])
	c.must(err)

	r := sigma.New(c.turn.context)
	r.ModRows("masked shares", params.P.Restore(fields[0]), c.machine.preparation.packed[0][0], r.Integer("p", paillier.ExponentBits, c.secrets().p))
	inFull, err := r.Prove(c.turn.seed)
	c.must(err)
	wantError(t, r.Verify(inFull), unmet("masked shares"))
}
