package protocols

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/wire"
)

// A Party makes one party's posts, from what its machine has verified. All its
// secrets derive from its seed, so it makes the same post for the same history.
type Party struct {
	m    *Machine
	name string
	seed oracle.Seed

	// A server's caches.
	permutation *shuffle.Permutation
	shares      map[*row]share
}

// NewParty returns the named party. The seed must serve this mixnet alone, and
// never two histories of it: two mixes of lists that differ by one row give
// that row away. Package agent sees to that.
func NewParty(m *Machine, name string, seed oracle.Seed) *Party {
	id := m.manifest.ID()
	return &Party{m: m, name: name, seed: seed.For(oracle.New("party").With("mixnet", id[:]).WithText("name", name))}
}

// Due returns the slots that [Party.Make] can fill now, oldest instance first.
func (p *Party) Due() []wire.Slot {
	return slices.DeleteFunc(p.awaited(), func(slot wire.Slot) bool { return slot.Step == stepApprove })
}

// Undecided returns the instances that wait for [Party.Decide].
func (p *Party) Undecided() []string {
	var instances []string
	for _, slot := range p.awaited() {
		if slot.Step == stepApprove {
			instances = append(instances, slot.Instance)
		}
	}
	return instances
}

func (p *Party) awaited() []wire.Slot {
	var slots []wire.Slot
	for _, in := range p.m.runningInstances() {
		if s, authors := in.awaited(); slices.Contains(authors, p.name) {
			slots = append(slots, wire.Slot{Author: p.name, Instance: in.name, Step: s.name})
		}
	}
	return slots
}

// Wanted reports whether a post that the party made earlier, but could not
// send, should still go out. A step's post must not, once its instance has ended.
func (p *Party) Wanted(slot wire.Slot) bool {
	return slot.Instance == Intake || slot.Step == stepAsk || slot.Step == stepReveal || slices.Contains(p.awaited(), slot)
}

// Make returns the post for a slot that is due.
func (p *Party) Make(slot wire.Slot) (wire.Draft, error) {
	if !slices.Contains(p.Due(), slot) {
		return wire.Draft{}, fmt.Errorf("%s is not due", slot)
	}
	in := p.m.instances[slot.Instance]
	fields, err := in.steps[in.next].make(p.turn(in))
	if err != nil {
		return wire.Draft{}, fmt.Errorf("making %s: %w", slot, err)
	}
	return p.draft(slot.Instance, slot.Step, in.basis, fields...), nil
}

func (p *Party) turn(in *instance) turn {
	t := p.m.turn(in, p.name)
	t.party, t.seed = p, p.seed.For(t.context)
	return t
}

func (p *Party) draft(instance, step string, basis wire.Hash, fields ...[]byte) wire.Draft {
	return wire.Draft{
		Slot:  wire.Slot{Author: p.name, Instance: instance, Step: step},
		Basis: basis,
		Body:  wire.EncodeFields(fields),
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
