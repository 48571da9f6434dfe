package vector

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// This file follows "Secrets from the seed".

func (m *Mixnet) partySeed(name string) transcript {
	secret := m.seed(name)
	return start("seed").with("secret", secret[:]).derive(start("party").with("mixnet", m.running[0][:]).text("name", name))
}

func (m *Mixnet) stepSeed(slot wire.Slot) transcript {
	return m.partySeed(slot.Author).derive(m.contexts[slot])
}

// Remakes reports whether the secrets and nonces that the page derives from a
// server's or querier's seed give this very proof.
func (m *Mixnet) Remakes(p Proof) bool {
	return bytes.Equal(p.bytes, p.relation.prove(m.stepSeed(p.Slot), m.secrets(p)...))
}

// secrets returns the value of each secret of a proof's relation, in order.
func (m *Mixnet) secrets(proof Proof) []numbers {
	slot, r, n := proof.Slot, proof.relation, len(m.inputs)
	party, seed, x := m.partySeed(slot.Author), m.stepSeed(slot), m.queries[slot.Instance]
	keys, mix := party.stream("server keys"), party.derive(m.inputsDigest)
	a, d, p := keys.scalars(1), keys.scalars(1), keys.integers(1, 256)
	pi, w := mix.stream("permutation").permutation(n), mix.stream("permutation openings").scalars(n)

	earlier := func(instance, step string) transcript {
		return m.stepSeed(wire.Slot{Author: slot.Author, Instance: instance, Step: step})
	}
	shares := func(mask string) numbers {
		drawn := earlier("preparation", "mask").stream(mask).integers(n, 641)
		return each(n, func(j int) *big.Int { return neg(add(twoTo(641), drawn[j])) })
	}
	factors := func() []numbers {
		s := earlier(x.name, "blind").stream("blinding factors")
		return []numbers{s.scalars(len(x.asked)), s.scalars(1)}
	}

	switch slot.Step {
	case "key":
		return []numbers{a, d, p}
	case "complain":
		return []numbers{d}
	case "decrypt":
		return []numbers{p}
	case "open":
		return []numbers{a}
	case "mask":
		return []numbers{p, shares("mask mu"), seed.stream("encryption").scalars(n)}
	case "ask":
		s := seed.stream("query keys")
		return []numbers{s.scalars(1), s.scalars(r.secrets[1].length)}
	case "commit":
		e, t := r.equations[1].weights, seed.derive(r.context).stream("chain").scalars(n)
		o1, o3 := integer(0), integer(0)
		for j := range n {
			o1, o3 = add(o1, w[j]), add(mul(o3, e[pi[j]]), t[j])
		}
		return []numbers{pick(e, pi), t, {o1}, {dot(w, e)}, {o3}}
	case "shuffle":
		e, s := r.equations[0].weights, seed.stream("re-encryption")
		return append([]numbers{pick(e, pi), {dot(w, e)}}, each(len(r.secrets)-2, func(int) numbers {
			switch {
			case x == nil:
				return numbers{dot(pick(e, pi), s.integers(n, 256))}
			case x.traceIn:
				return numbers{neg(dot(e, s.scalars(n)))}
			}
			return numbers{dot(pick(e, pi), s.scalars(n))}
		})...)
	case "blind":
		s := seed.stream("re-encryption")
		return append(factors(), each(len(r.secrets)-2, func(int) numbers { return s.scalars(len(x.asked)) })...)
	}

	t := seed.stream("delivery").scalars(len(x.asked))
	switch {
	case x.proof != "signature":
		return []numbers{a, t}
	case !x.traceIn:
		return []numbers{a, pick(shares("mask nu"), x.asked), seed.stream("opening of c").scalars(1), t}
	}
	var values, openings numbers
	for _, input := range pick(m.inputs, x.asked) {
		v, r, _ := m.openShare(input, slices.Index(m.servers, slot.Author), g1.exp(input.R, d[0]))
		values, openings = append(values, v), append(openings, r)
	}
	return append(factors(), values, seed.stream("opening of v").scalars(1), openings, t)
}
