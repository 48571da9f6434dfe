package proof

import (
	"errors"
	"math/big"
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// Keys are a mixnet's public keys. They are safe for concurrent use.
type Keys struct {
	Params
	bases  []*ristretto.Base // K: g, A₁, …, A_w
	digest oracle.Transcript
	shares []func() *column // by server: its A_j,p for each key
}

// Keys returns the joint keys, for which it needs only the commits. An error is nobody's fault.
func (s *Setup) Keys() (*Keys, error) {
	commits := slices.Clone(s.Commits)
	joint := func(degree int) *column {
		product := make([]point, s.Width)
		for _, c := range commits {
			product = ristretto.Mul(product, c.degrees[degree].points())
		}
		return &column{decoded: product}
	}
	keys := columnOf(ristretto.Combine([][]point{joint(0).points()}, []scalar{ristretto.ScalarOf(s.delta())})...)
	if hasIdentity(keys.data) {
		return nil, errors.New("a joint key is the identity")
	}
	seen := map[string]bool{}
	for key := range slices.Chunk(keys.data, size) {
		if seen[string(key)] {
			return nil, errors.New("two joint keys are equal")
		}
		seen[string(key)] = true
	}

	k := &Keys{Params: s.Params, bases: []*ristretto.Base{ristretto.G()}, digest: oracle.New("threshold keys").With("A", keys.data)}
	for _, key := range keys.points() {
		k.bases = append(k.bases, ristretto.NewBase(key))
	}
	// A sender needs none of the public shares, and a wide mixnet has thousands.
	degrees := sync.OnceValue(func() []*column {
		degrees := make([]*column, s.Threshold)
		for degree := range degrees {
			degrees[degree] = joint(degree)
		}
		return degrees
	})
	for server := range s.Servers {
		k.shares = append(k.shares, sync.OnceValue(func() *column { return columnOf(evaluate(degrees(), server)...) }))
	}
	return k, nil
}

// Digest returns a digest of the joint keys.
func (k *Keys) Digest() oracle.Transcript { return k.digest }

// statement starts that of a proof under the keys.
func (k *Keys) statement(context oracle.Transcript, purpose string) oracle.Transcript {
	return context.WithText("proof", purpose).With("keys", k.digest[:])
}

// Shares are one server's secret shares of the keys.
type Shares struct {
	server int
	values func() []scalar // a function, which fmt cannot look into
}

// Shares returns a server's shares, once all deals are in. It is cheap enough
// to call for each post.
func (s *Setup) Shares(seed oracle.Seed, server int) Shares {
	d := s.dealer(seed)
	shares := d.values(s.Params, server)
	for from := range s.Servers {
		if from != server {
			for key, value := range s.dealt(s.sharedKey(d, from), from, server) {
				shares[key].Add(&shares[key], &value)
			}
		}
	}
	return Shares{server, func() []scalar { return shares }}
}

// delta returns Δ = m!.
func (p Params) delta() *big.Int { return new(big.Int).MulRange(1, int64(p.Servers)) }

// lambdas returns λ for each of t different servers. Δ makes each an integer,
// and a short one is a cheap exponent.
func (p Params) lambdas(servers []int) []scalar {
	lambdas := make([]scalar, len(servers))
	for i, k := range servers {
		above, below := p.delta(), big.NewInt(1)
		for _, j := range servers {
			if j != k {
				above.Mul(above, big.NewInt(int64(j+1)))
				below.Mul(below, big.NewInt(int64(j-k)))
			}
		}
		lambdas[i] = ristretto.ScalarOf(above.Quo(above, below))
	}
	return lambdas
}

// A contribution is what one server posted towards a decryption.
type contribution struct {
	server  int
	columns []*column
}

// interpolate returns ∏ c[i]^λ over t contributions, for some rows of one of their columns.
func (p Params) interpolate(from []contribution, column, lo, hi int) []point {
	servers, lists := make([]int, len(from)), make([][]point, len(from))
	for i, c := range from {
		servers[i], lists[i] = c.server, c.columns[column].slice(lo, hi)
	}
	return ristretto.Combine(lists, p.lambdas(servers))
}
