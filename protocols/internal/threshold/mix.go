package threshold

import (
	"bytes"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
	"github.com/tracemix/tmix/wire"
)

// MixSteps open the records, and leave each output its link: the number of its
// input, encrypted.
func (s *scheme) MixSteps() []*engine.Step {
	start := func() proof.Pair {
		rows := s.InputRows
		records := proof.ListOf(s.keys.Width, len(rows), func(i int) []byte { return rows[i].Parts[0] })
		return proof.Pair{First: records, Second: proof.Numbers(len(rows))}
	}
	steps := s.passSteps(&s.mix, s.setup.Width, start, func(pair proof.Pair, openings []*proof.Opening) error {
		s.records, s.outputLinks = bytes.Join(s.keys.Records(pair.First, openings), nil), pair.Second
		return nil
	})
	steps[0].Finish = func() error {
		for _, row := range s.InputRows {
			row.Parts = nil
		}
		return nil
	}
	return steps
}

func (s *scheme) Record(j int) []byte {
	size := s.keys.Width * wire.PieceBytes
	return s.records[j*size:][:size]
}

// PreparationSteps give each input a link too: the number of its output.
func (s *scheme) PreparationSteps() []*engine.Step {
	start := func() proof.Pair { return proof.Pair{First: s.outputLinks, Second: proof.Numbers(len(s.InputRows))} }
	return s.routeSteps(&s.preparation, start, func(links *proof.List) { s.inputLinks = links })
}
