// Package threshold is the scheme in which any t of m servers mix and answer,
// with no trusted number. Each row carries its own input number through the mix,
// encrypted. To answer, any t servers shuffle those links afresh with a label
// beside each, and only then open them, so nobody need remember a permutation.
//
// This package has the lists of steps, in a file for each section of
// docs/spec/threshold-scheme.md: keys.go, rows.go, pass.go, mix.go and
// answers.go. Package proof has the equations.
package threshold

import (
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
	"github.com/tracemix/tmix/wire"
)

// The scheme's steps, by the names that they have in slots.
const (
	stepCommit  = "commit"
	stepDeal    = "deal"
	stepConfirm = "confirm"
	stepShuffle = "shuffle" // followed by its number, as in shuffle-2
	stepOpen    = "open"
	stepDeliver = engine.StepDeliver
)

// A scheme is what one machine has verified of the mathematics.
type scheme struct {
	*engine.Machine
	setup    *proof.Setup
	keyPosts []keyPost   // the commits and deals in setup
	keys     *proof.Keys // once all have confirmed

	mix, preparation pass
	records          []byte      // of the outputs, padded, end to end
	outputLinks      *proof.List // T
	inputLinks       *proof.List // U
	kept             []*labels   // at most one for each querier and direction
}

// New returns a machine that has read nothing. It never fails.
func New(manifest *wire.Manifest, options engine.Options) (*engine.Machine, error) {
	return newScheme(manifest, options).Machine, nil
}

func newScheme(manifest *wire.Manifest, options engine.Options) *scheme {
	s := &scheme{setup: proof.NewSetup(proof.Params{Servers: len(manifest.Servers), Threshold: manifest.Threshold, Width: manifest.Pieces()})}
	engine.New(manifest, options, func(m *engine.Machine) engine.Scheme {
		s.Machine = m
		return s
	})
	return s
}

func (s *scheme) Rules() engine.Rules {
	return engine.Rules{Quorum: s.setup.Threshold, Proofs: []engine.Proof{engine.ByLabel, engine.ByCount}}
}

func (s *scheme) Limit(step string, rows int) (wire.Role, int) {
	switch step {
	case stepCommit, stepDeal, stepConfirm:
		return wire.Server, engine.SmallBody + max(s.setup.CommitSize(), s.setup.DealSize())
	default: // no post is larger than the mix's shuffle
		return wire.Server, engine.SmallBody + proof.ShuffleSize(s.setup.Width, rows)
	}
}
