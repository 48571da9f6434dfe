package paper

import (
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func TestSignatureCheats(t *testing.T) {
	const check = "signature check: a signature does not verify under the key of its class"
	in, out := tracedIn.before(stepSign, "court"), tracedOut.before(stepSign, "court")
	runCheats(t, []cheat{
		{name: "an output signed under the wrong class's key", at: in, play: underTheWrongKey, check: check},
		{name: "an input signed under the wrong class's key", at: out, play: underTheWrongKey, check: check},
		{name: "the paper's placeholder g", at: in, play: signing(func(_ *cheater, s []curve.Point) { s[0] = curve.G().Point() }), check: check},
		{name: "the paper's placeholder 1", at: out, play: signing(func(_ *cheater, s []curve.Point) { s[0] = curve.Point{} }), check: check},
		{name: "two signatures swapped within a class", at: in, play: signing(func(_ *cheater, s []curve.Point) { s[1], s[2] = s[2], s[1] }), check: check},
		{name: "signatures for another's query", at: in, play: signedBy("press"), check: `the step due is "sign", by court`, harmless: true},
		{name: "signatures from a server", at: in, play: signedBy("s1"), check: "wrong role", harmless: true},
	})
}

func signing(edit func(*cheater, []curve.Point)) func(*cheater) wire.Draft {
	return editing(0, func(c *cheater, field []byte) []byte {
		signatures := curve.RestorePoints(field)
		edit(c, signatures)
		return curve.EncodePoints(signatures...)
	})
}

func underTheWrongKey(c *cheater) wire.Draft {
	q := c.lastQuery()
	keys, classes := drawQuerySecrets(c.parties["court"].Seed.For(q.Context), q.Request).classes, slices.Clone(q.Classes)
	classes[0] ^= 1
	if q.Kind == policy.TraceIn {
		return c.posting([][]byte{curve.EncodePoints(bb.Sign(keys, classes, c.machine.mix.values)...)}, nil)
	}
	return c.posting([][]byte{curve.EncodePoints(bbs.Sign(keys, classes, c.machine.preparation.messages)...)}, nil)
}

// A wrong query ends the instance that it would have begun, and no other.
func TestQueryCheats(t *testing.T) {
	at := tracedIn.before(stepAsk, "court")
	runCheats(t, []cheat{
		{name: "a row asked twice", at: at, play: asking(func(r *Request) { r.Asked = []int{1, 1} }), check: "asks about row 2 twice"},
		{name: "no row asked", at: at, play: asking(func(r *Request) { r.Asked = nil }), check: "asks about no row"},
		{name: "a row that is not there", at: at, play: asking(func(r *Request) { r.Asked = []int{sceneRows} }), check: "outside the list"},
		{name: "an empty class", at: at, play: asking(func(r *Request) { r.Classes = []uint16{0, 2, 2, 0} }), check: "class 1 of the query has no rows"},
		{name: "a single class", at: at, play: asking(func(r *Request) { r.Classes = make([]uint16, sceneRows) }), check: "has one class"},
		{name: "a row with no class", at: at, play: asking(func(r *Request) { r.Classes = r.Classes[1:] }), check: "gives a class to 3 rows"},
		{name: "an unknown kind", at: at, play: asking(func(r *Request) { r.Kind = 3 }), check: "unknown kind 3"},
		{name: "an unknown proof", at: at, play: asking(func(r *Request) { r.Proof = "oath" }), check: "the proof must be signature, label or count"},
		{name: "a count of three classes", at: at, check: "a count needs exactly two classes",
			play: asking(func(r *Request) { r.Proof, r.Classes = ByCount, []uint16{0, 1, 2, 0} })},
		{name: "too many columns", at: at, play: asking(func(r *Request) { r.By = make([]string, engine.MaxByColumns+1) }), check: "at most 64 columns"},
		{name: "too long a column", at: at, play: asking(func(r *Request) { r.By = []string{strings.Repeat("x", engine.MaxTextBytes+1)} }), check: "at most 1024 bytes"},

		{name: "the identity as the answer's key", at: at, play: askingWith(func(s *querySecrets) { s.answer.SetZero() }, nil), check: "a key is the identity"},
		{name: "the identity as a class's key", at: at, play: askingWith(func(s *querySecrets) { s.classes[1].SetZero() }, nil), check: "a key is the identity"},
		{name: "the answer sent to another's key", at: at, check: unmet("answer key"),
			play: askingWith(nil, func(c *cheater, keys *queryKeys) { keys.answer = c.lastQuery().Trace.(*query).keys.answer })},
		{name: "a class's key that it does not know", at: at, check: unmet("class keys"),
			play: askingWith(nil, func(_ *cheater, keys *queryKeys) { keys.classes[1] = bb.PublicKeys(randomScalars(1))[0] })},

		{name: "another querier's query", at: at, check: unmet("answer key"),
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Slot.Author, d.Slot.Counter = "press", 2 })},
		{name: "a query replayed from another mixnet", at: at, check: unmet("answer key"), play: relabelled(func(c *cheater, d *wire.Draft) {
			elsewhere, err := mixedByHand.fork(c.t).parties["court"].Ask(sceneRequest(policy.TraceIn, BySignature))
			c.must(err)
			d.Body = elsewhere.Body
		})},

		{name: "a query from a submitter", at: at, play: signedBy("north"), check: "wrong role", harmless: true},
		{name: "a query in a slot used before", at: at, play: signedBy("press"), check: "slot taken", harmless: true},
		{name: "a query that does not vouch for the outputs", at: at, check: "does not build on a finished mix", harmless: true,
			play: relabelled(func(c *cheater, d *wire.Draft) { d.Basis = c.posts[c.machine.Instance(Mix).EndedAt-2].Post.Running })},
		{name: "a query before the outputs", at: mixed.before(stepDecrypt, "s3"), check: "does not build on a finished mix", harmless: true,
			play: func(c *cheater) wire.Draft { return c.parties["court"].Draft(queryPosts, stepAsk, c.running()) }},
	})
}

// asking posts a request with good keys, without checking it first.
func asking(edit func(*Request)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		r, court := sceneRequest(policy.TraceIn, BySignature), c.parties["court"]
		edit(&r)
		draft, err := court.PostQuery(r)
		c.must(err)
		return draft
	}
}

// askingWith changes a good query's secrets, or the keys made of them.
func askingWith(before func(*querySecrets), after func(*cheater, *queryKeys)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		r, secrets := sceneRequest(policy.TraceIn, BySignature), querySecrets{randomScalar(), randomScalars(2)}
		if before != nil {
			before(&secrets)
		}
		keys := queryKeys{curve.G().Exp(secrets.answer), bb.PublicKeys(secrets.classes)}
		if after != nil {
			after(c, &keys)
		}
		t := turn{context: c.machine.QueryContext(c.next.Slot, c.next.Basis, r), seed: oracle.NewSeed()}
		return c.posting(t.prove(queryRelation(t, keys, secrets), append(engine.RequestFields(r), curve.EncodePoints(keys.answer), curve.EncodePoints2(keys.classes...))...))
	}
}
