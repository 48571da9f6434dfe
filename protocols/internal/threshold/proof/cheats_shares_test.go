package proof

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// wrongShares returns a server's shares with one of them changed.
func (m mixnet) wrongShares(server, key int) Shares {
	values := m.own(server).values()
	values[key] = half
	return Shares{server, func() []scalar { return values }}
}

func TestOpeningCheats(t *testing.T) {
	const server = 1
	m, context := newMixnet(t, small), contextOf("open", server)
	list := m.inputs(3).First
	judge := func(fields [][]byte) error {
		_, err := m.CheckOpening(context, fields, false, server, list)
		return err
	}
	altered := func(change func(shares []point)) func() error {
		return func() error {
			shares := must(ristretto.ParsePoints(m.Open(context, seedOf(server), m.own(server), list)[0]))
			change(shares)
			data := ristretto.EncodePoints(shares...)
			return judge(m.opening(context, server, list, data, columnsOf(data, m.Width)).prove(seedOf(server), m.own(server).values(), data))
		}
	}
	for p := range m.Width {
		cheat(t, "opener's key share", fmt.Sprint("another secret for piece ", p), func() error {
			return judge(m.Open(context, seedOf(server), m.wrongShares(server, p), list))
		})
		cheat(t, "shares", fmt.Sprint("a factor moved between two rows of piece ", p), altered(func(shares []point) { shift(shares, 3*p, 3*p+2) }))
	}
	cheat(t, "shares", "a factor moved between two pieces of a row", altered(func(shares []point) { shift(shares, 1, 4) }))
}

func TestOpenedLinksMustBeEveryNumberOnce(t *testing.T) {
	m := newMixnet(t, Params{2, 2, 1})
	route := func(numbers ...uint16) (*List, error) {
		links := Labels(numbers)
		return m.Route(Pair{links, Numbers(3)}, m.openings("", links, []int{0, 1}))
	}
	if !slices.Equal(must(route(3, 1, 2)).Bytes(), Labels([]uint16{2, 3, 1}).Bytes()) {
		t.Fatal("the rows did not move to their numbers")
	}
	for _, numbers := range [][]uint16{{1, 1, 3}, {3, 2, 3}, {0, 1, 2}, {1, 2, 4}} {
		_, err := route(numbers...)
		refused(t, err, "not the rows' numbers, each once")
	}
}

func TestDeliveryCheats(t *testing.T) {
	const server = 3
	m, context := newMixnet(t, small), contextOf("deliver", server)
	key, labels := m.answerKey(), m.inputs(3).First
	labels = newList(labels.data[:3*CiphertextSize(1)], 1)
	judge := func(fields [][]byte) error {
		_, err := m.CheckDelivery(context, fields, false, server, key, labels)
		return err
	}
	altered := func(change func(first, second []point)) func() error {
		return func() error {
			a, rho := m.own(server).values()[0], uniform(seedOf(server), "rho", 3)
			first := ristretto.G().Exp(rho...)
			second := ristretto.MulExp(ristretto.ExpAll(labels.parts[0].points(), a)[0], powers(ristretto.NewBase(key.y.points()[0]), rho))
			change(first, second)
			made := newList(ristretto.EncodePoints(append(first, second...)...), 1)
			r, e := m.delivery(context, server, key, labels, made)
			return judge(r.prove(seedOf(server), []scalar{a, dot(rho, e)}, made.data))
		}
	}
	if err := altered(func(_, _ []point) {})(); err != nil {
		t.Fatalf("an unaltered delivery is refused: %v", err)
	}
	cheat(t, "deliverer's key share", "another secret", func() error {
		return judge(m.Deliver(context, seedOf(server), m.wrongShares(server, 0), key, labels))
	})
	cheat(t, "delivery's randomness", "a factor moved between two rows", altered(func(first, _ []point) { shift(first, 0, 1) }))
	cheat(t, "delivered shares", "one row's class raised and another's lowered", altered(func(_, second []point) { shift(second, 0, 1) }))
}

func TestQuerierCheats(t *testing.T) {
	m, context := newMixnet(t, small), contextOf("ask", 0)
	ask := func(y scalar, public point) error {
		key := AnswerKey{columnOf(public)}
		_, err := CheckAsk(context, key.relation(context).prove(querier, []scalar{y}, key.y.data), false)
		return err
	}
	cheat(t, "answer key", "a key whose secret the querier does not know", func() error { return ask(half, m.bases[1].Point()) })
	refused(t, ask(scalar{}, point{}), "the answer key is the identity")
	_, err := m.answerKey().CheckReveal(Reveal(seedOf(1)))
	refused(t, err, "wrong key")
	_, err = m.answer(Labels([]uint16{0, 2}), m.quorum(""), 2)
	refused(t, err, "no class fits")
	labels := must(m.CheckShuffle(context, m.Shuffle(context, seedOf(0), Pair{Numbers(2), Numbers(2)}), false, Pair{Numbers(2), Numbers(2)})).Second
	_, err = m.answer(labels, m.quorum("")[1:], 3)
	refused(t, err, "no class fits")
}
