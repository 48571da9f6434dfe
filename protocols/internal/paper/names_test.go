package paper

import "github.com/tracemix/tmix/protocols/internal/engine"

// The engine's names that the catalogue speaks of.

type (
	Options   = engine.Options
	Verdict   = engine.Verdict
	Fault     = engine.Fault
	State     = engine.State
	Row       = engine.Row
	Submitted = engine.Submitted
	Output    = engine.Output
	Request   = engine.Request
	Proof     = engine.Proof
	Answer    = engine.Answer
)

const (
	Keys, Intake, Mix, Preparation, queryPosts = engine.Keys, engine.Intake, engine.Mix, engine.Preparation, engine.QueryPosts

	Running, Done, Refused, Denied, TooFewRows, Failed = engine.Running, engine.Done, engine.Refused, engine.Denied, engine.TooFewRows, engine.Failed

	BySignature, ByLabel, ByCount = engine.BySignature, engine.ByLabel, engine.ByCount

	stepRows, stepSignOff, stepClose = engine.StepRows, engine.StepSignOff, engine.StepClose
	stepApprove, stepAsk, stepReveal = engine.StepApprove, engine.StepAsk, engine.StepReveal
)
