package protocols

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
	from := p.m.intake.submitters[p.name]
	if from == nil || p.m.keys.state != Done {
		return wire.Draft{}, errors.New("only a submitter signs off, once the keys are made")
	}
	return p.draft(Intake, stepSignOff, p.m.running, from.digest[:]), nil
}

func (in *intake) judgeSignOff(post *wire.Post, b *body) error {
	in.m.take(post)
	from := in.submitters[post.Slot.Author]
	digest := b.next("digest")
	switch {
	case b.end() != nil:
		return b.err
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
	if p.m.keys.state != Done {
		return wire.Draft{}, errors.New("the servers have not made their keys")
	}
	return p.draft(Intake, stepClose, p.m.running, encodeNumbers(8, p.m.position)), nil
}

func (in *intake) judgeClose(post *wire.Post, b *body) error {
	m := in.m
	m.take(post)
	in.closedAt, in.byID = m.positions[post.Basis], nil
	for _, r := range in.rows {
		if r.Position > in.closedAt {
			*r = row{Submitted: r.Submitted}
			r.Rejected = reasonLate
		}
	}
	m.mix = newMix(m, m.keys.digest.With("close", post.ID[:]), in.concerns())

	position := b.next("position")
	if b.end() == nil && !bytes.Equal(position, encodeNumbers(8, in.closedAt)) {
		b.err = errors.New("wrong position: it is not that of the post which the close builds on")
	}
	if b.err != nil {
		m.instances[Mix] = m.mix.instance
		return m.fail(m.mix.instance, post, b.err)
	}
	m.start(m.mix.instance)
	return nil
}

// concerns returns the reasons why the servers' operators must approve the
// close. Leaving rows out shrinks the crowd of those that remain.
func (in *intake) concerns() []string {
	var concerns []string
	if in.m.manifest.Policy.Manual {
		concerns = append(concerns, "the policy asks for the operators' approval")
	}
	if slices.ContainsFunc(in.rows, func(r *row) bool { return r.Rejected == reasonFull }) {
		concerns = append(concerns, "rows were left out because the mixnet was full")
	}
	type loss struct{ loser, winner string }
	lost := map[loss]int{}
	for _, r := range in.rows {
		if first := r.lostTo; first != nil && first.Submitter != r.Submitter && first.digest != r.digest {
			lost[loss{r.Submitter, first.Submitter}]++
		}
	}
	for _, party := range in.m.manifest.Submitters {
		if !in.signedOff(party.Name) {
			concerns = append(concerns, fmt.Sprintf("%s had not signed off, so some of its rows may be missing", party.Name))
		}
		for _, other := range in.m.manifest.Submitters {
			if n := lost[loss{party.Name, other.Name}]; n > 0 {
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
