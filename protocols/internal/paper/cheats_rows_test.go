package paper

import (
	"bytes"
	"cmp"
	"math/big"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A badRow is a sender's cheat. It must cost that row its place, and no more.
type badRow struct {
	name   string
	send   func(s *sender) []byte // s has the id "bad"
	reason string
	id     string // as reported, if not "bad"; "-" for none
}

// alphaResponse is the size of the response for an α, or for κ.
const alphaResponse = (paillier.ExponentBits+257)/8 + 1

var badRows = []badRow{
	{name: "empty", send: func(*sender) []byte { return nil }, reason: "malformed body", id: "-"},
	{name: "cut short", send: func(s *sender) []byte { return s.send()[:1000] }, reason: "cut short", id: "-"},
	{name: "only an id", send: withFields(func(f [][]byte) [][]byte { return f[:1] }), reason: "malformed public cell: it is missing"},
	{name: "no field at all", send: withFields(func([][]byte) [][]byte { return nil }), reason: "malformed id: it is missing", id: "-"},
	{name: "no proof", send: withFields(func(f [][]byte) [][]byte { return f[:len(f)-1] }), reason: "malformed proof: it is missing"},
	{name: "a field too many", send: withFields(func(f [][]byte) [][]byte { return append(f, nil) }), reason: "too many fields"},
	{name: "a share too few", send: proved(func(s *sender) { s.shares = s.shares[:shareSize] }), reason: "malformed shares: it has 64 bytes"},
	{name: "a blank id", send: proved(func(s *sender) { s.id = "" }), reason: "its id is blank", id: "-"},
	{name: "an id that is no text", send: proved(func(s *sender) { s.id = "b\xffd" }), reason: "must be UTF-8", id: "b?d"},
	{name: "a public cell too long", send: proved(func(s *sender) { s.public[0] = strings.Repeat("x", engine.MaxTextBytes+1) }), reason: "at most 1024 bytes"},
	{name: "a repeated id", send: proved(func(s *sender) { s.id = "v0" }), reason: "repeated id: north posted a row with it first", id: "v0"},

	{name: "an identity for R", reason: "identity element",
		send: proved(func(s *sender) { s.ephemeral, s.secrets.rho = curve.Point{}, curve.Scalar{} })},
	{name: "an identity for a gamma", reason: "identity element",
		send: proved(func(s *sender) { s.gammas = []curve.Point{{}, curve.Product(s.gammas)} })},
	{name: "a ciphertext with no randomness", reason: "identity element", send: func(s *sender) []byte {
		s.secrets.alphas[0] = new(big.Int)
		s.sealedRow = s.machine.seal([]Row{{ID: s.id, Public: s.public}}, []*senderSecrets{s.secrets})[0]
		return s.send()
	}},
	{name: "an identity for K", send: proved(func(s *sender) { s.k = s.k.Group().ListOf(s.k.Group().One()) }), reason: "identity element"},
	{name: "a zero element", send: afterProof(func(s *sender) { clear(s.k.Bytes()) }), reason: "malformed K: element 1 is a multiple of N"},
	{name: "a flipped sign", reason: "malformed ciphertexts: element 1 is the larger of x and -x",
		send: proved(func(s *sender) { flipSign(s.machine.params.P, s.ciphertexts.Bytes()) })},
	{name: "a point with a low-order part", reason: "malformed points: point 3 is outside the subgroup",
		send: proved(func(s *sender) { s.ephemeral = withLowOrder(s.ephemeral) })},

	{name: "E with other randomness in its first half", send: shifted(0), reason: unmet("block 1, half 0")},
	{name: "E of another v", send: shifted(1), reason: unmet("block 1, half 1")},
	{name: "a second block with a wrong first half", send: shifted(2), reason: unmet("block 2, half 0")},
	{name: "a second block that its sender does not know", send: shifted(3), reason: unmet("block 2, half 1")},
	{name: "E_r with other randomness in its first half", send: shifted(4), reason: unmet("r, half 0")},
	{name: "E_r of another r", send: shifted(5), reason: unmet("r, half 1")},
	{name: "shares of another v", send: proved(func(s *sender) { s.gammas = timesG(s.gammas) }), reason: unmet("gamma")},
	{name: "K of another v", send: proved(func(s *sender) { s.k = timesAt(s.k, 0, s.machine.params.Q1.Element()) }), reason: unmet("K")},
	{name: "another's R, for a complaint to open", send: proved(func(s *sender) { s.ephemeral = s.newSender("victim").ephemeral }), reason: unmet("R")},
	{name: "the wrong key", reason: unmet("block 1, half 1"), send: proved(func(s *sender) {
		s.ciphertexts = timesAt(s.ciphertexts, 1, s.machine.params.G.Exp(s.secrets.alphas[0]))
	})},

	{name: "a copy under another id", send: copied(func(*sender) {}), reason: unmet("block 1, half 0")},
	{name: "a re-encryption under another id", reason: unmet("block 1, half 0"), send: copied(func(s *sender) {
		key := s.machine.keys.paillier
		s.ciphertexts = timesAt(timesAt(s.ciphertexts, 0, key.G.Element()), 1, key.H.Element())
	})},
	{name: "moved to another booth", send: afterProof(func(s *sender) { s.public[0] = "1" }), reason: unmet("block 1, half 0")},
	{name: "a share changed on the way", send: afterProof(func(s *sender) { s.spoilShare(0) }), reason: unmet("block 1, half 0")},
	{name: "gammas swapped on the way", send: afterProof(func(s *sender) { slices.Reverse(s.gammas) }), reason: unmet("block 1, half 0")},
	{name: "made for another mixnet", send: func(*sender) []byte { return twinOfKeyedWide.fork(stagehand{}).newSender("bad").send() }, reason: unmet("block 1, half 0")},

	{name: "an oversized response", reason: `response for "block 1" is out of range`,
		send: afterProof(func(s *sender) { s.proof[len(s.ciphertexts.Bytes())+2*curve.PointSize+len(s.k.Bytes())] = 2 })},
	{name: "a negative response", reason: `response for "kappa" is out of range`, send: afterProof(func(s *sender) {
		response := s.proof[len(s.proof)-curve.ScalarSize-alphaResponse:][:alphaResponse]
		for i := range response {
			response[i] ^= 0xff // in two's complement
		}
	})},
	{name: "a commitment with its sign flipped", reason: `commitment of equation "block 1, half 0": element 1 is the larger`,
		send: afterProof(func(s *sender) { flipSign(s.machine.params.P, s.proof) })},
}

var twinOfKeyedWide = keyedWith(2, func(terms *wire.Terms) { terms.RecordBytes = 400 })

func proved(edit func(*sender)) func(*sender) []byte {
	return func(s *sender) []byte {
		edit(s)
		return s.send()
	}
}

func afterProof(edit func(*sender)) func(*sender) []byte {
	return func(s *sender) []byte {
		s.send()
		edit(s)
		return s.encode()
	}
}

func copied(edit func(*sender)) func(*sender) []byte {
	return func(s *sender) []byte {
		s.id = "victim"
		s.send()
		s.id = "bad"
		edit(s)
		return s.encode()
	}
}

func shifted(half int) func(*sender) []byte {
	return proved(func(s *sender) { s.ciphertexts = timesAt(s.ciphertexts, half, s.onePlusN()) })
}

func withFields(edit func([][]byte) [][]byte) func(*sender) []byte {
	return func(s *sender) []byte {
		fields, err := wire.DecodeFields(s.send())
		s.must(err)
		return wire.EncodeFields(edit(fields))
	}
}

var goodRows = sync.OnceValue(func() [][]byte { return keyedWide.fork(stagehand{}).encrypt(ballots(3)...) })

func (bad badRow) wantRejected(t *testing.T, got Submitted) {
	t.Helper()
	id := strings.TrimPrefix(cmp.Or(bad.id, "bad"), "-")
	if got.Rejected == "" {
		t.Fatalf("%s: %s", unnoticed, bad.name)
	}
	if got.ID != id || !strings.Contains(got.Rejected, bad.reason) {
		t.Fatalf("%s: row %q is rejected for %q; want %q for %q", bad.name, got.ID, got.Rejected, id, bad.reason)
	}
}

// Each bad row is the only one in its batch, so no other can make that fail.
func TestRowCheats(t *testing.T) {
	t.Parallel()
	for _, bad := range badRows {
		t.Run(bad.name+": "+bad.reason, func(t *testing.T) {
			t.Parallel()
			w := keyedWide.fork(t)
			w.submit("north", slices.Insert(slices.Clone(goodRows()), 2, bad.send(w.newSender("bad")))...)
			bad.wantRejected(t, w.machine.Submitted()[2])
			if report := w.machine.Report(); report.Accepted != len(goodRows()) {
				t.Fatalf("good rows fell with it: %v", report.Rejected)
			}
			if w.posts[len(w.posts)-1].Verified && bad.id != "v0" {
				t.Fatal("the memo would admit the row after a restart")
			}
		})
	}
}

func TestGoodRowsMixAmongAllTheBad(t *testing.T) {
	t.Parallel()
	w := keyedWide.fork(t)
	rows := slices.Clone(goodRows()[:1])
	for _, bad := range badRows {
		rows = append(rows, bad.send(w.newSender("bad")))
	}
	unreadable := w.newSender("malformed share")
	notScalars := bytes.Repeat([]byte{0xff}, shareSize)
	copy(unreadable.shares, w.machine.pad(notScalars, 0, unreadable.ephemeral, w.machine.keys.servers[0].d.Exp(unreadable.secrets.rho)))
	rows = append(rows, unreadable.send(), w.newSender("wrong share").spoilShare(1).send(), w.newSender("wrong shares").spoilShare(0).spoilShare(1).send())
	w.submit("north", append(rows, goodRows()[1:]...)...)
	w.mix(nil)
	w.wantOutputs(ballots(3))

	report := w.replay(Options{}, w.log).Report()
	for i, bad := range badRows {
		bad.wantRejected(t, report.Rejected[i])
	}
	for i, want := range [][2]string{{"malformed share", "s1"}, {"wrong share", "s2"}, {"wrong shares", "s1"}} {
		if got := report.Rejected[len(badRows)+i]; got.ID != want[0] || !strings.HasPrefix(got.Rejected, "bad share: "+want[1]) {
			t.Errorf("row %q is rejected for %q; want %q by a complaint of %s", got.ID, got.Rejected, want[0], want[1])
		}
	}
	if report.FaultCount > 0 {
		t.Errorf("bad rows are no party's fault: %v", report.Faults)
	}
}
