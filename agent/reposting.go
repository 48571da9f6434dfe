package agent

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Corrections change what "posted once" means: a row may be gone again, and an
// id that it lost may be free.

// checkFile refuses a sender's file that this submitter cannot post.
func (a *Agent) checkFile(file *wire.EncryptedRows) error {
	switch manifest := a.config.Manifest; {
	case file.Mixnet != manifest.ID():
		return errors.New("the rows were encrypted for another mixnet")
	case a.machine.Status(protocols.Keys).State != protocols.Done:
		return nil
	case file.Keys != a.machine.KeysDigest():
		return errOtherKeys
	case !manifest.Corrections || len(file.Rows) == 0:
		return nil
	}
	// A file does not say whose it is, but only one name fits its proofs.
	fits := func(name string) bool { return a.machine.CheckEncrypted(name, file.Rows[:1])[0] == nil }
	if fits(a.name) {
		return nil
	}
	for _, other := range a.config.Manifest.Submitters {
		if fits(other.Name) {
			return fmt.Errorf("the rows were encrypted for the submitter %s, and would be rejected from %s; have %[1]s post them, or encrypt them again for %[2]s", other.Name, a.name)
		}
	}
	return nil
}

// standingOf takes a table's or a file's rows on the board. It returns those
// that stand, and those that would count if they were posted again. A copy that
// was itself posted again is in neither.
func (a *Agent) standingOf(posted []protocols.Submitted) (standing, freed []protocols.Submitted) {
	lost := func(row protocols.Submitted) bool { return row.LostID() || row.Void() }
	if !a.config.Manifest.Corrections || !slices.ContainsFunc(posted, lost) {
		return posted, nil
	}
	latest, taken := map[string]int{}, map[string]bool{}
	for _, row := range posted {
		latest[row.ID] = row.Position
	}
	for _, row := range acceptedRows(a.machine) {
		taken[row.ID] = true
	}
	open := a.checkRoom(0) == nil
	for _, row := range posted {
		switch {
		case lost(row) && row.Position < latest[row.ID]:
		case lost(row) && !taken[row.ID] && open:
			freed, taken[row.ID] = append(freed, row), true
		default:
			standing = append(standing, row)
		}
	}
	return standing, freed
}

// divideTable returns a table's rows that are on the board, and those to post.
// One that was withdrawn whole is new again. Withdrawn rows of any other stay
// so, or a script that retries would undo a correction.
func (a *Agent) divideTable(tag wire.Hash, rows []protocols.Row) (posted []protocols.Submitted, unposted []protocols.Row) {
	posted, freed := a.standingOf(a.postedUnder(tag))
	if len(posted)+len(freed) == 0 || allWithdrawn(posted) {
		return nil, rows
	}
	wanted := map[string]bool{}
	for _, row := range freed {
		wanted[row.ID] = true
	}
	for _, row := range rows {
		if wanted[row.ID] {
			unposted = append(unposted, row)
		}
	}
	return posted, unposted
}

// allWithdrawn reports whether some rows were withdrawn, and none counts.
func allWithdrawn(rows []protocols.Submitted) bool {
	return slices.ContainsFunc(rows, protocols.Submitted.Withdrawn) &&
		!slices.ContainsFunc(rows, func(row protocols.Submitted) bool { return row.Rejected == "" })
}
