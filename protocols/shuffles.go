package protocols

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/shuffle"
)

// pi returns a server's one permutation, which the mix and all queries share.
func (p *Party) pi() *shuffle.Permutation {
	if p.permutation == nil {
		p.permutation = shuffle.Draw(p.seed.For(p.m.mix.inputDigest), len(p.m.mix.inputs))
	}
	return p.permutation
}

func (x *mix) commit(t turn) ([][]byte, error) {
	pi := t.party.pi()
	chain, proof, err := pi.ProveCommitment(t.context, t.seed)
	return [][]byte{curve.EncodePoints(pi.W...), curve.EncodePoints(chain...), proof}, err
}

func (x *mix) checkCommitment(t turn, in *body) error {
	w, chain := in.points("W", len(x.inputs)), in.points("chain", len(x.inputs))
	if err := in.verify("permutation proof", func(proof []byte) error { return shuffle.VerifyCommitment(t.context, w, chain, proof) }); err != nil {
		return err
	}
	x.commitments[t.server] = w
	return nil
}

// inTurn returns a shuffle step for each server, in the direction's order.
func (m *Machine) inTurn(d shuffle.Direction, make func(turn) ([][]byte, error), check func(turn, *body) error) []*step {
	var steps []*step
	for _, server := range m.servers {
		steps = append(steps, &step{name: stepShuffle, authors: []string{server}, make: make, check: check})
	}
	if d == shuffle.Backward {
		slices.Reverse(steps)
	}
	return steps
}

// paillierShuffles moves some columns from the input side to the output side.
func (m *Machine) paillierShuffles(columns *[]paillier.List) []*step {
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
	check := func(t turn, in *body) error {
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
// the asked rows of it.
func (m *Machine) elGamalShuffles(list *elgamal.List, d shuffle.Direction, asked []int) []*step {
	post := func(t turn) ([][]byte, error) {
		pi, randomness := t.party.pi(), t.seed.Stream("re-encryption").Scalars(list.Len())
		made := list.Pick(pi.Order(d)).Rerandomise(m.keys.elGamal, randomness)
		proof, err := pi.Prove(t.context, t.seed, d, m.elGamalColumn(d, *list, made, randomness))
		return [][]byte{made.Bytes(), proof}, err
	}
	check := func(t turn, in *body) error {
		made := in.elGamal("list", list.Len())
		if err := m.verifyShuffle(t, in, d, m.elGamalColumn(d, *list, made, nil)); err != nil {
			return err
		}
		*list = made
		return nil
	}
	steps := m.inTurn(d, post, check)
	steps[len(steps)-1].finish = func() error {
		*list = list.Pick(asked)
		return nil
	}
	return steps
}

func (m *Machine) elGamalColumn(d shuffle.Direction, given, made elgamal.List, randomness []curve.Scalar) shuffle.Column {
	if d == shuffle.Backward {
		return shuffle.ElGamal(m.keys.elGamal, made, given, randomness)
	}
	return shuffle.ElGamal(m.keys.elGamal, given, made, randomness)
}

func (m *Machine) verifyShuffle(t turn, in *body, d shuffle.Direction, columns ...shuffle.Column) error {
	return in.verify("shuffle proof", func(proof []byte) error {
		return shuffle.Verify(t.context, m.mix.commitments[t.server], d, proof, columns...)
	})
}
