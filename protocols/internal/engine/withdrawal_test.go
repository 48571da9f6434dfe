package engine_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/wire"
)

func corrections(terms *wire.Terms) { terms.Corrections = true }

// A desk is a world in which north has posted v0, v1 and v2, and south v3 and a row that is none.
type desk struct {
	*enginetest.World
	norths [][]byte
}

func atDesk(w *enginetest.World) desk {
	d := desk{w, w.Encrypt("north", enginetest.Ballots(0, 3)...)}
	w.Submit("north", d.norths...)
	w.Submit("south", w.Encrypt("south", enginetest.Ballots(3, 4)...)[0], []byte("junk"))
	return d
}

func (d desk) fork(t *testing.T) desk { return desk{d.Fork(t), d.norths} }

func (d desk) ballot(submitter string, i int) []byte {
	return d.Encrypt(submitter, enginetest.Ballots(i, i+1)...)[0]
}

func (d desk) withdrawal(row int, replacements ...[]byte) wire.Draft {
	d.T.Helper()
	draft, err := d.Party("north").Withdraw([]string{d.Submitted()[row].Receipt}, "a test ballot", replacements)
	d.Must(err)
	return draft
}

// raw returns a withdrawal with any fields.
func (d desk) raw(author string, numbers []int, rest ...[]byte) wire.Draft {
	draft := d.Party(author).Draft(engine.Intake, engine.StepWithdraw, d.Running(), append([][]byte{engine.EncodeNumbers(4, numbers...)}, rest...)...)
	position, _ := d.Head()
	draft.Slot.Counter = uint64(100 + position)
	return draft
}

// wantRows checks the start of each submitted row's reason, which is "" for one that counts.
func (d desk) wantRows(reasons ...string) {
	d.T.Helper()
	rows := d.Submitted()
	if !slices.EqualFunc(rows, reasons, func(row engine.Submitted, reason string) bool {
		return strings.Contains(row.Rejected, reason) && (reason == "") == (row.Rejected == "")
	}) {
		d.T.Fatalf("%s: the rows are %+v, want %q", enginetest.Unnoticed, rows, reasons)
	}
}

const junk, withdrawn, late = "malformed", "withdrawn", "late"

func TestAWithdrawnRowLeavesTheMix(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		d := atDesk(w)
		d.Honest(d.withdrawal(0, d.ballot("north", 0)), nil)
		d.Honest(d.withdrawal(1), nil)
		d.wantRows(withdrawn, withdrawn, "", "", junk, "")
		d.Close()
		report := d.Report()
		if first := report.Withdrawals[0]; len(report.Withdrawals) != 2 || first.Reason != "a test ballot" || first.Rows[0].ID != "v0" || first.Replacements[0].ID != "v0" ||
			!first.Rows[0].Withdrawn() || first.Rows[0].Public[0] != "0" || report.Accepted != 3 || len(report.Rejected) != 1 || report.Submitters[0].Rows != 4 {
			t.Errorf("the report is %+v", report)
		}
		if want := []string{"north withdrew 2 of its rows, and posted 1 in their place"}; !slices.Equal(report.Concerns, want) || !d.Status(engine.Mix).NeedsApproval() {
			t.Fatalf("the concerns are %q: %v", report.Concerns, d.Status(engine.Mix))
		}
		d.Decide(engine.Mix, true, d.Servers...)
		d.Run()
		if d.WantFaults(); len(d.Sources()) != 3 {
			t.Errorf("the inputs are %v", d.InputRows)
		}
	})
}

func TestWithdrawalCheats(t *testing.T) {
	inBothSchemes(t, func(terms *wire.Terms) { terms.Corrections, terms.MaxRows = true, 4 }, func(t *testing.T, w *enginetest.World) {
		base, reason := atDesk(w), []byte("a reason")
		for check, play := range map[string]func(desk) wire.Draft{
			"submitted row 4 is south's":        func(d desk) wire.Draft { return d.raw("north", []int{0, 3}, reason) },
			"submitted row 5 does not count":    func(d desk) wire.Draft { return d.raw("south", []int{3, 4}, reason) },
			"does not build on submitted row 6": func(d desk) wire.Draft { return d.raw("north", []int{0, 5}, reason) },
			"number 2 does not ascend":          func(d desk) wire.Draft { return d.raw("north", []int{1, 1}, reason) },
			"it withdraws none":                 func(d desk) wire.Draft { return d.raw("north", nil, reason, d.ballot("north", 9)) },
			"malformed reason: it is missing":   func(d desk) wire.Draft { return d.raw("north", []int{0}) },
			"needs a reason":                    func(d desk) wire.Draft { return d.raw("north", []int{0}, nil) },
			"in UTF-8":                          func(d desk) wire.Draft { return d.raw("north", []int{0}, []byte{0xff}) },
			"of at most 1024 bytes":             func(d desk) wire.Draft { return d.raw("north", []int{0}, bytes.Repeat(reason, 129)) },
			"the manifest allows a submitter 4": func(d desk) wire.Draft { return d.raw("north", []int{0}, reason, nil, nil) },
			"holds 0 to 2048 rows, not 2049": func(d desk) wire.Draft {
				return d.raw("north", []int{0}, append([][]byte{reason}, make([][]byte, 2049)...)...)
			},
			"only a party with the role submitt": func(d desk) wire.Draft { return d.raw("organiser", []int{0}, reason) },
			"its author has signed off": func(d desk) wire.Draft {
				d.Honest(d.Party("north").SignOff())
				return d.raw("north", []int{0}, reason)
			},
			"does not build on submitted row 1": func(d desk) wire.Draft {
				draft := d.raw("north", []int{0}, reason)
				draft.Basis = d.Instance(engine.Keys).EndedOn
				return draft
			},
		} {
			d := base.fork(t)
			fault := d.Refused(play(d), check)
			if d.wantRows("", "", "", "", junk); fault.Fatal || len(d.Report().Withdrawals) > 0 {
				t.Errorf("%s: the fault %+v has an effect", check, fault)
			}
		}

		d := base.fork(t)
		uncovered, err := d.Party("north").SignOff()
		d.Must(err)
		d.Honest(d.withdrawal(0), nil)
		d.Refused(d.raw("north", []int{0}, reason), "submitted row 1 does not count")
		d.Refused(uncovered, "wrong digest")
	})
}

func TestARowIsBoundToItsSubmitter(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		row := w.Encrypt("north", enginetest.Ballots(0, 1)...)
		if w.CheckEncrypted("north", row)[0] != nil || w.CheckEncrypted("south", row)[0] == nil {
			t.Error("the check before posting does not go by the submitter")
		}
		w.Submit("south", row...)
		w.Submit("north", row...)
		desk{World: w}.wantRows("does not hold", "")
		_, err := w.EncryptFor("", nil)
		w.WantError(err, "encrypted for the submitter who will post it")
		_, err = w.EncryptFor("court", nil)
		w.WantError(err, "not among the submitters")
	})
}

func TestAWithdrawnIDIsFreeAndItsCiphertextIsNot(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		d := atDesk(w)
		rival := d.ballot("south", 0)
		d.Submit("south", rival)
		d.Honest(d.withdrawal(0), nil)
		d.WantError(d.CheckEncrypted("north", d.norths)[0], "was withdrawn")
		d.Submit("north", d.norths[0])
		d.Submit("south", rival)
		d.wantRows(withdrawn, "", "", "", junk, "repeated id", "this ciphertext was withdrawn", "")
	})
}

func TestAWithdrawalTakesEffectWholeOrNotAtAll(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		base := atDesk(w)
		good := base.ballot("north", 0)
		for reason, bad := range map[string][]byte{
			junk: []byte("junk"), "does not hold": base.ballot("south", 7), "south posted a row with it first": base.ballot("north", 3),
			"north posted a row with it first": good, "this ciphertext was withdrawn": base.norths[0],
		} {
			d := base.fork(t)
			d.Honest(d.withdrawal(0, good, bad), nil)
			d.wantRows("", "", "", "", junk, "took no effect", reason)
			if d.Submit("north", good); len(d.Report().Withdrawals) > 0 || !strings.Contains(d.Submitted()[7].Rejected, "at position") {
				t.Errorf("%s: the row has lost its id: %+v", reason, d.Submitted())
			}
			d.Honest(d.withdrawal(0, good), nil)
			d.wantRows(withdrawn, "", "", "", junk, "took no effect", reason, "repeated id", "")
		}
	})
}

func TestTheCloseUndoesALateWithdrawal(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		d := atDesk(w)
		closing, err := d.Party("organiser").Close()
		d.Honest(d.withdrawal(0, d.ballot("north", 0)), nil)
		d.Honest(d.withdrawal(5), nil)
		afterwards := d.withdrawal(1, d.ballot("north", 1))
		d.Honest(closing, err)
		d.Late(afterwards)
		d.wantRows("", "", "", "", junk, late, late)
		if report := d.Report(); len(report.Withdrawals) > 0 || strings.Contains(strings.Join(report.Concerns, ""), "withdrew") {
			t.Errorf("the report is %+v", report)
		}
		d.Decide(engine.Mix, true, d.Servers...)
		d.Run()
		if d.WantFaults(); len(d.Sources()) != 4 {
			t.Errorf("the inputs are %v", d.InputRows)
		}
	})
}

func TestWithdrawnRowsDoNotCountTowardsTheLeast(t *testing.T) {
	inBothSchemes(t, func(terms *wire.Terms) { terms.Corrections, terms.MinRows = true, 4 }, func(t *testing.T, w *enginetest.World) {
		d := atDesk(w)
		d.Honest(d.withdrawal(0), nil)
		if d.Close(); d.Status(engine.Mix).NeedsApproval() {
			d.Decide(engine.Mix, true, d.Servers...)
		}
		d.Run()
		d.WantState(engine.Mix, engine.TooFewRows)
	})
}

func TestNothingIsWithdrawnWithoutCorrections(t *testing.T) {
	inBothSchemes(t, func(*wire.Terms) {}, func(t *testing.T, w *enginetest.World) {
		d := atDesk(w)
		_, err := d.Party("north").Withdraw([]string{d.Submitted()[0].Receipt}, "a reason", nil)
		d.WantError(err, "allows no corrections")
		d.Refused(d.raw("north", []int{0}, []byte("a reason")), "only a party with the role server")
		d.Refused(d.raw("s1", []int{0}, []byte("a reason")), "takes no counter")
	})
}
