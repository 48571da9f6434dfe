package paper

import (
	"errors"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// collude has the world's parties take every post on trust from now on, so that
// they carry a cheat through to the end.
func (w *world) collude() { w.machine.Options.Verified = func(wire.Hash) bool { return true } }

// wantBlame checks that an honest party, or the auditor, blames the wrong post first.
func (w *world) wantBlame(m *scheme, wrong *wire.Post, check string) {
	w.t.Helper()
	faults := m.Report().Faults
	if len(faults) == 0 || faults[0].Position != wrong.Position || faults[0].Author != wrong.Slot.Author || !faults[0].Fatal || !strings.Contains(faults[0].Check, check) {
		w.t.Fatalf("the faults are %v; want %s first, for %q", faults, wrong.Slot, check)
	}
}

func TestAllServersCannotChangeAnOutput(t *testing.T) {
	t.Parallel()
	c := mixed.before(stepDecrypt, "s1").enter(t)
	c.collude()
	wrong := c.honest(decrypting(func(c *cheater, shares residue.List) residue.List {
		// The lowest bit of the digit in "vote 0", after the salt and the length.
		digit := new(big.Int).Lsh(big.NewInt(1), 8*(wire.BlockBytes-wire.SaltBytes-1-uint(len("vote 0"))))
		return timesAt(shares, 0, c.machine.params.P.OnePlusN().Exp(digit))
	})(c), nil)
	c.run()
	forged, _ := c.machine.Outputs()
	if honest, _ := mixed().machine.Outputs(); forged[0].Unreadable || forged[0].Record[0] == honest[0].Record[0] || !reflect.DeepEqual(forged[1:], honest[1:]) {
		t.Fatalf("the cheat does not even work unchecked: %v became %v", honest, forged)
	}
	for _, options := range []Options{{}, c.roleOptions("court")} {
		m := c.replay(options, c.log)
		c.wantBlame(m, wrong, unmet("decryption shares"))
		if outputs, ok := m.Outputs(); ok || m.Report().Phase != "stopped" {
			t.Errorf("the outputs %v are accepted", outputs)
		}
	}
}

func TestAllServersCannotChangeAnAnswer(t *testing.T) {
	t.Parallel()
	// swapping gives the first asked row the ciphertext of one in another class.
	swapping := func(c *cheater) (draft wire.Draft, other int) {
		q := c.lastQuery()
		everyRow := request(q.Kind, ByLabel, upTo(sceneRows), q.Classes...)
		classes := c.plainAnswer(everyRow).Classes
		other = slices.Index(classes, 1-classes[0])
		return shuffling(func(l elgamal.List) elgamal.List { return l.Pick([]int{other, 1, 2, 3}) })(c), other
	}
	for _, test := range []cheat{
		{name: "trace in", at: tracedIn.before(stepShuffle, "s1"), check: "shuffle proof", play: func(c *cheater) wire.Draft {
			draft, other := swapping(c)
			for k, name := range c.machine.Servers {
				server, inputs := c.parties[name], c.machine.InputRows
				theirs := server.sharesOf(k, inputs)[other]
				server.shares[inputs[0]] = theirs
			}
			return draft
		}},
		{name: "trace out", at: tracedOut.before(stepDeliver, "s1"), check: unmet("delivery, half 1"), play: func(c *cheater) wire.Draft {
			// Even with the querier's keys, which they cannot have, the proof stops them.
			q := c.lastQuery()
			keys, class := drawQuerySecrets(c.parties["court"].Seed.For(q.Context), q.Request).classes, c.plainAnswer(q.Request).Classes[0]
			shift := curve.ExpAll(c.blinding().opened[:1], *new(curve.Scalar).Sub(&keys[1-class], &keys[class]))
			return deliveringOut(nil, func(d *delivery) { d.list[1][0] = curve.Mul(d.list[1][:1], shift)[0] })(c)
		}},
		{name: "label", at: labelled.before(stepShuffle, "s1"), check: "shuffle proof", play: func(c *cheater) wire.Draft {
			draft, _ := swapping(c)
			return draft
		}},
		{name: "count", at: counted.before(stepDeliver, "s1"), check: unmet("delivery, half 1"), play: func(c *cheater) wire.Draft {
			return c.deliveringLabels(c.protocol.(*labelling).asked(), c.secrets().a, shiftHalf(1))
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			c := test.at.enter(t)
			q := c.lastQuery()
			c.collude()
			wrong := c.honest(test.play(c), nil)
			c.runOnly(q.Name)
			forged, err := c.parties["court"].Answer(q.Report.ID)
			if err != nil || reflect.DeepEqual(forged, c.plainAnswer(q.Request)) {
				t.Fatalf("the cheat does not even work unchecked: %v, %v", forged, err)
			}
			c.wantBlame(c.replay(Options{Verified: c.remembers}, c.log), wrong, test.check)
			court := c.replay(c.roleOptions("court"), c.log)
			c.wantBlame(court, wrong, test.check)
			_, err = partyOn(court, "court").Answer(q.Report.ID)
			wantError(t, err, "has no answer: it is failed")
		})
	}
}

// Only a forged proof, or the factors of N, could get this far. Even then the
// result is refused, and nothing panics.
func TestWhatNoTrueProofCanLeadTo(t *testing.T) {
	t.Parallel()
	zeroShare := editing(0, func(c *cheater, shares []byte) []byte { clear(shares[:c.machine.params.P.Size()]); return shares })
	for _, test := range []cheat{
		{name: "Paillier keys that cancel", at: keyed.before(stepKey, "s3"), check: "the joint key is the identity",
			play: rogueKey(func(key *serverKey, others []serverKey) {
				key.h, _ = key.h.Group().ListOf(key.h.Group().One()).Div(others[0].h.Mul(others[1].h))
			})},
		{name: "a share with no inverse", at: mixed.before(stepDecrypt, "s3"), play: zeroShare, check: "a factor in common with the modulus"},
		{name: "a masked share with no inverse", at: prepared.before(stepMask, "s3"), play: zeroShare, check: "a factor in common with the modulus"},
	} {
		c := test.at.enter(t)
		c.collude()
		if fault := c.refused(test.play(c), test.check); !fault.Fatal {
			t.Errorf("%s stops nothing", test.name)
		}
	}

	noCiphertext := editing(0, func(c *cheater, shares []byte) []byte {
		return timesAt(c.machine.params.P.Restore(shares), 0, c.machine.params.G.Element()).Bytes()
	})
	c := mixed.before(stepDecrypt, "s3").enter(t)
	c.collude()
	c.honest(noCiphertext(c), nil)
	if outputs, _ := c.machine.Outputs(); !outputs[0].Unreadable || outputs[1].Unreadable {
		t.Errorf("one row was no ciphertext, and the outputs are %v", outputs)
	}

	c = prepared.before(stepMask, "s3").enter(t)
	c.collude()
	c.honest(noCiphertext(c), nil)
	c.run()
	if _, err := c.parties["court"].Answer(c.lastQuery().Report.ID); !errors.Is(err, engine.ErrNoClassFits) {
		t.Errorf("one prepared row was no ciphertext, and the querier gets %v", err)
	}

	c = counted.before(stepDeliver, "s3").enter(t)
	c.collude()
	c.honest(c.deliveringLabels(c.protocol.(*labelling).asked(), randomScalar(), func(*delivery) {}), nil)
	c.refused(revealing(c), engine.ErrNoClassFits.Error())
}
