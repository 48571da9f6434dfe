package submitting

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
)

// A choice is withdraw's --rows. It chooses among the submitter's own rows, and
// takes in those withdrawn before, so that a command can be repeated.
type choice struct {
	submitter  string
	side       *cli.Side
	selections []cli.Selection
}

func readChoice(a *cli.App, config agent.Config, texts []string, options table.Options) (c *choice, err error) {
	c = &choice{submitter: config.Home.Signer().Identity().Name}
	columns := querier.Side{IDs: []string{}, IDColumn: config.Manifest.IDColumn, Columns: config.Manifest.Public}
	if c.side, err = cli.NewSide("inputs", columns); err != nil {
		return nil, err
	}
	if c.selections, err = a.ReadSelections(texts, c.side, options); err != nil {
		return nil, fmt.Errorf("--rows: %w", err)
	}
	for _, s := range c.selections {
		if s.Column == "row" && !slices.Contains(columns.Columns, "row") {
			return nil, errors.New("--rows: rows have no lasting numbers before the close, so name them by id")
		}
	}
	return c, nil
}

// review gives a correction its ids, and checks it.
func (c *choice) review(submitter *agent.Agent, correction *agent.Correction) (*agent.CorrectionReview, error) {
	own := slices.DeleteFunc(submitter.Machine().Submitted(), func(row protocols.Submitted) bool {
		return row.Submitter != c.submitter || row.Rejected != "" && !row.Withdrawn()
	})
	chosen, err := c.choose(own)
	if err != nil {
		return nil, fmt.Errorf("--rows: %w; %s can withdraw only accepted rows of its own", err, c.submitter)
	}
	// A withdrawn row's id may now be its replacement's, which was not chosen.
	spared, anyAccepted := map[string]bool{}, false
	for i, row := range own {
		if !row.Withdrawn() {
			spared[row.ID], anyAccepted = !chosen[i], anyAccepted || chosen[i]
		}
	}
	for i, row := range own {
		if chosen[i] && (!spared[row.ID] || !anyAccepted) {
			correction.IDs = append(correction.IDs, row.ID)
		}
	}
	review, err := submitter.ReviewCorrection(*correction)
	if err == nil && review.Done == nil && !anyAccepted {
		err = errors.New("--rows: those rows were all withdrawn before")
	}
	return review, err
}

// choose takes for an error whatever a trace would only warn of.
func (c *choice) choose(own []protocols.Submitted) ([]bool, error) {
	for _, row := range own {
		c.side.IDs, c.side.Rows = append(c.side.IDs, row.ID), append(c.side.Rows, row.Public)
	}
	selectors, _, err := cli.Selectors(c.selections, c.side)
	if err != nil {
		return nil, err
	}
	chosen, unmatched, err := c.side.Choose(selectors)
	switch {
	case err == nil && unmatched != nil:
		err = errors.New(unmatched[0])
	case err == nil && !slices.Contains(chosen, true):
		err = errors.New("it chooses no row")
	}
	return chosen, err
}
