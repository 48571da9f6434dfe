package paper

import (
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
)

func TestBelowTheMinimumNothingIsMixed(t *testing.T) {
	t.Parallel()
	for want, rows := range map[string]func(*world) [][]byte{
		"has 0 rows, and the manifest's minimum is 2": func(*world) [][]byte { return nil },
		"has 1 rows, and the manifest's minimum is 2": func(w *world) [][]byte {
			return [][]byte{w.newSender("good").send(), w.newSender("dropped by a complaint").spoilShare(0).send()}
		},
	} {
		w := keyed.fork(t)
		w.submit("north", rows(w)...)
		w.close()
		w.run()
		w.wantState(Mix, TooFewRows)
		if report := w.machine.Report(); report.Phase != "stopped" || !strings.Contains(report.Stopped, want) || report.FaultCount > 0 || len(report.Waiting) > 0 {
			t.Errorf("the report is %+v; want it stopped, as the list %s", report, want)
		}
		_, err := w.parties["court"].Ask(request(policy.TraceIn, ByLabel, []int{0}, 0, 1))
		wantError(t, err, "before the mix is done")
	}
}

func TestLateRowsBlameNobody(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	rows := w.encrypt(ballots(5)...)
	w.submit("north", rows[:2]...)
	w.honest(w.parties["north"].SignOff())
	closing, err := w.parties["organiser"].Close()
	w.submit("south", rows[2]) // on the board before the close, which does not cover it
	w.honest(closing, err)
	w.submit("south", rows[3])
	w.mix(nil)
	w.submit("south", rows[4])
	w.honest(w.parties["south"].SignOff())
	w.wantOutputs(ballots(2))

	for _, m := range []*scheme{w.machine, w.replay(w.roleOptions("south"), w.log)} {
		for i, row := range m.Submitted() {
			if row.Late() != (i >= 2) || row.ID != ballots(5)[i].ID || row.Receipt != engine.Receipt(rows[i]) {
				t.Errorf("row %d is %+v", i+1, row)
			}
		}
		report := m.Report()
		if last := report.Timeline[len(report.Timeline)-2:]; report.FaultCount > 0 || report.Submitters[1].SignedOff || last[0].Outcome != "late" || last[1].Outcome != "late" {
			t.Errorf("the report is %+v", report)
		}
	}
}

func TestARowWithABadProofTakesNoID(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	w.submit("south", afterProof(func(s *sender) { s.spoilShare(0) })(w.newSender("v0")))
	w.mix(ballots(2))
	w.wantOutputs(ballots(2))
}

func TestRowsThatDoNotFitAreNotEncrypted(t *testing.T) {
	t.Parallel()
	one := []string{"0"}
	for want, row := range map[string]Row{
		"0 public and 1 record cells": {ID: "v0", Public: nil, Record: one},
		"1 public and 0 record cells": {ID: "v0", Public: one, Record: nil},
		"its record takes 201 bytes":  {ID: "v0", Public: one, Record: []string{strings.Repeat("x", 199)}},
		"its record is not UTF-8":     {ID: "v0", Public: one, Record: []string{"\xff"}},
		"its id is blank":             {ID: "", Public: one, Record: one},
	} {
		_, err := keyed().machine.EncryptFor("", []Row{row})
		wantError(t, err, want)
	}
}
