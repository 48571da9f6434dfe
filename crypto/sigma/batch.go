package sigma

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/parallel"
)

// VerifyEach returns what [Relation.Verify] would for each relation and its
// proof. Equations over fixed bases, such as senders prove, are checked all at
// once. If that fails each proof is checked alone, which costs about four
// batches; bisection would cost twenty, if most of the proofs were bad.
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
	var b batch
	for _, i := range pending {
		b.add(parsed[i])
	}
	if len(pending) < smallestBatch || !b.holds() {
		parallel.Each(len(pending), func(i int) { verdicts[pending[i]] = parsed[pending[i]].verify() })
	}
	return verdicts
}

// Below this size a batch costs about as much as its proofs do singly.
const smallestBatch = 4

// A batch is many equations φ(z) = commitment·target^χ, each raised to a
// secret weight of its own and multiplied into one for each group.
type batch struct {
	curve   curveBatch
	modular map[*residue.Group]modularBatch
	others  []*parsedProof // with an equation that cannot join
}

type (
	curveBatch   []claim[*curveEquation]
	modularBatch []claim[*modularEquation]
)

// A claim is one equation of one proof.
type claim[E equation] struct {
	equation   E
	proof      *parsedProof
	commitment []byte
}

func (b *batch) add(p *parsedProof) {
	if b.modular == nil {
		b.modular = map[*residue.Group]modularBatch{}
	}
	alone := false
	for i, e := range p.relation.equations {
		if e, ok := e.(*curveEquation); ok && e.canJoin() {
			b.curve = append(b.curve, claim[*curveEquation]{e, p, p.commitments[i]})
			continue
		}
		if e, ok := e.(*modularEquation); ok && e.canJoin() {
			group := e.targets.Group()
			b.modular[group] = append(b.modular[group], claim[*modularEquation]{e, p, p.commitments[i]})
			continue
		}
		alone = true
	}
	if alone {
		b.others = append(b.others, p)
	}
}

// holds checks the groups side by side, so that what one must do on a single
// core leaves no other core idle.
func (b *batch) holds() bool {
	checks := []func() bool{b.curve.holds}
	for group, claims := range b.modular {
		checks = append(checks, func() bool { return claims.holds(group) })
	}
	for _, p := range b.others {
		checks = append(checks, func() bool { return p.verify() == nil })
	}
	return !slices.Contains(parallel.Map(len(checks), func(i int) bool { return checks[i]() }), false)
}

func (e *curveEquation) canJoin() bool {
	for _, t := range e.terms {
		if t.fixed == nil || t.inverse {
			return false
		}
	}
	return e.form == single
}

func (b curveBatch) holds() bool {
	weights, scaled := batchWeights(len(b)), make([]curve.Scalar, len(b)) // w, and w·χ
	encoded, targets := make([][]byte, len(b)), make([]curve.Point, len(b))
	exponents := map[*curve.Base]*curve.Scalar{}
	var product curve.Scalar
	for i, c := range b {
		for _, t := range c.equation.terms {
			if exponents[t.fixed] == nil {
				exponents[t.fixed] = new(curve.Scalar)
			}
			sum := exponents[t.fixed]
			sum.Add(sum, product.Mul(&weights[i], &c.proof.responses[t.secret.index].scalars[0]))
		}
		encoded[i], targets[i] = c.commitment, c.equation.targets[0]
		scaled[i].Mul(&weights[i], &c.proof.challenge.scalars[0])
	}
	commitments, err := curve.ParsePoints(bytes.Join(encoded, nil))
	if err != nil {
		return false
	}
	var image []curve.Point
	for base, exponent := range exponents {
		image = append(image, base.Exp(*exponent))
	}
	return curve.Product(image) == curve.Product([]curve.Point{curve.MultiExp(commitments, weights), curve.MultiExp(targets, scaled)})
}

func (e *modularEquation) canJoin() bool {
	for _, t := range e.terms {
		if t.fixed == nil || t.inverse {
			return false
		}
	}
	return e.form == single
}

func (b modularBatch) holds(group *residue.Group) bool {
	weights, scaled := vector{scalars: batchWeights(len(b))}.integers(), make([]*big.Int, len(b))
	encoded, targets := make([][]byte, len(b)), make([][]byte, len(b))
	exponents := map[*residue.Base]*big.Int{}
	product := new(big.Int)
	for i, c := range b {
		for _, t := range c.equation.terms {
			if exponents[t.fixed] == nil {
				exponents[t.fixed] = new(big.Int)
			}
			sum := exponents[t.fixed]
			sum.Add(sum, product.Mul(weights[i], c.proof.responses[t.secret.index].integer))
		}
		encoded[i], targets[i] = c.commitment, c.equation.targets.Bytes()
		scaled[i] = new(big.Int).Mul(weights[i], c.proof.challenge.integer)
	}
	commitments, err := group.Parse(bytes.Join(encoded, nil))
	if err != nil {
		return false
	}
	image := group.One()
	for base, exponent := range exponents {
		image = image.Mul(base.Exp(exponent))
	}
	return image.Equal(commitments.MultiExp(weights).Mul(group.Restore(bytes.Join(targets, nil)).MultiExp(scaled)))
}
