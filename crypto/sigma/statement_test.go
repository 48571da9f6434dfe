package sigma

import (
	"math/big"
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/internal/testkit"
)

var (
	testContext = oracle.New("test")
	testSeed    = oracle.SeedFrom([32]byte{1})
	testParams  = sync.OnceValue(func() *paillier.Params { return testkit.Must(paillier.NewParams(residue.DefaultModulus())) })
)

func unmet(equation string) string { return `equation "` + equation + `" does not hold` }

func power(bits uint) *big.Int { return new(big.Int).Lsh(big.NewInt(1), bits) }

func lessOne(x *big.Int) *big.Int { return x.Sub(x, big.NewInt(1)) }

// A witness has a secret of every kind. A verifier's is zero.
type witness struct {
	scalar                 curve.Scalar
	integer, other         *big.Int
	column, folded, narrow []curve.Scalar
	committed              pedersen.Column
}

// A statement has an equation of every form in every group. Each of its fields
// is used once, and is named "equation/part".
type statement struct {
	n        int
	context  oracle.Transcript
	points   map[string][]curve.Point
	weights  map[string][]curve.Scalar
	residues map[string]residue.List
	keys     []curve.Point2
}

func (s statement) relation(w witness) *Relation {
	fixed := func(name string) *curve.Base { return curve.NewBase(s.points[name][0]) }
	modFixed := func(name string) *residue.Base { return s.residues[name].Group().NewBase(s.residues[name].At(0)) }
	w.committed.Commitment = s.points["commitment to committed/target"][0]

	r := New(s.context)
	committed := r.Committed("committed", s.n, w.committed)
	scalar, integer, other := r.Scalar("scalar", w.scalar), r.Integer("integer", 300, w.integer), r.Integer("other", 7, w.other)
	column, folded, narrow := r.Column("column", s.n, w.column), r.Folded("folded", w.folded), r.Narrow("narrow", s.n, w.narrow)

	r.Equal("single", s.points["single/target"][0],
		Pow(fixed("single/base"), scalar), Pow(curve.H(), integer).Inverse(), Pows(s.points["single/bases"], column))
	r.Weighted("weighted", s.points["weighted/targets"], s.weights["weighted/weights"], Pows(s.points["weighted/bases"], narrow))
	r.Rows("rows", s.points["rows/targets"],
		Pows(s.points["rows/bases"], committed), Pow(curve.H(), committed).Inverse(), Pow(fixed("rows/base"), folded),
		Pows(s.points["rows/shared bases"], scalar), Pow(curve.F(), integer))
	r.Links("links", s.points["links/targets"], Pow(fixed("links/base"), column), Pows(s.points["links/bases"], committed).Inverse())
	r.KeysInG2("keys", s.keys, column)
	r.ModEqual("single in Q", s.residues["single in Q/target"],
		ModPow(modFixed("single in Q/base"), integer), ModPow(testParams().Q2, other).Inverse())
	r.ModWeighted("weighted in P", s.residues["weighted in P/targets"], s.weights["weighted in P/weights"],
		ModPows(s.residues["weighted in P/bases"], narrow))
	r.ModRows("rows in P", s.residues["rows in P/targets"], s.residues["rows in P/bases"], integer)
	return r
}

// newStatement returns a true statement about n rows, the same each time.
func newStatement(n int) (statement, witness) {
	random, params := testSeed.Stream("statement"), testParams()
	w := witness{
		scalar: random.Scalar(), integer: lessOne(power(300)), other: big.NewInt(100),
		column: random.Scalars(n), folded: random.Scalars(n), narrow: random.Short(n, NarrowBits),
		committed: pedersen.CommitColumn(random.Scalars(n), random.Scalar()),
	}
	g, h, integer := curve.G(), curve.H(), integerVector(w.integer).scalars[0]
	a, b := g.ExpEach(random.Scalars(n)), g.ExpEach(random.Scalars(n))
	rows := curve.Div(curve.ExpEach(a, w.committed.Values), h.ExpEach(w.committed.Values))
	rows = curve.Mul(curve.Mul(rows, g.ExpEach(w.folded)), curve.ExpAll(b, w.scalar))
	rows = curve.Mul(rows, slices.Repeat([]curve.Point{curve.F().Exp(integer)}, n))
	exponents := random.Ints(n, 64)
	inP := params.P.ListOf(parallel.Map(n, func(i int) residue.Element { return params.G.Exp(exponents[i]) })...)
	inQ := params.Q.ListOf(params.Q1.Exp(w.integer))

	return statement{
		n: n, context: testContext, keys: bb.PublicKeys(w.column),
		points: map[string][]curve.Point{
			"commitment to committed/target": {w.committed.Commitment},

			"single/target": curve.Div([]curve.Point{curve.Product(append(curve.ExpEach(a, w.column), g.Exp(w.scalar)))}, []curve.Point{h.Exp(integer)}),
			"single/base":   {g.Point()}, "single/bases": a,
			"weighted/targets": a, "weighted/bases": a,
			"rows/targets": rows, "rows/bases": a, "rows/base": {g.Point()}, "rows/shared bases": b,
			"links/targets": curve.Div(g.ExpEach(w.column), curve.ExpEach(b, w.committed.Values)),
			"links/base":    {g.Point()}, "links/bases": b,
		},
		weights: map[string][]curve.Scalar{"weighted/weights": w.narrow, "weighted in P/weights": w.narrow},
		residues: map[string]residue.List{
			"single in Q/target":    testkit.Must(inQ.Div(params.Q.ListOf(params.Q2.Exp(w.other)))),
			"single in Q/base":      params.Q.ListOf(params.Q1.Element()),
			"weighted in P/targets": inP, "weighted in P/bases": inP,
			"rows in P/targets": inP.Exp(w.integer), "rows in P/bases": inP,
		},
	}, w
}

// eachChange calls f while s has one entry of one field changed, for every entry.
func (s statement) eachChange(f func(field string)) {
	eachEntry(s.points, f, func(p curve.Point) curve.Point { return *p.Double(&p) })
	eachEntry(s.weights, f, func(e curve.Scalar) curve.Scalar { return *e.Double(&e) })
	for i, key := range s.keys {
		s.keys[i].Double(&key)
		f("keys/targets")
		s.keys[i] = key
	}
	for field, list := range s.residues {
		for i := range list.Len() {
			group := list.Group()
			s.residues[field] = group.Concat(list.Slice(0, i), list.Slice(i, i+1).Exp(big.NewInt(2)), list.Slice(i+1, list.Len()))
			f(field)
		}
		s.residues[field] = list
	}
}

func eachEntry[T any](fields map[string][]T, f func(field string), change func(T) T) {
	for field, list := range fields {
		for i := range list {
			fields[field] = slices.Clone(list)
			fields[field][i] = change(list[i])
			f(field)
		}
		fields[field] = list
	}
}
