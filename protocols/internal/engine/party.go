package engine

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A Party makes one party's posts, from what its machine has verified. All its
// secrets derive from its seed, so it makes the same post for the same history.
type Party struct {
	Name string
	Seed oracle.Seed
	m    *Machine
}

// NewParty returns the named party.
func NewParty(m *Machine, name string, seed oracle.Seed) *Party {
	id := m.manifest.ID()
	return &Party{m: m, Name: name, Seed: seed.For(oracle.New("party").With("mixnet", id[:]).WithText("name", name))}
}

// Due returns the slots that [Party.Make] can fill now, oldest instance first.
func (p *Party) Due() []wire.Slot { return slices.DeleteFunc(p.Awaited(), p.needsOperator) }

// Undecided returns the instances that wait for [Party.Decide].
func (p *Party) Undecided() []string {
	var instances []string
	for _, slot := range p.Awaited() {
		if p.needsOperator(slot) {
			instances = append(instances, slot.Instance)
		}
	}
	return instances
}

func (p *Party) needsOperator(slot wire.Slot) bool {
	return p.m.instances[slot.Instance].Due().Make == nil
}

// Awaited returns the slots of both [Party.Due] and [Party.Undecided].
func (p *Party) Awaited() []wire.Slot {
	var slots []wire.Slot
	for _, in := range p.m.runningInstances() {
		if s := in.Due(); slices.Contains(s.awaited(), p.Name) {
			slots = append(slots, wire.Slot{Author: p.Name, Instance: in.Name, Step: s.Name})
		}
	}
	return slots
}

// Wanted reports whether a post that the party made earlier, but could not send,
// should still go out. Under a quorum every post does, late or not.
func (p *Party) Wanted(slot wire.Slot) bool {
	return p.m.rules.Quorum > 0 || slot.Instance == Intake || slot.Step == StepAsk || slot.Step == StepReveal || slices.Contains(p.Awaited(), slot)
}

// Make returns the post for a slot that is due.
func (p *Party) Make(slot wire.Slot) (wire.Draft, error) {
	if !slices.Contains(p.Due(), slot) {
		return wire.Draft{}, fmt.Errorf("%s is not due", slot)
	}
	in := p.m.instances[slot.Instance]
	fields, err := in.Due().Make(p.Turn(in))
	if err != nil {
		return wire.Draft{}, fmt.Errorf("making %s: %w", slot, err)
	}
	if in.Due().Bytes >= hugeBytes {
		// Left to itself, the collector would free the prover's lists, and then
		// the fields, only after as much room had been taken again.
		runtime.GC()
		defer runtime.GC()
	}
	return p.Draft(slot.Instance, slot.Step, in.Due().basis, fields...), nil
}

// hugeBytes is the size from which a post sets its author's peak of memory.
const hugeBytes = 64 << 20

// Turn returns the party's part in an instance's next step.
func (p *Party) Turn(in *Instance) Turn {
	t := p.m.Turn(in, p.Name)
	t.Party, t.Seed = p, p.Seed.For(t.Context)
	return t
}

// Draft returns the party's post of some fields.
func (p *Party) Draft(instance, step string, basis wire.Hash, fields ...[]byte) wire.Draft {
	return wire.Draft{
		Slot:  wire.Slot{Author: p.Name, Instance: instance, Step: step},
		Basis: basis,
		Body:  wire.EncodeFields(fields),
	}
}

// CheckSeed fails if the party is a server whose posted keys are not its seed's.
func (p *Party) CheckSeed() error {
	if slices.Contains(p.m.Servers, p.Name) && !p.m.scheme.OwnsKeys(p) {
		return errors.New("its keys on the board were made from another seed")
	}
	return nil
}
