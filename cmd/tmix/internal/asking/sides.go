package asking

import (
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

type sides struct {
	inputs, outputs *cli.Side
	labelsOnly      bool // their mixnet has no signature proof
}

func (s sides) of(kind policy.Kind) (asked, classed *cli.Side) {
	if kind == policy.TraceIn {
		return s.inputs, s.outputs
	}
	return s.outputs, s.inputs
}

// sidesOf returns a mixnet's sides, without their rows. Their columns are
// numbered as tmix inputs and tmix outputs print them.
func sidesOf(manifest *wire.Manifest) (both sides, err error) {
	both.labelsOnly = manifest.Threshold > 0
	if both.inputs, err = cli.NewSide("inputs", querier.Side{IDs: []string{}, IDColumn: manifest.IDColumn, Columns: manifest.Public}); err != nil {
		return both, err
	}
	both.outputs, err = cli.NewSide("outputs", querier.Side{Columns: manifest.Record})
	return both, err
}

func (s sides) fill(lists querier.Lists) { s.inputs.Side, s.outputs.Side = lists.Inputs, lists.Outputs }
