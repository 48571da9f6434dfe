package engine

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A Scheme is the mathematics of one mixnet: its keys, a row's ciphertext, and
// its lists of steps. The methods that return steps change nothing: the work is
// done by the steps' own functions.
type Scheme interface {
	// Limit returns who may post a step that is not the engine's own, and the
	// most bytes of its body once so many rows are submitted.
	Limit(step string, rows int) (role wire.Role, bytes int)

	KeySteps() []*Step
	// OwnsKeys reports whether a server's posted keys, if any, are its seed's.
	OwnsKeys(server *Party) bool

	// SealRows returns, for each row, the fields that follow its public cells.
	SealRows(rows []Row) ([][][]byte, error)
	// CheckRows reads the rest of each row, and sets its Parts or its Err.
	CheckRows(rows []*SealedRow, trusted bool)

	// MixSteps must call [Machine.FixInputs] on their way to the outputs.
	MixSteps() []*Step
	// Record returns output j as it was decrypted, or nil if it is no record.
	Record(j int) []byte
	PreparationSteps() []*Step

	// QueryKeys returns the fields that follow the request in a query's post.
	QueryKeys(t Turn, r Request) ([][]byte, error)
	NewTrace(q *Query) Trace
}

// A Trace is a scheme's part in one query. Its seeds are the querier's for that query.
type Trace interface {
	// ReadKeys checks what [Scheme.QueryKeys] made.
	ReadKeys(in *Body) error
	Steps() []*Step

	// The rest are for a query that is done.

	Answer(seed oracle.Seed) (*Answer, error)
	// AnswerKey returns the secret with which anyone can read a label's answer.
	AnswerKey(seed oracle.Seed) ([]byte, error)
	// Reveal checks a post of that key, and reads the answer with it.
	Reveal(in *Body) (*Answer, error)
}
