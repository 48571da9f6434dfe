package sigma

import (
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/internal/testkit"
)

func TestIllFormedDeclarations(t *testing.T) {
	g, p, u, params := curve.G(), curve.G().Point(), curve.U(3), testParams()
	two, one := u[:2], params.P.ListOf(params.P.One())
	values := make([]curve.Scalar, 2)
	scalar := func(r *Relation) *Secret { return r.Scalar("x", curve.Scalar{}) }
	integer := func(r *Relation) *Secret { return r.Integer("x", 8, big.NewInt(1)) }
	column := func(r *Relation) *Secret { return r.Column("x", 2, values) }
	committed := func(r *Relation) *Secret { return r.Committed("x", 2, pedersen.Column{Values: values}) }
	folded := func(r *Relation) *Secret { return r.Folded("x", values) }

	for reason, cases := range map[string][]func(r *Relation){
		"its value is out of range": {
			func(r *Relation) { r.Integer("bad", 8, big.NewInt(256)) },
			func(r *Relation) { r.Integer("bad", 8, big.NewInt(-1)) },
		},
		"a value is out of range": {func(r *Relation) { r.Narrow("bad", 1, integerVector(power(NarrowBits)).scalars) }},
		"a term's bases do not match its secret": {
			func(r *Relation) { r.Equal("bad", p, Pow(g, column(r))) },
			func(r *Relation) { r.Equal("bad", p, Pow(g, folded(r))) },
			func(r *Relation) { r.Equal("bad", p, Pows(u, column(r))) },
			func(r *Relation) { r.Equal("bad", p, Pows(u[:1], scalar(r))) },
			func(r *Relation) { r.ModEqual("bad", one, ModPows(one, integer(r))) },
		},
		"each target needs a weight": {
			func(r *Relation) { r.Weighted("bad", u, values, Pow(g, scalar(r))) },
			func(r *Relation) { r.ModWeighted("bad", one, values, ModPow(params.G, integer(r))) },
		},
		"row equations need the same number of rows": {
			func(r *Relation) { r.Rows("bad", nil, Pow(g, scalar(r))) },
			func(r *Relation) { r.Rows("good", two, Pow(g, scalar(r))); r.ModRows("bad", one, one, integer(r)) },
		},
		"a term lacks a base for each row": {func(r *Relation) { r.Rows("bad", two, Pows(u, scalar(r))) }},
		"a column must be committed": {
			func(r *Relation) { r.Rows("bad", two, Pows(two, column(r))) },
			func(r *Relation) { r.Rows("bad", u, Pows(u, committed(r))) },
			func(r *Relation) { r.ModRows("bad", one, one, r.Narrow("x", 1, values[:1])) },
		},
		"a folded column needs a fixed base": {func(r *Relation) { r.Rows("bad", two, Pows(two, folded(r))) }},
		"a term lacks a value for each row": {
			func(r *Relation) { r.Links("bad", two, Pow(g, scalar(r))) },
			func(r *Relation) { r.Links("bad", two, Pows(u, column(r))) },
			func(r *Relation) { r.KeysInG2("bad", []curve.Point2{curve.G2()}, column(r)) },
		},
		"it needs one target": {func(r *Relation) { r.ModEqual("bad", params.P.Concat(one, one), ModPow(params.G, integer(r))) }},
		"a secret modulo q cannot stand in a group of unknown order": {
			func(r *Relation) { r.ModEqual("bad", one, ModPow(params.G, scalar(r))) },
		},
	} {
		for _, declare := range cases {
			r := New(testContext)
			declare(r)
			testkit.Refused(t, "Verify", r.Verify(nil), `"bad" is ill-formed: `+reason)
			_, err := r.Prove(testSeed)
			testkit.Refused(t, "Prove", err, `"bad" is ill-formed: `+reason)
		}
	}
}

func TestProverLacksAValue(t *testing.T) {
	for name, forget := range map[string]func(w *witness){
		"integer":   func(w *witness) { w.integer = nil },
		"column":    func(w *witness) { w.column = w.column[:1] },
		"committed": func(w *witness) { w.committed.Values = nil },
		"folded":    func(w *witness) { w.folded = w.folded[:1] },
		"narrow":    func(w *witness) { w.narrow = nil },
	} {
		s, w := newStatement(2)
		forget(&w)
		_, err := s.relation(w).Prove(testSeed)
		testkit.Refused(t, name, err, `"`+name+`" is ill-formed: the prover lacks its value`)
	}
}

// The first target is B₁^w₁·B₂, which its prover cannot write as a power of B₁.
// But once the row weights are known, w₂ + e₁/e₂ accounts for the stray factor.
func TestUncommittedColumnWouldLetRowsMix(t *testing.T) {
	random := testSeed.Stream("attack")
	bases, w := curve.G().ExpEach(random.Scalars(2)), random.Scalars(2)
	targets := curve.Mul(curve.ExpEach(bases, w), []curve.Point{bases[1], {}})
	attack := func(r *Relation, column *Secret) error {
		r.Rows("rows", targets, Pows(bases, column))
		r.err = nil // as if any column were allowed
		e := r.rowWeights(r.statement()).scalars
		var adapted curve.Scalar
		adapted.Div(&e[0], &e[1]).Add(&adapted, &w[1])
		column.witness.scalars = []curve.Scalar{w[0], adapted}
		return r.Verify(testkit.Must(r.Prove(testSeed)))
	}
	r := New(testContext)
	if err := attack(r, r.Column("w", 2, w)); err != nil {
		t.Errorf("the attack fails even without a commitment: %v", err)
	}
	r = New(testContext)
	testkit.Refused(t, "committed", attack(r, r.Committed("w", 2, pedersen.CommitColumn(w, random.Scalar()))), unmet("commitment to w"))
}

func TestErrorsInRowsDoNotCancel(t *testing.T) {
	s, w := newStatement(2)
	u := curve.U(1)[0]
	for _, equation := range []string{"rows", "links"} {
		honest := s.points[equation+"/targets"]
		s.points[equation+"/targets"] = curve.Mul(honest, []curve.Point{u, *new(curve.Point).Neg(&u)})
		testkit.Refused(t, equation, s.relation(witness{}).Verify(testkit.Must(s.relation(w).Prove(testSeed))), unmet(equation))
		s.points[equation+"/targets"] = honest
	}
}
