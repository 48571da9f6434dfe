package paper

import (
	"errors"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// keys is key generation, and what it yields.
type keys struct {
	m        *scheme
	servers  []serverKey
	elGamal  *curve.Base // A
	paillier *paillier.PublicKey
}

type serverKey struct {
	a curve.Point  // A_k, a share of the ElGamal key
	d *curve.Base  // D_k, to which senders seal this server's shares
	h residue.List // H_k, a share of the Paillier key
}

type serverSecrets struct {
	a, d curve.Scalar
	p    *big.Int
}

func (p *party) secrets() serverSecrets {
	stream := p.Seed.Stream("server keys")
	return serverSecrets{stream.Scalar(), stream.Scalar(), stream.Int(paillier.ExponentBits)}
}

func (m *scheme) OwnsKeys(server *engine.Party) bool {
	key := m.keys.servers[slices.Index(m.Servers, server.Name)]
	return key.d == nil || key.a == curve.G().Exp(m.party(server).secrets().a)
}

func (m *scheme) KeySteps() []*engine.Step {
	return []*engine.Step{m.step(stepKey, m.keys.make, m.keys.check, m.keys.combine)}
}

func (k *keys) make(t turn) ([][]byte, error) {
	secrets := t.party.secrets()
	return k.post(t, k.public(secrets), secrets)
}

func (k *keys) public(secrets serverSecrets) serverKey {
	return serverKey{
		a: curve.G().Exp(secrets.a),
		d: curve.NewBase(curve.G().Exp(secrets.d)),
		h: k.m.params.P.ListOf(k.m.params.G.Exp(secrets.p)),
	}
}

func (k *keys) post(t turn, key serverKey, secrets serverSecrets) ([][]byte, error) {
	return t.prove(k.relation(t, key, secrets), curve.EncodePoints(key.a), curve.EncodePoints(key.d.Point()), key.h.Bytes())
}

// relation shows knowledge of all three secrets, so that no key is built from the others'.
func (k *keys) relation(t turn, key serverKey, secrets serverSecrets) *sigma.Relation {
	r := t.relation("keys")
	a, d, p := r.Scalar("a", secrets.a), r.Scalar("d", secrets.d), r.Integer("p", paillier.ExponentBits, secrets.p)
	r.Equal("A", key.a, sigma.Pow(curve.G(), a))
	r.Equal("D", key.d.Point(), sigma.Pow(curve.G(), d))
	r.ModEqual("H", key.h, sigma.ModPow(k.m.params.G, p))
	return r
}

func (k *keys) check(t turn, in body) error {
	key := serverKey{a: in.point("A"), d: curve.NewBase(in.point("D")), h: in.elements("H", k.m.params.P, 1)}
	if in.Err == nil && (isIdentity(key.a, key.d.Point()) || hasOne(key.h)) {
		return errors.New("a key is the identity")
	}
	if err := in.Verify("key proof", func(proof []byte) error { return k.relation(t, key, serverSecrets{}).Verify(proof) }); err != nil {
		return err
	}
	k.servers[t.server] = key
	return nil
}

func (k *keys) combine() error {
	group := k.m.params.P
	shares, h := make([]curve.Point, len(k.servers)), group.One()
	for i, key := range k.servers {
		shares[i], h = key.a, h.Mul(key.h.At(0))
	}
	a := curve.Product(shares)
	if isIdentity(a) || h.Equal(group.One()) {
		return errors.New("the joint key is the identity")
	}
	k.elGamal, k.paillier = curve.NewBase(a), &paillier.PublicKey{Params: k.m.params, H: group.NewBase(h)}
	return nil
}

// declareShare declares a server's secret a_k, tied to its public key.
func (k *keys) declareShare(r *sigma.Relation, t turn, a curve.Scalar) *sigma.Secret {
	secret := r.Scalar("a", a)
	r.Equal("key share", k.servers[t.server].a, sigma.Pow(curve.G(), secret))
	return secret
}

// isIdentity reports whether any of the points is.
func isIdentity(points ...curve.Point) bool {
	for i := range points {
		if points[i].IsInfinity() {
			return true
		}
	}
	return false
}

func hasOne(list residue.List) bool {
	one := string(list.Group().One().Bytes())
	for i := range list.Len() {
		if string(list.Slice(i, i+1).Bytes()) == one {
			return true
		}
	}
	return false
}
