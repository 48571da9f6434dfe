package protocols

import (
	"io"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/paper"
	"github.com/tracemix/tmix/protocols/internal/threshold"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A Machine replays one mixnet. It is not safe for concurrent use.
type Machine struct{ engine *engine.Machine }

// NewMachine returns a machine that has read nothing. It fails if the
// manifest's modulus is unfit.
func NewMachine(manifest *wire.Manifest, options Options) (*Machine, error) {
	newScheme := paper.New
	if manifest.Threshold > 0 {
		newScheme = threshold.New
	}
	m, err := newScheme(manifest, options)
	if err != nil {
		return nil, err
	}
	return &Machine{m}, nil
}

// LoadMachine returns the machine that [Machine.Save] wrote, to read on from
// where it was. It fails for a state from another version of this package, or
// with another manifest, Skip, Querier or Server. Nothing is verified again, so r
// must give just the bytes that were written, or fail.
func LoadMachine(manifest *wire.Manifest, options Options, r io.Reader) (*Machine, error) {
	m, err := NewMachine(manifest, options)
	if err == nil {
		err = m.engine.Load(r)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Save writes all that the machine has read and verified. It holds no secret.
func (m *Machine) Save(w io.Writer) error { return m.engine.Save(w) }

// Manifest returns the mixnet's manifest.
func (m *Machine) Manifest() *wire.Manifest { return m.engine.Manifest() }

// Read takes the board's next message. It returns nil unless that completes a post.
func (m *Machine) Read(message []byte) *Verdict { return m.engine.Read(message) }

// Head returns the number of posts read, and the running hash after them.
func (m *Machine) Head() (position int, running wire.Hash) { return m.engine.Head() }

// Passed reports whether a running hash is one that the machine has had.
func (m *Machine) Passed(running wire.Hash) bool { return m.engine.Passed(running) }

// Status returns where an instance stands. If it cannot go on before another
// does, that is the other's Status: what a party that waits for it wants to know.
func (m *Machine) Status(instance string) Status { return m.engine.Status(instance) }

// Waiting returns the status of every instance that waits for someone's post.
func (m *Machine) Waiting() []Status { return m.engine.Waiting() }

// Undecided reports whether an instance waits for approvals. The running hash at
// its close or query, which it returns too, names just what they would allow.
func (m *Machine) Undecided(instance string) (basis wire.Hash, undecided bool) {
	return m.engine.Undecided(instance)
}

// Report returns what the machine has found so far.
func (m *Machine) Report() *Report { return m.engine.Report() }

// KeysDigest names the verified keys. It is zero until key generation is done.
func (m *Machine) KeysDigest() wire.Hash { return m.engine.KeysDigest() }

// Encrypt returns each row as a submitter posts it, with its proof. It draws
// from the system's generator, and keeps nothing. It is quickest for some
// hundreds of rows at a time.
func (m *Machine) Encrypt(rows []Row) ([][]byte, error) { return m.engine.EncryptFor("", rows) }

// EncryptFor is [Machine.Encrypt] for rows that a certain submitter will post.
// Where the manifest allows corrections nobody else can, so it must be named,
// unless it is the only one.
func (m *Machine) EncryptFor(submitter string, rows []Row) ([][]byte, error) {
	return m.engine.EncryptFor(submitter, rows)
}

// CheckEncrypted returns, for each encrypted row, why it would be rejected if the
// submitter posted it now, or nil. It does not look for repeated ids.
func (m *Machine) CheckEncrypted(submitter string, encrypted [][]byte) []error {
	return m.engine.CheckEncrypted(submitter, encrypted)
}

// Submitted returns every row posted so far, in log order. Those that are not
// rejected are the input list.
func (m *Machine) Submitted() []Submitted { return m.engine.Submitted() }

// Submitters returns where each submitter stands, in the manifest's order.
func (m *Machine) Submitters() []SubmitterReport { return m.engine.Submitters() }

// Inputs returns the input list, once nothing can change it.
func (m *Machine) Inputs() (rows []Submitted, fixed bool) { return m.engine.Inputs() }

// Outputs returns the output list, once the mix is done.
func (m *Machine) Outputs() (rows []Output, mixed bool) { return m.engine.Outputs() }

// Proofs returns the ways in which this mixnet answers a query, the default first.
func (m *Machine) Proofs() []Proof { return m.engine.Proofs() }

// Queries returns a [Report]'s Queries, at no cost for the rows.
func (m *Machine) Queries() []QueryReport { return m.engine.QueryReports() }

// Judge says why the servers would refuse a request if it were the next post.
// The policy's reasons are of type [*policy.Refusal].
func (m *Machine) Judge(querier string, r Request) error { return m.engine.Judge(querier, r) }

// Request returns what a query asks, if the policy allowed it. The caller must
// not change it.
func (m *Machine) Request(id wire.Hash) (r Request, allowed bool) { return m.engine.Request(id) }

// Spent returns the queries that count against the policy, in log order.
func (m *Machine) Spent() []policy.Query { return m.engine.Spent() }

// DescribeClasses says in words which rows each class of a request holds, such
// as "booth = 7". It looks only at the rows, never at the querier's account of
// them. The words hold users' text.
func (m *Machine) DescribeClasses(r Request) []string { return m.engine.DescribeClasses(r) }
