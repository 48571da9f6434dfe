package demo

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

type booth struct {
	name   string
	voters int
}

// Chance picks who votes how, which booths cheat and who complains, but never
// how many. So the policy's verdicts are the same in every run.
var (
	booths     = []booth{{"harbour", 45}, {"hill", 31}, {"market", 52}, {"orchard", 36}, {"river", 38}, {"station", 38}}
	alteredPer = []int{7, 5} // ballots, in each booth that cheats
	// Each booth's votes are dealt from this cycle, so no booth votes all
	// alike, and the race is close enough for the cheats to turn it.
	cycle = []string{"Amber", "Blue", "Amber", "Green", "Blue", "Amber", "Blue"}
)

const favoured = "Blue" // by the machines that cheat

// An election is made-up ballots, each cast on a machine and on paper.
type election struct {
	rows        []protocols.Row   // what the machines recorded
	paper       map[string]string // the vote on paper, by ballot number
	altered     map[string]int    // how many ballots, by booth
	complainant string            // a voter whose ballot was altered
}

var electionTerms = wire.Terms{
	IDColumn: "voter", Public: []string{"booth"}, Record: []string{"ballot", "vote"},
	RecordBytes: 32, MinRows: 10, MaxRows: 1000,
}

func newElection() *election {
	e := &election{paper: map[string]string{}, altered: map[string]int{}}
	for k, b := range rand.Perm(len(booths))[:len(alteredPer)] {
		e.altered[booths[b].name] = alteredPer[k]
	}
	// A ballot's number is drawn from one pool for all booths: one that hinted
	// at its booth would undo the mix. None of this is secret from the reader.
	numbers := rand.Perm(9000)
	var cheated []string
	for _, b := range booths {
		toAlter, first := e.altered[b.name], len(e.rows)
		for dealt, place := range rand.Perm(b.voters) {
			voter, ballot := fmt.Sprintf("V-%03d", first+place+1), fmt.Sprint("B-", 1000+numbers[len(e.rows)])
			vote := cycle[dealt%len(cycle)]
			e.paper[ballot] = vote
			if toAlter > 0 && vote != favoured {
				vote, toAlter, cheated = favoured, toAlter-1, append(cheated, voter)
			}
			e.rows = append(e.rows, protocols.Row{ID: voter, Public: []string{b.name}, Record: []string{ballot, vote}})
		}
	}
	e.complainant = cheated[rand.IntN(len(cheated))]
	return e
}

func (e *election) paperRecords() *paper.Records {
	var rows [][]string
	for ballot, vote := range e.paper {
		rows = append(rows, []string{ballot, vote})
	}
	return paper.Of(electionTerms.Record, "ballot", rows)
}

// minCrowd is the most that a dispute with one complaint always leaves.
func minCrowd() int {
	return slices.MinFunc(booths, func(a, b booth) int { return a.voters - b.voters }).voters - 1
}

func electionPolicy() string {
	return fmt.Sprintf(`
min_crowd = %d
min_crowd_asked = 1

[querier.%s]
trace_in = true
trace_out = true
max_queries = 5
max_asked = 30
whole_groups = ["booth"]
`, minCrowd(), asker)
}

// disputed returns the outputs that differ from paper.
func (e *election) disputed(outputs querier.Side) (rows []int) {
	for row, record := range outputs.Rows {
		if e.paper[record[0]] != record[1] {
			rows = append(rows, row)
		}
	}
	return rows
}
