package leaks

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

const rows = 6

// named is the set that a query names: J in DB-SM, and I in DB-RSM. All rows of
// the other side are asked.
func named(row int) bool { return row < 2 }

// revealed is the root of all three leaks. Since z = r − c·ω, the quotient
// (a / ∏ base^z)^(1/c) is ∏ base^ω: the right side of the last equation, at the
// servers' secrets. If the proof passes, that is the left side, and no news.
func (t transcript) revealed() (left, right gt) {
	last := len(t.predicate) - 1
	q := t.predicate[last]
	return q.left, pow(div(t.a[last], q.right(t.z)), over(t.c))
}

// All parties follow the paper. The querier then uses only public lists, what it
// chose itself, and the proofs that it was sent: a view holds nothing else.
func TestFailingProofsLinkRows(t *testing.T) {
	random := oracle.New("leaks").Stream("everything")
	m := newMixnet(random)
	for _, c := range []struct {
		name     string
		query    func(mixnet, *oracle.Stream) view
		partners []int // the secret that the mixnet should keep
	}{
		{"DB-SM, placeholder signature g", setMembership, m.outputOf},
		{"DB-RSM, placeholder signature 1", reverseWithPlaceholder, m.inputOf},
		{"DB-RSM, proof under the other key", reverseWithTwoKeys, m.inputOf},
	} {
		t.Run(c.name, func(t *testing.T) {
			v := c.query(m, random)
			for row, partner := range c.partners {
				if yes := v.proofs[row].passes(); yes != named(partner) {
					t.Fatalf("row %d is answered %t: the replay is not the paper's protocol", row, yes)
				}
				var linked, want []int
				for candidate := range rows {
					if v.links(row, candidate) {
						linked = append(linked, candidate)
					}
				}
				if !named(partner) {
					want = []int{partner}
				}
				t.Logf("row %d: answer %-5t linked to %v", row, named(partner), linked)
				if !slices.Equal(linked, want) {
					t.Errorf("row %d is linked to %v, want %v", row, linked, want)
				}
			}
		})
	}
}

// A view is what a querier holds after stage 2: a proof for each asked row, and
// its own test of whether that row's partner is a given candidate.
type view struct {
	proofs []transcript
	links  func(row, candidate int) bool
}

// A mixnet is the state after mixing. Stage 1 moves signatures under encryption,
// and is not at fault, so the replay computes what it decrypts directly.
type mixnet struct {
	gamma   []curve.Point // public: the inputs
	outputs []scalar      // public

	v, r              []scalar // secret: by input
	outputOf, inputOf []int    // secret
}

func newMixnet(random *oracle.Stream) mixnet {
	m := mixnet{v: random.Scalars(rows), r: random.Scalars(rows), inputOf: random.Permutation(rows), outputOf: make([]int, rows)}
	for j, i := range m.inputOf {
		m.gamma = append(m.gamma, product(exp(g, m.v[j]), exp(h, m.r[j])))
		m.outputs = append(m.outputs, m.v[i])
		m.outputOf[i] = j
	}
	return m
}

// setMembership is DB-SM. An output outside J gets g for a signature, so its
// input has σ̃ = g^b, and the right side is e(σ̃, ĝ)^(1−v).
func setMembership(m mixnet, random *oracle.Stream) view {
	x := random.Scalar()
	var blinded []curve.Point
	var proofs []transcript
	for i, j := range m.outputOf {
		signature := g
		if named(j) {
			signature = exp(g, over(add(x, m.outputs[j])))
		}
		b := random.Scalar()
		blinded = append(blinded, exp(signature, b))

		// γ = g^v·h^r, carried into the target group so that one DPK serves,
		// and e(σ̃, y) = e(g, ĝ)^b·e(σ̃, ĝ)^−v.
		const atV, atR, atB = 0, 1, 2
		proofs = append(proofs, dpk(random, []equation{
			{e(m.gamma[i], gHat), map[int]gt{atV: e(g, gHat), atR: e(h, gHat)}},
			{e(blinded[i], publicKey(x)), map[int]gt{atB: e(g, gHat), atV: inverse(e(blinded[i], gHat))}},
		}, m.v[i], m.r[i], b))
	}
	outputs := m.outputs
	return view{proofs, func(i, j int) bool {
		_, right := proofs[i].revealed()
		return right == pow(e(blinded[i], gHat), sub(one, outputs[j]))
	}}
}

// quasi holds the querier's quasi-signatures (S, c, r̂) on B = f·h^r̂·γ.
type quasi struct {
	s, b    []curve.Point
	c, rHat []scalar
}

// sign signs the inputs in I under x. The others are left with S = 1.
func sign(gamma []curve.Point, x scalar, random *oracle.Stream) quasi {
	q := quasi{make([]curve.Point, rows), make([]curve.Point, rows), random.Scalars(rows), random.Scalars(rows)}
	for i := range rows {
		q.b[i] = product(f, exp(h, q.rHat[i]), gamma[i])
		if named(i) {
			q.s[i] = exp(q.b[i], over(add(x, q.c[i])))
		}
	}
	return q
}

// reverseProofs is DB-RSM from the blinding on, under the key y = ĝ^x. In its
// last equation, left over right is e(S, ĝ)^(x+c) / e(B, ĝ) for the partner's
// S, c and B: every blinding factor cancels.
func reverseProofs(m mixnet, q quasi, y curve.Point2, random *oracle.Stream) (proofs []transcript) {
	h1, h2, h3 := inverse(e(h, gHat)), inverse(e(g, gHat)), e(curve.U(1)[0], gHat)
	for j, i := range m.inputOf {
		bS, bC, bR, delta0 := random.Scalar(), random.Scalar(), random.Scalar(), random.Scalar()
		sTilde := product(q.s[i], exp(g, bS))
		cTilde, rTilde := add(q.c[i], bC), add(add(q.rHat[i], m.r[i]), bR)

		z1 := mul(pow(h2, bS), pow(h3, delta0))
		z2 := div(e(sTilde, shifted(y, cTilde)), e(product(f, exp(g, m.outputs[j]), exp(h, rTilde)), gHat))
		g1, g2 := e(sTilde, gHat), e(g, shifted(y, cTilde))
		const atBS, atBC, atBR, atDelta0, atDelta1, atDelta2 = 0, 1, 2, 3, 4, 5
		proofs = append(proofs, dpk(random, []equation{
			{z1, map[int]gt{atBS: h2, atDelta0: h3}},
			{oneT, map[int]gt{atBC: inverse(z1), atDelta1: h2, atDelta2: h3}},
			{z2, map[int]gt{atBC: g1, atBS: g2, atBR: h1, atDelta1: h2}},
		}, bS, bC, bR, delta0, times(bS, bC), times(delta0, bC)))
	}
	return proofs
}

// With S = 1, right over left is e(f·h^r̂·γ, ĝ).
func reverseWithPlaceholder(m mixnet, random *oracle.Stream) view {
	x := random.Scalar()
	q := sign(m.gamma, x, random)
	proofs := reverseProofs(m, q, publicKey(x), random)
	return view{proofs, func(j, i int) bool {
		left, right := proofs[j].revealed()
		return div(right, left) == e(q.b[i], gHat)
	}}
}

// The paper's evaluation suggests a second key x′ in place of placeholders. With
// S signed under x′ and proved under x, left over right is e(S, ĝ)^(x−x′).
func reverseWithTwoKeys(m mixnet, random *oracle.Stream) view {
	x, xPrime := random.Scalar(), random.Scalar()
	q := sign(m.gamma, x, random)
	for i := range rows {
		if !named(i) {
			q.s[i] = exp(q.b[i], over(add(xPrime, q.c[i])))
		}
	}
	proofs := reverseProofs(m, q, publicKey(x), random)
	return view{proofs, func(j, i int) bool {
		left, right := proofs[j].revealed()
		return div(left, right) == pow(e(q.s[i], gHat), sub(x, xPrime))
	}}
}
