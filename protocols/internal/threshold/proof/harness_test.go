package proof

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A mixnet is a set of servers that have made their keys.
type mixnet struct {
	testing.TB
	*Keys
	setup *Setup
}

func contextOf(step string, server int) oracle.Transcript {
	return oracle.New("test").WithText("step", step).WithNumber("server", uint64(server))
}

func seedOf(party int) oracle.Seed { return oracle.SeedFrom([32]byte{byte(party)}) }

var querier = seedOf(100)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// refused fails the test unless err is a refusal for the given reason.
func refused(t testing.TB, err error, reason string) {
	t.Helper()
	if err == nil {
		t.Fatalf("the cheat went unnoticed; want %s", reason)
	}
	if !strings.Contains(err.Error(), reason) {
		t.Fatalf("refused with %q, want %s", err, reason)
	}
}

// sized returns the fields, which must have the given length in all.
func sized(t testing.TB, fields [][]byte, want int) [][]byte {
	t.Helper()
	if got := len(bytes.Join(fields, nil)); got != want {
		t.Fatalf("the post has %d bytes, not %d", got, want)
	}
	return fields
}

func dealtSetup(t testing.TB, p Params) *Setup {
	s := NewSetup(p)
	for k := range p.Servers {
		s.Commits[k] = must(s.CheckCommit(contextOf("commit", k), sized(t, s.Commit(contextOf("commit", k), seedOf(k)), p.CommitSize()), false))
	}
	for k := range p.Servers {
		s.Deals[k] = must(s.CheckDeal(contextOf("deal", k), sized(t, s.Deal(contextOf("deal", k), seedOf(k), k), p.DealSize())))
	}
	return s
}

func newMixnet(t testing.TB, p Params) mixnet {
	s := dealtSetup(t, p)
	return mixnet{t, must(s.Keys()), s}
}

func (m mixnet) own(server int) Shares { return m.setup.Shares(seedOf(server), server) }

// records returns n different records, which fill every piece.
func (m mixnet) records(n int) [][]byte {
	records := make([][]byte, n)
	for i := range records {
		records[i] = contextOf("record", i).Stream("text").Bytes(m.Width * ristretto.PieceSize)
	}
	return records
}

func (m mixnet) rows(records [][]byte) []Row {
	contexts := make([]oracle.Transcript, len(records))
	for i := range contexts {
		contexts[i] = contextOf("row", i)
	}
	return m.Encrypt(contexts, records)
}

func (m mixnet) listOf(rows []Row) Pair {
	return Pair{ListOf(m.Width, len(rows), func(i int) []byte { return rows[i].Ciphertext }), Numbers(len(rows))}
}

func (m mixnet) inputs(n int) Pair { return m.listOf(m.rows(m.records(n))) }

// pass has the servers shuffle in turn, and then open.
func (m mixnet) pass(name string, pair Pair, servers []int) (Pair, []*Opening) {
	width, n := pair.First.Width(), pair.First.Len()
	for _, k := range servers {
		context := contextOf(name+" shuffle", k)
		pair = must(m.CheckShuffle(context, sized(m, m.Shuffle(context, seedOf(k), pair), ShuffleSize(width, n)), false, pair))
	}
	return pair, m.openings(name, pair.First, servers)
}

func (m mixnet) openings(name string, list *List, servers []int) (openings []*Opening) {
	for _, k := range servers {
		context := contextOf(name+" open", k)
		fields := sized(m, m.Open(context, seedOf(k), m.own(k), list), OpeningSize(list.Width(), list.Len()))
		openings = append(openings, must(m.CheckOpening(context, fields, false, k, list)))
	}
	return openings
}

func (m mixnet) answerKey() *AnswerKey {
	return must(CheckAsk(contextOf("ask", 0), sized(m, Ask(contextOf("ask", 0), querier), AskSize()), false))
}

// answer has the servers deliver the labels, and reads them.
func (m mixnet) answer(labels *List, servers []int, bound int) ([]int, error) {
	key := m.answerKey()
	var deliveries []*Delivery
	for _, k := range servers {
		context := contextOf("deliver", k)
		fields := sized(m, m.Deliver(context, seedOf(k), m.own(k), key, labels), DeliverySize(labels.Len()))
		deliveries = append(deliveries, must(m.CheckDelivery(context, fields, false, k, key, labels)))
	}
	return m.Read(must(key.Secret(querier)), labels, deliveries, bound)
}

// quorum returns t servers in an order that depends on the name.
func (m mixnet) quorum(name string) []int {
	return contextOf(name, 0).Stream("quorum").Permutation(m.Servers)[:m.Threshold]
}

func (p Params) String() string {
	return fmt.Sprintf("%d of %d, width %d", p.Threshold, p.Servers, p.Width)
}

func cloneFields(fields [][]byte) [][]byte {
	clone := slices.Clone(fields)
	for i := range clone {
		clone[i] = bytes.Clone(clone[i])
	}
	return clone
}
