package membership

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/internal/testkit"
)

var session = []byte("session 1")

// A world is some values, each with a commitment and its opening.
type world struct {
	values      [][]byte
	commitments []Commitment
	openings    []Opening
}

func newWorld(n int) world {
	w := world{make([][]byte, n), make([]Commitment, n), make([]Opening, n)}
	parallel.Each(n, func(i int) {
		w.values[i] = make([]byte, i%100) // The first is empty.
		if i >= 100 {
			w.values[i] = fmt.Append(nil, i)
		}
		w.commitments[i], w.openings[i] = Commit(w.values[i])
	})
	return w
}

func (w world) pick(rows ...int) (picked world) {
	for _, i := range rows {
		picked.values = append(picked.values, w.values[i])
		picked.commitments = append(picked.commitments, w.commitments[i])
		picked.openings = append(picked.openings, w.openings[i])
	}
	return picked
}

type set interface {
	Bytes() []byte
	Prove(context []byte, o Opening) ([]byte, error)
}

// A scheme lets one test serve both proofs. verify tests the claim about row i.
type scheme struct {
	name   string
	points int // in a proof, before its Σ-proof
	sign   func(w world) (set, error)
	parse  func(data []byte, w world) (set, error)
	verify func(s set, context []byte, w world, i int, proof []byte) error
}

var schemes = []scheme{{
	"values", 2,
	func(w world) (set, error) { return SignValues(w.values) },
	func(data []byte, w world) (set, error) { return ParseValueSet(data, w.values) },
	func(s set, context []byte, w world, i int, proof []byte) error {
		return s.(*ValueSet).Verify(context, w.commitments[i], proof)
	},
}, {
	"commitments", 3,
	func(w world) (set, error) { return SignCommitments(w.commitments) },
	func(data []byte, w world) (set, error) { return ParseCommitmentSet(data, w.commitments) },
	func(s set, context []byte, w world, i int, proof []byte) error {
		return s.(*CommitmentSet).Verify(context, w.values[i], proof)
	},
}}

func eachScheme(t *testing.T, test func(t *testing.T, s scheme)) {
	for _, s := range schemes {
		t.Run(s.name, func(t *testing.T) { test(t, s) })
	}
}

func with(data []byte, offset int, part ...byte) []byte {
	data = bytes.Clone(data)
	copy(data[offset:], part)
	return data
}

func TestEveryMemberCanBeProved(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(5)
		for _, rows := range [][]int{{0}, {0, 1}, {0, 1, 2, 3, 4}} {
			signed := testkit.Must(s.sign(w.pick(rows...)))
			// The prover lists the members in another order, one of them twice.
			slices.Reverse(rows)
			checked := testkit.Must(s.parse(signed.Bytes(), w.pick(append(rows, 0)...)))
			for _, i := range rows {
				proof := testkit.Must(checked.Prove(session, testkit.Must(ParseOpening(w.openings[i].Bytes()))))
				w.commitments[i] = testkit.Must(ParseCommitment(w.commitments[i].Bytes()))
				if err := errors.Join(s.verify(signed, session, w, i, proof), s.verify(checked, session, w, i, proof)); err != nil {
					t.Errorf("member %d of %d: %v", i, len(rows), err)
				}
			}
		}
	})
}

func TestCommitmentsMayShareAValue(t *testing.T) {
	first, a := Commit([]byte("same"))
	second, b := Commit([]byte("same"))
	_, outside := Commit([]byte("same"))
	s := testkit.Must(SignCommitments([]Commitment{first, second}))
	for _, o := range []Opening{a, b} {
		if err := s.Verify(session, []byte("same"), testkit.Must(s.Prove(session, o))); err != nil {
			t.Error(err)
		}
	}
	if _, err := s.Prove(session, outside); !errors.Is(err, ErrNotMember) {
		t.Errorf("the opening of no member got error %v", err)
	}
}

func TestProverRefusesWhatIsFalse(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(3)
		signed := testkit.Must(s.sign(w.pick(0, 1)))
		if proof, err := signed.Prove(session, w.openings[2]); proof != nil || !errors.Is(err, ErrNotMember) {
			t.Errorf("got %d bytes and error %v", len(proof), err)
		}
		_, err := signed.Prove(session, Opening{})
		testkit.Refused(t, "zero opening", err, "the opening is empty")
	})
}

func TestProofsDoNotReplay(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(3)
		signed := testkit.Must(s.sign(w))
		proof := testkit.Must(signed.Prove(session, w.openings[0]))
		testkit.Refused(t, "another context", s.verify(signed, []byte("session 2"), w, 0, proof), "does not hold")
		testkit.Refused(t, "another member", s.verify(signed, session, w, 1, proof), "does not hold")
		testkit.Refused(t, "the set signed anew", s.verify(testkit.Must(s.sign(w)), session, w, 0, proof), "not under the set's key")
	})
}

func TestProofsShareNoPoint(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(1)
		signed := testkit.Must(s.sign(w))
		seen := signed.Bytes()
		for range 2 {
			proof := testkit.Must(signed.Prove(session, w.openings[0]))
			for point := range slices.Chunk(proof[headerSize:][:(s.points+2)*curve.PointSize], curve.PointSize) {
				if bytes.Contains(seen, point) {
					t.Error("a proof repeats a signature, or a point of another proof")
				}
			}
			seen = append(seen, proof...)
		}
	})
}

func TestEmptySets(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		_, err := s.sign(world{})
		testkit.Refused(t, "sign", err, "no members")
		_, err = s.parse(testkit.Must(s.sign(newWorld(1))).Bytes(), world{})
		testkit.Refused(t, "parse", err, "no members")
	})
	testkit.Refused(t, "zero ValueSet", new(ValueSet).Verify(session, Commitment{}, nil), "no members")
	testkit.Refused(t, "zero CommitmentSet", new(CommitmentSet).Verify(session, nil, nil), "no members")
}

func TestOpeningsAreNotPrinted(t *testing.T) {
	_, o := Commit([]byte("value"))
	if got := fmt.Sprintf("%v %#v %x", o, &o, o); got != "[secret] [secret] [secret]" {
		t.Errorf("an opening prints as %s", got)
	}
	for _, verb := range []string{"%v", "%s"} {
		got := fmt.Sprintf(verb, struct{ hidden Opening }{o})
		if strings.Contains(got, fmt.Sprint(o.secret().r[0])) {
			t.Errorf("%s prints an opening in an unexported field as %s", verb, got)
		}
	}
}

func BenchmarkSets(b *testing.B) {
	for _, n := range []int{100, 10_000} {
		w := newWorld(n)
		for _, s := range schemes {
			signed := testkit.Must(s.sign(w))
			data, proof := signed.Bytes(), testkit.Must(signed.Prove(session, w.openings[1]))
			run := func(step string, f func() error) {
				b.Run(fmt.Sprintf("%s/%d/%s", s.name, n, step), func(b *testing.B) {
					for b.Loop() {
						if err := f(); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
			run("sign", func() error { _, err := s.sign(w); return err })
			run("parse", func() error { _, err := s.parse(data, w); return err })
			run("prove", func() error { _, err := signed.Prove(session, w.openings[1]); return err })
			run("verify", func() error { return s.verify(signed, session, w, 1, proof) })
		}
	}
}
