package engine

import (
	"github.com/tracemix/tmix/wire"
)

// The steps that the engine knows, by the names that they have in slots.
const (
	StepRows     = "rows"
	StepWithdraw = "withdraw" // where the manifest allows corrections
	StepSignOff  = "sign-off"
	StepClose    = "close"
	StepApprove  = "approve"
	StepAsk      = "ask"
	StepDeliver  = "deliver" // a scheme's last step in a query
	StepReveal   = "reveal"
)

// Limits on what one party can make the others hold or check.
const (
	MaxTextBytes       = 1024 // an id, or a public cell
	MaxSubmissionRows  = 2048
	MaxSubmissionBytes = 16 << 20
	maxRowFields       = 16   // besides the public cells; more than any scheme has
	MaxQueriesEach     = 1024 // allowed or not
	MaxByColumns       = 64
	MaxUnfinishedEach  = 4   // an honest party has one
	MaxFaultsListed    = 100 // for each author, besides those that end an instance
)

// SmallBody bounds a post that does not grow with the rows.
const SmallBody = 64 << 10

// QueryBody bounds a querier's post about so many rows.
func QueryBody(rows int) int { return 2<<20 + 96*rows }

// Limit returns who may post a step, and bounds its body, with room to spare, by
// the rows submitted so far.
func (m *Machine) Limit(step string) (role wire.Role, bytes int) {
	if m.isWithdrawal(step) {
		step = StepRows
	}
	switch step {
	case StepRows:
		return wire.Submitter, MaxSubmissionBytes
	case StepSignOff:
		return wire.Submitter, SmallBody
	case StepClose:
		return wire.Organiser, SmallBody
	case StepApprove:
		return wire.Server, SmallBody
	case StepAsk:
		return wire.Querier, QueryBody(len(m.intake.rows))
	case StepReveal:
		return wire.Querier, SmallBody
	default:
		return m.scheme.Limit(step, len(m.intake.rows))
	}
}

// keep decides, at its header, whether a post's body is worth any memory. All
// machines that follow the post's instance decide alike, and on nothing but what
// the post's running hash covers: else a board could change a verdict unseen.
func (m *Machine) keep(slot wire.Slot, size int) bool {
	m.unfinished[slot.Author]++
	role, limit := m.Limit(slot.Step)
	return m.unfinished[slot.Author] <= MaxUnfinishedEach &&
		m.manifest.Roles(slot.Author).Has(role) &&
		size <= limit &&
		m.follows(slot) && !m.isClaim(slot) && !m.isLate(slot)
}
