package proof

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A post is one kind of post, by server 1. Its check returns a function that
// gives the bytes which the checker kept.
type post struct {
	name  string
	shape shape
	make  func(context oracle.Transcript) [][]byte
	check func(context oracle.Transcript, fields [][]byte, trusted bool) (kept func() []*column, err error)
}

// seededList returns n ciphertexts that are the same in every run.
func seededList(width, n int) *List {
	return newList(ristretto.EncodePoints(ristretto.G().Exp(uniform(seedOf(50), "list", (width+1)*n)...)...), width)
}

// provedPosts returns each kind of post that can be trusted, for lists of n rows.
func provedPosts(m mixnet, n int) []post {
	type (
		context = oracle.Transcript
		kept    = func() []*column
	)
	seed, own, key := seedOf(1), m.own(1), m.answerKey()
	given, labels := Pair{seededList(m.Width, n), Numbers(n)}, seededList(1, n)
	return []post{
		{"commit", m.commitShape(), func(c context) [][]byte { return m.Commit(c, seed) },
			func(c context, fields [][]byte, trusted bool) (kept, error) {
				commit, err := m.CheckCommit(c, fields, trusted)
				return func() []*column { return append([]*column{commit.transport}, commit.degrees...) }, err
			}},
		{"shuffle", shuffleShape(m.Width, n), func(c context) [][]byte { return m.Shuffle(c, seed, given) },
			func(c context, fields [][]byte, trusted bool) (kept, error) {
				made, err := m.CheckShuffle(c, fields, trusted, given)
				return func() []*column {
					return slices.Concat(made.First.parts, made.Second.parts, columnsOf(made.First.Bytes(), 1))
				}, err
			}},
		{"opening", openingShape(m.Width, n), func(c context) [][]byte { return m.Open(c, seed, own, given.First) },
			func(c context, fields [][]byte, trusted bool) (kept, error) {
				opening, err := m.CheckOpening(c, fields, trusted, 1, given.First)
				return func() []*column { return opening.columns }, err
			}},
		{"ask", askShape, func(c context) [][]byte { return Ask(c, querier) },
			func(c context, fields [][]byte, trusted bool) (kept, error) {
				key, err := CheckAsk(c, fields, trusted)
				return func() []*column { return columnsOf(key.Bytes(), 1) }, err
			}},
		{"delivery", deliveryShape(n), func(c context) [][]byte { return m.Deliver(c, seed, own, key, labels) },
			func(c context, fields [][]byte, trusted bool) (kept, error) {
				delivery, err := m.CheckDelivery(c, fields, trusted, 1, key, labels)
				return func() []*column { return delivery.columns }, err
			}},
	}
}

// otherPosts returns the remaining kinds. The complaint is of a deal that is wrong.
func otherPosts(m mixnet) []post {
	spoilt, key := dealtSetup(m, m.Params), m.answerKey()
	spoilt.Deals[0].padded[0] = half
	plain := func(name string, s shape, make func(oracle.Transcript) [][]byte, check func(oracle.Transcript, [][]byte) error) post {
		return post{name, s, make, func(c oracle.Transcript, fields [][]byte, _ bool) (func() []*column, error) {
			return nil, check(c, fields)
		}}
	}
	return []post{
		plain("deal", m.dealShape(), func(c oracle.Transcript) [][]byte { return m.setup.Deal(c, seedOf(1), 1) },
			func(c oracle.Transcript, fields [][]byte) error { return second(m.CheckDeal(c, fields)) }),
		plain("complaint", complaintShape, func(c oracle.Transcript) [][]byte { return spoilt.Confirm(c, seedOf(1), 1) },
			func(c oracle.Transcript, fields [][]byte) error { return second(spoilt.CheckConfirm(c, fields, 1)) }),
		plain("reveal", revealShape, func(oracle.Transcript) [][]byte { return sized(m, Reveal(querier), RevealSize()) },
			func(_ oracle.Transcript, fields [][]byte) error { return second(key.CheckReveal(fields)) }),
	}
}

func second[T any](_ T, err error) error { return err }

func TestMalformedPostsAreRefusedByName(t *testing.T) {
	m, context := newMixnet(t, small), contextOf("post", 1)
	for _, p := range append(provedPosts(m, 2), otherPosts(m)...) {
		t.Run(p.name, func(t *testing.T) {
			honest := p.make(context)
			must(p.check(context, honest, false))
			for _, trusted := range []bool{false, true} {
				refused(t, second(p.check(context, honest[1:], trusted)), "malformed body")
				refused(t, second(p.check(context, append(cloneFields(honest), nil), trusted)), "malformed body")
				for i, field := range honest {
					for _, wrong := range [][]byte{nil, field[1:], field[size:], slices.Concat(field, field[:size])} {
						fields := slices.Replace(cloneFields(honest), i, i+1, wrong)
						refused(t, second(p.check(context, fields, trusted)), "malformed "+p.shape[i].name+": it has")
					}
				}
			}
			for i, field := range honest {
				for at := 0; at < len(field); at += size {
					fields := cloneFields(honest)
					copy(fields[i][at:], notCanonical)
					refused(t, second(p.check(context, fields, false)), "malformed "+p.shape[i].name)
				}
			}
		})
	}
}

func TestAProofHoldsEveryValueAndItsContext(t *testing.T) {
	m, context := newMixnet(t, small), contextOf("post", 1)
	for _, p := range provedPosts(m, 2) {
		t.Run(p.name, func(t *testing.T) {
			honest, other := p.make(context), p.make(contextOf("post", 2))
			refused(t, second(p.check(context, other, false)), "does not hold")
			if commitments := len(honest) - 2; bytes.Equal(honest[commitments][:size], other[commitments][:size]) {
				t.Fatal("one nonce meets two challenges")
			}
			for i, field := range honest {
				value := ristretto.EncodePoints(expG(half))
				if i == len(honest)-1 {
					value = half.Bytes()
				}
				for at := 0; at < len(field); at += size {
					fields := cloneFields(honest)
					copy(fields[i][at:], value)
					before := cloneFields(fields)
					refused(t, second(p.check(context, fields, false)), "does not hold")
					if !reflect.DeepEqual(fields, before) {
						t.Fatal("the checker changed the post")
					}
				}
			}
			must(p.check(context, honest, false))
		})
	}
}

func TestATrustedPostGivesTheSameValueAndNoPostIsKept(t *testing.T) {
	m, context := newMixnet(t, small), contextOf("post", 1)
	for _, p := range provedPosts(m, 3) {
		keep := func(trusted bool) (kept string) {
			fields := p.make(context)
			columns := must(p.check(context, fields, trusted))
			want := bytes.Clone(fields[0][:size])
			for _, field := range fields {
				clear(field)
			}
			if !bytes.Equal(columns()[0].data[:size], want) {
				t.Fatalf("%s: it is not what was posted", p.name)
			}
			for _, c := range columns() {
				if hasIdentity(c.data) || trusted && c.decoded != nil {
					t.Fatalf("%s: the checker kept the post's memory, or decoded a trusted post", p.name)
				}
				kept += fmt.Sprintf("%x ", c.data)
			}
			return kept
		}
		if keep(false) != keep(true) {
			t.Fatalf("%s: trust changes the value", p.name)
		}
	}
}
