package protocols

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/wire"
)

// The steps, by the names that they have in slots.
const (
	stepKey      = "key"
	stepRows     = "rows"
	stepSignOff  = "sign-off"
	stepClose    = "close"
	stepApprove  = "approve"
	stepComplain = "complain"
	stepCommit   = "commit"
	stepShuffle  = "shuffle"
	stepDecrypt  = "decrypt"
	stepMask     = "mask"
	stepAsk      = "ask"
	stepSign     = "sign"
	stepBlind    = "blind"
	stepOpen     = "open"
	stepDeliver  = "deliver"
	stepReveal   = "reveal"
)

// Limits on what one party can make the others hold or check.
const (
	maxTextBytes       = 1024 // an id, or a public cell
	maxSubmissionRows  = 2048
	maxSubmissionBytes = 16 << 20
	maxQueriesEach     = 1024 // allowed or not
	maxByColumns       = 64
	maxUnfinishedEach  = 4   // an honest party has one
	maxFaultsListed    = 100 // for each author, besides those that end an instance
)

func roleFor(step string) wire.Role {
	switch step {
	case stepRows, stepSignOff:
		return wire.Submitter
	case stepClose:
		return wire.Organiser
	case stepAsk, stepSign, stepReveal:
		return wire.Querier
	default:
		return wire.Server
	}
}

// maxBody bounds a step's body, with room to spare, by the rows submitted so far.
func (m *Machine) maxBody(step string) int {
	const small = 64 << 10
	rows := len(m.intake.rows)
	switch step {
	case stepKey, stepSignOff, stepClose, stepApprove, stepReveal:
		return small
	case stepRows:
		return maxSubmissionBytes
	case stepAsk, stepSign:
		return 2<<20 + 96*rows
	default:
		// A Paillier shuffle is the largest: a list, and a response for each row.
		return 2*small + (2*m.manifest.Blocks()*m.params.P.Size()+curve.ScalarSize)*rows
	}
}

// keep decides, at its header, whether a post's body is worth any memory. All
// machines that follow the post's instance decide alike, and on nothing but what
// the post's running hash covers: else a board could change a verdict unseen.
func (m *Machine) keep(slot wire.Slot, size int) bool {
	m.unfinished[slot.Author]++
	return m.unfinished[slot.Author] <= maxUnfinishedEach &&
		m.manifest.Roles(slot.Author).Has(roleFor(slot.Step)) &&
		size <= m.maxBody(slot.Step) &&
		m.follows(slot)
}
