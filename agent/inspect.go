package agent

import (
	"context"
	"errors"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An Inspection is a party's view of its home and the board, with which it
// can change neither. The home may be in use, or be a backup on a read-only disk.
type Inspection struct {
	agent     *Agent
	forgotten int
}

// Inspect reads the home and the whole board, and fails as [Join] would if
// the home is damaged or retired, or if the two disagree. It checks no proof of
// the mix or of a query.
func Inspect(ctx context.Context, config Config, source board.Source) (*Inspection, error) {
	if config.Home == nil {
		return nil, errors.New("there is no home to inspect")
	}
	if err := config.Home.CheckRole(config.Manifest, wire.Organiser|wire.Server|wire.Submitter|wire.Querier); err != nil {
		return nil, err
	}
	store, err := config.Home.home.Inspect(config.Manifest.ID())
	if err != nil {
		return nil, err
	}
	if _, err := store.Outbox(); err != nil {
		return nil, err
	}
	if err := store.EachSpooled(readThrough); err != nil {
		return nil, err
	}
	a, err := newAgent(ctx, config, source, store, wire.Submitter) // the role that follows least
	if err != nil {
		return nil, err
	}
	a.kept.neverSave()
	i := &Inspection{agent: a}
	a.onPost = func(verdict *protocols.Verdict) error {
		// A party that is running journals each post before the board has it.
		if slot := verdict.Post.Slot; slot.Author == a.name && !i.remembers(slot) {
			if err := store.Reread(); err != nil {
				return err
			}
			if !i.remembers(slot) {
				i.forgotten++
			}
		}
		return a.journal(verdict)
	}
	if err := a.replay(ctx); err != nil {
		return nil, err
	}
	return i, nil
}

func readThrough(_ string, parts home.Parts) (err error) {
	for _, err = range parts {
	}
	return err
}

func (i *Inspection) remembers(slot wire.Slot) bool {
	_, journalled := i.agent.store.Intent(slot)
	return journalled
}

// Posts counts the party's posts on the board, and those of them that its home
// has no record of. A home that has forgotten any is an older copy.
func (i *Inspection) Posts() (own, forgotten int) { return len(i.agent.own), i.forgotten }

// Review is like [Agent.Review], and also checks the proofs of encrypted rows.
// It must be the inspection's last use.
func (i *Inspection) Review(b Batch) (*Review, error) {
	a := i.agent
	r, err := a.Review(b)
	if err != nil || b.Encrypted == nil || r.Refusal != nil || a.machine.Status(protocols.Keys).State != protocols.Done {
		return r, err
	}
	d, err := a.divide(b.Encrypted)
	if err != nil {
		return nil, err
	}
	// The posts are shown to this machine alone, whose verdicts are everyone's.
	if err := d.eachUnposted(func(rows [][]byte) (int, error) {
		draft, n, err := a.party.Submit(rows)
		if err != nil {
			return 0, err
		}
		sealed, err := a.config.Home.Signer().Seal(a.config.Manifest, draft)
		if err != nil {
			return 0, err
		}
		for message := range sealed.Len() {
			a.machine.Read(sealed.Message(message))
		}
		return n, nil
	}); err != nil {
		return nil, err
	}
	a.recount(d)
	r.New = d.posted[len(r.Earlier):]
	return r, nil
}
