package shuffle

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/testkit"
)

var shuffles = []struct {
	name      string
	direction Direction
	kinds     []kind
}{
	{"ElGamal forward", Forward, []kind{elGamalKind}},
	{"ElGamal backward", Backward, []kind{elGamalKind}},
	{"two ElGamal columns backward", Backward, []kind{elGamalKind, elGamalKind}},
	{"Paillier", Forward, []kind{paillierKind}},
	{"three columns of both kinds", Forward, []kind{paillierKind, elGamalKind, paillierKind}},
}

// run shuffles the columns honestly, except as cheat changes the last one's job.
func run(p *Permutation, d Direction, kinds []kind, cheat func(*job)) (proving, verifying []Column) {
	random := testSeed.Stream("columns")
	for i, do := range kinds {
		j := job{n: len(p.W), direction: d, order: slices.Clone(p.Order(d))}
		if cheat != nil && i == len(kinds)-1 {
			cheat(&j)
		}
		a, b := do(j, random)
		proving, verifying = append(proving, a), append(verifying, b)
	}
	return proving, verifying
}

// drawLopsided returns a permutation that is not its own inverse.
func drawLopsided(t *testing.T) *Permutation {
	p := Draw(testSeed, 5)
	if slices.Equal(p.Order(Forward), p.Order(Backward)) {
		t.Fatal("the test needs another seed")
	}
	return p
}

func TestHonestShufflesVerify(t *testing.T) {
	for _, s := range shuffles {
		for _, n := range []int{1, 2, 17} {
			p := Draw(testSeed, n)
			proving, verifying := run(p, s.direction, s.kinds, nil)
			proof := testkit.Must(p.Prove(testContext, testSeed, s.direction, proving...))
			if err := Verify(testContext, p.W, s.direction, proof, verifying...); err != nil {
				t.Errorf("%s, %d rows: %v", s.name, n, err)
			}
		}
	}
}

// Each cheat makes a bad list, and then proves it as an honest server would.
func TestBadListsAreRefused(t *testing.T) {
	p := drawLopsided(t)
	opposite := map[Direction]Direction{Forward: Backward, Backward: Forward}
	for _, c := range []struct {
		name  string
		half  int // the first to fail
		cheat func(j *job)
	}{
		{"a row replaced", 0, func(j *job) { j.order[4] = j.n }},
		{"a row doubled", 0, func(j *job) { j.order[0] = j.order[1] }},
		{"a row multiplied by another", 0, func(j *job) { j.product = true }},
		{"a first half changed", 0, func(j *job) { j.factors[0] = []int{0, 1} }},
		{"a second half changed", 1, func(j *job) { j.factors[1] = []int{0, 1} }},
		{"changes to both halves that cancel", 0, func(j *job) { j.factors = [2][]int{{1}, {-1}} }},
		{"changes to two rows that cancel", 1, func(j *job) { j.factors[1] = []int{1, -1} }},
		{"another permutation", 0, func(j *job) { j.order[0], j.order[1] = j.order[1], j.order[0] }},
		{"the inverse permutation", 0, func(j *job) { j.order = p.Order(opposite[j.direction]) }},
	} {
		for _, s := range shuffles {
			proving, verifying := run(p, s.direction, s.kinds, c.cheat)
			proof := testkit.Must(p.Prove(testContext, testSeed, s.direction, proving...))
			column := fmt.Sprint("column ", len(s.kinds))
			testkit.Refused(t, s.name+", "+c.name, Verify(testContext, p.W, s.direction, proof, verifying...), unmet(halfName(column, c.half)))
		}
	}
}

func TestDroppedRow(t *testing.T) {
	const reason = "a list has 4 rows, but the permutation has 5"
	p := Draw(testSeed, 5)
	for _, s := range shuffles {
		proving, verifying := run(p, s.direction, s.kinds, func(j *job) { j.order = j.order[1:] })
		_, err := p.Prove(testContext, testSeed, s.direction, proving...)
		testkit.Refused(t, s.name+", proving", err, reason)
		testkit.Refused(t, s.name, Verify(testContext, p.W, s.direction, nil, verifying...), reason)
	}
}

// The lists and the proof agree with each other, but not with W.
func TestShuffleByAnUncommittedPermutation(t *testing.T) {
	for _, s := range shuffles {
		p := drawLopsided(t)
		p.pi, p.inverse = p.inverse, p.pi
		proving, verifying := run(p, s.direction, s.kinds, nil)
		proof := testkit.Must(p.Prove(testContext, testSeed, s.direction, proving...))
		testkit.Refused(t, s.name, Verify(testContext, p.W, s.direction, proof, verifying...), unmet("weighted W"))
	}
}

func TestProofServesOneStatement(t *testing.T) {
	p, reason := drawLopsided(t), unmet("weighted W")
	proving, columns := run(p, Forward, []kind{elGamalKind, elGamalKind}, nil)
	proof := testkit.Must(p.Prove(testContext, testSeed, Forward, proving...))
	testkit.Refused(t, "context", Verify(oracle.New("other"), p.W, Forward, proof, columns...), reason)
	testkit.Refused(t, "W", Verify(testContext, Draw(oracle.NewSeed(), 5).W, Forward, proof, columns...), reason)
	testkit.Refused(t, "direction", Verify(testContext, p.W, Backward, proof, columns...), reason)
	testkit.Refused(t, "columns swapped", Verify(testContext, p.W, Forward, proof, columns[1], columns[0]), reason)
	testkit.Refused(t, "a column left out", Verify(testContext, p.W, Forward, proof, columns[0]), "bytes, not")
}

// A spy is a column that notes its first weight.
type spy struct {
	Column
	seen map[curve.Scalar]bool
}

func (s spy) declare(_ *sigma.Relation, _ string, w weights) { s.seen[w.left[0]] = true }

// A server that learnt the weights before it fixed its lists could make errors
// that cancel under them.
func TestWeightsCoverTheWholeStatement(t *testing.T) {
	p := Draw(testSeed, 2)
	_, columns := run(p, Forward, []kind{elGamalKind, paillierKind}, nil)
	seen := map[curve.Scalar]bool{}
	weigh := func(what string, commitment []curve.Point, d Direction, c Column) {
		before := len(seen)
		testkit.Must(relation(testContext, commitment, d, []Column{spy{c, seen}}, nil))
		if len(seen) == before {
			t.Errorf("the weights do not depend on %s", what)
		}
	}
	weigh("ElGamal", p.W, Forward, columns[0])
	weigh("Paillier", p.W, Forward, columns[1])
	weigh("W", curve.U(2), Forward, columns[0])
	weigh("the direction", p.W, Backward, columns[0])
	for half := range 2 {
		left, right := columns[0].(elGamalColumn), columns[0].(elGamalColumn)
		left.left[half], right.right[half] = curve.U(2), curve.U(2)
		modLeft, modRight := columns[1].(paillierColumn), columns[1].(paillierColumn)
		modLeft.left[half], modRight.right[half] = modLeft.right[half], modRight.left[half]
		for i, c := range []Column{left, right, modLeft, modRight} {
			weigh(fmt.Sprintf("half %d of list %d", half, i), p.W, Forward, c)
		}
	}
}

func TestMisuse(t *testing.T) {
	p := Draw(testSeed, 2)
	proving, verifying := run(p, Backward, []kind{elGamalKind, paillierKind}, nil)
	_, err := p.Prove(testContext, testSeed, Backward, proving...)
	testkit.Refused(t, "proving Paillier backward", err, "only go forward")
	testkit.Refused(t, "Paillier backward", Verify(testContext, p.W, Backward, nil, verifying...), "only go forward")
	testkit.Refused(t, "no direction", Verify(testContext, p.W, "", nil, verifying...), "forward or backward")
	testkit.Refused(t, "no rows", Verify(testContext, nil, Forward, nil), "1 to 16777216 rows, not 0")
	for _, c := range verifying {
		_, err = p.Prove(testContext, testSeed, Forward, c)
		testkit.Refused(t, "no randomness", err, "a list has 0 rows")
	}
}
