package vector

import (
	"bytes"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

// This file follows "Rows", for a verifier and for a sender.

type row struct {
	text   [][]byte // the id, then the public cells
	halves list     // of each block, then of r
	gammas list
	R, K   element
	shares []byte

	receipt, rejected string
	post              *wire.Post
}

func (m *Mixnet) readRow(post *wire.Post, place int, encoded []byte) *row {
	b, servers := &body{post, testkit.Must(wire.DecodeFields(encoded))}, len(m.servers)
	x := &row{post: post, receipt: receipt(encoded), text: each(1+len(m.manifest.Public), func(int) []byte { return b.next() })}
	x.halves = b.list(m.P, 2*m.blocks+2)
	points := b.list(g1, servers+1)
	x.gammas, x.R, x.shares, x.K = points[:servers], points[servers], b.next(), b.list(m.Q, 1)[0]
	if !m.proof(b, place, m.rowRelation(x)) || hasOne(g1, points...) || hasOne(m.P, x.halves...) || hasOne(m.Q, x.K) {
		x.rejected = "sender's proof"
	}
	b.end()
	return x
}

func receipt(encoded []byte) string {
	digest := start("receipt").with("row", encoded)
	code := each(20, func(i int) byte {
		return "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[binary.BigEndian.Uint16(digest[5*i/8:])>>(11-5*i%8)&31]
	})
	return fmt.Sprintf("%s-%s-%s-%s", code[:5], code[5:10], code[10:15], code[15:])
}

func (m *Mixnet) pad(k int, R, shared element, share []byte) []byte {
	pad := start("share pad").with("mixnet", m.running[0][:]).number("server", k+1).with("R", R).with("shared", shared).stream("pad").bytes(64)
	subtle.XORBytes(pad, pad, share)
	return pad
}

func (m *Mixnet) openShare(x *row, k int, shared element) (v, r *big.Int, good bool) {
	share := m.pad(k, x.R, shared, x.shares[64*k:][:64])
	v, r = number(share[:32]), number(share[32:])
	return v, r, v.Cmp(q) < 0 && r.Cmp(q) < 0 && bytes.Equal(x.gammas[k], g1.multiExp(list{g, h}, numbers{v, r}))
}

func (m *Mixnet) record(blocks numbers) (cells []string) {
	var padded []byte
	for _, block := range blocks {
		padded = append(padded, block.FillBytes(make([]byte, 216))...)
	}
	in := bytes.NewBuffer(padded[16:])
	for range m.manifest.Record {
		cells = append(cells, string(in.Next(int(testkit.Must(binary.ReadUvarint(in))))))
	}
	require(number(in.Bytes()).Sign() == 0, "an output is unreadable")
	return cells
}

// Encrypt makes a row, with randomness that anyone can derive from its id. If
// spoil is set, the last server's share is bad, though the proof holds.
func (m *Mixnet) Encrypt(id string, public, record []string, spoil bool) []byte {
	seed := start("test sender").text("id", id)
	random, x := seed.stream("row"), &row{text: [][]byte{[]byte(id)}}
	for _, cell := range public {
		x.text = append(x.text, []byte(cell))
	}
	padded := random.bytes(16)
	for _, cell := range record {
		padded = append(binary.AppendUvarint(padded, uint64(len(cell))), cell...)
	}
	padded = append(padded, make([]byte, 216*m.blocks-len(padded))...)
	plaintexts := append(each(m.blocks, func(b int) *big.Int { return number(padded[216*b:][:216]) }), random.scalars(1)...)

	var secrets []numbers
	for _, w := range plaintexts {
		alpha := random.integer(256)
		x.halves = append(x.halves, m.P.exp(m.G, alpha), m.P.multiExp(list{m.H, m.onePlusN}, numbers{alpha, w}))
		secrets = append(secrets, numbers{w}, numbers{alpha})
	}
	rest, kappa, rho := numbers{plaintexts[0], plaintexts[m.blocks]}, random.integer(256), random.scalars(1)[0]
	x.R, x.K = g1.exp(g, rho), m.Q.multiExp(list{m.Q1, m.Q2, m.Q3}, append(rest, kappa))
	for k, key := range m.keys {
		share := random.scalars(2)
		if k == len(m.keys)-1 {
			share = rest
		}
		rest = numbers{add(rest[0], neg(share[0])), add(rest[1], neg(share[1]))}
		x.gammas = append(x.gammas, g1.multiExp(list{g, h}, share))
		x.shares = append(x.shares, m.pad(k, x.R, g1.exp(key.D, rho), encodeScalars(share...))...)
	}
	if spoil {
		x.shares[len(x.shares)-1] ^= 1
	}
	proof := m.rowRelation(x).prove(seed, append(secrets, numbers{kappa}, numbers{rho})...)
	return wire.EncodeFields(append(x.text, slices.Concat(x.halves...), slices.Concat(append(x.gammas, x.R)...), x.shares, x.K, proof))
}
