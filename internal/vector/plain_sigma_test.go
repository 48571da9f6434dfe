package vector

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
)

// This file follows "Relations and proofs".

type relation struct {
	context   transcript
	secrets   []secret
	equations []equation
}

type secret struct {
	name, kind   string
	length, bits int
}

func scalar(name string) secret            { return secret{name, "scalar", 1, 0} }
func folded(name string) secret            { return secret{name, "folded", 1, 0} }
func bounded(name string, bits int) secret { return secret{name, "integer", 1, bits} }

type equation struct {
	name    string
	group   *group
	form    string
	targets list
	weights numbers
	terms   []term
}

type term struct {
	sign, label string // "times" or "over"; "base" or "bases"
	bases       list
	secret      string
}

func pow(base element, secret string) term { return term{"times", "base", list{base}, secret} }
func pows(bases list, secret string) term  { return term{"times", "bases", bases, secret} }
func over(t term) term                     { return term{"over", t.label, t.bases, t.secret} }

func (r relation) index(name string) int {
	return slices.IndexFunc(r.secrets, func(s secret) bool { return s.name == name })
}

// statement returns the statement's digest, and the row weights.
func (r relation) statement() (transcript, numbers) {
	t, rows := r.context, 0
	for _, s := range r.secrets {
		t = t.text("secret", s.name).text("kind", s.kind).number("length", s.length).number("bits", s.bits)
	}
	for _, e := range r.equations {
		t = t.text("equation", e.name).text("group", e.group.name).text("form", e.form)
		if e.group.name == "residue" {
			t = t.number("element size", len(e.group.one)).with("modulus", e.group.n.Bytes())
		}
		t = t.with("targets", e.targets...)
		switch e.form {
		case "weighted":
			t = t.with("weights", encodeScalars(e.weights...))
		case "rows":
			rows = len(e.targets)
		}
		for _, term := range e.terms {
			t = t.number(term.sign, r.index(term.secret)).with(term.label, term.bases...)
		}
	}
	return t, t.stream("row weights").integers(rows, 128)
}

func (r relation) challenge(statement transcript, commitments []byte) *big.Int {
	bits := 128
	if slices.ContainsFunc(r.secrets, func(s secret) bool { return s.kind == "narrow" }) {
		bits = 112
	}
	return statement.with("commitments", commitments).stream("challenge").integer(bits)
}

// left returns an equation's left side: one element, or one for each link.
func (e equation) left(rowWeights numbers) list {
	switch e.form {
	case "weighted":
		return list{e.group.multiExp(e.targets, e.weights)}
	case "rows":
		return list{e.group.multiExp(e.targets, rowWeights)}
	}
	return e.targets
}

// right returns its right side, with x in place of the secrets.
func (r relation) right(e equation, x []numbers, rowWeights numbers) (side list) {
	for _, t := range e.terms {
		i := r.index(t.secret)
		power := func(row int) element { // one base, or one value, serves every row
			return e.group.exp(t.bases[row%len(t.bases)], x[i][row%len(x[i])])
		}
		var factors list
		switch {
		case e.form == "links":
			factors = each(len(e.targets), power)
		case e.form == "rows" && r.secrets[i].kind != "folded":
			factors = list{e.group.multiExp(each(len(e.targets), power), rowWeights)}
		default:
			factors = list{e.group.product(each(len(t.bases), power)...)}
		}
		if t.sign == "over" {
			factors[0] = e.group.div(e.group.one, factors[0])
		}
		side = e.group.times(side, factors)
	}
	return side
}

// responses returns the width of a secret's responses, and the range they must lie in.
func (s secret) responses() (width int, least, limit *big.Int) {
	switch s.kind {
	case "integer":
		return (s.bits+257)/8 + 1, integer(0), twoTo(s.bits + 257)
	case "narrow":
		return 32, twoTo(224), twoTo(254)
	}
	return 32, integer(0), q
}

// verify returns the challenge, and the names of all that fails.
func (r relation) verify(proof []byte) (challenge *big.Int, failed []string) {
	in := bytes.NewBuffer(proof)
	next := func(n int) []byte {
		require(in.Len() >= n, "a proof is too short")
		return in.Next(n)
	}
	statement, rowWeights := r.statement()
	var lefts, commitments []list
	for i, e := range r.equations {
		lefts = append(lefts, e.left(rowWeights))
		commitments = append(commitments, each(len(lefts[i]), func(int) element { return next(len(e.group.one)) }))
	}
	challenge = r.challenge(statement, proof[:len(proof)-in.Len()])
	var z []numbers
	for i, s := range r.secrets {
		width, least, limit := s.responses()
		z = append(z, each(s.length, func(int) *big.Int { return number(next(width)) }))
		if slices.ContainsFunc(z[i], func(z *big.Int) bool { return z.Cmp(least) < 0 || z.Cmp(limit) >= 0 }) {
			failed = append(failed, "range of "+s.name)
		}
	}
	require(in.Len() == 0, "a proof is too long")
	for i, e := range r.equations {
		for j, right := range r.right(e, z, rowWeights) {
			if T := commitments[i][j]; !e.group.valid(T) || !bytes.Equal(right, e.group.mul(T, e.group.exp(lefts[i][j], challenge))) {
				failed = append(failed, e.name)
			}
		}
	}
	return challenge, failed
}

// prove makes a prover's first attempt, which in a test vector is its only one.
func (r relation) prove(seed transcript, values ...numbers) (proof []byte) {
	statement, rowWeights := r.statement()
	stream := seed.derive(statement.number("attempt", 0)).stream("nonces")
	nonces := each(len(r.secrets), func(i int) numbers {
		switch s := r.secrets[i]; s.kind {
		case "integer":
			return stream.integers(1, s.bits+256)
		case "narrow":
			return stream.integers(s.length, 254)
		default:
			return stream.scalars(s.length)
		}
	})
	for _, e := range r.equations {
		proof = append(proof, slices.Concat(r.right(e, nonces, rowWeights)...)...)
	}
	challenge := r.challenge(statement, proof)
	for i, s := range r.secrets {
		w := values[i]
		if s.kind == "folded" {
			w = numbers{dot(rowWeights, w)}
		}
		width, _, limit := s.responses()
		for j, nonce := range nonces[i] {
			proof = append(proof, mod(add(nonce, mul(challenge, w[j])), limit).FillBytes(make([]byte, width))...)
		}
	}
	return proof
}

func require(holds bool, format string, args ...any) {
	if !holds {
		panic(fmt.Sprintf(format, args...))
	}
}
