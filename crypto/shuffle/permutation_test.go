package shuffle

import (
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/testkit"
)

var (
	testContext = oracle.New("test")
	testSeed    = oracle.SeedFrom([32]byte{1})
)

func unmet(equation string) string { return `equation "` + equation + `" does not hold` }

func TestCommitmentVerifies(t *testing.T) {
	for _, n := range []int{1, 2, 3, 40} {
		p := Draw(testSeed, n)
		chain, proof, err := p.ProveCommitment(testContext, testSeed)
		if err == nil {
			err = VerifyCommitment(testContext, p.W, chain, proof)
		}
		if err != nil {
			t.Errorf("%d rows: %v", n, err)
		}
		for j, i := range p.Order(Forward) {
			if p.Order(Backward)[i] != j {
				t.Errorf("%d rows: backward does not undo forward at row %d", n, j)
			}
		}
	}
}

func TestDrawFollowsTheSeed(t *testing.T) {
	p, other := Draw(testSeed, 40), Draw(oracle.NewSeed(), 40)
	if !slices.Equal(p.W, Draw(testSeed, 40).W) {
		t.Error("one seed gave two commitments")
	}
	if slices.Equal(p.Order(Forward), other.Order(Forward)) || slices.Contains(other.W, p.W[0]) {
		t.Error("two seeds gave one permutation, or one opening")
	}
}

func TestChangedCommitment(t *testing.T) {
	p := Draw(testSeed, 3)
	chain, proof, err := p.ProveCommitment(testContext, testSeed)
	if err != nil {
		t.Fatal(err)
	}
	swapped := func(l []curve.Point) []curve.Point { return []curve.Point{l[1], l[0], l[2]} }
	testkit.Refused(t, "context", VerifyCommitment(oracle.New("other"), p.W, chain, proof), unmet("product of W"))
	testkit.Refused(t, "W", VerifyCommitment(testContext, swapped(p.W), chain, proof), unmet("product of W"))
	testkit.Refused(t, "chain", VerifyCommitment(testContext, p.W, swapped(chain), proof), unmet("product of W"))
	_, e := commitmentWeights(testContext, p.W)
	if _, other := commitmentWeights(testContext, swapped(p.W)); slices.Equal(e, other) {
		t.Error("the weights do not depend on W")
	}
	testkit.Refused(t, "short chain", VerifyCommitment(testContext, p.W, chain[:2], proof), "one link for each row")
	testkit.Refused(t, "no proof", VerifyCommitment(testContext, p.W, chain, nil), "it has 0 bytes")
	testkit.Refused(t, "no rows", VerifyCommitment(testContext, nil, nil, nil), "there must be a row")
	_, _, err = Draw(testSeed, 0).ProveCommitment(testContext, testSeed)
	testkit.Refused(t, "proving no rows", err, "there must be a row")
}

// W commits to a matrix, as Wᵢ = h^wᵢ·∏u_j^Mᵢⱼ. Each cheat satisfies all the
// equations but one, so none of the four can be spared.
func TestMatrixThatIsNoPermutation(t *testing.T) {
	type matrix [2][]curve.Scalar
	var zero, half, minusOne curve.Scalar
	one, two := fr.One(), fr.NewElement(2)
	half.Inverse(&two)
	minusOne.Neg(&one)
	identity := matrix{{one, zero}, {zero, one}}
	scaling := matrix{{two, zero}, {zero, half}}         // keeps the weights' product
	blending := matrix{{two, minusOne}, {minusOne, two}} // keeps the product of W

	for _, c := range []struct {
		failing            string
		committed, applied matrix
		mendChain          bool
	}{
		{"product of W", scaling, scaling, false},
		{"weighted W", blending, identity, false},
		{"end of chain", blending, blending, false},
		{"links of chain", blending, blending, true},
	} {
		g, h, u, random := curve.G(), curve.H(), curve.U(2), testSeed.Stream("cheat")
		blind := func(p curve.Point, s curve.Scalar) curve.Point { return curve.Product([]curve.Point{p, h.Exp(s)}) }
		link := func(z curve.Point, e, t curve.Scalar) curve.Point { return blind(curve.NewBase(z).Exp(e), t) }

		openings := random.Scalars(2)
		commitment := []curve.Point{blind(curve.MultiExp(u, c.committed[0]), openings[0]), blind(curve.MultiExp(u, c.committed[1]), openings[1])}
		context, e := commitmentWeights(testContext, commitment)
		w := commitmentWitness{t: random.Scalars(2), o2: sigma.InnerProduct(openings, e)}
		// The matrices are symmetric, so their rows serve as columns.
		w.permuted = []curve.Scalar{sigma.InnerProduct(c.applied[0], e), sigma.InnerProduct(c.applied[1], e)}
		w.o1.Add(&openings[0], &openings[1])
		w.o3.Mul(&w.t[0], &w.permuted[1]).Add(&w.o3, &w.t[1])
		first := link(g.Point(), w.permuted[0], w.t[0])
		linked, wanted := link(first, w.permuted[1], w.t[1]), blind(g.Exp(*new(curve.Scalar).Mul(&e[0], &e[1])), w.o3)
		chain := []curve.Point{first, linked}
		if c.mendChain {
			chain[1] = wanted
		}

		for equation, holds := range map[string]bool{
			"product of W":   curve.Product(commitment) == blind(curve.Product(u), w.o1),
			"weighted W":     curve.MultiExp(commitment, e) == blind(curve.MultiExp(u, w.permuted), w.o2),
			"end of chain":   chain[1] == wanted,
			"links of chain": chain[1] == linked,
		} {
			if holds == (equation == c.failing) {
				t.Errorf("in the cheat on %q, %q holds: %t", c.failing, equation, holds)
			}
		}
		proof := testkit.Must(testkit.Must(commitmentRelation(context, commitment, e, chain, w)).Prove(testSeed))
		testkit.Refused(t, c.failing, VerifyCommitment(testContext, commitment, chain, proof), unmet(c.failing))
	}
}
