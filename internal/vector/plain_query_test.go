package vector

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// This file follows "Bodies", for queries and the preparation.

type query struct {
	instance
	querier        string
	traceIn        bool
	proof          string
	asked, classes []int
	Y              element
	X              list
	secrets        numbers // y, then each x
}

func (m *Mixnet) query(post *wire.Post) {
	b := m.read(post.Slot)
	request := each(5, func(int) []byte { return b.next() })
	x := &query{
		instance: instance{post.ID.String(), m.mixDigest.with("query", post.ID[:]), post.Position},
		querier:  post.Slot.Author, traceIn: request[0][0] == 1, proof: string(request[1]),
		asked: indices(request[2], 4), classes: indices(request[3], 2),
	}
	context := m.context("queries", "ask", x.querier, m.mixDigest).number("counter", int(post.Slot.Counter)).with("basis", post.Basis[:])
	for _, field := range request {
		context = context.with("request", field)
	}
	keys := 0
	if x.proof == "signature" {
		keys = slices.Max(x.classes) + 1
	}
	x.Y, x.X = b.list(g1, 1)[0], b.list(g2, keys)
	m.proof(b, 0, queryKeysRelation(context, x.Y, x.X))
	b.end()
	m.contexts[post.Slot], m.queries[x.name] = context, x
	x.secrets = m.stepSeed(post.Slot).stream("query keys").scalars(1 + keys)

	if !slices.ContainsFunc(m.posts, func(p *wire.Post) bool { return p.Slot.Instance == x.name }) {
		m.found("query %s has no answer", x.name)
		return
	}
	m.approve(&x.instance, m.manifest.Policy.Manual)
	if x.proof == "signature" {
		m.found("query %s answers %v", x.name, m.bySignature(x))
	} else {
		m.found("query %s answers %v", x.name, m.byLabel(x))
	}
}

// carry shuffles the messages' plain encryptions to the asked side, and keeps the asked rows.
func (m *Mixnet) carry(x *query, messages list) ciphertexts {
	direction := "forward"
	if x.traceIn {
		direction = "backward"
	}
	plain := ciphertexts{slices.Repeat(list{g1.one}, len(messages)), messages}
	return pickEach(m.shuffles(&x.instance, direction, g1, plain)[0], x.asked)
}

// deliveries checks the last step, and decrypts the deliveries' product.
func (m *Mixnet) deliveries(x *query, rows int, declare func(k int, context transcript, commitment element, delivery ciphertexts) *relation) list {
	var product ciphertexts
	m.step(&x.instance, "deliver", m.servers, func(k int, context transcript, b *body) {
		var commitment element
		if x.proof == "signature" {
			commitment = b.list(g1, 1)[0]
		}
		delivery := b.ciphertexts(g1, rows)
		m.proof(b, 0, declare(k, context, commitment, delivery))
		product = timesEach(product, delivery)
	})
	return each(rows, func(i int) element { return g1.div(product[1][i], g1.exp(product[0][i], x.secrets[0])) })
}

func logarithm(power, base element, candidates numbers) int {
	return slices.IndexFunc(candidates, func(e *big.Int) bool { return bytes.Equal(power, g1.exp(base, e)) })
}

func (m *Mixnet) byLabel(x *query) []int {
	C := m.carry(x, each(len(x.classes), func(i int) element { return g1.exp(g, integer(x.classes[i])) }))
	if x.proof == "count" {
		C = ciphertexts{{g1.product(C[0]...)}, {g1.product(C[1]...)}}
	}
	powers := g1.times(C[1], m.deliveries(x, len(C[0]), func(k int, context transcript, _ element, delivery ciphertexts) *relation {
		return labelRelation(context, m.keys[k], C[0], x.Y, delivery)
	}))
	if slot := (wire.Slot{Author: x.querier, Instance: x.name, Step: "reveal"}); m.unread[slot] != nil {
		b := m.read(slot)
		require(b.Basis == m.running[x.at] && bytes.Equal(b.next(), encodeScalars(x.secrets[0])), "%s is wrong", slot)
	}
	return each(len(powers), func(i int) int { return logarithm(powers[i], g, each(len(x.classes)+1, integer)) })
}

func (m *Mixnet) bySignature(x *query) []int {
	n, asked := len(m.inputs), len(x.asked)
	bases, c := slices.Repeat(list{g}, n), m.v
	if !x.traceIn {
		p := m.prepare(x.at)
		bases, c, x.digest, x.at = p.B, p.c, x.digest.with("needs", p.digest[:]), max(x.at, p.at)
	}
	var signatures, commitments, shares list
	m.step(&x.instance, "sign", []string{x.querier}, func(_ int, _ transcript, b *body) {
		signatures = b.list(g1, n)
		for i, S := range signatures {
			require(signs(S, x.X[x.classes[i]], c[i], bases[i]), "%s has a wrong signature", b.Slot)
		}
	})
	given := []ciphertexts{m.carry(x, signatures)}
	if !x.traceIn {
		given = append(given, pickEach(m.preparation.T, x.asked))
	}
	products := make([]ciphertexts, len(given))
	m.step(&x.instance, "blind", m.servers, func(k int, context transcript, b *body) {
		commitments = append(commitments, b.list(g1, 1)...)
		blinded := each(len(given), func(int) ciphertexts { return b.ciphertexts(g1, asked) })
		m.proof(b, 0, m.blindingRelation(context, commitments[k], given, blinded))
		products = each(len(given), func(c int) ciphertexts { return timesEach(products[c], blinded[c]) })
	})
	m.step(&x.instance, "open", m.servers, func(k int, context transcript, b *body) {
		share := b.list(g1, asked)
		m.proof(b, 0, openingRelation(context, m.keys[k], products[0][0], share))
		shares = g1.times(shares, share)
	})
	opened := each(asked, func(i int) element { return g1.div(products[0][1][i], shares[i]) })
	require(!hasOne(g1, opened...), "a blinded signature is 1")

	powers := m.deliveries(x, asked, func(k int, context transcript, commitment element, delivery ciphertexts) *relation {
		if !x.traceIn {
			return traceOutRelation(context, m.keys[k], commitment, products[1][0], opened, x.Y, delivery)
		}
		gammas := each(asked, func(i int) element { return m.inputs[x.asked[i]].gammas[k] })
		return traceInRelation(context, commitments[k], commitment, gammas, opened, x.Y, delivery)
	})
	return each(asked, func(i int) int {
		if !x.traceIn {
			powers[i] = g1.product(powers[i], products[1][1][i], g1.exp(opened[i], neg(m.preparation.cTilde[x.asked[i]])))
		}
		return logarithm(powers[i], opened[i], x.secrets[1:])
	})
}

type preparation struct {
	instance
	B         list
	c, cTilde numbers
	T         ciphertexts
}

// prepare returns the preparation, which begins at that position if it has not yet.
func (m *Mixnet) prepare(at int) *preparation {
	if m.preparation != nil {
		return m.preparation
	}
	n, packed := len(m.inputs), m.column(m.blocks)
	p := &preparation{instance: instance{"preparation", m.mixDigest, at}, c: m.inputsDigest.stream("c").scalars(n)}
	for i, rHat := range m.inputsDigest.stream("r hat").scalars(n) {
		p.B = append(p.B, g1.product(f, g1.product(m.inputs[i].gammas...), g1.exp(h, rHat)))
		packed[1][i] = m.P.mul(packed[1][i], m.P.exp(m.onePlusN, add(rHat, mul(twoTo(768), p.c[i]))))
	}
	packed = m.shuffles(&p.instance, "forward", m.P, packed)[0]
	var product list
	m.step(&p.instance, "mask", m.servers, func(k int, context transcript, b *body) {
		masked, encrypted := b.list(m.P, n), b.ciphertexts(g1, n)
		m.proof(b, 0, m.masksRelation(context, m.keys[k], packed[0], masked, encrypted))
		product, p.T = m.P.times(product, masked), timesEach(p.T, encrypted)
	})
	for j := range n {
		c, s := new(big.Int).DivMod(m.P.plaintext(packed[1][j], product[j]), twoTo(768), new(big.Int))
		p.cTilde, p.T[1][j] = append(p.cTilde, c), g1.product(p.T[1][j], f, g1.multiExp(list{g, h}, numbers{m.v[j], s}))
	}
	m.preparation = p
	return p
}
