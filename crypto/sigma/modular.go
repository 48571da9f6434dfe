package sigma

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
)

// A ModTerm is one factor on the right of an equation in ℙ or ℚ. Its secret
// must be an integer or a narrow column.
type ModTerm struct {
	secret  *Secret
	fixed   *residue.Base
	bases   residue.List // if fixed is nil
	inverse bool
}

// ModPow is [Pow] in ℙ or ℚ.
func ModPow(base *residue.Base, s *Secret) ModTerm { return ModTerm{secret: s, fixed: base} }

// ModPows is [Pows] in ℙ or ℚ.
func ModPows(bases residue.List, s *Secret) ModTerm { return ModTerm{secret: s, bases: bases} }

// Inverse is the term with its exponent negated.
func (t ModTerm) Inverse() ModTerm {
	t.inverse = !t.inverse
	return t
}

// ModEqual is [Relation.Equal] in ℙ or ℚ. The target is a list of one element.
func (r *Relation) ModEqual(name string, target residue.List, terms ...ModTerm) {
	r.require(target.Len() == 1, name, "it needs one target")
	r.addModular(&modularEquation{heading{name, single}, target, nil, terms})
}

// ModWeighted is [Relation.Weighted] in ℙ or ℚ.
func (r *Relation) ModWeighted(name string, targets residue.List, weights []curve.Scalar, terms ...ModTerm) {
	r.require(targets.Len() == len(weights), name, "each target needs a weight")
	r.addModular(&modularEquation{heading{name, weighted}, targets, weights, terms})
}

// ModRows declares targetsᵢ = basesᵢ^s for each row i, as a row proof in ℙ or ℚ.
func (r *Relation) ModRows(name string, targets, bases residue.List, s *Secret) {
	r.requireRows(name, targets.Len())
	r.addModular(&modularEquation{heading{name, rows}, targets, nil, []ModTerm{ModPows(bases, s)}})
}

type modularEquation struct {
	heading
	targets residue.List
	weights []curve.Scalar
	terms   []ModTerm
}

func (r *Relation) addModular(e *modularEquation) {
	for _, t := range e.terms {
		r.require(t.secret.kind == integer || t.secret.kind == narrow, e.name, "a secret modulo q cannot stand in a group of unknown order")
		bases := -1
		if t.fixed == nil {
			bases = t.bases.Len()
		}
		r.requireFit(e.heading, e.targets.Len(), bases, t.secret)
	}
	r.equations = append(r.equations, e)
}

func (e *modularEquation) absorb(t oracle.Transcript) oracle.Transcript {
	t = e.heading.absorb(t, "residue").WithNumber("element size", uint64(e.commitmentSize()))
	t = t.With("modulus", e.targets.Group().N().Bytes()).With("targets", e.targets.Bytes())
	if e.form == weighted {
		t = t.With("weights", curve.EncodeScalars(e.weights...))
	}
	for _, term := range e.terms {
		t = absorbExponent(t, term.secret, term.inverse)
		if term.fixed != nil {
			t = t.With("base", term.fixed.Bytes())
		} else {
			t = t.With("bases", term.bases.Bytes())
		}
	}
	return t
}

func (e *modularEquation) commitmentSize() int { return e.targets.Group().Size() }

func (e *modularEquation) commit(nonces assignment, rowWeights vector) []byte {
	above, below := e.image(nonces, rowWeights)
	if one := e.targets.Group().One(); !below.Equal(one) {
		// Only someone who can factor N finds a base with no inverse. The
		// proof then fails to verify, as it should.
		if inverse, ok := below.Inverse(); ok {
			above = above.Mul(inverse)
		}
	}
	return above.Bytes()
}

func (e *modularEquation) check(responses assignment, rowWeights vector, commitment []byte, challenge vector) error {
	commitments, err := e.targets.Group().Parse(commitment)
	if err != nil {
		return e.malformed(err)
	}
	var target residue.Element
	switch e.form {
	case weighted:
		target = e.targets.MultiExp(vector{scalars: e.weights}.integers())
	case rows:
		target = e.targets.MultiExp(rowWeights.integers())
	default:
		target = e.targets.At(0)
	}
	above, below := e.image(responses, rowWeights)
	if !above.Equal(commitments.At(0).Mul(target.Exp(challenge.integer)).Mul(below)) {
		return e.unmet()
	}
	return nil
}

// image returns the right side at x as a fraction, which spares a verifier
// the inversion.
func (e *modularEquation) image(x assignment, rowWeights vector) (above, below residue.Element) {
	above = e.targets.Group().One()
	below = above
	for _, t := range e.terms {
		exponents := x[t.secret.index]
		var power residue.Element
		switch {
		case t.fixed != nil:
			power = t.fixed.Exp(exponents.integer)
		case e.form == rows:
			power = t.bases.MultiExp(rowWeights.integers()).Exp(exponents.integer)
		default:
			power = t.bases.MultiExp(exponents.integers())
		}
		if t.inverse {
			below = below.Mul(power)
		} else {
			above = above.Mul(power)
		}
	}
	return above, below
}
