package vector

import (
	"fmt"
	"slices"
)

// This file is the tables of "The relations", line for line.

func single(name string, G *group, target element, terms ...term) equation {
	return equation{name, G, "single", list{target}, nil, terms}
}

func rows(name string, G *group, targets list, terms ...term) equation {
	return equation{name, G, "rows", targets, nil, terms}
}

func (r *relation) secret(secrets ...secret) *relation {
	r.secrets = append(r.secrets, secrets...)
	return r
}

func (r *relation) equation(equations ...equation) *relation {
	r.equations = append(r.equations, equations...)
	return r
}

func purpose(context transcript, name string) *relation {
	return &relation{context: context.text("proof", name)}
}

func (r *relation) commit(w string, n int, commitment element) *relation {
	return r.secret(secret{w, "committed", n, 0}, scalar("opening of "+w)).
		equation(single("commitment to "+w, g1, commitment, pow(h, "opening of "+w), pows(u(n), w)))
}

func (r *relation) share(key serverKey) *relation {
	return r.secret(scalar("a")).equation(single("key share", g1, key.A, pow(g, "a")))
}

func (r *relation) deliver(Y element, delivery ciphertexts, factor ...term) *relation {
	return r.secret(folded("t")).equation(
		rows("delivery, half 0", g1, delivery[0], pow(g, "t")),
		rows("delivery, half 1", g1, delivery[1], append(factor, pow(Y, "t"))...))
}

func (m *Mixnet) keysRelation(context transcript, key serverKey) *relation {
	return purpose(context, "keys").secret(scalar("a"), scalar("d"), bounded("p", 256)).equation(
		single("A", g1, key.A, pow(g, "a")),
		single("D", g1, key.D, pow(g, "d")),
		single("H", m.P, key.H, pow(m.G, "p")))
}

func (m *Mixnet) rowRelation(x *row) *relation {
	r := purpose(m.context("intake", "rows", "", m.keysDigest), "row")
	r.context = r.context.with("id", x.text[0])
	for _, cell := range x.text[1:] {
		r.context = r.context.with("public", cell)
	}
	r.context = r.context.with("gammas", x.gammas...).with("shares", x.shares)
	for b := range m.blocks + 1 {
		w := bounded(fmt.Sprint("block ", b+1), 1728)
		if b == m.blocks {
			w = bounded("r", 255)
		}
		alpha := bounded("alpha of "+w.name, 256)
		r.secret(w, alpha).equation(
			single(w.name+", half 0", m.P, x.halves[2*b], pow(m.G, alpha.name)),
			single(w.name+", half 1", m.P, x.halves[2*b+1], pow(m.H, alpha.name), pow(m.onePlusN, w.name)))
	}
	return r.secret(bounded("kappa", 256), scalar("rho")).equation(
		single("gamma", g1, g1.product(x.gammas...), pow(g, "block 1"), pow(h, "r")),
		single("K", m.Q, x.K, pow(m.Q1, "block 1"), pow(m.Q2, "r"), pow(m.Q3, "kappa")),
		single("R", g1, x.R, pow(g, "rho")))
}

func complaintsRelation(context transcript, key serverKey, R, shared list) *relation {
	return purpose(context, "complaints").secret(scalar("d")).equation(
		single("key", g1, key.D, pow(g, "d")),
		rows("shared values", g1, shared, pows(R, "d")))
}

func permutationRelation(context transcript, W, Z list) *relation {
	n, r := len(W), purpose(context, "permutation")
	r.context = r.context.with("W", W...)
	e, end := r.context.stream("weights").scalars(n), g
	for _, weight := range e {
		end = g1.exp(end, weight)
	}
	return r.secret(secret{"permuted weights", "column", n, 0}, secret{"t", "column", n, 0}, scalar("o1"), scalar("o2"), scalar("o3")).equation(
		single("product of W", g1, g1.div(g1.product(W...), g1.product(u(n)...)), pow(h, "o1")),
		equation{"weighted W", g1, "weighted", W, e, []term{pow(h, "o2"), pows(u(n), "permuted weights")}},
		single("end of chain", g1, g1.div(Z[n-1], end), pow(h, "o3")),
		equation{"links of chain", g1, "links", Z, nil, []term{pow(h, "t"), pows(slices.Concat(list{g}, Z[:n-1]), "permuted weights")}})
}

func (m *Mixnet) shuffleRelation(context transcript, W list, direction string, G *group, left, right []ciphertexts) *relation {
	label, bases, tau := "ElGamal key", list{g, m.A}, scalar("")
	if G == m.P {
		label, bases, tau = "Paillier key", list{m.G, m.H}, bounded("", 392)
	}
	n, r := len(W), purpose(context, "shuffle")
	r.context = r.context.text("direction", direction).with("W", W...)
	for c := range left {
		r.context = r.context.with(label, bases[1]).
			with("left", left[c][0]...).with("right", right[c][0]...).with("left", left[c][1]...).with("right", right[c][1]...)
	}
	e := r.context.stream("weights").integers(n, 112)
	r.secret(secret{"permuted weights", "narrow", n, 0}, scalar("o")).
		equation(equation{"weighted W", g1, "weighted", W, e, []term{pow(h, "o"), pows(u(n), "permuted weights")}})
	for c := range left {
		tau.name = fmt.Sprint("randomness of column ", c+1)
		r.secret(tau)
		for half, base := range bases {
			terms := []term{pows(right[c][half], "permuted weights"), over(pow(base, tau.name))}
			r.equation(equation{fmt.Sprintf("column %d, half %d", c+1, half), G, "weighted", left[c][half], e, terms})
		}
	}
	return r
}

func (m *Mixnet) decryptionRelation(context transcript, key serverKey, firsts, shares list) *relation {
	return purpose(context, "decryption").secret(bounded("p", 256)).equation(
		single("key share", m.P, key.H, pow(m.G, "p")),
		rows("decryption shares", m.P, shares, pows(firsts, "p")))
}

func (m *Mixnet) masksRelation(context transcript, key serverKey, firsts, masked list, encrypted ciphertexts) *relation {
	context = context.with("bases in full", firsts...).with("values in full", masked...)
	return purpose(context, "masks").secret(bounded("p", 256), folded("s"), folded("t")).equation(
		single("key share", m.Q, m.Q.reduce(key.H)[0], pow(m.Q.reduce(m.G)[0], "p")),
		rows("masked shares", m.Q, m.Q.reduce(masked...), pows(m.Q.reduce(firsts...), "p")),
		rows("encrypted s, half 0", g1, encrypted[0], pow(g, "t")),
		rows("encrypted s, half 1", g1, encrypted[1], pow(h, "s"), pow(m.A, "t")))
}

func queryKeysRelation(context transcript, Y element, X list) *relation {
	return purpose(context, "query keys").secret(scalar("y"), secret{"x", "column", len(X), 0}).equation(
		single("answer key", g1, Y, pow(g, "y")),
		equation{"class keys", g2, "links", X, nil, []term{pow(ĝ.Marshal(), "x")}})
}

func (m *Mixnet) blindingRelation(context transcript, commitment element, given, blinded []ciphertexts) *relation {
	r := purpose(context, "blinding").commit("b", len(given[0][0]), commitment)
	for c := range given {
		column := fmt.Sprint("column ", c+1)
		r.secret(folded("t of "+column)).equation(
			rows(column+", half 0", g1, blinded[c][0], pows(given[c][0], "b"), pow(g, "t of "+column)),
			rows(column+", half 1", g1, blinded[c][1], pows(given[c][1], "b"), pow(m.A, "t of "+column)))
	}
	return r
}

func openingRelation(context transcript, key serverKey, firsts, shares list) *relation {
	return purpose(context, "opening").share(key).equation(rows("decryption shares", g1, shares, pows(firsts, "a")))
}

func traceInRelation(context transcript, b, v element, gammas, opened list, Y element, delivery ciphertexts) *relation {
	return purpose(context, "trace in delivery").commit("b", len(opened), b).commit("v", len(opened), v).
		secret(folded("r")).equation(rows("gamma", g1, gammas, pow(g, "v"), pow(h, "r"))).
		deliver(Y, delivery, pow(g, "b"), over(pows(opened, "v")))
}

func traceOutRelation(context transcript, key serverKey, c element, firsts, opened list, Y element, delivery ciphertexts) *relation {
	return purpose(context, "trace out delivery").share(key).commit("c", len(opened), c).
		deliver(Y, delivery, over(pows(firsts, "a")), over(pows(opened, "c")))
}

func labelRelation(context transcript, key serverKey, firsts list, Y element, delivery ciphertexts) *relation {
	return purpose(context, "label delivery").share(key).deliver(Y, delivery, over(pows(firsts, "a")))
}
