package engine

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// SignOff returns a submitter's word that the machine has read all its
// submissions, and that it will make no more.
func (p *Party) SignOff() (wire.Draft, error) {
	from := p.m.intake.submitters[p.Name]
	if from == nil || p.m.keys.State != Done {
		return wire.Draft{}, errors.New("only a submitter signs off, once the keys are made")
	}
	return p.Draft(Intake, StepSignOff, p.m.running, from.digest[:]), nil
}

func (in *intake) judgeSignOff(post *wire.Post, b *Body) error {
	in.m.take(post)
	from := in.submitters[post.Slot.Author]
	digest := b.Next("digest")
	switch {
	case b.End() != nil:
		return b.Err
	case !bytes.Equal(digest, from.digest[:]):
		return errors.New("wrong digest: it does not name its author's submissions")
	}
	from.signedOffAt = post.Position
	if in.closed() {
		return errLate
	}
	return nil
}

// Close returns the organiser's close, which covers all that the machine has read.
func (p *Party) Close() (wire.Draft, error) {
	if p.m.keys.State != Done {
		return wire.Draft{}, errNoKeys
	}
	return p.Draft(Intake, StepClose, p.m.running, EncodeNumbers(8, p.m.position)), nil
}

func (in *intake) judgeClose(post *wire.Post, b *Body) error {
	m := in.m
	m.take(post)
	in.closedAt = m.positions[post.Basis]
	in.undoLateWithdrawals()
	for _, r := range in.rows {
		if r.origin.position > in.closedAt {
			r.Rejected = reasonLate
		}
		if r.mark = nil; r.Rejected != "" {
			r.Parts = nil
		}
	}
	in.byID, in.barred = nil, nil
	in.concerns = in.findConcerns()
	var tooFew error
	if !m.rules.FixesInputs {
		tooFew = m.FixInputs()
	}
	m.mix = &Instance{Name: Mix, Digest: m.keys.Digest.With("close", post.ID[:]), Steps: m.mixSteps()}
	m.instances[Mix] = m.mix

	position := b.Next("position")
	if b.End() == nil && !bytes.Equal(position, EncodeNumbers(8, in.closedAt)) {
		b.Err = errors.New("wrong position: it is not that of the post which the close builds on")
	}
	if b.Err != nil {
		m.InputRows = nil
		return m.fail(m.mix, newFault(post, b.Err))
	}
	if tooFew != nil {
		m.end(m.mix, TooFewRows, tooFew.Error())
		return nil
	}
	m.advance(m.mix)
	return nil
}

func (m *Machine) mixSteps() []*Step {
	if len(m.intake.concerns) == 0 {
		return m.scheme.MixSteps()
	}
	return append([]*Step{m.approvals(true)}, m.scheme.MixSteps()...)
}

// findConcerns returns the reasons why the servers' operators must approve the
// close. Leaving rows out shrinks the crowd of those that remain.
func (in *intake) findConcerns() []string {
	var concerns []string
	if in.m.manifest.Policy.Manual {
		concerns = append(concerns, "the policy asks for the operators' approval")
	}
	if slices.ContainsFunc(in.rows, func(r *Entry) bool { return r.Rejected == reasonFull }) {
		concerns = append(concerns, "rows were left out because the mixnet was full")
	}
	lost := map[[2]string]int{}
	for _, l := range in.losses {
		if l.loser.position <= in.closedAt {
			lost[[2]string{l.loser.submitter, l.winner}]++
		}
	}
	for _, party := range in.m.manifest.Submitters {
		if !in.signedOff(party.Name) {
			concerns = append(concerns, fmt.Sprintf("%s had not signed off, so some of its rows may be missing", party.Name))
		}
		if concern := in.withdrawalConcern(party.Name); concern != "" {
			concerns = append(concerns, concern)
		}
		for _, other := range in.m.manifest.Submitters {
			if n := lost[[2]string{party.Name, other.Name}]; n > 0 {
				concerns = append(concerns, fmt.Sprintf("%d of %s's rows lost their ids to different rows from %s", n, party.Name, other.Name))
			}
		}
	}
	return concerns
}

// signedOff reports whether a submitter has signed off, and in time.
func (in *intake) signedOff(name string) bool {
	at := in.submitters[name].signedOffAt
	return at > 0 && (in.closedAt == 0 || at <= in.closedAt)
}
