package engine

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A Scheme is the mathematics of one mixnet: its keys, a row's ciphertext, and
// its lists of steps. The methods that return steps change nothing: the work is
// done by the steps' own functions.
type Scheme interface {
	Rules() Rules
	// Limit returns who may post a step that is not the engine's own, and the
	// most bytes of its body once so many rows are submitted.
	Limit(step string, rows int) (role wire.Role, bytes int)

	KeySteps() []*Step
	// OwnsKeys reports whether a server's posted keys, if any, are its seed's.
	OwnsKeys(server *Party) bool

	// SealRows returns, for each row, the fields that follow its public cells.
	SealRows(submitter string, rows []Row) ([][][]byte, error)
	// CheckRows reads the rest of each row, and sets its Err, or its Parts and FirstHalf.
	CheckRows(rows []*SealedRow, trusted bool)

	MixSteps() []*Step
	// Record returns output j as it was decrypted, or nil if it is no record.
	Record(j int) []byte
	PreparationSteps() []*Step

	// QueryKeys returns the fields that follow the request in a query's post.
	QueryKeys(t Turn, r Request) ([][]byte, error)
	NewTrace(q *Query) Trace

	// State codes all that the steps have recorded, but for the traces.
	State(c *Codec)
}

// Rules are the few ways in which the engine's own work differs by scheme.
type Rules struct {
	// Quorum is how many servers' approvals start an instance. If it is not 0,
	// every query needs them, and servers claim steps. If it is, all must
	// approve, but only where the manifest asks for their operators.
	Quorum int
	// FixesInputs is set if one of the mix's steps calls [Machine.FixInputs].
	// Otherwise the close does.
	FixesInputs bool
	// Proofs are the ways to answer a query, the default first.
	Proofs []Proof
}

// A Trace is a scheme's part in one query. Its seeds are the querier's for that query.
type Trace interface {
	// ReadKeys checks what [Scheme.QueryKeys] made.
	ReadKeys(in *Body) error
	Steps() []*Step
	State(c *Codec)

	// The rest are for a query that is done.

	Answer(seed oracle.Seed) (*Answer, error)
	// AnswerKey returns the secret with which anyone can read a label's answer.
	AnswerKey(seed oracle.Seed) ([]byte, error)
	// Reveal checks a post of that key, and reads the answer with it.
	Reveal(in *Body) (*Answer, error)
}
