package agent_test

import (
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// corrections also makes the organiser a second submitter.
func corrections(terms *wire.Terms) {
	terms.Corrections, terms.Submitters = true, append(terms.Submitters, terms.Organiser)
}

// correcting returns a mixnet on which north has posted three ballots, and a correction of the first.
func correcting(t *testing.T, edits ...func(*wire.Terms)) (*mixtest.Net, agent.Correction) {
	n := mixtest.NewThreshold(t, append(edits, corrections)...)
	n.Serve()
	rows := mixtest.Ballots(3)
	if n.Manifest.IDColumn == "" {
		rows = anonymous(rows)
	}
	id := n.Submit(rows).Receipts[0].ID
	rows[0].Record = rows[1].Record
	return n, agent.Correction{IDs: []string{id}, Reason: "voted again", Rows: rows[:1]}
}

func withdraw(n *mixtest.Net, c agent.Correction) (done *agent.Corrected, err error) {
	err = n.Do("north", func(a *agent.Agent) (err error) {
		done, err = a.Withdraw(n.T.Context(), c)
		return err
	})
	return done, err
}

func TestAWithdrawalTakesEffectOnceWhereverItIsInterrupted(t *testing.T) {
	for name, edit := range map[string]func(*wire.Terms){"ids": func(*wire.Terms) {}, "random ids": randomIDs} {
		for _, stored := range []bool{false, true} {
			n, c := correcting(t, edit)
			n.Crashed = func(string) {}
			n.Append = func(post *wire.Sealed) error {
				if n.Append = nil; stored {
					check(t, n.Store(post))
				}
				return mixtest.ErrCrash
			}
			first := testkit.Must(withdraw(n, c))
			wantQuiet(n, func() { wantEqual(t, name+": the repeat", testkit.Must(withdraw(n, c)).Withdrawal, first.Withdrawal) })
			report := n.Audit().Report()
			wantEqual(t, name+": accepted rows and withdrawals", []int{report.Accepted, len(report.Withdrawals)}, []int{3, 1})
		}
	}
}

func TestAVoterCanChangeBack(t *testing.T) {
	n, toBob := correcting(t)
	back := toBob
	back.Rows = mixtest.Ballots(1)
	for i, c := range []agent.Correction{toBob, back, toBob} {
		if testkit.Must(withdraw(n, c)).Earlier {
			t.Errorf("correction %d was taken for a repeat", i+1)
		}
	}
	// The table is still known, and the replacements are not taken for rows of its.
	wantQuiet(n, func() { wantEqual(t, "the table's rows", len(n.Submit(mixtest.Ballots(3)).Rows), 3) })
}

func TestAWithdrawalThatLosesARaceSaysSo(t *testing.T) {
	race := func(n *mixtest.Net, name string, act func(*agent.Agent) error) {
		n.Append = func(post *wire.Sealed) error {
			n.Append = nil
			check(t, n.Do(name, act))
			return n.Store(post)
		}
	}
	n, c := correcting(t)
	c.Rows = mixtest.Ballots(4)[3:]
	race(n, "org", func(a *agent.Agent) error { return errOf(a.Submit(t.Context(), c.Rows, false)) })
	wantError(t, errOf(withdraw(n, c)), agent.ErrNoEffect, "was rejected: repeated id: org")
	wantQuiet(n, func() { wantError(t, errOf(withdraw(n, c)), nil, "would be rejected: repeated id: org") })

	c.Rows = nil
	race(n, "org", func(a *agent.Agent) error { return a.CloseIntake(t.Context(), true) })
	wantError(t, errOf(withdraw(n, c)), agent.ErrNoEffect, "intake was closed first")
	report := n.Audit().Report()
	wantEqual(t, "accepted rows, withdrawals and faults", []int{report.Accepted, len(report.Withdrawals), report.FaultCount}, []int{4, 0, 0})
}

func TestABadCorrectionPostsNothing(t *testing.T) {
	n, good := correcting(t)
	org := testkit.Must(n.Join("org"))
	other := testkit.Must(org.Submit(t.Context(), mixtest.Ballots(4)[3:], false)).Rows[0].ID
	orgs, _, err := org.Encrypt(t.Context(), good.Rows)
	check(t, err)
	forged, _, err := org.EncryptFor(t.Context(), "north", good.Rows)
	check(t, err)
	forged.Rows[0][len(forged.Rows[0])-8] ^= 1
	for want, c := range map[string]agent.Correction{
		"no row is named":                       {Reason: "r"},
		"needs a reason":                        {IDs: good.IDs},
		"unknown id":                            {IDs: []string{"nobody"}, Reason: "r"},
		"is org's":                              {IDs: []string{other}, Reason: "r"},
		"repeated id: north":                    {IDs: good.IDs, Reason: "r", Rows: mixtest.Ballots(2)},
		"replacement 1:":                        {IDs: good.IDs, Reason: "r", Rows: []protocols.Row{{ID: "x"}}},
		"encrypted for the submitter org":       {IDs: good.IDs, Reason: "r", Encrypted: orgs},
		"proof":                                 {IDs: good.IDs, Reason: "r", Encrypted: forged},
		"a table's rows or a sender's file, an": {IDs: good.IDs, Reason: "r", Rows: good.Rows, Encrypted: orgs},
	} {
		wantQuiet(n, func() { wantError(t, errOf(withdraw(n, c)), nil, want) })
	}
}
