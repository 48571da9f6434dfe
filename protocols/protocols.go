// Package protocols says who may post what, when, and how it is checked. It
// does no I/O and reads no clock, so every replay reaches the same verdicts.
//
// Start with [Machine]: it reads the board's messages in order, and is by
// itself an auditor. A [Party] adds one party's secrets, and makes the posts
// that fall due.
//
// Both are faces of an engine that knows no group, in internal/engine. The
// manifest chooses the scheme that it runs, and each scheme is a package beside
// it. docs/spec gives the verdicts, and the bytes of every post.
package protocols

import (
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// The instances that every mixnet has. A query's instance is named by its id,
// in hexadecimal.
const (
	Keys        = engine.Keys
	Intake      = engine.Intake
	Mix         = engine.Mix
	Preparation = engine.Preparation
)

// InstanceTitle names an instance for people: a query by the start of its id.
func InstanceTitle(instance string) string { return engine.InstanceTitle(instance) }

type (
	// Options spare a party work that it need not do. The zero Options check everything.
	Options = engine.Options
	// A Verdict is what a [Machine] made of one post.
	Verdict = engine.Verdict
	// A Fault is a wrong post, with all that another auditor needs to confirm it.
	Fault = engine.Fault
	// A Status says where an instance stands.
	Status = engine.Status
	// Claims says who has offered to do a step that several servers could.
	Claims = engine.Claims
	// A State is how far an instance has come.
	State = engine.State
)

// The states of an instance.
const (
	Pending    = engine.Pending // it has not begun, or waits for another instance
	Running    = engine.Running
	Done       = engine.Done
	Refused    = engine.Refused    // by the policy
	Denied     = engine.Denied     // by the servers' operators
	TooFewRows = engine.TooFewRows // so nothing was mixed
	Failed     = engine.Failed     // by a fault
	Unfollowed = engine.Unfollowed // this machine skips it
)

type (
	// A Row is what a sender sends: an id and public cells, and the record to mix.
	Row = engine.Row
	// A Submitted is one row of a submission, and what became of it.
	Submitted = engine.Submitted
	// An Output is one row that came out of the mix.
	Output = engine.Output
)

// RecordSize returns the bytes that a record takes, which the manifest's
// RecordBytes bounds: its text, and a byte or two for each cell.
func RecordSize(cells []string) int { return engine.RecordSize(cells) }

// Receipt returns the code by which a sender finds an encrypted row on the
// board. It has 100 bits, so nobody can make another row to match one.
func Receipt(encrypted []byte) string { return engine.Receipt(encrypted) }

type (
	// A Request is a query, and the way to answer it.
	Request = engine.Request
	// A Proof is a way to answer a query.
	Proof = engine.Proof
	// An Answer is what a query tells.
	Answer = engine.Answer
)

const (
	// BySignature is the paper's way. It convinces only the querier.
	BySignature = engine.BySignature
	// ByLabel is cheaper, and its answer can be revealed for anyone to check.
	ByLabel = engine.ByLabel
	// ByCount is a label proof that tells only how many partners are in class 1.
	ByCount = engine.ByCount
)

// ErrNoClassFits is the one failure that names no culprit: a server lied about
// its masks in the preparation, or about its share of them later. A label
// proof does without them.
var ErrNoClassFits = engine.ErrNoClassFits

type (
	// A Report is all that a machine has found. It holds no answer that its
	// querier has not revealed.
	Report = engine.Report
	// A SubmitterReport counts one submitter's rows.
	SubmitterReport = engine.SubmitterReport
	// A Withdrawal says which rows a submitter took back, and what it put in their place.
	Withdrawal = engine.Withdrawal
	// A QueryReport says who asked what. A malformed query has no Kind.
	QueryReport = engine.QueryReport
	// An Event is one post, for a timeline.
	Event = engine.Event
)
