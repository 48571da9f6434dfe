package threshold

import (
	"fmt"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
)

// A pass is how far a list has come that is shuffled t times, and then has its
// first ciphertexts opened.
type pass struct {
	pair     proof.Pair // empty until it is needed, so that a pass that waits holds nothing
	shuffles int        // that have counted
	openings []*proof.Opening
}

// passSteps returns the steps of a pass over the pair that start makes. opened
// gets its last pair, and t openings of the first list, whose width is given.
func (s *scheme) passSteps(p *pass, width int, start func() proof.Pair, opened func(proof.Pair, []*proof.Opening) error) []*engine.Step {
	given := func() proof.Pair {
		if p.pair.First == nil {
			p.pair = start()
		}
		return p.pair
	}
	shuffle := func(t engine.Turn) ([][]byte, error) { return s.keys.Shuffle(t.Context, t.Party.Seed, given()), nil }
	checkShuffle := func(t engine.Turn, in *engine.Body) error {
		return in.Hand(func(fields [][]byte) error {
			made, err := s.keys.CheckShuffle(t.Context, fields, in.Trusted, given())
			if err == nil {
				p.pair, p.shuffles = made, p.shuffles+1
			}
			return err
		})
	}
	open := func(t engine.Turn) ([][]byte, error) {
		return s.keys.Open(t.Context, t.Party.Seed, s.sharesOf(t), p.pair.First), nil
	}
	checkOpening := func(t engine.Turn, in *engine.Body) error {
		return in.Hand(func(fields [][]byte) error {
			opening, err := s.keys.CheckOpening(t.Context, fields, in.Trusted, t.Server, p.pair.First)
			if err == nil {
				p.openings = append(p.openings, opening)
			}
			return err
		})
	}
	finish := func() error {
		last := *p
		*p = pass{}
		return opened(last.pair, last.openings)
	}

	// Rotating makes the t shuffles those of t servers, one of whom is honest.
	var steps []*engine.Step
	rows, quorum := len(s.InputRows), s.setup.Threshold
	for number := 1; number <= quorum; number++ {
		steps = append(steps, &engine.Step{
			Name: fmt.Sprintf("%s-%d", stepShuffle, number), Authors: s.Servers, Quorum: 1, Rotates: true, Heavy: true,
			Bytes: proof.ShuffleSize(width, rows), Make: shuffle, Check: checkShuffle,
		})
	}
	steps[quorum-1].Finish = func() error {
		p.pair.Second.Forget() // nothing more is computed with it in this pass
		return nil
	}
	return append(steps, &engine.Step{
		Name: stepOpen, Authors: s.Servers, Quorum: quorum, Heavy: true,
		Bytes: proof.OpeningSize(width, rows), Make: open, Check: checkOpening, Finish: finish,
	})
}

// routeSteps returns the steps of a pass whose first list holds links. routed
// gets the second list, with each row moved to the number that its link opened to.
func (s *scheme) routeSteps(p *pass, start func() proof.Pair, routed func(*proof.List)) []*engine.Step {
	return s.passSteps(p, 1, start, func(pair proof.Pair, openings []*proof.Opening) error {
		list, err := s.keys.Route(pair, openings)
		if err != nil {
			return engine.Blame{Err: err}
		}
		routed(list)
		return nil
	})
}
