package agent

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// What can be wrong with a home, for errors.Is.
var (
	ErrHomeBusy    = home.ErrBusy    // another process posts from it
	ErrHomeDamaged = home.ErrDamaged // a file is missing or changed
	ErrRetired     = home.ErrRetired // the mixnet's seed was destroyed on purpose
)

// A Home is a party's folder: its identity and, for each mixnet, its seed and
// journal. It is safe for concurrent use.
type Home struct{ home *home.Home }

// CreateHome makes a new identity in dir, with its public part in
// identity.pub. It never overwrites one: the error is then fs.ErrExist. A
// passphrase, if not empty, protects the identity and every seed.
func CreateHome(dir, name string, passphrase []byte) (*Home, error) {
	return wrapHome(home.Create(dir, name, passphrase))
}

// OpenHome opens the home in dir. It calls passphrase only if the home has one.
func OpenHome(dir string, passphrase func() ([]byte, error)) (*Home, error) {
	return wrapHome(home.Open(dir, passphrase))
}

func wrapHome(h *home.Home, err error) (*Home, error) {
	if err != nil {
		return nil, err
	}
	return &Home{h}, nil
}

// Signer returns the party's keys, with which it also logs in to the board.
func (h *Home) Signer() *wire.Signer { return h.home.Signer() }

// Show is to be called before an operator is shown an instance that waits for
// approval. From then on, Show and [Home.Decide] fail with [ErrHistory] on a
// board with another history, which could pass one close off as another.
func (h *Home) Show(seen *protocols.Machine, instance string) error {
	basis, undecided := seen.Undecided(instance)
	if !undecided {
		return refused("%s does not wait for approval", protocols.InstanceTitle(instance))
	}
	shown, err := h.home.Shown(seen.Manifest().ID())
	if err != nil {
		return err
	}
	for _, running := range shown {
		if !seen.Passed(running) {
			return fmt.Errorf("%w: it showed this operator another history before, so it was rolled back or forked", ErrHistory)
		}
	}
	return h.home.NoteShown(seen.Manifest().ID(), basis)
}

// Decide leaves an operator's decision on an instance, for [Agent.Serve] to
// post. The first decision is final. It is bound to the history that the
// operator's machine has read, so a board cannot show the server another.
func (h *Home) Decide(seen *protocols.Machine, instance string, approve bool) error {
	if err := h.CheckRole(seen.Manifest(), wire.Server); err != nil {
		return err
	}
	if err := h.Show(seen, instance); err != nil {
		return err
	}
	basis, _ := seen.Undecided(instance)
	return h.home.Decide(seen.Manifest().ID(), home.Decision{Subject: instance, Basis: basis, Approve: approve})
}

// Decision returns what [Home.Decide] left, if anything.
func (h *Home) Decision(manifest *wire.Manifest, instance string) (approve, found bool, err error) {
	decision, found, err := h.home.Decision(manifest.ID(), instance)
	return decision.Approve, found, err
}

// NoteAnswered records that a querier has been given a query's answer, so that
// the same question is from then on a new query.
func (h *Home) NoteAnswered(manifest *wire.Manifest, query wire.Hash) error {
	return h.home.NoteAnswered(manifest.ID(), query)
}

// Answered reports whether [Home.NoteAnswered] has recorded a query.
func (h *Home) Answered(manifest *wire.Manifest, query wire.Hash) (bool, error) {
	return h.home.Answered(manifest.ID(), query)
}

// SetPassphrase puts the identity and every seed under a passphrase, or under
// none if it is empty. No agent may be running, and the home must then be opened
// anew. Backups stay as they were.
func (h *Home) SetPassphrase(passphrase []byte) error { return h.home.SetPassphrase(passphrase) }

// Retire destroys the party's seed for a mixnet. Once too few servers have theirs,
// or a backup of it, nothing can be traced. No agent may be running.
func (h *Home) Retire(manifest *wire.Manifest) error { return h.home.Retire(manifest.ID()) }

// CheckRole returns [ErrRefused] unless the manifest gives this home's
// identity the role, or one of several.
func (h *Home) CheckRole(manifest *wire.Manifest, role wire.Role) error {
	me := h.Signer().Identity()
	for _, party := range manifest.Parties() {
		switch {
		case party.Name != me.Name:
		case party != me:
			return refused("mixnet %s knows %s by other keys than this home's", manifest.Fingerprint(), me.Name)
		case manifest.Roles(me.Name).Has(role):
			return nil
		default:
			return refused("wrong role: this needs the role %s, and %s has the role %s",
				strings.ReplaceAll(role.String(), ", ", " or "), me.Name, manifest.Roles(me.Name))
		}
	}
	return refused("wrong role: %s is no party to mixnet %s", me.Name, manifest.Fingerprint())
}
