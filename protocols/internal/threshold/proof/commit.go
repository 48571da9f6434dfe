package proof

import (
	"bytes"
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// Params are a mixnet's m, t and w, within the manifest's limits.
type Params struct{ Servers, Threshold, Width int }

// A Setup is key generation. The caller records each post that passes, and
// starts a step only when all servers have passed the one before.
type Setup struct {
	Params
	Commits []*Commit // by server
	Deals   []*Deal   // by server
}

// NewSetup returns a setup in which nobody has posted.
func NewSetup(p Params) *Setup {
	return &Setup{p, make([]*Commit, p.Servers), make([]*Deal, p.Servers)}
}

// A Commit is a server's first post.
type Commit struct {
	transport *column   // D
	degrees   []*column // for each degree, g to that coefficient of each key's polynomial
}

// A dealer is the secrets behind a commit.
type dealer struct {
	transport    scalar   // d
	coefficients []scalar // degree by degree, and key by key within each
}

func (p Params) dealer(seed oracle.Seed) dealer {
	return dealer{uniform(seed, "threshold transport key", 1)[0], uniform(seed, "threshold polynomials", p.Threshold*p.Width)}
}

// values returns each key's polynomial at a server's number.
func (d dealer) values(p Params, server int) []scalar {
	values, number := make([]scalar, p.Width), scalarOf(server+1)
	for degree := p.Threshold - 1; degree >= 0; degree-- {
		for key := range values {
			values[key].MultiplyAdd(&values[key], &number, &d.coefficients[degree*p.Width+key])
		}
	}
	return values
}

// public returns the encodings of D, and of g to each coefficient.
func (d dealer) public() (transport, coefficients []byte) {
	return ristretto.EncodePoints(expG(d.transport)), squares(ristretto.G().Exp(halves(d.coefficients)...))
}

func (p Params) commitShape() shape {
	return shape{{"D", 1}, {"coefficients", p.Threshold * p.Width}}.proved(1+p.Width, 1+p.Width)
}

// CommitSize returns the length of a commit's fields, all together.
func (p Params) CommitSize() int { return p.commitShape().size() }

// Commit makes a server's commit.
func (p Params) Commit(context oracle.Transcript, seed oracle.Seed) [][]byte {
	d := p.dealer(seed)
	transport, coefficients := d.public()
	return p.proveCommit(context, seed, d, transport, coefficients)
}

func (p Params) proveCommit(context oracle.Transcript, seed oracle.Seed, d dealer, transport, coefficients []byte) [][]byte {
	c := &Commit{&column{data: transport}, columnsOf(coefficients, p.Threshold)}
	secrets := append([]scalar{d.transport}, d.coefficients[:p.Width]...)
	return c.relation(context, coefficients).prove(seed, secrets, transport, coefficients)
}

// relation shows knowledge of d and of every f(0), so that no key is built from the others'.
func (c *Commit) relation(context oracle.Transcript, coefficients []byte) *relation {
	r := &relation{statement: context.WithText("proof", "commit").With("D", c.transport.data).With("coefficients", coefficients)}
	r.logarithm("transport key", c.transport.at(0), 0)
	for key := range c.degrees[0].len() {
		r.logarithm("constant term", c.degrees[0].at(key), 1+key)
	}
	return r
}

// CheckCommit checks a server's commit.
func (p Params) CheckCommit(context oracle.Transcript, fields [][]byte, trusted bool) (*Commit, error) {
	in, err := p.commitShape().read(fields)
	if err != nil {
		return nil, err
	}
	c := &Commit{in.column(), in.split(p.Threshold)}
	if hasIdentity(fields[0]) || hasIdentity(fields[1]) {
		return nil, errors.New("a key or a coefficient is the identity")
	}
	if !trusted {
		if err := in.verify(c.relation(context, fields[1])); err != nil {
			return nil, err
		}
	}
	for _, column := range append([]*column{c.transport}, c.degrees...) {
		column.detach()
	}
	return c, nil
}

// MadeFrom reports whether the commit is the one that seed makes.
func (c *Commit) MadeFrom(seed oracle.Seed) bool {
	transport, coefficients := Params{Threshold: len(c.degrees), Width: c.degrees[0].len()}.dealer(seed).public()
	return bytes.Equal(transport, c.transport.data) &&
		slices.EqualFunc(columnsOf(coefficients, len(c.degrees)), c.degrees, func(a, b *column) bool { return bytes.Equal(a.data, b.data) })
}

// evaluate returns g to each key's polynomial at a server's number, by Horner's rule.
func evaluate(degrees []*column, server int) []point {
	values, step := degrees[len(degrees)-1].points(), []scalar{scalarOf(server + 1), scalarOf(1)}
	for degree := len(degrees) - 2; degree >= 0; degree-- {
		values = ristretto.Combine([][]point{values, degrees[degree].points()}, step)
	}
	return values
}
