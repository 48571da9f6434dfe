package sigma

import (
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/parallel"
)

// VerifyEach returns what [Relation.Verify] would for each relation and its
// proof. Equations over fixed bases, such as senders prove, are checked all at
// once, and a batch that fails is bisected.
func VerifyEach(relations []*Relation, proofs [][]byte) []error {
	verdicts := make([]error, len(relations))
	parsed := make([]*parsedProof, len(relations))
	parallel.Each(len(relations), func(i int) { parsed[i], verdicts[i] = relations[i].parse(proofs[i]) })
	var pending []int
	for i, err := range verdicts {
		if err == nil {
			pending = append(pending, i)
		}
	}
	bisect(parsed, pending, verdicts)
	return verdicts
}

// Below this size a batch costs about as much as its proofs do singly.
const smallestBatch = 4

func bisect(proofs []*parsedProof, pending []int, verdicts []error) {
	if len(pending) < smallestBatch {
		parallel.Each(len(pending), func(i int) { verdicts[pending[i]] = proofs[pending[i]].verify() })
		return
	}
	var b batch
	for _, i := range pending {
		b.add(proofs[i])
	}
	if !b.holds() {
		bisect(proofs, pending[:len(pending)/2], verdicts)
		bisect(proofs, pending[len(pending)/2:], verdicts)
	}
}

// A batch is many equations φ(z) = commitment·target^χ, each raised to a
// secret weight of its own and multiplied into one for each group.
type batch struct {
	curve   curveBatch
	modular map[*residue.Group]*modularBatch
	others  []*parsedProof // with an equation that cannot join
}

type curveBatch struct {
	exponents       map[*curve.Base]*curve.Scalar
	commitments     []byte
	targets         []curve.Point
	weights, scaled []curve.Scalar // w, and w·χ
}

type modularBatch struct {
	exponents            map[*residue.Base]*big.Int
	commitments, targets []byte
	weights, scaled      []*big.Int
}

func (b *batch) add(p *parsedProof) {
	weights := batchWeights(len(p.commitments))
	alone := false
	for i, e := range p.relation.equations {
		joined := false
		switch e := e.(type) {
		case *curveEquation:
			joined = b.curve.add(e, p, p.commitments[i], weights[i])
		case *modularEquation:
			joined = b.in(e.targets.Group()).add(e, p, p.commitments[i], weights[i].BigInt(new(big.Int)))
		}
		alone = alone || !joined
	}
	if alone {
		b.others = append(b.others, p)
	}
}

func (b *batch) in(group *residue.Group) *modularBatch {
	if b.modular == nil {
		b.modular = map[*residue.Group]*modularBatch{}
	}
	if b.modular[group] == nil {
		b.modular[group] = &modularBatch{exponents: map[*residue.Base]*big.Int{}}
	}
	return b.modular[group]
}

func (b *batch) holds() bool {
	if !b.curve.holds() {
		return false
	}
	for group, m := range b.modular {
		if !m.holds(group) {
			return false
		}
	}
	for _, p := range b.others {
		if p.verify() != nil {
			return false
		}
	}
	return true
}

func (b *curveBatch) add(e *curveEquation, p *parsedProof, commitment []byte, weight curve.Scalar) bool {
	for _, t := range e.terms {
		if t.fixed == nil || t.inverse {
			return false
		}
	}
	if e.form != single {
		return false
	}
	if b.exponents == nil {
		b.exponents = map[*curve.Base]*curve.Scalar{}
	}
	var product curve.Scalar
	for _, t := range e.terms {
		if b.exponents[t.fixed] == nil {
			b.exponents[t.fixed] = new(curve.Scalar)
		}
		sum := b.exponents[t.fixed]
		sum.Add(sum, product.Mul(&weight, &p.responses[t.secret.index].scalars[0]))
	}
	b.commitments = append(b.commitments, commitment...)
	b.targets = append(b.targets, e.targets[0])
	b.weights = append(b.weights, weight)
	b.scaled = append(b.scaled, *product.Mul(&weight, &p.challenge.scalars[0]))
	return true
}

func (b *curveBatch) holds() bool {
	commitments, err := curve.ParsePoints(b.commitments)
	if err != nil {
		return false
	}
	var image []curve.Point
	for base, exponent := range b.exponents {
		image = append(image, base.Exp(*exponent))
	}
	return curve.Product(image) == curve.Product([]curve.Point{
		curve.MultiExp(commitments, b.weights),
		curve.MultiExp(b.targets, b.scaled),
	})
}

func (b *modularBatch) add(e *modularEquation, p *parsedProof, commitment []byte, weight *big.Int) bool {
	for _, t := range e.terms {
		if t.fixed == nil || t.inverse {
			return false
		}
	}
	if e.form != single {
		return false
	}
	product := new(big.Int)
	for _, t := range e.terms {
		if b.exponents[t.fixed] == nil {
			b.exponents[t.fixed] = new(big.Int)
		}
		sum := b.exponents[t.fixed]
		sum.Add(sum, product.Mul(weight, p.responses[t.secret.index].integer))
	}
	b.commitments = append(b.commitments, commitment...)
	b.targets = append(b.targets, e.targets.Bytes()...)
	b.weights = append(b.weights, weight)
	b.scaled = append(b.scaled, new(big.Int).Mul(weight, p.challenge.integer))
	return true
}

func (b *modularBatch) holds(group *residue.Group) bool {
	commitments, err := group.Parse(b.commitments)
	if err != nil {
		return false
	}
	image := group.One()
	for base, exponent := range b.exponents {
		image = image.Mul(base.Exp(exponent))
	}
	return image.Equal(commitments.MultiExp(b.weights).Mul(group.Restore(b.targets).MultiExp(b.scaled)))
}
