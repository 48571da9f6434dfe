package protocols

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A Party makes one party's posts, from what its machine has verified. All its
// secrets derive from its seed, so it makes the same post for the same history.
type Party struct{ engine *engine.Party }

// NewParty returns the named party. The seed must serve this mixnet alone, and
// never two histories of it: two mixes of lists that differ by one row give
// that row away. Package agent sees to that.
func NewParty(m *Machine, name string, seed oracle.Seed) *Party {
	return &Party{engine.NewParty(m.engine, name, seed)}
}

// CheckSeed fails if the party is a server whose posted keys are not its
// seed's. It could then only make wrong posts.
func (p *Party) CheckSeed() error { return p.engine.CheckSeed() }

// Due returns the slots that [Party.Make] can fill now, oldest instance first.
func (p *Party) Due() []wire.Slot { return p.engine.Due() }

// Make returns the post for a slot that is due.
func (p *Party) Make(slot wire.Slot) (wire.Draft, error) { return p.engine.Make(slot) }

// Claims returns the claims to a slot that is due, if other servers could do its
// step instead.
func (p *Party) Claims(slot wire.Slot) (claims Claims, claimable bool) { return p.engine.Claims(slot) }

// Claim returns the post with which a server says that it will do such a step.
func (p *Party) Claim(slot wire.Slot) (wire.Draft, error) { return p.engine.Claim(slot) }

// Wanted reports whether a post that the party made earlier, but could not
// send, should still go out. In the paper's scheme a step's post must not, once
// its instance has ended. In the threshold scheme every post does.
func (p *Party) Wanted(slot wire.Slot) bool { return p.engine.Wanted(slot) }

// Undecided returns the instances that wait for [Party.Decide].
func (p *Party) Undecided() []string { return p.engine.Undecided() }

// Decide returns a server's approval or denial of an instance that is
// [Party.Undecided]: the mix, or a query.
func (p *Party) Decide(instance string, approve bool) (wire.Draft, error) {
	return p.engine.Decide(instance, approve)
}

// Submit returns a submitter's next post, which holds as many of the encrypted
// rows as fit, and the number of those.
func (p *Party) Submit(encrypted [][]byte) (draft wire.Draft, rows int, err error) {
	return p.engine.Submit(encrypted)
}

// Withdraw returns the post with which a submitter takes back its accepted rows
// with these receipts, where the manifest allows corrections. It has no effect at
// all if one of the replacements, which are encrypted rows, is rejected.
func (p *Party) Withdraw(receipts []string, reason string, replacements [][]byte) (wire.Draft, error) {
	return p.engine.Withdraw(receipts, reason, replacements)
}

// SignOff returns a submitter's word that the machine has read all its
// submissions, and that it will make no more.
func (p *Party) SignOff() (wire.Draft, error) { return p.engine.SignOff() }

// Close returns the organiser's close, which covers all that the machine has read.
func (p *Party) Close() (wire.Draft, error) { return p.engine.Close() }

// Ask returns the post of a query; the post's id is the query's. It leaves the
// policy to [Machine.Judge], and to the servers.
func (p *Party) Ask(r Request) (wire.Draft, error) { return p.engine.Ask(r) }

// Answer returns the answer to one of the party's own queries, once it is done.
func (p *Party) Answer(id wire.Hash) (*Answer, error) { return p.engine.Answer(id) }

// Reveal returns the post of y, with which anyone can read and check the
// answer to one of the party's label queries.
func (p *Party) Reveal(id wire.Hash) (wire.Draft, error) { return p.engine.Reveal(id) }
