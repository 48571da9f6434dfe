package vector

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// This file follows "Bodies", from the keys to the outputs.

type serverKey struct{ A, D, H element }

func (m *Mixnet) generateKeys() {
	in := &instance{"keys", start("keys"), 0}
	m.A, m.H = g1.one, m.P.one
	m.step(in, "key", m.servers, func(_ int, context transcript, b *body) {
		key := serverKey{b.list(g1, 1)[0], b.list(g1, 1)[0], b.list(m.P, 1)[0]}
		m.proof(b, 0, m.keysRelation(context, key))
		m.keys, m.A, m.H = append(m.keys, key), g1.mul(m.A, key.A), m.P.mul(m.H, key.H)
	})
	m.keysDigest = in.digest
}

// intake returns the mix, and whether it needs approval.
func (m *Mixnet) intake() (mix *instance, approval bool) {
	closing := m.read(wire.Slot{Author: m.manifest.Organiser.Name, Instance: "intake", Step: "close"})
	closedAt := slices.Index(m.running, closing.Basis)
	require(bytes.Equal(closing.next(), be64(closedAt)), "the close names the wrong position")

	digests, byID, signedOff := map[string]transcript{}, map[string]*row{}, 0
	for _, post := range m.posts {
		author := post.Slot.Author
		digest := cmp.Or(digests[author], start("submissions"))
		switch post.Slot.Step {
		case "sign-off":
			require(bytes.Equal(m.read(post.Slot).next(), digest[:]), "%s has the wrong digest", post.Slot)
			if post.Position <= closedAt {
				signedOff++
			}
		case "rows":
			digests[author] = digest.with("post", post.ID[:])
			for i, encoded := range m.read(post.Slot).fields {
				x := m.readRow(post, i+1, encoded)
				switch first := byID[string(x.text[0])]; {
				case post.Position > closedAt:
					x.rejected = "late"
				case x.rejected != "":
				case first != nil:
					x.rejected = "repeated id"
					approval = approval || first.post.Slot.Author != author && first.receipt != x.receipt
				default:
					byID[string(x.text[0])] = x
				}
				m.rows = append(m.rows, x)
			}
		}
	}
	return &instance{"mix", m.keysDigest.with("close", closing.ID[:]), closing.Position},
		approval || m.manifest.Policy.Manual || signedOff < len(m.manifest.Submitters)
}

func (m *Mixnet) approve(in *instance, needed bool) {
	if needed {
		m.step(in, "approve", m.servers, func(_ int, _ transcript, b *body) {
			require(string(b.next()) == "approve", "%s does not approve", b.Slot)
		})
	}
}

func (m *Mixnet) complain(in *instance) {
	var dropped []*row
	m.step(in, "complain", m.servers, func(k int, context transcript, b *body) {
		named := pick(m.rows, indices(b.next(), 4))
		if len(named) == 0 {
			return
		}
		shared := b.list(g1, len(named))
		m.proof(b, 0, complaintsRelation(context, m.keys[k], each(len(named), func(i int) element { return named[i].R }), shared))
		for i, x := range named {
			_, _, good := m.openShare(x, k, shared[i])
			require(x.rejected == "" && !good, "%s is false", b.Slot)
		}
		dropped = append(dropped, named...)
	})
	for _, x := range dropped {
		x.rejected = "bad share"
	}
	for i, x := range m.rows {
		if x.rejected == "" {
			m.inputs = append(m.inputs, x)
		}
		m.found("row %d %q %s %s", i+1, x.text[0], x.receipt, cmp.Or(x.rejected, fmt.Sprint("input ", len(m.inputs))))
	}
	m.inputsDigest = in.digest
}

// column returns one ciphertext of every input: a block, or after those, r.
func (m *Mixnet) column(c int) ciphertexts {
	return ciphertexts(each(2, func(half int) list {
		return each(len(m.inputs), func(i int) element { return m.inputs[i].halves[2*c+half] })
	}))
}

func (m *Mixnet) shuffles(in *instance, direction string, G *group, columns ...ciphertexts) []ciphertexts {
	servers := slices.Clone(m.servers)
	if direction == "backward" {
		slices.Reverse(servers)
	}
	for _, server := range servers {
		m.step(in, "shuffle", []string{server}, func(k int, context transcript, b *body) {
			made := each(len(columns), func(int) ciphertexts { return b.ciphertexts(G, len(m.inputs)) })
			left, right := columns, made
			if direction == "backward" {
				left, right = made, columns
			}
			m.proof(b, 0, m.shuffleRelation(context, m.W[k], direction, G, left, right))
			columns = made
		})
	}
	return columns
}

func (m *Mixnet) mix(in *instance, approval bool) {
	m.approve(in, approval)
	m.complain(in)
	n := len(m.inputs)
	m.step(in, "commit", m.servers, func(k int, context transcript, b *body) {
		m.W = append(m.W, b.list(g1, n))
		m.proof(b, 0, permutationRelation(context, m.W[k], b.list(g1, n)))
	})
	var firsts, seconds, product list
	for _, column := range m.shuffles(in, "forward", m.P, each(m.blocks, m.column)...) {
		firsts, seconds = append(firsts, column[0]...), append(seconds, column[1]...)
	}
	m.step(in, "decrypt", m.servers, func(k int, context transcript, b *body) {
		shares := b.list(m.P, m.blocks*n)
		m.proof(b, 0, m.decryptionRelation(context, m.keys[k], firsts, shares))
		product = m.P.times(product, shares)
	})
	for j := range n {
		blocks := each(m.blocks, func(b int) *big.Int { return m.P.plaintext(seconds[b*n+j], product[b*n+j]) })
		m.v = append(m.v, mod(blocks[0], q))
		m.found("output %d %q", j+1, m.record(blocks))
	}
	m.mixDigest = in.digest
}
