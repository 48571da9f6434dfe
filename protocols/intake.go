package protocols

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// A Submitted is one row of a submission, and what became of it.
type Submitted struct {
	ID        string   `json:"id"` // empty if even that could not be read
	Public    []string `json:"-"`
	Receipt   string   `json:"receipt"`
	Submitter string   `json:"submitter"`
	Position  int      `json:"position"` // of its post
	Counter   uint64   `json:"-"`        // likewise
	// Rejected is why the row does not count, or empty. Until the input list
	// is fixed, a close or a complaint can still reject a row.
	Rejected string `json:"reason,omitempty"`
}

// Late reports whether the row came after the close, which blames nobody.
func (s Submitted) Late() bool { return s.Rejected == reasonLate }

const (
	reasonLate = "late: it came after the close"
	reasonFull = "the mixnet is full: its limit is 2^24 rows"
)

// A row is a submitted row, with what later steps need of it if it counts.
type row struct {
	Submitted
	digest    oracle.Transcript // tells rows apart at full strength, which a receipt is too short for
	record    []byte            // E, until the mix takes it
	opening   []byte            // E_r, until the preparation does
	gammas    []curve.Point
	ephemeral curve.Point
	shares    []byte
	lostTo    *row // the earlier row that has its id
}

// intake takes rows, sign-offs and the close. Its posts come in any number and
// order, so it is the one protocol that is no list of steps.
type intake struct {
	m          *Machine
	rows       []*row // all, in log order
	byID       map[string]*row
	submitters map[string]*submitter
	capacity   int // the most rows that can count
	closedAt   int // the last position that the close covers
}

type submitter struct {
	rows        int
	digest      oracle.Transcript // of its submissions
	signedOffAt int
}

func newIntake(m *Machine) *intake {
	in := &intake{m: m, capacity: wire.MaxRows, byID: map[string]*row{}, submitters: map[string]*submitter{}}
	for _, party := range m.manifest.Submitters {
		in.submitters[party.Name] = &submitter{digest: oracle.New("submissions")}
	}
	return in
}

func (in *intake) closed() bool { return in.m.mix != nil }

func (in *intake) judge(post *wire.Post, b *body) error {
	if keys := in.m.keys; keys.state != Done || in.m.positions[post.Basis] < keys.endedAt {
		return outOfTurn("it does not build on the servers' keys")
	}
	switch post.Slot.Step {
	case stepRows:
		return in.judgeRows(post, b)
	case stepSignOff:
		return in.judgeSignOff(post, b)
	case stepClose:
		return in.judgeClose(post, b)
	default:
		return outOfTurn("intake has no such step")
	}
}

// Submit returns a submitter's next post, which holds as many of the encrypted
// rows as fit, and the number of those.
func (p *Party) Submit(encrypted [][]byte) (draft wire.Draft, rows int, err error) {
	room := maxSubmissionBytes - 8 // CBOR's own bytes, for the list and for each row
	for rows < min(len(encrypted), maxSubmissionRows) && len(encrypted[rows])+8 <= room {
		room -= len(encrypted[rows]) + 8
		rows++
	}
	switch {
	case p.m.keys.state != Done:
		return wire.Draft{}, 0, errors.New("the servers have not made their keys")
	case rows == 0:
		return wire.Draft{}, 0, fmt.Errorf("a submission needs a row, of less than %d bytes", maxSubmissionBytes)
	}
	draft = p.draft(Intake, stepRows, p.m.keys.endedOn, encrypted[:rows]...)
	draft.Slot = p.m.freeSlot(draft.Slot)
	return draft, rows, nil
}

func (in *intake) judgeRows(post *wire.Post, b *body) error {
	from := in.submitters[post.Slot.Author]
	if from.signedOffAt > 0 {
		return outOfTurn("its author has signed off")
	}
	in.m.take(post)
	from.digest = from.digest.With("post", post.ID[:])
	switch n := len(b.fields); {
	case b.err != nil:
		return b.err
	case n == 0 || n > maxSubmissionRows:
		return fmt.Errorf("a submission holds 1 to %d rows, not %d", maxSubmissionRows, n)
	case from.rows+n > in.m.manifest.MaxRows:
		return fmt.Errorf("too many rows: the manifest allows a submitter %d", in.m.manifest.MaxRows)
	}
	from.rows += len(b.fields)

	var sealed []*sealedRow
	var verdicts []error
	if !in.closed() {
		sealed, verdicts = in.m.checkRows(b.fields, b.trusted)
		b.verified = !b.trusted && errors.Join(verdicts...) == nil
	}
	digests := parallel.Map(len(b.fields), func(i int) oracle.Transcript { return rowDigest(b.fields[i]) })
	for i, encrypted := range b.fields {
		r := &row{digest: digests[i]}
		r.Submitted = Submitted{Receipt: receiptOf(r.digest), Submitter: post.Slot.Author, Position: post.Position, Counter: post.Slot.Counter}
		in.rows = append(in.rows, r)
		if in.closed() {
			late, _, _ := in.m.decodeRow(encrypted, true) // for its id alone
			r.ID, r.Rejected = late.id, reasonLate
		} else {
			in.admit(r, sealed[i], verdicts[i])
		}
	}
	if in.closed() {
		return errLate
	}
	posted := in.rows[len(in.rows)-len(b.fields):]
	detach(posted, func(r *row) *[]byte { return &r.record })
	detach(posted, func(r *row) *[]byte { return &r.opening })
	detach(posted, func(r *row) *[]byte { return &r.shares })
	return nil
}

// detach copies one part of some rows out of their post, which can then be
// freed. The copies share one allocation, so they leave no holes when they go.
func detach(rows []*row, part func(*row) *[]byte) {
	parts := make([][]byte, len(rows))
	for i, r := range rows {
		parts[i] = *part(r)
	}
	joined := bytes.Join(parts, nil)
	for i, r := range rows {
		size := len(parts[i])
		if size > 0 {
			*part(r), joined = joined[:size:size], joined[size:]
		}
	}
}

// admit counts a row if it is the first with a valid proof and its id.
func (in *intake) admit(r *row, sealed *sealedRow, verdict error) {
	r.ID, r.Public = sealed.id, sealed.public
	switch first := in.byID[r.ID]; {
	case verdict != nil:
		r.Rejected = verdict.Error()
	case first != nil:
		r.lostTo = first
		r.Rejected = fmt.Sprintf("repeated id: %s posted a row with it first, at position %d", first.Submitter, first.Position)
	case len(in.byID) == in.capacity:
		r.Rejected = reasonFull
	default:
		in.byID[r.ID] = r
		if in.m.skips(Mix) {
			return
		}
		ciphertexts := sealed.ciphertexts.Bytes()
		cut := len(ciphertexts) - 2*in.m.params.P.Size()
		r.record, r.opening = ciphertexts[:cut], ciphertexts[cut:]
		r.gammas, r.ephemeral, r.shares = sealed.gammas, sealed.ephemeral, sealed.shares
	}
}

// Submitted returns every row posted so far, in log order. Those that are not
// rejected are the input list.
func (m *Machine) Submitted() []Submitted {
	rows := make([]Submitted, len(m.intake.rows))
	for i, r := range m.intake.rows {
		rows[i] = r.Submitted
	}
	return rows
}
