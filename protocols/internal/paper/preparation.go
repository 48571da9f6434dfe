package paper

import (
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

const (
	packShift = 768 // one plaintext holds s + 2^packShift·c
	maskBits  = 641 // masks lie in [2^maskBits, 2^(maskBits+1))
)

// preparation moves shares of each input's (s, c) to the output side, once,
// for all traces out by signature.
type preparation struct {
	m        *scheme
	messages bbs.Messages // of the inputs

	packed   []paillier.List     // one column, on its way forward
	masked   residue.List        // the product of the masked shares so far
	contexts []oracle.Transcript // of each server's Mask, from which its masks derive

	bases elgamal.List   // T_j, which encrypts the B of output j's partner
	c     []curve.Scalar // c̃_j
}

func newPreparation(m *scheme, servers int) *preparation {
	return &preparation{m: m, contexts: make([]oracle.Transcript, servers)}
}

func (m *scheme) PreparationSteps() []*engine.Step {
	x := m.preparation
	steps := append(m.paillierShuffles(&x.packed), m.step(stepMask, x.mask, x.checkMasks, x.finish))
	steps[0].Begin = x.pack
	return steps
}

// pack forms E_r·Pa(r̂ + 2⁷⁶⁸·c; 0) for each input.
func (x *preparation) pack() {
	inputs := x.m.InputRows
	gammas := make([]curve.Point, len(inputs))
	for k := range x.m.Servers {
		gammas = curve.Mul(gammas, pointsOf(inputs, k))
	}
	x.messages = bbs.NewMessages(x.m.mix.inputDigest, gammas)
	openings := x.m.mix.takeColumns(1, partOpening)[0]
	x.packed = []paillier.List{openings.Add(parallel.Map(len(inputs), func(i int) *big.Int {
		return packPair(x.messages.RHat[i].BigInt(new(big.Int)), x.messages.C[i].BigInt(new(big.Int)))
	}))}
}

func packPair(low, high *big.Int) *big.Int {
	packed := new(big.Int).Lsh(high, packShift)
	return packed.Add(packed, low)
}

// drawMasks returns a server's −μ or −ν for each row. Modulo q they are its shares.
func drawMasks(seed oracle.Seed, name string, rows int) []*big.Int {
	masks := seed.Stream("mask "+name).Ints(rows, maskBits)
	for _, mask := range masks {
		mask.Neg(mask.SetBit(mask, maskBits, 1))
	}
	return masks
}

func reduce(integers []*big.Int) []curve.Scalar {
	return parallel.Map(len(integers), func(i int) (s curve.Scalar) { return *s.SetBigInt(integers[i]) })
}

// sharesOfC returns a server's c_k for the asked outputs.
func (x *preparation) sharesOfC(t turn, asked []int) []curve.Scalar {
	return reduce(pick(drawMasks(t.party.Seed.For(x.contexts[t.server]), "nu", len(x.c)), asked))
}

func (x *preparation) mask(t turn) ([][]byte, error) {
	n := x.packed[0].Len()
	mu, nu := drawMasks(t.seed, "mu", n), drawMasks(t.seed, "nu", n)
	return x.postMasks(t, parallel.Map(n, func(j int) *big.Int { return packPair(mu[j], nu[j]) }), reduce(mu))
}

// postMasks posts C[0]^p_k·(1+N)^mask and EG_A(h^s; t) for each row.
func (x *preparation) postMasks(t turn, masks []*big.Int, s []curve.Scalar) ([][]byte, error) {
	p, randomness := t.party.secrets().p, t.seed.Stream("encryption").Scalars(len(s))
	masked := x.packed[0].Share(p).MulExp(x.m.params.P.OnePlusN(), masks)
	encrypted := elgamal.Encrypt(x.m.keys.elGamal, curve.H().ExpEach(s), randomness)
	return t.prove(x.maskRelation(t, masked, encrypted, p, s, randomness), masked.Bytes(), encrypted.Bytes())
}

// maskRelation proves the masked shares in ℚ, where the masks vanish. Modulo
// N² the statement is false, and its proof would give the permutation away.
func (x *preparation) maskRelation(t turn, masked residue.List, encrypted elgamal.List, p *big.Int, s, randomness []curve.Scalar) *sigma.Relation {
	params, bases := x.m.params, x.packed[0][0]
	t.context = t.context.With("bases in full", bases.Bytes()).With("values in full", masked.Bytes())
	g := params.Q.NewBase(params.Q.Reduce(params.P.ListOf(params.G.Element())).At(0))

	r := t.relation("masks")
	key, share, added := r.Integer("p", paillier.ExponentBits, p), r.Folded("s", s), r.Folded("t", randomness)
	r.ModEqual("key share", params.Q.Reduce(x.m.keys.servers[t.server].h), sigma.ModPow(g, key))
	r.ModRows("masked shares", params.Q.Reduce(masked), params.Q.Reduce(bases), key)
	r.Rows("encrypted s, half 0", encrypted[0], sigma.Pow(curve.G(), added))
	r.Rows("encrypted s, half 1", encrypted[1], sigma.Pow(curve.H(), share), sigma.Pow(x.m.keys.elGamal, added))
	return r
}

func (x *preparation) checkMasks(t turn, in body) error {
	n := x.packed[0].Len()
	masked, encrypted := in.elements("masked shares", x.m.params.P, n), in.elGamal("encrypted s", n)
	if err := in.Verify("mask proof", func(proof []byte) error { return x.maskRelation(t, masked, encrypted, nil, nil, nil).Verify(proof) }); err != nil {
		return err
	}
	x.contexts[t.server] = t.context
	multiplyElements(&x.masked, masked)
	multiplyCiphertexts(&x.bases, encrypted)
	return nil
}

// finish splits the decryption into s̃ and c̃, and completes T_j with f·g^v_j·h^s̃.
func (x *preparation) finish() error {
	plaintexts, err := x.packed[0].Open(x.masked)
	if err != nil {
		return err
	}
	n := len(plaintexts)
	s, c := make([]curve.Scalar, n), make([]curve.Scalar, n)
	parallel.Each(n, func(j int) {
		if packed := plaintexts[j]; packed != nil {
			high := new(big.Int).Rsh(packed, packShift)
			c[j].SetBigInt(high)
			s[j].SetBigInt(packed.Sub(packed, high.Lsh(high, packShift)))
		}
	})
	f := slices.Repeat([]curve.Point{curve.F().Point()}, n)
	x.bases[1] = curve.Mul(x.bases[1], curve.Mul(f, pedersen.Commit(x.m.mix.values, s)))
	x.c, x.packed, x.masked = c, nil, residue.List{}
	return nil
}
