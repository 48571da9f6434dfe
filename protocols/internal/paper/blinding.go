package paper

import (
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// blinding is the steps Blind and Open, which both signature proofs share.
// They raise each asked row's ciphertexts to one joint secret b, and open the
// first: a signature that nobody can recognise.
type blinding struct {
	m *scheme
	// given returns the columns to blind. Only the first is ever opened.
	given func() []elgamal.List

	contexts    []oracle.Transcript // of each server's Blind, from which its b derives
	commitments []curve.Point       // to each server's b
	products    []elgamal.List      // of the blindings so far, by column
	shares      []curve.Point       // the product of the decryption shares so far
	opened      []curve.Point       // σ̃ or S̃
}

func newBlinding(m *scheme, given func() []elgamal.List) *blinding {
	return &blinding{m: m, given: given, contexts: make([]oracle.Transcript, len(m.Servers)), commitments: make([]curve.Point, len(m.Servers))}
}

func (b *blinding) steps() []*engine.Step {
	return []*engine.Step{
		b.m.step(stepBlind, b.blind, b.checkBlinding, nil),
		b.m.step(stepOpen, b.open, b.checkOpening, b.finishOpening),
	}
}

// drawFactors returns a server's b for each row, and the opening of their commitment.
func drawFactors(seed oracle.Seed, rows int) ([]curve.Scalar, curve.Scalar) {
	stream := seed.Stream("blinding factors")
	return stream.Scalars(rows), stream.Scalar()
}

// factors returns again the column that a server committed to in Blind.
func (b *blinding) factors(t turn) pedersen.Column {
	values, opening := drawFactors(t.party.Seed.For(b.contexts[t.server]), len(b.opened))
	return pedersen.Column{Commitment: b.commitments[t.server], Values: values, Opening: opening}
}

func (b *blinding) blind(t turn) ([][]byte, error) {
	return b.postBlinding(t, pedersen.CommitColumn(drawFactors(t.seed, b.given()[0].Len())))
}

// postBlinding posts C^b·EG_A(1; t) for each column, each with its own t.
func (b *blinding) postBlinding(t turn, factors pedersen.Column) ([][]byte, error) {
	fields, stream := [][]byte{curve.EncodePoints(factors.Commitment)}, t.seed.Stream("re-encryption")
	var blinded []elgamal.List
	var randomness [][]curve.Scalar
	for c, list := range b.given() {
		randomness = append(randomness, stream.Scalars(list.Len()))
		blinded = append(blinded, list.Exp(factors.Values).Rerandomise(b.m.keys.elGamal, randomness[c]))
		fields = append(fields, blinded[c].Bytes())
	}
	return t.prove(b.blindingRelation(t, blinded, factors, randomness), fields...)
}

func (b *blinding) blindingRelation(t turn, blinded []elgamal.List, factors pedersen.Column, randomness [][]curve.Scalar) *sigma.Relation {
	r := t.relation("blinding")
	factor := r.Committed("b", blinded[0].Len(), factors)
	for c, list := range b.given() {
		name := fmt.Sprintf("column %d", c+1)
		added := r.Folded("t of "+name, randomness[c])
		r.Rows(name+", half 0", blinded[c][0], sigma.Pows(list[0], factor), sigma.Pow(curve.G(), added))
		r.Rows(name+", half 1", blinded[c][1], sigma.Pows(list[1], factor), sigma.Pow(b.m.keys.elGamal, added))
	}
	return r
}

func (b *blinding) checkBlinding(t turn, in body) error {
	factors := pedersen.Column{Commitment: in.point("commitment to b")}
	var blinded []elgamal.List
	for c, list := range b.given() {
		blinded = append(blinded, in.elGamal(fmt.Sprintf("column %d", c+1), list.Len()))
	}
	if err := in.Verify("blinding proof", func(proof []byte) error {
		return b.blindingRelation(t, blinded, factors, make([][]curve.Scalar, len(blinded))).Verify(proof)
	}); err != nil {
		return err
	}
	b.contexts[t.server], b.commitments[t.server] = t.context, factors.Commitment
	if b.products == nil {
		b.products = make([]elgamal.List, len(blinded))
	}
	for c := range blinded {
		multiplyCiphertexts(&b.products[c], blinded[c])
	}
	return nil
}

func (b *blinding) open(t turn) ([][]byte, error) {
	a := t.party.secrets().a
	shares := b.products[0].Share(a)
	return t.prove(b.openingRelation(t, shares, a), curve.EncodePoints(shares...))
}

func (b *blinding) openingRelation(t turn, shares []curve.Point, a curve.Scalar) *sigma.Relation {
	r := t.relation("opening")
	r.Rows("decryption shares", shares, sigma.Pows(b.products[0][0], b.m.keys.declareShare(r, t, a)))
	return r
}

func (b *blinding) checkOpening(t turn, in body) error {
	shares := in.points("decryption shares", b.products[0].Len())
	if err := in.Verify("opening proof", func(proof []byte) error { return b.openingRelation(t, shares, curve.Scalar{}).Verify(proof) }); err != nil {
		return err
	}
	multiplyPoints(&b.shares, shares)
	return nil
}

func (b *blinding) finishOpening() error {
	b.opened = b.products[0].Open(b.shares)
	b.products[0], b.shares = elgamal.List{}, nil
	if isIdentity(b.opened...) {
		return errors.New("a blinded signature is 1, which would fit every class: the servers' blindings cancel")
	}
	return nil
}

// multiplyPoints folds one server's list into the product of those before it.
func multiplyPoints(product *[]curve.Point, factor []curve.Point) {
	if *product != nil {
		factor = curve.Mul(*product, factor)
	}
	*product = factor
}

func multiplyCiphertexts(product *elgamal.List, factor elgamal.List) {
	multiplyPoints(&product[0], factor[0])
	multiplyPoints(&product[1], factor[1])
}
