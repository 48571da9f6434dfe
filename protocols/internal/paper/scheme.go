// Package paper is the scheme of "Traceable mixnets", in which every server
// takes part in every step.
//
// Each protocol is a list of steps, in a file that follows its section of
// docs/spec/paper-scheme.md: keys.go, encrypt.go, complaints.go, mix.go,
// tracein.go, preparation.go, traceout.go and label.go. docs/spec/paper-proofs.md
// gives the bytes of every post.
package paper

import (
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// The scheme's steps, by the names that they have in slots.
const (
	stepKey      = "key"
	stepComplain = "complain"
	stepCommit   = "commit"
	stepShuffle  = "shuffle"
	stepDecrypt  = "decrypt"
	stepMask     = "mask"
	stepSign     = "sign"
	stepBlind    = "blind"
	stepOpen     = "open"
	stepDeliver  = engine.StepDeliver
)

// A scheme is what one machine has verified of the paper's mathematics.
type scheme struct {
	*engine.Machine
	params      *paillier.Params
	keys        *keys
	mix         *mix
	preparation *preparation
	parties     map[*engine.Party]*party
}

// New returns a machine that has read nothing. It fails if the manifest's
// modulus is unfit.
func New(manifest *wire.Manifest, options engine.Options) (*engine.Machine, error) {
	params, err := paillier.NewParams(new(big.Int).SetBytes(manifest.Modulus))
	if err != nil {
		return nil, fmt.Errorf("the manifest's modulus is refused: %w", err)
	}
	return newScheme(manifest, params, options).Machine, nil
}

func newScheme(manifest *wire.Manifest, params *paillier.Params, options engine.Options) *scheme {
	m, servers := &scheme{params: params, parties: map[*engine.Party]*party{}}, len(manifest.Servers)
	m.keys = &keys{m: m, servers: make([]serverKey, servers)}
	m.mix = &mix{m: m, complaints: make([][]int, servers), commitments: make([][]curve.Point, servers)}
	m.preparation = newPreparation(m, servers)
	engine.New(manifest, options, func(machine *engine.Machine) engine.Scheme {
		m.Machine = machine
		return m
	})
	return m
}

func (m *scheme) Rules() engine.Rules {
	return engine.Rules{FixesInputs: true, Proofs: []engine.Proof{engine.BySignature, engine.ByLabel, engine.ByCount}}
}

func (m *scheme) Limit(step string, rows int) (wire.Role, int) {
	switch step {
	case stepKey:
		return wire.Server, engine.SmallBody
	case stepSign:
		return wire.Querier, engine.QueryBody(rows)
	default:
		// A Paillier shuffle is the largest: a list, and a response for each row.
		return wire.Server, 2*engine.SmallBody + (2*m.Manifest().Blocks()*m.params.P.Size()+curve.ScalarSize)*rows
	}
}
