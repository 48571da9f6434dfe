package wire

import (
	"fmt"
	"strings"
)

// A Role is a set of the parts that a party plays.
type Role uint8

// The parts that a party can play.
const (
	Organiser Role = 1 << iota
	Server
	Submitter
	Querier
)

// Has reports whether r includes any of the roles in other.
func (r Role) Has(other Role) bool { return r&other != 0 }

// String lists the roles, as in "organiser, server", or returns "none".
func (r Role) String() string {
	var names []string
	for i, name := range []string{"organiser", "server", "submitter", "querier"} {
		if r.Has(1 << i) {
			names = append(names, name)
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, ", ")
}

type party struct {
	Identity
	roles Role
}

// A roster holds each party once, however many roles it has.
type roster struct {
	inOrder []Identity
	byName  map[string]party
	folded  map[string]string   // each name, by its lowercase form
	owners  map[[32]byte]string // the owner of each key
}

func newRoster(t *Terms) (*roster, error) {
	r := &roster{byName: map[string]party{}, folded: map[string]string{}, owners: map[[32]byte]string{}}
	for i, identities := range [][]Identity{{t.Organiser}, t.Servers, t.Submitters, t.Queriers} {
		for _, id := range identities {
			if err := r.enrol(id, 1<<i); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

func (r *roster) enrol(id Identity, role Role) error {
	known, ok := r.byName[id.Name]
	switch {
	case !ok:
		if err := r.admit(id); err != nil {
			return err
		}
	case known.Identity != id:
		return fmt.Errorf("two different parties are named %s", id.Name)
	case known.roles.Has(role):
		return fmt.Errorf("%s is listed twice as %s", id.Name, role)
	}
	r.byName[id.Name] = party{id, known.roles | role}
	return nil
}

// admit adds a party that nobody could mistake for an earlier one.
func (r *roster) admit(id Identity) error {
	if err := id.validate(); err != nil {
		return err
	}
	lower := strings.ToLower(id.Name)
	if other, ok := r.folded[lower]; ok {
		return fmt.Errorf("the names %s and %s differ only in case", other, id.Name)
	}
	r.folded[lower] = id.Name
	for _, key := range [][32]byte{id.SigningKey, id.LoginKey} {
		if other, ok := r.owners[key]; ok {
			return fmt.Errorf("%s and %s share a key", other, id.Name)
		}
		r.owners[key] = id.Name
	}
	r.inOrder = append(r.inOrder, id)
	return nil
}
