package engine

import (
	"cmp"
	"fmt"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// intake takes rows, sign-offs and the close. Its posts come in any number and
// order, so it is the one protocol that is no list of steps.
type intake struct {
	m           *Machine
	rows        []*Entry // all, in log order
	byID        map[string]*Entry
	submitters  map[string]*submitter
	losses      []loss
	withdrawals []*withdrawal
	barred      map[oracle.Transcript]int // the marks of withdrawn rows
	closedAt    int                       // the last position that the close covers
	concerns    []string                  // why the close needed approval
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
	in := &intake{m: m, byID: map[string]*Entry{}, barred: map[oracle.Transcript]int{}, submitters: map[string]*submitter{}}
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
	if in.m.isWithdrawal(post.Slot.Step) {
		return in.judgeWithdrawal(post, b)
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
	from, err := in.takeSubmission(post)
	if err := cmp.Or(err, b.Err); err != nil {
		return err
	}
	if err := in.charge(from, len(b.Fields), 1); err != nil {
		return err
	}
	rows := newBatch(post, b.Fields)
	if in.closed() {
		return in.addLate(rows)
	}
	in.add(rows, in.m.sift(post, rows, b))
	return nil
}

// takeSubmission gives a post its slot, and has its author's sign-off cover it.
func (in *intake) takeSubmission(post *wire.Post) (*submitter, error) {
	from := in.submitters[post.Slot.Author]
	if from.signedOffAt > 0 {
		return nil, outOfTurn("its author has signed off")
	}
	in.m.take(post)
	from.digest = from.digest.With("post", post.ID[:])
	return from, nil
}

// charge counts one post's rows against their submitter.
func (in *intake) charge(from *submitter, rows, least int) error {
	if rows < least || rows > MaxSubmissionRows {
		return fmt.Errorf("a submission holds %d to %d rows, not %d", least, MaxSubmissionRows, rows)
	}
	if from.rows+rows > in.m.manifest.MaxRows {
		return fmt.Errorf("too many rows: the manifest allows a submitter %d", in.m.manifest.MaxRows)
	}
	from.rows += rows
	return nil
}
