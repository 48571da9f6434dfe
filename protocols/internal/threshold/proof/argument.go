package proof

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A shuffle is the statement of the argument of Terelius and Wikström (2010).
type shuffle struct {
	keys        *Keys
	statement   oracle.Transcript
	given, made Pair
	w           *column // the commitment to the permutation
	// madePower returns ∏ made[j]^x[j], for one part of one list.
	madePower func(list, part int, x []scalar) point
}

// The places of a shuffle's secrets. From rowSecrets on come e′ and then β, each for every row.
const (
	o1 = iota
	o2
	o3
	tau        // one for each list
	rowSecrets = tau + 2
)

func (k *Keys) newShuffle(context oracle.Transcript, given Pair) *shuffle {
	statement := k.statement(context, "shuffle").With("given first", given.First.data).With("given second", given.Second.data)
	return &shuffle{keys: k, statement: statement, given: given}
}

// fix adds what the prover made to the statement, and returns the weights e.
func (s *shuffle) fix(made Pair, w *column) []scalar {
	s.made, s.w = made, w
	s.statement = s.statement.With("made first", made.First.data).With("made second", made.Second.data).With("W", w.data)
	s.madePower = func(list, part int, x []scalar) point {
		column := made.lists()[list].parts[part]
		defer column.spare()
		return column.power(x)
	}
	return rowWeights(s.statement, w.len())
}

func (s *shuffle) relation(e []scalar, c chain) *relation {
	n, h := s.w.len(), baseH().Point()
	u := generators(n)
	r := &relation{statement: s.statement.With("Z", c.z.data)}
	r.equal("sum of W",
		func() point { return over(ristretto.Product(s.w.points()...), ristretto.Product(u...)) },
		func(x []scalar) point { return exp(h, x[o1]) })
	r.equal("weighted W",
		func() point { return s.w.lastPower(e) },
		func(x []scalar) point {
			return ristretto.Product(exp(h, x[o2]), ristretto.MultiExp(u, x[rowSecrets:][:n]))
		})
	r.equal("end of the chain",
		func() point { return over(c.link(n), expG(product(e))) },
		func(x []scalar) point { return exp(h, x[o3]) })
	r.equations = append(r.equations, equation{"chain", n, c.commit, c.holds})
	for list, name := range []string{"first ciphertexts", "second ciphertexts"} {
		for p, given := range s.given.lists()[list].parts {
			r.equal(name,
				func() point { return given.lastPower(e) },
				func(x []scalar) point {
					return over(s.madePower(list, p, x[rowSecrets:][:n]), exp(s.keys.bases[p].Point(), x[tau+list]))
				})
		}
	}
	return r
}

// A witness is what the maker of a shuffle knows.
type witness struct {
	alpha      []scalar    // of each W
	randomness [2][]scalar // of each made row, in each list
	permuted   []scalar    // e′
	products   []scalar    // 1, e′₁, e′₁·e′₂, …
}

// prove returns the whole post.
func (s *shuffle) prove(seed oracle.Seed, e []scalar, w witness) [][]byte {
	n := len(e)
	c := newChain(w.products, uniform(seed.For(s.statement), "chain", n))
	secrets := slices.Concat(
		[]scalar{sum(w.alpha), dot(w.alpha, e), c.ofH[n], dot(w.randomness[0], w.permuted), dot(w.randomness[1], w.permuted)},
		w.permuted, c.betas(w.permuted))
	// A prover computes no equation's value, so the weights can be freed.
	return s.relation(nil, c).prove(seed, secrets, s.made.First.data, s.made.Second.data, s.w.data, c.z.data)
}
