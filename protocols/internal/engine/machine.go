// Package engine runs a mixnet's lists of steps over its log: slots, turns,
// bases and faults; intake's bookkeeping; queries, approvals and the policy's
// ledger. It knows no group or ciphertext, which are a [Scheme]'s concern.
//
// Start with [Machine.Read] and [Step]. docs/spec/engine.md gives the verdicts.
package engine

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// The instances that every mixnet has. A query's instance is named by its id,
// in hexadecimal.
const (
	Keys        = "keys"
	Intake      = "intake"
	Mix         = "mix"
	Preparation = "preparation"

	// QueryPosts is where queries are posted; it is no instance of its own.
	QueryPosts = "queries"
)

// Options spare a party work that it need not do. The zero Options check everything.
type Options struct {
	// Skip, if set, is the first instance on which the party builds nothing:
	// [Intake], [Mix] or [Preparation]. It is skipped, with all that come after
	// it; of queries, only the policy's verdicts and the approvals are followed.
	Skip string
	// Querier, if set, skips the steps of all queries but that querier's.
	Querier string
	// Server, if set, stops following a query once that server has delivered.
	Server string
	// Verified names the hashes that the party has had from [Verdict.Memo]
	// before. The proofs that they stand for are not checked again.
	Verified func(running wire.Hash) bool
	// Made names the posts that the party made itself, whose proofs it need
	// not check. Submissions are checked all the same: senders made those.
	// So is everything in the threshold scheme: a server that believed a wrong
	// post of its own would part from the others, who go on without it.
	Made func(*wire.Post) bool
}

// A Verdict is what a [Machine] made of one post.
type Verdict struct {
	Post *wire.Post
	// Fault is nil unless the post is wrong, or shows an earlier one to be.
	Fault *Fault
	// Verified is set if every proof in the post was checked, and held. That
	// stays true of any post with the same running hash.
	Verified bool
	// Sequence is the number of the post's last message in the log, junk included.
	Sequence uint64
	// Counted is set for a server's right and timely work in a step that it could claim.
	Counted bool

	memo *[]wire.Hash // a pointer, so that verdicts can be compared
}

// Memo returns what a party may remember for [Options.Verified], in the order in
// which to store it: the running hash of a post that is Verified, or else hashes
// that stand for the good rows of a submission.
func (v *Verdict) Memo() []wire.Hash {
	if v.Verified {
		return []wire.Hash{v.Post.Running}
	}
	if v.memo == nil {
		return nil
	}
	return *v.memo
}

// A Machine replays one mixnet. It is not safe for concurrent use.
type Machine struct {
	Servers   []string // their names, in the manifest's order
	InputRows []*Entry // the input list, once it is fixed
	Options   Options
	Capacity  int // the most rows that can count

	manifest *wire.Manifest
	scheme   Scheme
	rules    Rules

	history    *wire.History
	messages   uint64
	position   int
	running    wire.Hash
	positions  map[wire.Hash]int // of every running hash so far
	taken      map[wire.Slot]bool
	unfinished map[string]int // posts, by author

	instances map[string]*Instance
	keys      *Instance
	intake    *intake
	mix       *Instance // from the close on
	queries   queries
	findings  findings
}

// New returns a machine that has read nothing, with the scheme that is made for it.
func New(manifest *wire.Manifest, options Options, newScheme func(*Machine) Scheme) *Machine {
	m := &Machine{
		manifest:   manifest,
		Options:    options,
		Capacity:   wire.MaxRows,
		running:    manifest.ID(),
		positions:  map[wire.Hash]int{manifest.ID(): 0},
		taken:      map[wire.Slot]bool{},
		unfinished: map[string]int{},
		instances:  map[string]*Instance{},
	}
	for _, server := range manifest.Servers {
		m.Servers = append(m.Servers, server.Name)
	}
	m.history, m.intake, m.scheme = wire.NewHistory(manifest, m.keep), newIntake(m), newScheme(m)
	m.rules = m.scheme.Rules()
	m.keys = &Instance{Name: Keys, Digest: oracle.New("keys"), Steps: m.scheme.KeySteps()}
	m.start(m.keys)
	return m
}

// Manifest returns the mixnet's manifest.
func (m *Machine) Manifest() *wire.Manifest { return m.manifest }

// Head returns the number of posts read, and the running hash after them.
func (m *Machine) Head() (position int, running wire.Hash) { return m.position, m.running }

// Passed reports whether a running hash is one that the machine has had.
func (m *Machine) Passed(running wire.Hash) bool {
	_, passed := m.positions[running]
	return passed
}

// Read takes the board's next message. It returns nil unless that completes a post.
func (m *Machine) Read(message []byte) *Verdict {
	m.messages++
	post := m.history.Add(message)
	if post == nil {
		return nil
	}
	m.unfinished[post.Slot.Author]--
	knownBasis := m.Passed(post.Basis)
	m.position, m.running = post.Position, post.Running
	m.positions[post.Running] = post.Position

	in := &Body{Trusted: m.trusts(post)}
	err := errUnknownBasis
	if knownBasis {
		err = m.judge(post, in)
	}
	verdict := &Verdict{Post: post, Fault: m.findings.note(post, err), Verified: err == nil && in.verified, Sequence: m.messages, Counted: in.counted}
	if memo := in.memo; memo != nil {
		verdict.memo = &memo
	}
	return verdict
}

func (m *Machine) remembers(hash wire.Hash) bool {
	return m.Options.Verified != nil && m.Options.Verified(hash)
}

func (m *Machine) trusts(post *wire.Post) bool {
	own := m.Options.Made != nil && m.rules.Quorum == 0 && post.Slot.Instance != Intake && m.Options.Made(post)
	return own || m.remembers(post.Running)
}

func (m *Machine) skips(instance string) bool {
	order := []string{Keys, Intake, Mix, Preparation}
	first := slices.Index(order, m.Options.Skip)
	if rank := slices.Index(order, instance); rank >= 0 {
		return first > 0 && rank >= first
	}
	q := m.Query(instance)
	return first > 0 || m.Options.Querier != "" && q != nil && q.Report.Querier != m.Options.Querier
}

func (m *Machine) follows(slot wire.Slot) bool {
	if in := m.instances[slot.Instance]; in != nil {
		return in.State != Unfollowed
	}
	if slot.Instance == QueryPosts {
		return !m.skips(Mix)
	}
	return !m.skips(slot.Instance)
}
