package paper

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

const openingBits = 255 // of r

// A share is one server's part of the opening (v, r) of a row's commitment.
type share struct{ v, r curve.Scalar }

const shareSize = 2 * curve.ScalarSize

// senderSecrets would link a row for ever, so nothing keeps them.
type senderSecrets struct {
	seed       oracle.Seed
	plaintexts []*big.Int // the blocks, v first; then r
	alphas     []*big.Int // one for each plaintext
	kappa      *big.Int
	rho        curve.Scalar
	shares     []share
}

// SealRows draws from the system's generator, and keeps nothing.
func (m *scheme) SealRows(submitter string, rows []engine.Row) ([][][]byte, error) {
	secrets := parallel.Map(len(rows), func(i int) *senderSecrets {
		seed := oracle.NewSeed()
		return m.drawSenderSecrets(seed, cutIntoBlocks(seed.Stream("salt").Bytes(wire.SaltBytes), rows[i].Record, m.Manifest().Blocks()))
	})
	sealed := m.seal(rows, secrets)
	failures := make([]error, len(rows))
	encrypted := parallel.Map(len(rows), func(i int) [][]byte {
		sealed[i].submitter = submitter
		sealed[i].proof, failures[i] = m.rowRelation(sealed[i], secrets[i]).Prove(secrets[i].seed)
		return sealed[i].fields()
	})
	return encrypted, errors.Join(failures...)
}

func (m *scheme) drawSenderSecrets(seed oracle.Seed, blocks []*big.Int) *senderSecrets {
	stream := seed.Stream("row")
	s := &senderSecrets{
		seed:   seed,
		alphas: stream.Ints(len(blocks)+1, paillier.ExponentBits),
		kappa:  stream.Int(paillier.ExponentBits),
		rho:    stream.Scalar(),
		shares: make([]share, len(m.Servers)),
	}
	// The first share starts as the whole, and gives up each of the others.
	first := &s.shares[0]
	first.v.SetBigInt(blocks[0])
	first.r = stream.Scalar()
	s.plaintexts = append(blocks, first.r.BigInt(new(big.Int)))
	for k := 1; k < len(s.shares); k++ {
		s.shares[k] = share{stream.Scalar(), stream.Scalar()}
		first.v.Sub(&first.v, &s.shares[k].v)
		first.r.Sub(&first.r, &s.shares[k].r)
	}
	return s
}

// seal makes all of each row but its proof.
func (m *scheme) seal(rows []engine.Row, secrets []*senderSecrets) []*sealedRow {
	key := m.keys.paillier
	rhos := make([]curve.Scalar, len(rows))
	sealed := parallel.Map(len(rows), func(i int) *sealedRow {
		s := secrets[i]
		rhos[i] = s.rho
		var halves []residue.Element
		for b, x := range s.plaintexts {
			first, second := key.Encrypt(x, s.alphas[b])
			halves = append(halves, first, second)
		}
		v, r := s.plaintexts[0], s.plaintexts[len(s.plaintexts)-1]
		k := key.Q1.Exp(v).Mul(key.Q2.Exp(r)).Mul(key.Q3.Exp(s.kappa))
		return &sealedRow{id: rows[i].ID, public: rows[i].Public, ciphertexts: key.P.ListOf(halves...), k: key.Q.ListOf(k)}
	})
	ephemeral := curve.G().ExpEach(rhos)
	for k, server := range m.keys.servers {
		shares := make([]share, len(rows))
		for i := range shares {
			shares[i] = secrets[i].shares[k]
		}
		gammas, shared := pedersen.Commit(splitShares(shares)), server.d.ExpEach(rhos)
		for i, row := range sealed {
			row.ephemeral, row.gammas = ephemeral[i], append(row.gammas, gammas[i])
			row.shares = append(row.shares, m.pad(curve.EncodeScalars(shares[i].v, shares[i].r), k, ephemeral[i], shared[i])...)
		}
	}
	return sealed
}

func splitShares(shares []share) (v, r []curve.Scalar) {
	v, r = make([]curve.Scalar, len(shares)), make([]curve.Scalar, len(shares))
	for i, s := range shares {
		v[i], r[i] = s.v, s.r
	}
	return v, r
}

// pad puts a share under its one-time pad, or takes it out again. shared is
// D_k^ρ, which is R^d_k.
func (m *scheme) pad(share []byte, server int, ephemeral, shared curve.Point) []byte {
	id := m.Manifest().ID()
	pad := oracle.New("share pad").With("mixnet", id[:]).WithNumber("server", uint64(server+1)).
		With("R", curve.EncodePoints(ephemeral)).With("shared", curve.EncodePoints(shared)).
		Stream("pad").Bytes(shareSize)
	subtle.XORBytes(pad, pad, share)
	return pad
}

// rowRelation is the sender's proof, for E, E_r, γ, K and R. A verifier has no secrets.
func (m *scheme) rowRelation(row *sealedRow, secrets *senderSecrets) *sigma.Relation {
	key, blocks := m.keys.paillier, m.Manifest().Blocks()
	if secrets == nil {
		unknown := make([]*big.Int, blocks+1)
		secrets = &senderSecrets{plaintexts: unknown, alphas: unknown}
	}
	context := m.RowContext(row.submitter, row.id, row.public)
	r := sigma.New(context.With("gammas", curve.EncodePoints(row.gammas...)).With("shares", row.shares))

	plaintexts := make([]*sigma.Secret, blocks+1)
	for b := range plaintexts {
		name, bits := fmt.Sprintf("block %d", b+1), blockBits
		if b == blocks {
			name, bits = "r", openingBits
		}
		plaintexts[b] = r.Integer(name, bits, secrets.plaintexts[b])
		alpha := r.Integer("alpha of "+name, paillier.ExponentBits, secrets.alphas[b])
		r.ModEqual(name+", half 0", row.ciphertexts.Slice(2*b, 2*b+1), sigma.ModPow(key.G, alpha))
		r.ModEqual(name+", half 1", row.ciphertexts.Slice(2*b+1, 2*b+2), sigma.ModPow(key.H, alpha), sigma.ModPow(key.P.OnePlusN(), plaintexts[b]))
	}
	v, opening := plaintexts[0], plaintexts[blocks]
	kappa, rho := r.Integer("kappa", paillier.ExponentBits, secrets.kappa), r.Scalar("rho", secrets.rho)
	r.Equal("gamma", curve.Product(row.gammas), sigma.Pow(curve.G(), v), sigma.Pow(curve.H(), opening))
	r.ModEqual("K", row.k, sigma.ModPow(key.Q1, v), sigma.ModPow(key.Q2, opening), sigma.ModPow(key.Q3, kappa))
	r.Equal("R", row.ephemeral, sigma.Pow(curve.G(), rho))
	return r
}
