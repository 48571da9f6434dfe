package submitting

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"strconv"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/render"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const provisional = "a receipt is provisional until the close, since its row can be withdrawn"

// listReceipts lists them in a table's order. Where ids are random nothing else
// ties one to its row, so a third column has its line, if that is known.
func listReceipts(manifest *wire.Manifest, receipts []agent.Receipt, lines []int) view.Listing {
	header := []string{"id", "receipt"}
	if manifest.IDColumn == "" {
		header = append(header, "line")
	}
	return view.Listing{Header: header, Rows: len(receipts), Row: func(i int) []string {
		row := []string{receipts[i].ID, receipts[i].Code, ""}
		if lines != nil {
			row[2] = strconv.Itoa(lines[i])
		}
		return row[:len(header)]
	}}
}

func linesOf(t *table.Table) []int {
	lines := make([]int, len(t.Rows))
	for i, row := range t.Rows {
		lines[i] = row.Line
	}
	return lines
}

// checkReceiptsFile refuses, before anything is posted, to lose an earlier file.
// A run that only repeats another may find that one's receipts, and keeps them.
func (s *submission) checkReceiptsFile(review *agent.Review) error {
	if s.receipts == "" {
		return nil
	}
	err := cli.CheckDestination(s.receipts, s.force)
	if errors.Is(err, fs.ErrExist) && len(review.New) == 0 {
		s.Console.Say("there is nothing new to post, so %s stays as it is", s.receipts)
		s.receipts, err = "", nil
	}
	return cli.OrForce(err)
}

func (s *submission) writeReceipts(posted *agent.Submission) error {
	if s.receipts == "" {
		return nil
	}
	receipts, lines := posted.Receipts, []int(nil)
	if receipts != nil {
		lines = s.lines[len(s.lines)-len(receipts):]
	} else {
		receipts = s.receiptsOnBoard(posted.Rows)
	}
	list := listReceipts(s.manifest, receipts, lines)
	err := cli.WriteFile(s.receipts, s.force, func(w io.Writer) error { return list.Write(w, render.Options{JSON: s.JSON, Raw: s.Raw}) })
	if err == nil {
		s.Console.Say("wrote %s to %s", english.Counted(len(receipts), "receipt"), s.receipts)
	}
	if err == nil && s.manifest.Corrections {
		s.Console.Say(provisional)
	}
	return cli.OrForce(err)
}

// receiptsOnBoard serves for rows that another run encrypted.
func (s *submission) receiptsOnBoard(posted []protocols.Submitted) []agent.Receipt {
	receipts := make([]agent.Receipt, len(posted))
	for i, row := range posted {
		receipts[i] = agent.Receipt{ID: row.ID, Code: row.Receipt}
	}
	if s.manifest.IDColumn == "" {
		s.Console.Warn("the receipts have no lines: only the run that encrypted the rows knew which random id is whose")
		return receipts
	}
	place := make(map[string]int, len(s.batch.Rows))
	for i, row := range s.batch.Rows {
		place[row.ID] = i
	}
	slices.SortStableFunc(receipts, func(a, b agent.Receipt) int { return place[a.ID] - place[b.ID] })
	return receipts
}
