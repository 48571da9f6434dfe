package paper

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// A party is the engine's, with what a server would rather not derive twice.
type party struct {
	*engine.Party
	m           *scheme
	permutation *shuffle.Permutation
	shares      map[*row]share
}

func (m *scheme) party(p *engine.Party) *party {
	if p != nil && m.parties[p] == nil {
		m.parties[p] = &party{Party: p, m: m}
	}
	return m.parties[p]
}

// A turn is an [engine.Turn] that can prove.
type turn struct {
	server  int
	context oracle.Transcript
	party   *party
	seed    oracle.Seed
}

func (m *scheme) turn(t engine.Turn) turn { return turn{t.Server, t.Context, m.party(t.Party), t.Seed} }

// step returns a step in which every server posts.
func (m *scheme) step(name string, make func(turn) ([][]byte, error), check func(turn, body) error, finish func() error) *engine.Step {
	return &engine.Step{
		Name: name, Authors: m.Servers, Finish: finish,
		Make:  func(t engine.Turn) ([][]byte, error) { return make(m.turn(t)) },
		Check: func(t engine.Turn, in *engine.Body) error { return check(m.turn(t), body{in}) },
	}
}

// prove returns a body: the fields, then the proof of the relation.
func (t turn) prove(r *sigma.Relation, fields ...[]byte) ([][]byte, error) {
	proof, err := r.Prove(t.seed)
	return append(fields, proof), err
}

// relation starts the relation of a turn's proof.
func (t turn) relation(purpose string) *sigma.Relation {
	return sigma.New(t.context.WithText("proof", purpose))
}
