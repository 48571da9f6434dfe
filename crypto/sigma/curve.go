package sigma

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// A Term is one factor on the right of an equation in 𝔾.
type Term struct {
	secret  *Secret
	fixed   *curve.Base
	bases   []curve.Point // if fixed is nil
	inverse bool
}

// Pow is a fixed base raised to a secret.
func Pow(base *curve.Base, s *Secret) Term { return Term{secret: s, fixed: base} }

// Pows is a base for each row, raised to a secret.
func Pows(bases []curve.Point, s *Secret) Term { return Term{secret: s, bases: bases} }

// Inverse is the term with its exponent negated.
func (t Term) Inverse() Term {
	t.inverse = !t.inverse
	return t
}

// Equal declares target = ∏terms. [Pows] multiplies over all its rows.
func (r *Relation) Equal(name string, target curve.Point, terms ...Term) {
	r.addCurve(&curveEquation{heading{name, single}, []curve.Point{target}, nil, terms})
}

// Weighted declares ∏targetsᵢ^weightsᵢ = ∏terms. It spares the prover from
// computing the left side.
func (r *Relation) Weighted(name string, targets []curve.Point, weights []curve.Scalar, terms ...Term) {
	r.require(len(targets) == len(weights), name, "each target needs a weight")
	r.addCurve(&curveEquation{heading{name, weighted}, targets, weights, terms})
}

// Rows declares targetsᵢ = ∏termsᵢ for each row i, as a row proof: the rows'
// equations are raised to hashed weights and multiplied into one.
func (r *Relation) Rows(name string, targets []curve.Point, terms ...Term) {
	r.requireRows(name, len(targets))
	r.addCurve(&curveEquation{heading{name, rows}, targets, nil, terms})
}

// Links declares targetsᵢ = ∏termsᵢ for each row i, with a commitment for
// each. Unlike [Relation.Rows], it needs no committed columns.
func (r *Relation) Links(name string, targets []curve.Point, terms ...Term) {
	r.addCurve(&curveEquation{heading{name, links}, targets, nil, terms})
}

type curveEquation struct {
	heading
	targets []curve.Point
	weights []curve.Scalar
	terms   []Term
}

func (r *Relation) addCurve(e *curveEquation) {
	for _, t := range e.terms {
		bases := len(t.bases)
		if t.fixed != nil {
			bases = -1
		}
		r.requireFit(e.heading, len(e.targets), bases, t.secret)
	}
	r.equations = append(r.equations, e)
}

func (e *curveEquation) absorb(t oracle.Transcript) oracle.Transcript {
	t = e.heading.absorb(t, "G1").With("targets", curve.EncodePoints(e.targets...))
	if e.form == weighted {
		t = t.With("weights", curve.EncodeScalars(e.weights...))
	}
	for _, term := range e.terms {
		t = absorbExponent(t, term.secret, term.inverse)
		if term.fixed != nil {
			t = t.With("base", curve.EncodePoints(term.fixed.Point()))
		} else {
			t = t.With("bases", curve.EncodePoints(term.bases...))
		}
	}
	return t
}

func absorbExponent(t oracle.Transcript, s *Secret, inverse bool) oracle.Transcript {
	if inverse {
		return t.WithNumber("over", uint64(s.index))
	}
	return t.WithNumber("times", uint64(s.index))
}

func (e *curveEquation) commitmentSize() int {
	if e.form == links {
		return len(e.targets) * curve.PointSize
	}
	return curve.PointSize
}

func (e *curveEquation) commit(nonces assignment, rowWeights vector) []byte {
	switch e.form {
	case links:
		return curve.EncodePoints(e.eachRow(nonces)...)
	case rows:
		return curve.EncodePoints(e.image(nonces, rowWeights.scalars))
	default:
		return curve.EncodePoints(e.image(nonces, nil))
	}
}

func (e *curveEquation) check(responses assignment, rowWeights vector, commitment []byte, challenge vector) error {
	commitments, err := curve.ParsePoints(commitment)
	if err != nil {
		return e.malformed(err)
	}
	var folding []curve.Scalar
	target := e.targets
	switch e.form {
	case weighted:
		target = []curve.Point{curve.MultiExp(e.targets, e.weights)}
	case rows:
		folding = rowWeights.scalars
		target = []curve.Point{curve.MultiExp(e.targets, folding)}
	case links:
		folding = batchWeights(len(e.targets))
		target = []curve.Point{curve.MultiExp(e.targets, folding)}
		commitments = []curve.Point{curve.MultiExp(commitments, folding)}
	}
	if e.image(responses, folding) != curve.Mul(commitments, curve.ExpEach(target, challenge.scalars))[0] {
		return e.unmet()
	}
	return nil
}

// image returns the right side at x. If the equation has rows, they are
// raised to the folding weights and multiplied.
func (e *curveEquation) image(x assignment, folding []curve.Scalar) curve.Point {
	factors := make([]curve.Point, len(e.terms))
	for i, t := range e.terms {
		factors[i] = t.at(x[t.secret.index].scalars, folding)
		if t.inverse {
			factors[i].Neg(&factors[i])
		}
	}
	return curve.Product(factors)
}

func (t Term) at(x, folding []curve.Scalar) curve.Point {
	shared := t.secret.kind == scalar || t.secret.kind == integer // by all rows
	switch {
	case t.fixed != nil && (folding == nil || t.secret.kind == folded):
		return t.fixed.Exp(x[0])
	case folding == nil:
		return curve.MultiExp(t.bases, x)
	case t.fixed != nil && shared:
		var sum curve.Scalar
		for i := range folding {
			sum.Add(&sum, &folding[i])
		}
		return t.fixed.Exp(*sum.Mul(&sum, &x[0]))
	case t.fixed != nil:
		return t.fixed.Exp(InnerProduct(folding, x))
	case shared:
		return curve.ExpAll([]curve.Point{curve.MultiExp(t.bases, folding)}, x[0])[0]
	default:
		return curve.MultiExp(t.bases, times(folding, x))
	}
}

// eachRow returns every row's right side at x.
func (e *curveEquation) eachRow(x assignment) []curve.Point {
	products := make([]curve.Point, len(e.targets))
	for _, t := range e.terms {
		var powers []curve.Point
		if t.fixed != nil {
			powers = t.fixed.ExpEach(x[t.secret.index].scalars)
		} else {
			powers = curve.ExpEach(t.bases, x[t.secret.index].scalars)
		}
		if t.inverse {
			products = curve.Div(products, powers)
		} else {
			products = curve.Mul(products, powers)
		}
	}
	return products
}
