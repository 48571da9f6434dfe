package paper

import (
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/wire"
)

func TestDecryptionCheats(t *testing.T) {
	at, opening := mixed.before(stepDecrypt, "s2"), tracedIn.before(stepOpen, "s2")
	runCheats(t, []cheat{
		{name: "a share that changes an output", at: at, check: unmet("decryption shares"),
			play: decrypting(func(c *cheater, shares residue.List) residue.List { return timesAt(shares, 0, c.onePlusN()) })},
		{name: "shares that move value between two blocks of a row", at: mixedWide.before(stepDecrypt, "s1"), check: unmet("decryption shares"),
			play: decrypting(func(c *cheater, shares residue.List) residue.List {
				inverse, _ := c.onePlusN().Inverse()
				return timesAt(timesAt(shares, 0, c.onePlusN()), shares.Len()/2, inverse)
			})},
		{name: "shares under another key", at: at, check: unmet("key share"), play: func(c *cheater) wire.Draft {
			p := randomExponents(1)[0]
			return c.decryption(c.machine.mix.half(0).Exp(p), p)
		}},

		{name: "a wrong share of a blinded signature", at: opening, check: unmet("decryption shares"), play: func(c *cheater) wire.Draft {
			return c.opening(timesG(c.blinding().products[0].Share(c.secrets().a)), c.secrets().a)
		}},
		{name: "shares of blinded signatures under another key", at: tracedOut.before(stepOpen, "s2"), check: unmet("key share"), play: func(c *cheater) wire.Draft {
			a := randomScalar()
			return c.opening(c.blinding().products[0].Share(a), a)
		}},
	})
}

func decrypting(edit func(*cheater, residue.List) residue.List) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		p := c.secrets().p
		return c.decryption(edit(c, c.machine.mix.half(0).Exp(p)), p)
	}
}

func (c *cheater) decryption(shares residue.List, p *big.Int) wire.Draft {
	return c.posting(c.turn.prove(c.machine.mix.decryptionRelation(c.turn, shares, p), shares.Bytes()))
}

func (c *cheater) opening(shares []curve.Point, a curve.Scalar) wire.Draft {
	return c.posting(c.turn.prove(c.blinding().openingRelation(c.turn, shares, a), curve.EncodePoints(shares...)))
}
