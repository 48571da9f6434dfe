package sigma

import (
	"cmp"
	"fmt"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
)

// Prove returns the proof: each equation's commitment, then each secret's
// response, in the order declared and at fixed widths. Its nonces derive from
// the seed and the whole statement, so none ever meets two challenges.
//
// Prove does not test that the statement is true, and the proof of a false one
// can give the secrets away.
func (r *Relation) Prove(seed oracle.Seed) ([]byte, error) {
	for _, s := range r.secrets {
		want := s.length
		if s.kind == folded {
			want = r.rows
		}
		r.require(len(s.witness.scalars) == want, s.name, "the prover lacks its value")
	}
	if r.err != nil {
		return nil, r.err
	}
	statement := r.statement()
	rowWeights := r.rowWeights(statement)
	for attempt := uint64(0); ; attempt++ {
		stream := seed.For(statement.WithNumber("attempt", attempt)).Stream("nonces")
		nonces := make(assignment, len(r.secrets))
		for i, s := range r.secrets {
			nonces[i] = s.drawNonce(stream)
		}
		if proof, ok := r.attempt(statement, rowWeights, nonces); ok {
			return proof, nil
		}
	}
}

// attempt fails if a narrow response falls out of range, where it would tell
// something of its secret. That happens to one row in 2^29.
func (r *Relation) attempt(statement oracle.Transcript, rowWeights vector, nonces assignment) (proof []byte, ok bool) {
	proof = make([]byte, 0, r.proofSize())
	for _, e := range r.equations {
		proof = append(proof, e.commit(nonces, rowWeights)...)
	}
	challenge := r.challenge(statement, proof)
	for i, s := range r.secrets {
		z := s.respond(nonces[i], challenge, rowWeights)
		if s.checkRange(z) != nil {
			return nil, false
		}
		proof = append(proof, s.encodeResponse(z)...)
	}
	return proof, true
}

// Verify returns nil if proof proves the relation. Otherwise its error names
// the first response or equation that fails, the same for every verifier.
func (r *Relation) Verify(proof []byte) error {
	p, err := r.parse(proof)
	if err != nil {
		return err
	}
	return p.verify()
}

// A parsedProof has responses in range; its equations are not checked yet.
type parsedProof struct {
	relation    *Relation
	commitments [][]byte // by equation
	responses   assignment
	rowWeights  vector
	challenge   vector
}

func (r *Relation) proofSize() int {
	size := 0
	for _, e := range r.equations {
		size += e.commitmentSize()
	}
	for _, s := range r.secrets {
		size += s.responseSize()
	}
	return size
}

func (r *Relation) parse(proof []byte) (*parsedProof, error) {
	if r.err != nil {
		return nil, r.err
	}
	if size := r.proofSize(); len(proof) != size {
		return nil, fmt.Errorf("it has %d bytes, not %d", len(proof), size)
	}
	offset := 0
	take := func(size int) []byte {
		offset += size
		return proof[offset-size : offset]
	}
	p := &parsedProof{relation: r}
	for _, e := range r.equations {
		p.commitments = append(p.commitments, take(e.commitmentSize()))
	}
	commitments := proof[:offset]
	for _, s := range r.secrets {
		z, err := s.parseResponse(take(s.responseSize()))
		if err != nil {
			return nil, err
		}
		p.responses = append(p.responses, z)
	}
	statement := r.statement()
	p.rowWeights, p.challenge = r.rowWeights(statement), r.challenge(statement, commitments)
	return p, nil
}

// verify checks the equations side by side, which fills the gaps between the
// parallel loops of each.
func (p *parsedProof) verify() error {
	equations := p.relation.equations
	return cmp.Or(parallel.Map(len(equations), func(i int) error {
		return equations[i].check(p.responses, p.rowWeights, p.commitments[i], p.challenge)
	})...)
}
