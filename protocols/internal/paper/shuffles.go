package paper

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// pi returns a server's one permutation, which the mix and all queries share.
func (p *party) pi() *shuffle.Permutation {
	if p.permutation == nil {
		p.permutation = shuffle.Draw(p.Seed.For(p.m.mix.inputDigest), len(p.m.InputRows))
	}
	return p.permutation
}

func (x *mix) commit(t turn) ([][]byte, error) {
	pi := t.party.pi()
	chain, proof, err := pi.ProveCommitment(t.context, t.seed)
	return [][]byte{curve.EncodePoints(pi.W...), curve.EncodePoints(chain...), proof}, err
}

func (x *mix) checkCommitment(t turn, in body) error {
	w, chain := in.points("W", len(x.m.InputRows)), in.points("chain", len(x.m.InputRows))
	if err := in.Verify("permutation proof", func(proof []byte) error { return shuffle.VerifyCommitment(t.context, w, chain, proof) }); err != nil {
		return err
	}
	x.commitments[t.server] = w
	return nil
}

// inTurn returns a shuffle step for each server, in the direction's order.
func (m *scheme) inTurn(d shuffle.Direction, make func(turn) ([][]byte, error), check func(turn, body) error) []*engine.Step {
	var steps []*engine.Step
	for _, server := range m.Servers {
		s := m.step(stepShuffle, make, check, nil)
		s.Authors = []string{server}
		steps = append(steps, s)
	}
	if d == shuffle.Backward {
		slices.Reverse(steps)
	}
	return steps
}

// paillierShuffles moves some columns from the input side to the output side.
func (m *scheme) paillierShuffles(columns *[]paillier.List) []*engine.Step {
	post := func(t turn) ([][]byte, error) {
		pi, stream := t.party.pi(), t.seed.Stream("re-encryption")
		var fields [][]byte
		var shuffled []shuffle.Column
		for _, left := range *columns {
			alphas := stream.Ints(left.Len(), paillier.ExponentBits)
			right := left.Pick(pi.Order(shuffle.Forward)).Rerandomise(m.keys.paillier, alphas)
			fields = append(fields, right[0].Bytes(), right[1].Bytes())
			shuffled = append(shuffled, shuffle.Paillier(m.keys.paillier, left, right, alphas))
		}
		proof, err := pi.Prove(t.context, t.seed, shuffle.Forward, shuffled...)
		return append(fields, proof), err
	}
	check := func(t turn, in body) error {
		var rights []paillier.List
		var shuffled []shuffle.Column
		for i, left := range *columns {
			right := in.paillier(fmt.Sprintf("column %d", i+1), m.params.P, left.Len())
			rights = append(rights, right)
			shuffled = append(shuffled, shuffle.Paillier(m.keys.paillier, left, right, nil))
		}
		if err := m.verifyShuffle(t, in, shuffle.Forward, shuffled...); err != nil {
			return err
		}
		*columns = rights
		return nil
	}
	return m.inTurn(shuffle.Forward, post, check)
}

// elGamalShuffles moves a list from one side to the other, and then keeps only
// the asked rows of it. Each shuffle takes what given returns, and leaves list.
func (m *scheme) elGamalShuffles(given func() elgamal.List, list *elgamal.List, d shuffle.Direction, asked []int) []*engine.Step {
	post := func(t turn) ([][]byte, error) {
		pi, randomness, taken := t.party.pi(), t.seed.Stream("re-encryption").Scalars(len(m.InputRows)), given()
		made := taken.Pick(pi.Order(d)).Rerandomise(m.keys.elGamal, randomness)
		proof, err := pi.Prove(t.context, t.seed, d, m.elGamalColumn(d, taken, made, randomness))
		return [][]byte{made.Bytes(), proof}, err
	}
	check := func(t turn, in body) error {
		made := in.elGamal("list", len(m.InputRows))
		if err := m.verifyShuffle(t, in, d, m.elGamalColumn(d, given(), made, nil)); err != nil {
			return err
		}
		*list = made
		return nil
	}
	steps := m.inTurn(d, post, check)
	steps[len(steps)-1].Finish = func() error {
		*list = list.Pick(asked)
		return nil
	}
	return steps
}

func (m *scheme) elGamalColumn(d shuffle.Direction, given, made elgamal.List, randomness []curve.Scalar) shuffle.Column {
	if d == shuffle.Backward {
		return shuffle.ElGamal(m.keys.elGamal, made, given, randomness)
	}
	return shuffle.ElGamal(m.keys.elGamal, given, made, randomness)
}

func (m *scheme) verifyShuffle(t turn, in body, d shuffle.Direction, columns ...shuffle.Column) error {
	return in.Verify("shuffle proof", func(proof []byte) error {
		return shuffle.Verify(t.context, m.mix.commitments[t.server], d, proof, columns...)
	})
}
