package paper

import (
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/wire"
)

func TestKeyCheats(t *testing.T) {
	last := keyed.before(stepKey, "s3")
	runCheats(t, []cheat{
		{name: "a rogue ElGamal key, which cancels the others'", at: last, check: unmet("A"),
			play: rogueKey(func(key *serverKey, others []serverKey) {
				key.a.Sub(&key.a, &others[0].a).Sub(&key.a, &others[1].a)
			})},
		{name: "a rogue Paillier key, which cancels the others'", at: last, check: unmet("H"),
			play: rogueKey(func(key *serverKey, others []serverKey) { key.h, _ = key.h.Div(others[0].h.Mul(others[1].h)) })},
		{name: "another's key for shares", at: last, check: unmet("D"),
			play: rogueKey(func(key *serverKey, others []serverKey) { key.d = others[0].d })},
		{name: "another's keys and proof", at: keyed.before(stepKey, "s1"), play: signedBy("s2"), check: unmet("A")},

		{name: "the identity as A", at: last, check: "a key is the identity",
			play: keysOf(func(_ *cheater, s *serverSecrets) { s.a.SetZero() })},
		{name: "the identity as D", at: last, check: "a key is the identity",
			play: keysOf(func(_ *cheater, s *serverSecrets) { s.d.SetZero() })},
		{name: "the identity as H", at: last, check: "a key is the identity",
			play: keysOf(func(_ *cheater, s *serverSecrets) { s.p = new(big.Int) })},
		{name: "secrets that all servers chose to cancel", at: last, check: "the joint key is the identity",
			play: keysOf(func(c *cheater, s *serverSecrets) {
				first, second := c.parties["s1"].secrets().a, c.parties["s2"].secrets().a
				s.a = negative(*first.Add(&first, &second))
			})},

		{name: "keys from a party that is no server", at: last, play: signedBy("north"), check: "wrong role", harmless: true},
		{name: "a second set of keys", at: last, play: again, check: "slot taken", harmless: true},
	})
}

// rogueKey posts a key whose secret the server does not know.
func rogueKey(edit func(key *serverKey, others []serverKey)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		keys := c.machine.keys
		key := keys.public(c.secrets())
		edit(&key, keys.servers)
		return c.posting(keys.post(c.turn, key, c.secrets()))
	}
}

// keysOf posts the keys of badly chosen secrets, with a true proof.
func keysOf(edit func(*cheater, *serverSecrets)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		keys, secrets := c.machine.keys, c.secrets()
		edit(c, &secrets)
		return c.posting(keys.post(c.turn, keys.public(secrets), secrets))
	}
}

func TestAPartyNoticesKeysFromAnotherSeed(t *testing.T) {
	t.Parallel()
	c := keyed.before(stepKey, "s2").enter(t)
	c.must(c.parties["s2"].CheckSeed())
	c.honest(keysOf(func(_ *cheater, s *serverSecrets) { s.a = curve.Scalar{1} })(c), nil)
	wantError(t, c.parties["s2"].CheckSeed(), "another seed")
	c.must(c.parties["s1"].CheckSeed())
	c.must(c.parties["court"].CheckSeed())
}
