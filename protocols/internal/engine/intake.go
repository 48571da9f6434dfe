package engine

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// intake takes rows, sign-offs and the close. Its posts come in any number and
// order, so it is the one protocol that is no list of steps.
type intake struct {
	m          *Machine
	rows       []*Entry // all, in log order
	byID       map[string]*Entry
	submitters map[string]*submitter
	losses     []loss
	closedAt   int      // the last position that the close covers
	concerns   []string // why the close needed approval
}

// A loss is a row that lost its id to a different row from another submitter.
type loss struct {
	loser  *origin
	winner string
}

type submitter struct {
	rows        int
	digest      oracle.Transcript // of its submissions
	signedOffAt int
}

func newIntake(m *Machine) *intake {
	in := &intake{m: m, byID: map[string]*Entry{}, submitters: map[string]*submitter{}}
	for _, party := range m.manifest.Submitters {
		in.submitters[party.Name] = &submitter{digest: oracle.New("submissions")}
	}
	return in
}

func (in *intake) closed() bool { return in.m.mix != nil }

func (in *intake) judge(post *wire.Post, b *Body) error {
	if keys := in.m.keys; keys.State != Done || in.m.positions[post.Basis] < keys.EndedAt {
		return outOfTurn("it does not build on the servers' keys")
	}
	switch post.Slot.Step {
	case StepRows:
		return in.judgeRows(post, b)
	case StepSignOff:
		return in.judgeSignOff(post, b)
	case StepClose:
		return in.judgeClose(post, b)
	default:
		return outOfTurn("intake has no such step")
	}
}

// Submit returns a submitter's next post, which holds as many of the encrypted
// rows as fit, and the number of those.
func (p *Party) Submit(encrypted [][]byte) (draft wire.Draft, rows int, err error) {
	room := MaxSubmissionBytes - 8 // CBOR's own bytes, for the list and for each row
	for rows < min(len(encrypted), MaxSubmissionRows) && len(encrypted[rows])+8 <= room {
		room -= len(encrypted[rows]) + 8
		rows++
	}
	switch {
	case p.m.keys.State != Done:
		return wire.Draft{}, 0, errNoKeys
	case rows == 0:
		return wire.Draft{}, 0, fmt.Errorf("a submission needs a row, of less than %d bytes", MaxSubmissionBytes)
	}
	draft = p.Draft(Intake, StepRows, p.m.keys.EndedOn, encrypted[:rows]...)
	draft.Slot = p.m.freeSlot(draft.Slot)
	return draft, rows, nil
}

func (in *intake) judgeRows(post *wire.Post, b *Body) error {
	from := in.submitters[post.Slot.Author]
	if from.signedOffAt > 0 {
		return outOfTurn("its author has signed off")
	}
	in.m.take(post)
	from.digest = from.digest.With("post", post.ID[:])
	switch n := len(b.Fields); {
	case b.Err != nil:
		return b.Err
	case n == 0 || n > MaxSubmissionRows:
		return fmt.Errorf("a submission holds 1 to %d rows, not %d", MaxSubmissionRows, n)
	case from.rows+n > in.m.manifest.MaxRows:
		return fmt.Errorf("too many rows: the manifest allows a submitter %d", in.m.manifest.MaxRows)
	}
	from.rows += len(b.Fields)

	origin := &origin{post.Slot.Author, post.Position, post.Slot.Counter}
	digests := parallel.Map(len(b.Fields), func(i int) oracle.Transcript { return rowDigest(b.Fields[i]) })
	if in.closed() {
		for i, encrypted := range b.Fields {
			in.rows = append(in.rows, &Entry{ID: in.m.decodeRow(encrypted, true).ID, Rejected: reasonLate, digest: digests[i], origin: origin})
		}
		return errLate
	}
	b.verified = !b.Trusted
	for i, sealed := range in.m.CheckRows(b.Fields, b.Trusted) {
		b.verified = b.verified && sealed.Err == nil
		in.admit(&Entry{digest: digests[i], origin: origin}, sealed)
	}
	detach(in.rows[len(in.rows)-len(b.Fields):])
	return nil
}

// detach copies the parts of some rows out of their post, which can then be
// freed. The copies of each part share one allocation, so they leave no holes
// when they go.
func detach(rows []*Entry) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r *Entry) bool { return r.Parts == nil })
	if len(rows) == 0 {
		return
	}
	for part := range rows[0].Parts {
		column := make([][]byte, len(rows))
		for i, r := range rows {
			column[i] = r.Parts[part]
		}
		joined := bytes.Join(column, nil)
		for _, r := range rows {
			size := len(r.Parts[part])
			r.Parts[part], joined = joined[:size:size], joined[size:]
		}
	}
}

// admit counts a row if it is the first with a valid proof and its id.
func (in *intake) admit(r *Entry, sealed *SealedRow) {
	r.ID, r.Public = sealed.ID, sealed.Public
	in.rows = append(in.rows, r)
	switch first := in.byID[r.ID]; {
	case sealed.Err != nil:
		r.Rejected = sealed.Err.Error()
	case first != nil:
		r.Rejected = fmt.Sprintf("repeated id: %s posted a row with it first, at position %d", first.origin.submitter, first.origin.position)
		if first.origin.submitter != r.origin.submitter && first.digest != r.digest {
			in.losses = append(in.losses, loss{r.origin, first.origin.submitter})
		}
	case len(in.byID) == in.m.Capacity:
		r.Rejected = reasonFull
	default:
		in.byID[r.ID] = r
		if !in.m.skips(Mix) {
			r.Parts = sealed.Parts
		}
	}
}

// counted returns the rows that are not rejected.
func (in *intake) counted() []*Entry {
	rows := []*Entry{}
	for _, r := range in.rows {
		if r.Rejected == "" {
			rows = append(rows, r)
		}
	}
	return rows
}
