// Package protocols says who may post what, when, and how it is checked. It
// does no I/O and reads no clock, so every replay reaches the same verdicts.
//
// Start with [Machine]: it reads the board's messages in order, and is by
// itself an auditor. A [Party] adds one party's secrets, and makes the posts
// that fall due.
//
// Each protocol is a list of steps, in a file that follows its section of
// docs/protocol.md: keys.go, encrypt.go, intake.go, mix.go, tracein.go,
// preparation.go, traceout.go and label.go. instance.go runs such lists, and
// docs/proofs.md gives the bytes of every post.
package protocols

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/wire"
)

// The instances that every mixnet has. A query's instance is named by its id,
// in hexadecimal.
const (
	Keys        = "keys"
	Intake      = "intake"
	Mix         = "mix"
	Preparation = "preparation"

	// queryPosts is where queries are posted; it is no instance of its own.
	queryPosts = "queries"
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
	// Verified names the running hashes of posts for which the party has had a
	// [Verdict] of Verified before. Their proofs are not checked again.
	Verified func(running wire.Hash) bool
	// Made names the posts that the party made itself, whose proofs it need
	// not check. Submissions are checked all the same: senders made those.
	Made func(*wire.Post) bool
}

// A Verdict is what a [Machine] made of one post.
type Verdict struct {
	Post *wire.Post
	// Fault is nil unless the post is wrong.
	Fault *Fault
	// Verified is set if every proof in the post was checked, and held. That
	// stays true of any post with the same running hash.
	Verified bool
}

// A Machine replays one mixnet. It is not safe for concurrent use.
type Machine struct {
	manifest *wire.Manifest
	options  Options
	params   *paillier.Params
	servers  []string

	history    *wire.History
	position   int
	running    wire.Hash
	positions  map[wire.Hash]int // of every running hash so far
	taken      map[wire.Slot]bool
	unfinished map[string]int // posts, by author

	instances   map[string]*instance
	keys        *keys
	intake      *intake
	mix         *mix         // from the close on
	preparation *preparation // from the first query that needs it
	queries     queries
	findings    findings
}

// NewMachine returns a machine that has read nothing. It fails if the
// manifest's modulus is unfit.
func NewMachine(manifest *wire.Manifest, options Options) (*Machine, error) {
	params, err := paillier.NewParams(new(big.Int).SetBytes(manifest.Modulus))
	if err != nil {
		return nil, fmt.Errorf("the manifest's modulus is refused: %w", err)
	}
	return newMachine(manifest, params, options), nil
}

func newMachine(manifest *wire.Manifest, params *paillier.Params, options Options) *Machine {
	m := &Machine{
		manifest:   manifest,
		options:    options,
		params:     params,
		running:    manifest.ID(),
		positions:  map[wire.Hash]int{manifest.ID(): 0},
		taken:      map[wire.Slot]bool{},
		unfinished: map[string]int{},
		instances:  map[string]*instance{},
	}
	for _, server := range manifest.Servers {
		m.servers = append(m.servers, server.Name)
	}
	m.history = wire.NewHistory(manifest, m.keep)
	m.intake = newIntake(m)
	m.startKeys()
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
	post := m.history.Add(message)
	if post == nil {
		return nil
	}
	m.unfinished[post.Slot.Author]--
	knownBasis := m.Passed(post.Basis)
	m.position, m.running = post.Position, post.Running
	m.positions[post.Running] = post.Position

	in := &body{trusted: m.trusts(post)}
	err := errUnknownBasis
	if knownBasis {
		err = m.judge(post, in)
	}
	return &Verdict{Post: post, Fault: m.findings.note(post, err), Verified: err == nil && in.verified}
}

func (m *Machine) trusts(post *wire.Post) bool {
	o := m.options
	return o.Verified != nil && o.Verified(post.Running) || o.Made != nil && post.Slot.Step != stepRows && o.Made(post)
}

var (
	// These two are no faults.
	errUnfollowed = errors.New("the instance is not followed")
	errLate       = errors.New("it came too late to count")

	errUnknownBasis error = dispute("it builds on a history that this board does not show")
	errNotKept      error = dispute("it began before what it builds on, or among too many unfinished posts")
)

// A dispute is a fault that the board could have arranged.
type dispute string

func (d dispute) Error() string { return string(d) }

func outOfTurn(format string, args ...any) error {
	return fmt.Errorf("out of turn: "+format, args...)
}

// judge lists every kind of post that there is.
func (m *Machine) judge(post *wire.Post, in *body) error {
	slot := post.Slot
	if !m.follows(slot) {
		return errUnfollowed
	}
	if role := roleFor(slot.Step); !m.manifest.Roles(slot.Author).Has(role) {
		return fmt.Errorf("wrong role: only a party with the role %s may post this", role)
	}
	if m.taken[slot] {
		return errors.New("slot taken: the first post in a slot is final")
	}
	if slot.Counter != 0 && slot.Step != stepRows && slot.Step != stepAsk {
		return outOfTurn("this step takes no counter")
	}
	if limit := m.maxBody(slot.Step); post.Size > limit {
		in.err = fmt.Errorf("too large: its body has %d bytes, and the limit is %d", post.Size, limit)
	} else if len(post.Body) != post.Size {
		return errNotKept
	} else {
		in.decode(post.Body)
	}
	switch {
	case slot.Instance == Intake:
		return m.intake.judge(post, in)
	case slot.Instance == queryPosts && slot.Step == stepAsk:
		return m.judgeQuery(post, in)
	case m.instances[slot.Instance] == nil:
		return outOfTurn("no such instance has begun")
	case slot.Step == stepReveal:
		return m.judgeReveal(post, in)
	default:
		return m.judgeStep(m.instances[slot.Instance], post, in)
	}
}

// take makes post the last word in its slot, whether it is right or wrong.
func (m *Machine) take(post *wire.Post) { m.taken[post.Slot] = true }

// freeSlot returns slot with the first counter that is not taken.
func (m *Machine) freeSlot(slot wire.Slot) wire.Slot {
	for slot.Counter = 1; ; slot.Counter++ {
		if !m.taken[slot] {
			return slot
		}
	}
}

func (m *Machine) skips(instance string) bool {
	order := []string{Keys, Intake, Mix, Preparation}
	first := slices.Index(order, m.options.Skip)
	if rank := slices.Index(order, instance); rank >= 0 {
		return first > 0 && rank >= first
	}
	q := m.queries.byName[instance]
	return first > 0 || m.options.Querier != "" && q != nil && q.report.Querier != m.options.Querier
}

func (m *Machine) follows(slot wire.Slot) bool {
	if in := m.instances[slot.Instance]; in != nil {
		return in.state != Unfollowed
	}
	if slot.Instance == queryPosts {
		return !m.skips(Mix)
	}
	return !m.skips(slot.Instance)
}

func (m *Machine) serverIndex(name string) int { return slices.Index(m.servers, name) }
