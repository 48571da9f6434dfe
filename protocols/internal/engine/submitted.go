package engine

import (
	"strings"

	"github.com/tracemix/tmix/crypto/oracle"
)

// A Submitted is one row of a submission, and what became of it.
type Submitted struct {
	ID        string   `json:"id"` // empty if even that could not be read
	Public    []string `json:"-"`
	Receipt   string   `json:"receipt"`
	Submitter string   `json:"submitter"`
	Position  int      `json:"position"` // of its post
	Counter   uint64   `json:"-"`        // likewise, or 0 if that is a withdrawal
	// Rejected is why the row does not count, or empty. Until the input list
	// is fixed, a close or a complaint can still reject a row.
	Rejected string `json:"reason,omitempty"`
}

// Late reports whether the row came after the close, which blames nobody.
func (s Submitted) Late() bool { return s.Rejected == reasonLate }

// Withdrawn reports whether the row's submitter took it back.
func (s Submitted) Withdrawn() bool { return s.Rejected == reasonWithdrawn }

// LostID reports whether the row was rejected because another had its id first.
func (s Submitted) LostID() bool { return strings.HasPrefix(s.Rejected, reasonRepeated) }

// Void reports whether the row is a sound replacement in a withdrawal that took no effect.
func (s Submitted) Void() bool { return s.Rejected == reasonVoid }

const (
	reasonRepeated  = "repeated id"
	reasonWithdrawn = "withdrawn"
	reasonBarred    = "a row with this ciphertext was withdrawn"
	reasonVoid      = "its withdrawal took no effect, since another replacement in it was rejected"
	reasonLate      = "late: it came after the close"
	reasonFull      = "the mixnet is full: its limit is 2^24 rows"
)

// An Entry is what a machine holds of a submitted row. Rejected copies in one
// post share one.
type Entry struct {
	ID       string
	Public   []string
	Rejected string
	// Parts are the scheme's, for a row that counts. It drops each when it is done with it.
	Parts [][]byte

	digest oracle.Transcript // tells rows apart at full strength, which a receipt is too short for
	origin *origin
	mark   *oracle.Transcript // of its first C[0], if it counts and could be withdrawn
}

// An origin is the post that brought some rows.
type origin struct {
	submitter string
	position  int
	counter   uint64
}

func (e *Entry) describe() Submitted {
	return Submitted{
		ID: e.ID, Public: e.Public, Receipt: receiptOf(e.digest), Rejected: e.Rejected,
		Submitter: e.origin.submitter, Position: e.origin.position, Counter: e.origin.counter,
	}
}

func describeRows(entries []*Entry) []Submitted {
	return mapRows(len(entries), func(i int) Submitted { return entries[i].describe() })
}

// Entries returns every row posted so far, in log order.
func (m *Machine) Entries() []*Entry { return m.intake.rows }

// Submitted describes [Machine.Entries].
func (m *Machine) Submitted() []Submitted { return describeRows(m.intake.rows) }
