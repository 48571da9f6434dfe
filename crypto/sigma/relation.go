// Package sigma is the one Σ-proof that every step uses: a proof of knowledge
// of secrets that satisfy linear equations in 𝔾, G2, ℙ and ℚ at once.
//
// Start with [New]. Declare the secrets, then the equations, then call
// [Relation.Prove] or [Relation.Verify]. Prover and verifier run the same
// declarations; the verifier passes zero values for what it does not know.
// All that is declared is hashed into the challenge, so no part of a statement
// can be left out by mistake.
//
// Each equation is target = φ(secrets) for a homomorphism φ. The prover sends
// φ(ω) and z = ω + χ·secrets; the verifier checks φ(z) = φ(ω)·target^χ. See
// "Proofs" in docs/spec/paper-scheme.md. The arithmetic is variable-time.
package sigma

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

const (
	challengeBits = 128
	weightBits    = 128 // of row weights, and of a verifier's own batch weights

	// NarrowBits is the size of the values in a [Relation.Narrow] column, and
	// of the challenge of a relation that has one.
	NarrowBits = 112
)

// A Relation is a statement and, for its prover, the secrets that make it true.
type Relation struct {
	context   oracle.Transcript
	secrets   []*Secret
	equations []equation
	rows      int // of the row equations, which share their weights
	err       error
}

// New returns an empty relation. The context must name the proof's purpose,
// its prover, and all that it builds on.
func New(context oracle.Transcript) *Relation { return &Relation{context: context} }

// An equation is one line of a relation, in any group.
type equation interface {
	// absorb hashes the equation's whole statement.
	absorb(oracle.Transcript) oracle.Transcript
	commitmentSize() int
	// commit returns φ(nonces), encoded.
	commit(nonces assignment, rowWeights vector) []byte
	// check tests φ(responses) = commitment·target^χ.
	check(responses assignment, rowWeights vector, commitment []byte, challenge vector) error
}

// A form says how an equation treats lists.
type form string

const (
	single   form = "single"   // one target; a list of bases is a product over a column
	weighted form = "weighted" // the same, but the target is a list raised to given weights
	rows     form = "rows"     // an equation for each row, folded into one by the row weights
	links    form = "links"    // an equation for each row, with a commitment of its own
)

// heading is what equations of all groups have in common.
type heading struct {
	name string
	form form
}

func (h heading) absorb(t oracle.Transcript, group string) oracle.Transcript {
	return t.WithText("equation", h.name).WithText("group", group).WithText("form", string(h.form))
}

func (h heading) unmet() error { return fmt.Errorf("equation %q does not hold", h.name) }

func (h heading) malformed(err error) error {
	return fmt.Errorf("commitment of equation %q: %w", h.name, err)
}

// require records a mistake in the declarations, for Prove or Verify to return.
func (r *Relation) require(holds bool, name, problem string) {
	if !holds && r.err == nil {
		r.err = fmt.Errorf("%q is ill-formed: %s", name, problem)
	}
}

func (r *Relation) requireRows(name string, n int) {
	r.require(n > 0 && (r.rows == 0 || r.rows == n), name, "row equations need the same number of rows, and at least one")
	r.rows = n
}

// requireFit holds a term to what its equation's form can prove soundly.
// bases is the number of its bases, or -1 for one fixed base.
func (r *Relation) requireFit(h heading, targets, bases int, s *Secret) {
	perRow := s.kind == column || s.kind == committed || s.kind == narrow
	switch h.form {
	case single, weighted:
		r.require(bases < 0 && !perRow && s.kind != folded || perRow && bases == s.length, h.name, "a term's bases do not match its secret")
	case rows:
		r.require(bases < 0 || bases == targets, h.name, "a term lacks a base for each row")
		r.require(!perRow || s.kind == committed && s.length == targets, h.name, "a column must be committed, with a value for each row")
		r.require(s.kind != folded || bases < 0, h.name, "a folded column needs a fixed base")
	case links:
		r.require(perRow && s.length == targets && (bases < 0 || bases == targets), h.name, "a term lacks a value for each row")
	}
}

// statement hashes the context and every declaration.
func (r *Relation) statement() oracle.Transcript {
	t := r.context
	for _, s := range r.secrets {
		t = t.WithText("secret", s.name).WithText("kind", string(s.kind))
		t = t.WithNumber("length", uint64(s.length)).WithNumber("bits", uint64(s.bits))
	}
	for _, e := range r.equations {
		t = e.absorb(t)
	}
	return t
}

func (r *Relation) rowWeights(statement oracle.Transcript) vector {
	if r.rows == 0 {
		return vector{}
	}
	return vector{scalars: statement.Stream("row weights").Short(r.rows, weightBits)}
}

func (r *Relation) challenge(statement oracle.Transcript, commitments []byte) vector {
	bits := challengeBits
	for _, s := range r.secrets {
		if s.kind == narrow {
			bits = NarrowBits
		}
	}
	return integerVector(statement.With("commitments", commitments).Stream("challenge").Int(bits))
}

// batchWeights returns weights that no prover can know.
func batchWeights(n int) []curve.Scalar {
	return oracle.NewSeed().Stream("batch weights").Short(n, weightBits)
}
